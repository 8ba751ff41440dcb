//! An amount is computed once, before its move changes either asset.

use crate::harness::{Chain, Deal, ETH, HOUR, START};

#[tokio::test]
async fn amounts_read_the_assets_as_they_were() {
    let chain = Chain::start().await;
    let [a, b] = chain.accounts();
    let deal = Deal::agreed(&chain, "Operands", &[a, b], ()).await;

    // (pot, side) go from (24, 0) through (16, 8) and (4, 20) to (4, 4). The caller gets 8 back.
    let split = deal.call(a, "split", ()).value(32 * ETH).ok().await;
    assert_eq!(deal.observed(&split, "EtherPaid"), [(b, 16 * ETH, START), (a, 8 * ETH, START)]);
    assert_eq!(deal.observed(&split, "NumberSent"), [(b, 4 * ETH, START)]);

    // Then through (2, 6) and (2, 2) to (2, 0).
    let fired = deal.reach_deadline(HOUR).await;
    assert_eq!(deal.observed(&fired, "EtherPaid"), [(b, 4 * ETH, START + HOUR), (a, 2 * ETH, START + HOUR)]);
    assert_eq!(deal.observed(&fired, "NumberSent"), [(b, 0, START + HOUR)]);
    assert_eq!([deal.status("pot").await, deal.status("side").await], [2 * ETH, 0]);
    deal.expect("Open", [-22 * ETH, 20 * ETH]).await;
}
