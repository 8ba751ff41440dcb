//! What `propose`, `sign`, `verify` and `deploy DEAL` refuse, before anything is signed or sent.

use serde_json::{Value, json};
use stipulac_chain::keccak256;

use crate::world::{ALICE, BOB, CAROL, DEPLOY, PROPOSE, World};

fn edited(deal: &Value, pointer: &str, value: &Value) -> String {
    let mut deal = deal.clone();
    assert_ne!(&std::mem::replace(deal.pointer_mut(pointer).unwrap(), value.clone()), value);
    deal.to_string()
}

#[test]
fn every_edit_of_a_proposal_is_refused() {
    let world = World::proposed();
    let deal = world.json("deal.json");
    let replaced = |pointer: &str, old: &str, new: &str| json!(world.deal(pointer).replacen(old, new, 1));
    let (unbound, other) = ("its address does not follow", json!(keccak256("other")));
    let edits = [
        ("/source", replaced("/source", "cash -o Taker", "cash -o Giver"), "cannot be trusted"),
        ("/source", replaced("/source", "The taker gets", "The giver gets"), "cannot be trusted"),
        ("/terms/price", json!("3"), unbound),
        ("/terms/note", json!("rang"), unbound),
        ("/parties/Giver", json!(CAROL.address), unbound),
        ("/tokens/USD", deal["tokens"]["Works"].clone(), unbound),
        ("/address", json!(CAROL.address), unbound),
        ("/chainId", json!(11_155_111), "the deal is on Sepolia"),
        ("/solidity", replaced("/solidity", "msg.sender", "tx.origin"), "the Solidity in the file"),
        ("/abi", json!([]), "the ABI in the file"),
        ("/compiler/settings/optimizer/runs", json!(7), "other settings"),
        ("/creation/proposal/factory", json!(CAROL.address), "its factory is not"),
        ("/creation/proposal/salt", other.clone(), unbound),
        ("/creation/proposal/expiry", json!(u64::MAX), unbound),
        ("/creation/proposal/firstBlock", json!(1000), "yet to come"),
    ];
    for (pointer, value, cause) in edits {
        println!("{pointer}: {cause}");
        let text = edited(&deal, pointer, &value);
        world.write("edited.json", &text);
        world.run("verify edited.json").refused(cause);
        world.by(BOB, "sign edited.json").refused(cause);
        assert_eq!(world.read("edited.json"), text);
    }

    world.by(BOB, "sign deal.json").ok();
    world.by(ALICE, "deploy deal.json").ok();
    world.by(ALICE, "call deal.json ring").ok();
    let later = &world.rpc("eth_getBlockByNumber", json!(["latest", false]))["transactions"][0];
    for (pointer, value, cause) in [
        ("/deployed/transaction", later, "the creation that it names"),
        ("/deployed/codeHash", &other, "the creation that it names"),
        ("/terms/note", &json!("rang"), unbound),
    ] {
        world.write("edited.json", &edited(&world.json("deal.json"), pointer, value));
        world.run("verify edited.json").refused(cause);
    }
}

#[test]
fn a_missing_foreign_or_expired_signature_is_named() {
    let world = World::proposed();
    world.by(CAROL, "deploy deal.json").refused("no valid signature of Giver, Taker");
    world.by(ALICE, "deploy deal.json").refused("no valid signature of Taker");
    world.by(CAROL, "sign deal.json").refused("is no party");
    world.run(&format!("sign deal.json --private-key {}", BOB.key)).refused("nothing was signed");

    let (deal, data) = (world.json("deal.json"), world.typed_data());
    for (pointer, value) in [
        ("/domain/chainId", json!(1)),
        ("/domain/verifyingContract", json!(CAROL.address)),
        ("/message/terms/price", json!("3")),
        ("/message/salt", json!(keccak256("another proposal"))),
    ] {
        let signature = world.cast_sign(BOB, &serde_json::from_str(&edited(&data, pointer, &value)).unwrap());
        world.run(&format!("sign deal.json --signature {signature}")).refused("no signature of any party");
        world.write("edited.json", &edited(&deal, "/creation/proposal/signatures", &json!({ "Taker": signature })));
        world.by(ALICE, "deploy edited.json").refused("no valid signature of Taker");
    }
    assert_eq!(world.json("deal.json"), deal);

    world.by(BOB, "sign deal.json").ok();
    world.wait(7 * 86_400 + 60);
    world.by(ALICE, "sign deal.json").refused("expired");
    world.by(ALICE, "deploy deal.json").refused("expired");
    world.run(PROPOSE).refused("has expired");
    assert_eq!(world.sent(ALICE), 0);
}

#[test]
fn propose_refuses_a_past_expiry_another_file_and_a_public_chain_without_the_deployer() {
    let world = World::with_terms(&["--disable-default-create2-deployer", "--chain-id", "11155111"]);
    for expiry in ["2001-01-01", "0s", "1M", "soon"] {
        assert_eq!(world.run(&format!("{PROPOSE} --expires {expiry}")).says("--expires takes").code, Some(2));
    }
    world.run(PROPOSE).refused("lacks the CREATE2 deployer");
    assert!(!world.path("deal.json").exists());

    let world = World::deployed();
    world.run(PROPOSE).refused("this file exists");
    world.by(BOB, "sign deal.json").refused("takes no signatures");
    world.run(&PROPOSE.replace("deal.json", "other.json")).ok();
    world.by(ALICE, &DEPLOY.replace("deal.json", "other.json")).refused("this file exists");
}
