use ethers::prelude::Address;

use crate::harness::{Chain, DAY, Deal, ETH};

/// Odd, so that halving it leaves a wei over.
const PRICE: i128 = ETH + 1;

async fn offered() -> (Deal, [Address; 2]) {
    let chain = Chain::start().await;
    let parties @ [seller, _] = chain.accounts();
    let deal = Deal::agreed(&chain, "Purchase", &parties, (PRICE, 10 * DAY)).await;
    deal.call(seller, "offer", ()).value(PRICE).ok().await;
    deal.expect("Offered", [-PRICE, 0]).await;
    (deal, parties)
}

async fn paid(contested: bool) -> (Deal, [Address; 2]) {
    let (deal, parties @ [seller, buyer]) = offered().await;
    deal.call(buyer, "buy", ()).value(2 * PRICE).ok().await;
    deal.call(seller, "abort", ()).refused("WrongState").await;
    if contested {
        deal.call(buyer, "complain", ()).ok().await;
    }
    deal.expect(if contested { "Contested" } else { "Paid" }, [-PRICE, -2 * PRICE]).await;
    (deal, parties)
}

#[tokio::test]
async fn the_seller_aborts() {
    let (deal, [seller, _]) = offered().await;
    deal.call(seller, "abort", ()).ok().await;
    deal.expect("Cancelled", [0, 0]).await;
}

#[tokio::test]
async fn the_buyer_confirms() {
    for contested in [false, true] {
        let (deal, [seller, buyer]) = paid(contested).await;
        deal.call(seller, "confirm", ()).refused("WrongCaller").await;
        deal.call(buyer, "confirm", ()).ok().await;
        deal.expect("Sold", [PRICE, -PRICE]).await;
    }
}

#[tokio::test]
async fn the_seller_refunds() {
    for contested in [false, true] {
        let (deal, [seller, _]) = paid(contested).await;
        deal.call(seller, "refund", ()).ok().await;
        deal.expect("Cancelled", [0, 0]).await;
    }
}

#[tokio::test]
async fn a_silent_buyer_has_accepted() {
    let (deal, _) = paid(false).await;
    deal.reach_deadline(10 * DAY).await;
    deal.expect("Sold", [PRICE, -PRICE]).await;
}

#[tokio::test]
async fn a_quarrel_ends_with_the_price_halved() {
    let (deal, _) = paid(true).await;
    deal.reach_deadline(90 * DAY).await;
    deal.expect("Split", [ETH / 2, -ETH / 2]).await;
}
