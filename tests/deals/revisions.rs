//! A deal is dealt with under its own revision.

use std::fs;

use serde_json::json;

use crate::world::{ALICE, BOB, DEPLOY, PROPOSE, ROOT, World};

fn with_fixture(name: &str) -> World {
    let world = World::with_terms(&[]);
    fs::copy(format!("{ROOT}/tests/fixtures/{name}.json"), world.path("deal.json")).unwrap();
    // A repeated command has the very source and terms of the earlier one.
    world.write("Locker.stipula", &world.deal("/source"));
    world
}

#[test]
fn every_command_refuses_a_later_revision_whatever_its_file_looks_like() {
    let world = with_fixture("locker-1");
    let mut deal = world.json("deal.json");
    deal["compiler"]["revision"] = json!(9999);
    deal["interface"] = json!("of another shape");
    world.write("deal.json", &deal.to_string());
    let with_deal = "deploy sign verify agree decline tick withdraw status history keeper".split(' ');
    let others = ["call deal.json ring", "spend deal.json use-1", "may-use deal.json use-1 Giver", DEPLOY, PROPOSE];
    for line in with_deal.map(|command| format!("{command} deal.json")).chain(others.map(String::from)) {
        world.by(ALICE, &line).refused("revision 9999; update stipulac");
    }
    world.run("explain deal.json").refused("revision 9999; update stipulac");
    assert_eq!((world.sent(ALICE), world.json("deal.json")), (0, deal));
}

#[test]
fn repeating_deploy_takes_up_a_file_of_the_first_revision() {
    let world = with_fixture("locker-1");
    let before = world.read("deal.json");
    let creation = fs::read_to_string(format!("{ROOT}/tests/fixtures/locker-1.creation.txt")).unwrap();
    world.rpc("anvil_setNextBlockBaseFeePerGas", json!(["0x1"]));
    world.receipt(&world.rpc("eth_sendRawTransaction", json!([creation.trim()])));
    world.by(ALICE, DEPLOY).ok().says("deployed already").says(&world.deal("/address"));
    assert_eq!((world.sent(ALICE), world.read("deal.json")), (1, before));

    world.run("verify deal.json --export out").ok();
    assert_eq!(
        world.json("out/Locker.input.json")["settings"]["optimizer"],
        world.json("deal.json")["compiler"]["settings"]["optimizer"]
    );
    assert!(world.read("out/Locker.arguments.txt").trim().ends_with(&source_hash(&world)));
}

#[test]
fn repeating_propose_leaves_a_file_of_the_first_revision() {
    let world = with_fixture("locker-clone-1");
    let before = world.read("deal.json");
    world.run(PROPOSE).ok().says("holds this proposal already").says(&world.deal("/address"));
    assert_eq!(world.read("deal.json"), before);
}

#[test]
fn nothing_follows_the_constructors_arguments_in_a_new_deal() {
    let world = World::deployed();
    assert_eq!(world.json("deal.json")["compiler"]["revision"], 2);
    world.run("verify deal.json --export out").ok();
    assert!(!world.read("out/Locker.arguments.txt").contains(&source_hash(&world)));
}

fn source_hash(world: &World) -> String {
    format!("{:x}", stipulac_chain::keccak256(world.deal("/source")))
}

#[test]
fn a_proposal_of_the_first_revision_takes_no_first_call() {
    let world = with_fixture("locker-clone-1");
    world.by(BOB, "sign deal.json").ok();
    world.by(ALICE, "deploy deal.json --call tip[1]").refused("earlier release");
}
