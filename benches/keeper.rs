//! One keeper watches 1,000 agreements on anvil, with a block every second, and settles them all.

#[path = "../tests/deals/keeper/fleet.rs"]
mod fleet;
#[path = "../tests/deals/proxy.rs"]
mod proxy;

use std::collections::HashSet;
use std::process::ExitCode;
use std::time::Instant;

use fleet::Fleet;
use proxy::Hold;

const DEALS: usize = 1000;
const MOST_IDLE_CALLS: usize = 20;

fn main() -> ExitCode {
    let fleet = Fleet::new(&[1; DEALS]);
    // A whole run, so its start counts too.
    let started = Instant::now();
    fleet.watch("--once").ends_with(0);
    let (once, took) = (fleet.proxy.take_counts(), started.elapsed());
    println!("an idle run of --once: {} calls in {} HTTP requests, {took:.1?}", once.calls(), once.http_requests);

    // An idle round asks for the nonce once, so one round lies between two such requests.
    const NONCE: &str = "eth_getTransactionCount";
    let keeper = fleet.keeper("deals --yes --interval 1");
    let [_, idle] = [(); 2].map(|()| {
        fleet.proxy.hold(NONCE, Hold::BeforeNode);
        fleet.proxy.await_held();
        let counts = fleet.proxy.take_counts();
        fleet.proxy.release();
        // The request that was held is made again, and must not count twice.
        fleet::until("it asks again", || fleet.proxy.counts().of(NONCE) > 0);
        counts
    });
    let idle = idle.calls() - idle.of(NONCE) + 1;
    println!("an idle round: {idle} calls (target: {MOST_IDLE_CALLS})");

    fleet.pass_a_day();
    fleet.mine_every_second();
    let started = Instant::now();
    (1..=DEALS / 100).for_each(|hundreds| keeper.await_lines(100 * hundreds, "ticked in"));
    let (took, busy) = (started.elapsed(), fleet.proxy.take_counts());
    let blocks: HashSet<_> = fleet.receipts().iter().map(|receipt| receipt["blockNumber"].clone()).collect();
    let (fired, paid) = (fleet.fired(), fleet.paid() as usize);
    println!("{fired} settled by {paid} transactions in {} blocks: {took:.1?}, {} calls", blocks.len(), busy.calls());

    let met = (fired, paid) == (DEALS, DEALS) && idle.max(once.calls()) <= MOST_IDLE_CALLS;
    if met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
