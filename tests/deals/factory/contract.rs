//! What the factory itself refuses, when it is called without stipulac.

use ethers::utils::hex;
use serde_json::{Value, json};
use stipulac_chain::keccak256;

use crate::world::{ALICE, Account, BOB, CAROL, Ran, World, calldata};

const TERMS: &str = "(address,address,int128,int128,uint256,bool,uint40,int40,string)";

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// The terms of typed data, as `cast` takes a struct.
fn terms(data: &Value) -> String {
    let member = |member: &Value| {
        let value = &data["message"]["terms"][plain(&member["name"])];
        if member["type"] == "string" { value.to_string() } else { plain(value) }
    };
    format!("({})", data["types"]["Terms"].as_array().unwrap().iter().map(member).collect::<Vec<_>>().join(","))
}

fn encode(world: &World, signature: &str, arguments: &[String]) -> String {
    Ran::of(world.program("cast").args(["calldata", signature]).args(arguments).spawn().unwrap())
        .ok()
        .stdout
        .trim()
        .into()
}

fn creation(world: &World, data: &Value, signatures: &[&str]) -> String {
    let (salt, expiry) = (plain(&data["message"]["salt"]), plain(&data["message"]["expiry"]));
    let arguments = [terms(data), salt, expiry, format!("[{}]", signatures.join(","))];
    encode(world, &format!("create({TERMS},bytes32,uint256,bytes[])"), &arguments)
}

#[track_caller]
fn assert_reverts(world: &World, (who, to): (Account, &str), data: &str, error: &str) {
    let refusal = world.refusal(json!({ "from": who.address, "to": to, "data": data, "gas": "0x200000" }));
    assert!(refusal.contains(&hex::encode(&keccak256(error)[..4])), "no {error} in {refusal}");
}

fn deploy_factory(world: &World) -> String {
    let code = format!("0x{}", world.read("build/KindsFactory.bin"));
    plain(&world.send(json!({ "from": CAROL.address, "data": code }))["contractAddress"])
}

#[test]
fn a_signature_holds_for_one_proposal_chain_and_factory_once_and_until_it_expires() {
    const MISSING: &str = "ConsentMissing(address)";
    let world = World::proposed_kinds();
    world.run("build Kinds.stipula --factory --emit bin").ok();
    let (factory, other) = (deploy_factory(&world), deploy_factory(&world));
    let mut data = world.typed_data();
    data["domain"]["verifyingContract"] = json!(factory);
    let [alice, bob] = [ALICE, BOB].map(|who| world.cast_sign(who, &data));
    let (good, carol) = (creation(&world, &data, &[&alice, &bob]), (CAROL, factory.as_str()));

    for (pointer, value) in [
        ("/terms/Taker", json!(CAROL.address)),
        ("/terms/low", json!("2500000000000000000")),
        ("/terms/total", json!("0")),
        ("/terms/badge", json!("1")),
        ("/terms/open", json!(false)),
        ("/terms/from", json!(1)),
        ("/terms/span", json!(1)),
        ("/terms/label", json!("other")),
        ("/salt", json!(keccak256("other"))),
        ("/expiry", json!(u64::MAX)),
    ] {
        let mut altered = data.clone();
        *altered["message"].pointer_mut(pointer).unwrap() = value;
        assert_reverts(&world, carol, &creation(&world, &altered, &[&alice, &bob]), MISSING);
    }
    let mut other_source = data.clone();
    other_source["message"]["source"] = json!(keccak256("other"));
    let for_other_source = world.cast_sign(BOB, &other_source);
    for signatures in [[&alice, "0x"], ["0x", &bob], [&bob, &alice], [&alice, &alice], [&alice, &for_other_source]] {
        assert_reverts(&world, carol, &creation(&world, &data, &signatures), MISSING);
    }
    assert_reverts(&world, (ALICE, &factory), &creation(&world, &data, &["0x", "0x"]), MISSING);
    assert_reverts(&world, carol, &creation(&world, &data, &[&alice]), "Panic(uint256)");
    assert_reverts(&world, (CAROL, &other), &good, MISSING);
    world.rpc("anvil_setChainId", json!([1]));
    assert_reverts(&world, carol, &good, MISSING);
    world.rpc("anvil_setChainId", json!([31337]));

    let before = world.rpc("evm_snapshot", json!([]));
    let expiry = data["message"]["expiry"].as_u64().unwrap();
    world.rpc("evm_mine", json!([expiry + 1]));
    assert_reverts(&world, carol, &good, "ProposalExpired()");
    world.rpc("evm_revert", json!([before]));

    world.send(json!({ "from": CAROL.address, "to": factory, "data": good }));
    assert_reverts(&world, carol, &good, "AlreadyCreated()");
    assert_reverts(&world, (ALICE, &factory), &creation(&world, &data, &["0x", &bob]), "AlreadyCreated()");
}

#[test]
fn nobody_initialises_a_clone_again_or_runs_the_shared_code() {
    let world = World::proposed_kinds();
    let initialize = encode(&world, &format!("initialize({TERMS})"), &[terms(&world.typed_data())]);
    world.by(BOB, "sign deal.json").ok();
    world.by(ALICE, "deploy deal.json").ok();
    let shared = format!("{:#042x}", world.view(&world.deal("/creation/proposal/factory"), "implementation()", &[]));
    for who in [ALICE, BOB, CAROL] {
        assert_reverts(&world, (who, &world.deal("/address")), &initialize, "WrongCaller()");
        assert_reverts(&world, (who, &shared), &initialize, "WrongCaller()");
        assert_reverts(&world, (who, &shared), &calldata("show()", &[]), "NotAnAgreement()");
    }
}

#[test]
fn the_first_call_cannot_set_the_fields_anew_or_pass_for_another_party() {
    let world = World::proposed_kinds();
    world.run("build Kinds.stipula --factory --emit bin").ok();
    let factory = deploy_factory(&world);
    let mut data = world.typed_data();
    data["domain"]["verifyingContract"] = json!(factory);
    let signatures = format!("[{}]", [ALICE, BOB].map(|who| world.cast_sign(who, &data)).join(","));
    let with = |call: String| {
        let (salt, expiry) = (plain(&data["message"]["salt"]), plain(&data["message"]["expiry"]));
        let signature = format!("createAndCall({TERMS},bytes32,uint256,bytes[],bytes)");
        encode(&world, &signature, &[terms(&data), salt, expiry, signatures.clone(), call])
    };
    let show = encode(&world, "show()", &[]);
    let initialize = encode(&world, &format!("initialize({TERMS})"), &[terms(&data)]);
    assert_reverts(&world, (BOB, &factory), &with(initialize), "WrongCaller()");
    assert_reverts(&world, (ALICE, &factory), &with(show.clone() + &BOB.address[2..]), "WrongCaller()");
    assert_eq!(world.send(json!({ "from": BOB.address, "to": factory, "data": with(show) }))["status"], "0x1");
}
