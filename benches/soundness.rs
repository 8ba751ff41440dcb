//! The long run of the analyses against the interpreter: `cargo bench --bench soundness -- [SEEDS [BUDGET [FIRST]]]`
//!
//! Each seed gives a random contract and a tiny one. The budget is in millions, as for `--budget`.

#[path = "../tests/analysis/exhaustive.rs"]
mod exhaustive;
#[path = "../tests/analysis/soundness.rs"]
mod soundness;

use std::process::ExitCode;

fn main() -> ExitCode {
    let numbers: Vec<u64> = std::env::args().skip(1).filter_map(|argument| argument.parse().ok()).collect();
    let number = |index: usize, default: u64| numbers.get(index).copied().unwrap_or(default);
    let totals = soundness::run(number(2, 1000)..number(2, 1000) + number(0, 1000), number(1, 20) * 1_000_000);
    totals.contradictions.iter().for_each(|each| println!("{each}\n"));
    println!("{totals}");
    if totals.contradictions.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
