//! What `verify` and `agree` refuse, and what `--export` writes.

use ethers::abi::{self, Abi};
use ethers::utils::hex;
use serde_json::{Value, json};
use stipulac_solc::Solc;

use crate::world::{ALICE, BOB, CAROL, DEPLOY, World, number};

#[track_caller]
fn assert_refused(world: &World, deal: &Value, cause: &str) {
    world.write("edited.json", &deal.to_string());
    world.run("verify edited.json").refused(cause);
    world.by(BOB, "agree edited.json").refused(cause);
    assert_eq!(world.sent(BOB), 0);
}

#[test]
fn every_edit_of_a_deal_file_is_refused() {
    let world = World::deployed();
    world.edit("terms.toml", "2.5", "3");
    world.by(ALICE, &DEPLOY.replace("deal.json", "other.json")).ok();
    let (deal, other) = (world.json("deal.json"), world.json("other.json"));
    let replaced = |pointer: &str, old: &str, new: &str| json!(world.deal(pointer).replacen(old, new, 1));
    let mut abi = deal["abi"].clone();
    abi.as_array_mut().unwrap().push(json!({ "type": "error", "name": "Extra", "inputs": [] }));
    let edits = [
        ("/source", replaced("/source", "cash -o Taker", "cash -o Giver"), "cannot be trusted"),
        ("/source", replaced("/source", "The taker gets", "The giver gets"), "cannot be trusted"),
        ("/source", replaced("/source", "for a while", "for ever"), "cannot be trusted"),
        ("/source", json!("stipula"), "edited or damaged"),
        ("/terms/price", json!("3"), "`price` is not the same"),
        ("/terms/period", json!("2 hours"), "`period` is not the same"),
        ("/terms/note", json!("rang"), "cannot be trusted"),
        ("/terms", json!({}), "edited or damaged"),
        ("/parties/Giver", json!(CAROL.address), "`Giver` is not the same"),
        ("/tokens/USD", deal["tokens"]["Works"].clone(), "`USD` is not the same"),
        ("/address", other["address"].clone(), "cannot be trusted"),
        ("/address", json!(CAROL.address), "no contract at"),
        ("/address", deal["tokens"]["USD"].clone(), "is not the deal's"),
        ("/chainId", json!(11_155_111), "the deal is on Sepolia"),
        ("/contract", json!("Other"), "cannot be trusted"),
        ("/solidity", replaced("/solidity", "msg.sender", "tx.origin"), "the Solidity in the file"),
        ("/abi", abi, "the ABI in the file"),
        ("/compiler/settings/optimizer/runs", json!(7), "other settings"),
        ("/compiler/revision", json!(9999), "update stipulac"),
        ("/deployed/transaction", other["deployed"]["transaction"].clone(), "did not create"),
        ("/format", json!(9999), "update stipulac"),
    ];
    for (pointer, value, cause) in edits {
        println!("{pointer}: {cause}");
        let mut edited = deal.clone();
        assert_ne!(std::mem::replace(edited.pointer_mut(pointer).unwrap(), value.clone()), value);
        assert_refused(&world, &edited, cause);
    }
    world.by(BOB, "agree deal.json").ok().says("price = 2.5");
}

#[test]
fn a_file_that_agrees_with_itself_is_refused_for_other_code_or_another_constructor() {
    let world = World::deployed();
    let deal = world.json("deal.json");

    // This leaves the same code, and the same answers, as the real creation.
    let real = world.rpc("eth_getTransactionByHash", json!([deal["deployed"]["transaction"]]));
    let receipt =
        world.send(json!({ "from": ALICE.address, "data": format!("{}00", real["input"].as_str().unwrap()) }));
    let mut twin = deal.clone();
    twin["address"] = receipt["contractAddress"].clone();
    assert_refused(&world, &twin, "cannot be trusted");
    twin["deployed"]["transaction"] = receipt["transactionHash"].clone();
    twin["deployed"]["block"] = json!(number(&receipt["blockNumber"]));
    assert_refused(&world, &twin, "created from other code");

    let code = format!("{}00", world.rpc("eth_getCode", json!([deal["address"], "latest"])).as_str().unwrap());
    world.rpc("anvil_setCode", json!([deal["address"], code]));
    assert_refused(&world, &deal, "is not the deal's");
    let mut matched = deal;
    matched["deployed"]["codeHash"] = json!(stipulac_chain::keccak256(hex::decode(code).unwrap()));
    assert_refused(&world, &matched, "the code on the chain");
}

/// Sourcify matches a creation only if what follows the code decodes as the arguments, and encodes to the same again.
#[track_caller]
fn assert_only_arguments(abi: &Value, exported: &str) {
    let abi: Abi = serde_json::from_value(abi.clone()).unwrap();
    let types: Vec<_> = abi.constructor.unwrap().inputs.into_iter().map(|input| input.kind).collect();
    let arguments = abi::decode(&types, &hex::decode(exported).unwrap()).unwrap();
    assert_eq!(hex::encode(abi::encode(&arguments)), exported);
}

#[test]
fn the_export_compiles_to_what_was_deployed() {
    let world = World::deployed();
    world.run("verify deal.json --export out").ok();
    let input = world.json("out/Locker.input.json");
    let source = input["sources"]["Locker.sol"]["content"].as_str().unwrap();
    let settings = serde_json::from_value(input["settings"].clone()).unwrap();
    let compiled = Solc::find().unwrap().compile(&[("Locker.sol", source)], &settings).unwrap();
    let code = hex::encode(&compiled.contract("Locker.sol", "Locker").unwrap().creation_code);
    let sent = world.rpc("eth_getTransactionByHash", json!([world.deal("/deployed/transaction")]));
    assert_eq!(sent["input"], format!("0x{code}{}", world.read("out/Locker.arguments.txt").trim()));
    assert_only_arguments(&world.json("deal.json")["abi"], world.read("out/Locker.arguments.txt").trim());
    assert_eq!(world.read("out/Locker.stipula"), world.read("Locker.stipula"));

    world.write("out/Locker.stipula", "my draft");
    world.run("verify deal.json --export out").refused("it exists");
    assert_eq!(world.read("out/Locker.stipula"), "my draft");
}
