//! Deals of earlier releases, which every later one must open, verify, join, play, keep and replay.
//!
//! The files in `tests/fixtures` are NEVER rewritten: they stand for deals that hold real money. If a test here fails,
//! mend the program. A new revision or file format gets fixtures of its own.

mod annuity;
mod locker;
mod share;
mod supply;

use serde_json::json;

use crate::world::{ROOT, World};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/tests/fixtures/{name}")).unwrap()
}

/// A `.blocks` file is a stretch of a chain: on each line a block's time, and its one signed transaction.
fn replay(world: &World, blocks: &str) {
    for line in fixture(blocks).lines() {
        let (time, signed) = line.split_once(' ').unwrap();
        world.rpc("evm_setNextBlockTimestamp", json!([time.parse::<u64>().unwrap()]));
        world.receipt(&world.rpc("eth_sendRawTransaction", json!([signed])));
    }
}
