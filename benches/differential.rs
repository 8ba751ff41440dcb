//! The long run of random contracts against the interpreter.
//!
//! `cargo bench --bench differential -- [CONTRACTS [STEPS_EACH [FIRST_SEED]]] [--quick] [--factory]`
//!
//! Nearly all the time is solc's. `--quick` compiles without its optimizer and IR pipeline, which is many times faster.

#[path = "../tests/differential/campaign.rs"]
mod campaign;

use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use campaign::{Campaign, Case, Totals};
use stipulac_solidity::Form;

/// Contracts for each run of solc.
const BATCH: u64 = 25;

fn main() -> ExitCode {
    let numbers: Vec<u64> = std::env::args().skip(1).filter_map(|argument| argument.parse().ok()).collect();
    let number = |index: usize, default: u64| numbers.get(index).copied().unwrap_or(default);
    let (mut campaign, first) = (Campaign::new(number(1, 500) as usize), number(2, 1000));
    if std::env::args().any(|argument| argument == "--quick") {
        campaign.settings = stipulac_chain::solc::Settings::plain();
    }
    let form = if std::env::args().any(|argument| argument == "--factory") { Form::Clone } else { Form::Alone };
    let end = first + number(0, 2000);

    let (next, totals, started) = (AtomicU64::new(first), Mutex::new(Totals::default()), Instant::now());
    let work = || {
        while let Some(start) = Some(next.fetch_add(BATCH, Ordering::Relaxed)).filter(|&start| start < end) {
            let batch =
                campaign.run(&(start..end.min(start + BATCH)).map(|seed| Case::random(seed, form)).collect::<Vec<_>>());
            batch.differences.iter().for_each(|difference| println!("{difference}\n"));
            let mut totals = totals.lock().unwrap();
            totals.add(batch);
            eprintln!("{} contracts after {:.0?}", totals.contracts, started.elapsed());
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });
    let totals = totals.into_inner().unwrap();
    println!("{totals}");
    if totals.differences.is_empty() && totals.lively_share() >= 0.4 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
