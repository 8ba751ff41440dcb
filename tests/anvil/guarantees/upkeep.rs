//! The adapter for automation networks, on emitted contracts.

use ethers::abi::{Token, encode};
use ethers::prelude::Bytes;

use crate::harness::{Chain, DAY, Deal, ETH};

/// The limit that the manual gives for a transaction that calls `performUpkeep`.
const BUDGET: u64 = 5_000_000;

#[tokio::test]
async fn a_true_check_means_progress_within_the_budget_until_a_backlog_is_gone() {
    const DROP: i128 = ETH / 1000;
    let chain = Chain::start().await;
    let [funder, second] = chain.accounts();
    let upkeep = chain.mock("Upkeep", ()).await;
    let first = chain.wallet("RejectingWallet").await;
    let mut deals = Vec::new();
    for events in [120, 3] {
        let deal = Deal::agreed(&chain, "Drip", &[funder, first.address, second], ()).await;
        deal.call(funder, "fund", ()).value(ETH).ok().await;
        first.call(funder, "repeat", (deal.address, deal.encode("schedule", ()), events)).ok().await;
        deals.push(deal);
    }
    let list = [deals[0].address, funder, first.address, deals[1].address].map(Token::Address);
    let list = Bytes::from(encode(&[Token::Array(list.into())]));
    assert_eq!(upkeep.read("checkUpkeep", list.clone()).await[0], Token::Bool(false));

    chain.wait(DAY).await;
    upkeep.call(chain.stranger(), "performUpkeep", list.clone()).gas(BUDGET / 2).refused("GasTooLow").await;
    let mut rounds = 0;
    while let [Token::Bool(true), data] = &upkeep.read("checkUpkeep", list.clone()).await[..] {
        let before = chain.gain(second).await;
        upkeep.call(chain.stranger(), "performUpkeep", data.clone()).gas(BUDGET).ok().await;
        assert!(chain.gain(second).await > before);
        assert_eq!(deals[1].next_deadline().await, None, "the short backlog waits for the long one");
        rounds += 1;
    }
    assert!(rounds > 1, "the backlog must be too long for one transaction");
    assert_eq!(chain.gain(second).await, 123 * DROP);
    assert_eq!(deals[0].integer("owed", first.address).await, 120 * DROP);
}
