use ethers::prelude::Address;

use crate::harness::{Chain, DAY, Deal, ETH, HOUR};

const FEE: i128 = ETH;
const TOTAL: i128 = 4 * ETH;

async fn riding() -> (Deal, [Address; 3]) {
    let chain = Chain::start().await;
    let parties @ [_, rider, _] = chain.accounts();
    let deal = Deal::agreed(&chain, "BikeRental", &parties, (FEE, TOTAL - FEE, 2 * HOUR)).await;
    deal.call(rider, "hire", ()).value(FEE).refused("PreconditionFalse").await;
    deal.call(rider, "hire", ()).value(TOTAL).ok().await;
    deal.expect("Riding", [0, -TOTAL, 0]).await;
    assert_eq!([deal.status("rent").await, deal.status("bond").await], [FEE, TOTAL - FEE]);
    (deal, parties)
}

async fn returned() -> (Deal, [Address; 3]) {
    let (deal, parties @ [_, rider, _]) = riding().await;
    deal.chain.wait(2 * HOUR - 1).await;
    deal.call(rider, "giveBack", ()).ok().await;
    (deal, parties)
}

#[tokio::test]
async fn the_owner_accepts_the_bike() {
    let (deal, [owner, rider, _]) = returned().await;
    deal.call(rider, "accept", ()).refused("WrongCaller").await;
    deal.call(owner, "accept", ()).ok().await;
    deal.expect("Ended", [FEE, -FEE, 0]).await;
}

#[tokio::test]
async fn a_silent_owner_has_accepted() {
    let (deal, _) = returned().await;
    deal.reach_deadline(DAY).await;
    deal.expect("Ended", [FEE, -FEE, 0]).await;
}

#[tokio::test]
async fn a_late_rider_forfeits_the_deposit() {
    let (deal, [_, rider, _]) = riding().await;
    deal.reach_deadline(2 * HOUR).await;
    deal.call(rider, "giveBack", ()).refused("WrongState").await;
    deal.expect("Ended", [TOTAL, -TOTAL, 0]).await;
}

#[tokio::test]
async fn the_arbiter_divides_the_money() {
    let (deal, [owner, _, arbiter]) = returned().await;
    let disputed = deal.call(owner, "dispute", "a bent wheel".to_owned()).ok().await;
    assert_eq!(deal.strings(&disputed), [(arbiter, "a bent wheel".into())]);
    deal.call(owner, "rule", ETH).refused("WrongCaller").await;
    for share in [-1, ETH + 1] {
        deal.call(arbiter, "rule", share).refused("PreconditionFalse").await;
    }
    deal.call(arbiter, "rule", ETH * 3 / 4).ok().await;
    deal.expect("Ended", [TOTAL * 3 / 4, -TOTAL * 3 / 4, 0]).await;
}

#[tokio::test]
async fn a_silent_arbiter_freezes_nothing() {
    let (deal, [_, rider, _]) = riding().await;
    deal.call(rider, "dispute", "no brakes".to_owned()).ok().await;
    deal.reach_deadline(14 * DAY).await;
    deal.expect("Ended", [FEE, -FEE, 0]).await;
}
