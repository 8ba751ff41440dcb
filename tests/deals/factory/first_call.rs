//! `deploy DEAL --call`.

use serde_json::json;

use crate::world::{ALICE, BOB, CAROL, ETHER, World};

#[test]
fn the_first_call_brings_its_ether_tokens_and_nft_in_the_transaction_that_creates() {
    let world = World::proposed();
    world.by(BOB, "sign deal.json").ok();
    world.by(ALICE, "deploy deal.json --call put[2.5,40,7]").ok().says("allow the contract").says("and call put");
    let (address, usd) = (world.deal("/address"), world.deal("/tokens/USD"));
    assert_eq!(world.tokens(&usd, &address), 40_000_000);
    assert!(world.owns(&world.deal("/tokens/Works"), &address));
    let creation = world.rpc("eth_getTransactionByHash", json!([world.deal("/deployed/transaction")]));
    assert_eq!(creation["value"], format!("{:#x}", 5 * ETHER / 2));
    world.run("verify deal.json").ok();
    world.run("history deal.json").ok().says("Giver: put").says("The interpreter agrees");
    world.by(ALICE, "deploy deal.json --call tip[1]").refused("this run made no call");
}

#[test]
fn a_first_call_that_fails_sends_nothing_and_leaves_the_proposal_open() {
    let world = World::proposed();
    world.sign_both("deal.json");
    let sent = world.sent(ALICE);
    world.by(ALICE, "deploy deal.json --call put[1,40,7]").refused("precondition");
    world.by(ALICE, "deploy deal.json --call Taker:tip[1]").refused("Taker");
    world.by(CAROL, "deploy deal.json --call tip[1]").refused("no party");
    assert_eq!(world.sent(ALICE), sent);
    world.by(ALICE, "deploy deal.json --call tip[1]").ok();
    assert_eq!(world.agreements_created(), 1);
}
