//! `withdraw` while events are due.

use serde_json::json;

use crate::world::{ALICE, BOB, CAROL, World};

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
