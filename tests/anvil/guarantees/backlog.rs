//! Progress is bounded: a backlog of any size drains in batches.

use crate::harness::{Chain, DAY, Deal, ETH, START};

#[tokio::test]
async fn a_thousand_due_events_drain_although_a_recipient_rejects() {
    const BATCH: i128 = 50;
    const DROP: i128 = ETH / 1000;
    let chain = Chain::start().await;
    let [funder, second] = chain.accounts();
    let first = chain.wallet("RejectingWallet").await;
    let deal = Deal::agreed(&chain, "Drip", &[funder, first.address, second], ()).await;
    deal.call(funder, "fund", ()).value(3 * ETH).ok().await;
    for _ in 0..1000 / BATCH {
        first.call(funder, "repeat", (deal.address, deal.encode("schedule", ()), BATCH)).ok().await;
        chain.wait(1).await;
    }
    chain.wait(DAY).await;
    assert!(deal.call(funder, "close", ()).send().await.is_err(), "the backlog must be too long for one transaction");

    for batch in 0..1000 / BATCH {
        let due = START + DAY + batch;
        assert_eq!(deal.next_deadline().await, Some(due));
        let ticked = deal.call(chain.stranger(), "tick", BATCH).gas(100_000 * BATCH as u64).ok().await;
        let each = [(first.address, DROP, due), (second, DROP, due)];
        assert_eq!(deal.observed(&ticked, "EtherPaid"), each.repeat(BATCH as usize));
    }
    assert_eq!(deal.next_deadline().await, None);
    deal.call(funder, "close", ()).ok().await;
    deal.expect("Closed", [-2 * ETH, 0, ETH]).await;
    assert_eq!(deal.integer("owed", first.address).await, ETH);
}
