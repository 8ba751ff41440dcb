use ethers::prelude::Address;

use crate::harness::{Chain, DAY, Deal, ETH};

const FEE: i128 = 5 * ETH;

async fn running() -> (Deal, [Address; 2]) {
    let chain = Chain::start().await;
    let parties @ [client, _] = chain.accounts();
    let deal = Deal::agreed(&chain, "MutualDissent", &parties, (FEE, 60 * DAY)).await;
    deal.call(client, "retain", ()).value(FEE).ok().await;
    deal.expect("Running", [-FEE, 0]).await;
    (deal, parties)
}

#[tokio::test]
async fn only_both_can_dissolve_it() {
    for first in 0..2 {
        let (deal, parties) = running().await;
        let (proposer, other) = (parties[first], parties[1 - first]);
        deal.call(proposer, "propose", FEE + 1).refused("PreconditionFalse").await;
        deal.call(other, "propose", ETH).ok().await;
        deal.call(proposer, "propose", 2 * ETH).ok().await;
        deal.call(proposer, "accept", 2 * ETH).refused("WrongCaller").await;
        deal.call(other, "accept", ETH).refused("PreconditionFalse").await;
        deal.call(other, "accept", 2 * ETH).ok().await;
        deal.expect("Dissolved", [-3 * ETH, 3 * ETH]).await;
    }
}

#[tokio::test]
async fn an_open_proposal_suspends_nothing() {
    for proposer in 0..2 {
        let (deal, parties) = running().await;
        deal.call(parties[proposer], "propose", ETH).ok().await;
        deal.reach_deadline(60 * DAY).await;
        deal.expect("Completed", [-FEE, FEE]).await;
    }
}

#[tokio::test]
async fn runs_its_course_after_a_dismissed_proposal() {
    let (deal, [client, adviser]) = running().await;
    deal.call(client, "propose", FEE).ok().await;
    deal.call(adviser, "dismiss", ()).ok().await;
    deal.call(adviser, "accept", FEE).refused("WrongState").await;
    deal.reach_deadline(60 * DAY).await;
    deal.expect("Completed", [-FEE, FEE]).await;
}
