//! How `stipulac check` scales: its time and peak memory on 4,000 and 40,000 clauses.

#[path = "support/rentals.rs"]
mod rentals;
mod support;

use std::process::ExitCode;

use rentals::{contract, time_check};
use support::peak_megabytes;

const RUNS: usize = 7;
const MAX_RATIO: f64 = 13.0;
const MAX_MEGABYTES: f64 = 300.0;

fn main() -> ExitCode {
    let folder = tempfile::tempdir().unwrap();
    let [(small, _), (large, memory)] = [4_000, 40_000].map(|clauses| {
        let (file, text) = (folder.path().join("Rentals.stipula"), contract(clauses));
        std::fs::write(&file, &text).unwrap();
        let best = (0..RUNS).map(|_| time_check(&file)).min().unwrap().as_secs_f64();
        let (size, memory) = (text.len() as f64 / 1e6, peak_megabytes());
        println!("{clauses:>6} clauses, {size:.1} MB of source: {:.0} ms (best of {RUNS}), {memory:.0} MB", best * 1e3);
        (best, memory)
    });
    let ratio = large / small;
    println!("time ratio {ratio:.1} (target: at most {MAX_RATIO}); peak {memory:.0} MB (at most {MAX_MEGABYTES})");
    if ratio <= MAX_RATIO && memory <= MAX_MEGABYTES { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
