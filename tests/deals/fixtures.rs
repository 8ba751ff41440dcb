//! Deal files that every later release must open, operate and verify.
//!
//! A fixture that has been released must NEVER be rewritten: it stands for deals that hold real money. If this test
//! fails, keep the emitter of the fixture's revision, and add a fixture for the new one. `BLESS=1` is only for a revision
//! that no release has had.

use std::fs;

use serde_json::json;

use crate::world::{ALICE, BOB, CAROL, ETHER, PROPOSE, ROOT, World};

#[test]
fn a_deal_of_the_first_revision_is_verified_and_seen_through() {
    let [deal, creation] = ["json", "creation.txt"].map(|ending| format!("{ROOT}/tests/fixtures/locker-1.{ending}"));
    if std::env::var_os("BLESS").is_some() {
        let world = World::deployed();
        let signed = world.rpc("eth_getRawTransactionByHash", json!([world.deal("/deployed/transaction")]));
        fs::write(&deal, world.read("deal.json")).unwrap();
        fs::write(&creation, format!("{}\n", signed.as_str().unwrap())).unwrap();
    }

    // The tokens are at the same addresses on every fresh chain.
    let world = World::with_terms(&[]);
    world.write("deal.json", &fs::read_to_string(deal).unwrap());
    world.rpc("anvil_setNextBlockBaseFeePerGas", json!(["0x1"]));
    world.receipt(&world.rpc("eth_sendRawTransaction", json!([fs::read_to_string(creation).unwrap().trim()])));
    see_through(&world);
}

/// It is signed but not yet created, so the factory's address and the signed data are held to as well.
#[test]
fn a_clone_of_the_first_revision_is_created_verified_and_seen_through() {
    let deal = format!("{ROOT}/tests/fixtures/locker-clone-1.json");
    if std::env::var_os("BLESS").is_some() {
        let world = World::with_terms(&[]);
        world.run(&format!("{PROPOSE} --expires 9999-01-01")).ok();
        world.by(BOB, "sign deal.json").ok();
        fs::write(&deal, world.read("deal.json")).unwrap();
    }

    let world = World::with_terms(&[]);
    world.write("deal.json", &fs::read_to_string(deal).unwrap());
    world.by(ALICE, "deploy deal.json").ok();
    see_through(&world);
}

fn see_through(world: &World) {
    world.run("verify deal.json").ok().says("price = 2.5");
    world.by(BOB, "agree deal.json").ok();
    world.by(ALICE, "call deal.json put[2.5,40,7]").ok();
    assert_eq!(world.status("deal.json")["assets"], json!({ "coins": "2.5", "cash": "40", "work": "7" }));
    world.wait(3700);
    world.by(CAROL, "tick deal.json").ok();
    world.run("history deal.json").ok().says("The interpreter agrees");
    assert_eq!(world.gain(BOB), 5 * ETHER / 2);
    assert_eq!(world.tokens(&world.deal("/tokens/USD"), BOB.address), 40_000_000);
    assert!(world.owns(&world.deal("/tokens/Works"), BOB.address));
}
