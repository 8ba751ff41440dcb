//! A keeper's timing changes nothing.

use ethers::prelude::Address;

use crate::harness::{Chain, DAY, Deal, ETH, HOUR, Receipt, START, integer};

async fn started() -> (Deal, [Address; 2]) {
    let chain = Chain::start().await;
    let parties @ [a, _] = chain.accounts();
    let deal = Deal::agreed(&chain, "Relay", &parties, ()).await;
    deal.call(a, "start", ()).value(8 * ETH).ok().await;
    (deal, parties)
}

#[tokio::test]
async fn every_keeper_brings_about_the_same_history() {
    const END: i128 = 365 * DAY;
    // When each keeper comes, and the most events that it then fires.
    let keepers: [&[(i128, i128)]; 5] = [
        &[(HOUR, 99), (2 * HOUR, 99), (3 * HOUR, 99)],
        &[(END, 99)],
        &[(END, 1); 4],
        &[(HOUR - 1, 99), (2 * HOUR + 1, 1), (3 * HOUR, 2)],
        &[],
    ];
    for visits in keepers {
        let (deal, [a, b]) = started().await;
        let (mut logs, mut elapsed) = (Vec::new(), 0);
        for &(time, max) in visits {
            deal.chain.wait(time - elapsed).await;
            elapsed = time;
            logs.extend(deal.call(deal.chain.stranger(), "tick", max).ok().await.logs);
        }
        deal.chain.wait(END - elapsed).await;
        let last = deal.call(b, "collect", ()).ok().await;
        let all = Receipt { logs: [logs, last.logs].concat(), ..last };

        let payouts = [(b, 2, HOUR), (a, 3, 3 * HOUR), (b, 1, 3 * HOUR), (b, 2, END)];
        let payouts = payouts.map(|(to, ether, time)| (to, ether * ETH, START + time));
        assert_eq!(deal.observed(&all, "EtherPaid"), payouts, "{visits:?}");
        assert_eq!(deal.observed(&all, "TimeSent"), [(b, START + 3 * HOUR, START + END)], "{visits:?}");
        let failures: Vec<_> = deal.logs(&all, "EventFailed").iter().map(|args| integer(&args[2])).collect();
        assert_eq!(failures, [START + 2 * HOUR], "{visits:?}");
        deal.expect("Closed", [-5 * ETH, 5 * ETH]).await;
    }
}

#[tokio::test]
async fn a_call_cannot_beat_a_deadline_that_nobody_has_ticked() {
    let (deal, [a, _]) = started().await;
    deal.chain.wait(HOUR - 1).await;
    let in_time = deal.chain.snapshot().await;
    deal.chain.wait(1).await;
    deal.call(a, "abort", ()).refused("WrongState").await;
    deal.chain.restore(in_time).await;
    deal.call(a, "abort", ()).ok().await;
    deal.expect("Idle", [0, 0]).await;
}

#[tokio::test]
async fn next_deadline_leads_a_keeper_through_every_event() {
    let (deal, _) = started().await;
    for hour in 1..=3 {
        assert_eq!(deal.next_deadline().await, Some(START + hour * HOUR));
        deal.reach_deadline(HOUR).await;
    }
    assert_eq!(deal.next_deadline().await, None);
    deal.expect("Done", [-5 * ETH, 3 * ETH]).await;
}
