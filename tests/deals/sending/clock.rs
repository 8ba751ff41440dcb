//! Deadlines that pass before a transaction is mined.

use serde_json::json;

use crate::proxy::{Faults, Hold, Proxy, SEND};
use crate::world::{ALICE, BOB, CAROL, Ran, World, number};

fn parties(first: &str, second: &str) -> String {
    format!("[parties]\n{first} = \"{}\"\n{second} = \"{}\"\n", ALICE.address, BOB.address)
}

#[test]
fn the_gas_covers_an_event_that_falls_due_while_the_call_is_pending() {
    let mut world = World::new(&[]);
    let token = world.create("BlocklistToken");
    world.transact(CAROL, &token, "mint(address,uint256)", &[ALICE.address, "100000000"]);
    world.write("Objection.stipula", include_str!("Objection.stipula"));
    world.write("terms.toml", &format!("{}[tokens]\nT = \"{token}\"\n", parties("A", "B")));
    world.by(ALICE, "deploy Objection.stipula --terms terms.toml --out deal.json").ok();
    world.by(BOB, "agree deal.json").ok();
    world.by(ALICE, "call deal.json put[10]").ok();
    let due = number(&world.rpc("eth_getBlockByNumber", json!(["latest", false]))["timestamp"]) + 86_400;
    world.wait(86_400 - 600);

    let proxy = Proxy::start(world.node.url(), 1, Faults::default());
    world.url = proxy.url().into();
    proxy.hold(SEND, Hold::BeforeNode);
    let child = world.start(ALICE, "call deal.json object()");
    proxy.await_held();
    world.rpc("evm_setNextBlockTimestamp", json!([due + 5]));
    proxy.release();
    Ran::of(child).ok().says("1 T -o B");
    assert_eq!(
        (&world.status("deal.json")["state"], world.tokens(&token, BOB.address)),
        (&json!("Disputed"), 1_000_000)
    );
}

#[test]
fn a_refund_that_can_never_come_is_told_before_each_question() {
    const WARNING: &str = "has already passed, so the refund or payment that it promises will never come";
    let world = World::new(&[]);
    world.write("Late.stipula", include_str!("Late.stipula"));
    let now = number(&world.rpc("eth_getBlockByNumber", json!(["latest", false]))["timestamp"]) as i64;
    let deadline = chrono::DateTime::from_timestamp(now + 86_400, 0).unwrap().to_rfc3339();
    world.write(
        "terms.toml",
        &format!("{}[terms]\nprice = 10\ndeliverBy = \"{deadline}\"\n", parties("Buyer", "Seller")),
    );
    for command in ["deploy Late.stipula --out deal.json", "propose Late.stipula --out clone.json"] {
        assert!(!world.by(ALICE, &format!("{command} --terms terms.toml")).ok().text.contains(WARNING));
    }

    world.wait(2 * 86_400);
    for (who, command) in [(BOB, "sign clone.json"), (BOB, "agree deal.json"), (ALICE, "call deal.json pay[10]")] {
        let unanswered = world.run(&format!("{command} --private-key {}", who.key));
        unanswered.refused("nobody answered").says(WARNING).says("escrow -o Buyer");
        world.by(who, command).ok().says(WARNING);
    }
}
