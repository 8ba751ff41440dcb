use ethers::prelude::Address;

use crate::harness::{Chain, DAY, Deal, ETH, START};

const FEE: i128 = 4 * ETH;
/// A month from 31 January 2030 ends on 28 February.
const FIRST_MONTH: i128 = 28 * DAY;

async fn active() -> (Deal, [Address; 2]) {
    let chain = Chain::start().await;
    let parties @ [provider, subscriber] = chain.accounts();
    let deal = Deal::agreed(&chain, "Subscription", &parties, FEE).await;
    deal.call(provider, "pay", ()).value(FEE).refused("WrongCaller").await;
    deal.call(subscriber, "pay", ()).value(FEE - 1).refused("PreconditionFalse").await;
    let paid = deal.call(subscriber, "pay", ()).value(FEE).ok().await;
    assert_eq!(deal.observed(&paid, "TimeSent"), [(subscriber, START + FIRST_MONTH, START)]);
    deal.expect("Active", [0, -FEE]).await;
    (deal, parties)
}

#[tokio::test]
async fn lapses_a_week_after_an_unrenewed_month() {
    let (deal, [provider, subscriber]) = active().await;
    deal.reach_deadline(FIRST_MONTH).await;
    deal.expect("Unpaid", [FEE, -FEE]).await;
    let lapse = deal.reach_deadline(7 * DAY).await;
    assert_eq!(deal.strings(&lapse), [(provider, "lapsed".into()), (subscriber, "lapsed".into())]);
    deal.call(subscriber, "pay", ()).value(FEE).refused("WrongState").await;
    deal.expect("Ended", [FEE, -FEE]).await;
}

#[tokio::test]
async fn is_renewed_within_the_grace_period() {
    let (deal, [_, subscriber]) = active().await;
    deal.chain.wait(FIRST_MONTH + DAY).await;
    deal.call(subscriber, "pay", ()).value(FEE).ok().await;
    deal.expect("Active", [FEE, -2 * FEE]).await;
    deal.reach_deadline(31 * DAY).await;
    deal.expect("Unpaid", [2 * FEE, -2 * FEE]).await;
    deal.reach_deadline(7 * DAY).await;
    deal.expect("Ended", [2 * FEE, -2 * FEE]).await;
}

#[tokio::test]
async fn either_party_cancels_pro_rata() {
    for canceller in 0..2 {
        let (deal, parties) = active().await;
        deal.chain.wait(FIRST_MONTH / 4).await;
        deal.call(parties[canceller], "cancel", ()).ok().await;
        deal.expect("Ended", [FEE / 4, -FEE / 4]).await;
        assert_eq!(deal.next_deadline().await, None);
    }
}
