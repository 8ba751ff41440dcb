//! `withdraw` while events are due.

use serde_json::json;

use crate::world::{ALICE, BOB, CAROL, World, calldata};

#[test]
fn a_tick_that_adds_to_the_debt_is_offered_with_a_withdrawal() {
    let world = World::agreed();
    let usd = world.deal("/tokens/USD");
    world.by(ALICE, "call deal.json put[2.5,40,7]").ok();
    world.transact(CAROL, &usd, "setBlocked(address,bool)", &[BOB.address, "1"]);
    world.wait(3700);
    // The tick would add nothing to what Alice is owed.
    let sent = world.sent(ALICE);
    world.by(ALICE, "withdraw deal.json").ok().says("nothing is owed");
    assert_eq!(world.sent(ALICE), sent);

    let withdraw = format!("withdraw deal.json --to {}", CAROL.address);
    let printed = world.run(&format!("{withdraw} --as Taker --print")).ok().stdout;
    assert!(
        matches!(printed.lines().collect::<Vec<_>>()[..], [tick, take] if tick.contains("fire") && take.contains("40 USD"))
    );
    world.by(BOB, &withdraw).ok().says("fire the events that are due").says("then withdraw 40 USD");
    assert_eq!(world.tokens(&usd, CAROL.address), 40_000_000);
    assert_eq!(world.status("deal.json")["owed"], json!([]));
}

#[test]
fn what_is_owed_is_taken_although_more_events_are_due_than_fit_in_a_transaction() {
    let world = World::new(&[]);
    world.write("Flood.stipula", include_str!("Flood.stipula"));
    world.write("terms.toml", &format!("[parties]\nA = \"{}\"\nB = \"{}\"\n", ALICE.address, BOB.address));
    world.by(ALICE, "deploy Flood.stipula --terms terms.toml --out deal.json").ok();
    world.by(BOB, "agree deal.json").ok();
    let deal = world.deal("/address");
    // Code that always reverts, so that the ether which `put` pays back stays owed.
    world.rpc("anvil_setCode", json!([ALICE.address, "0x5f5ffd"]));
    world.rpc("anvil_impersonateAccount", json!([ALICE.address]));
    let put = calldata("put()", &[]);
    world.send(json!({ "from": ALICE.address, "to": deal, "data": put, "value": "0x1bc16d674ec80000" }));
    world.rpc("anvil_setCode", json!([ALICE.address, "0x"]));
    (0..400).for_each(|_| world.transact(BOB, &deal, "remind()", &[]));
    world.wait(86_500);
    world.by(ALICE, "withdraw deal.json").ok().says("withdraws 1 ether");
    let status = world.status("deal.json");
    assert_eq!((&status["owed"], &status["needsTick"]), (&json!([]), &json!(true)));
}
