//! The long run of random contracts against the interpreter.
//!
//! `cargo bench --bench differential -- [CONTRACTS [STEPS_EACH [FIRST_SEED]]] [--quick] [--factory] [--hardfork NAME]`
//!
//! Nearly all the time is solc's. `--quick` compiles without its optimizer and IR pipeline, which is many times faster.
//! `--mixed`, in place of `--factory` and `--hardfork`, spreads the contracts evenly over both forms and both hardforks.

#[path = "../tests/differential/campaign.rs"]
mod campaign;

use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use stipulac_difftest::Hardfork;
use stipulac_solidity::Form;

use campaign::{Campaign, Case, Totals};

/// Contracts for each run of solc.
const BATCH: u64 = 25;

fn has(flag: &str) -> bool {
    std::env::args().any(|argument| argument == flag)
}

/// The forms and hardforks that the contracts take in turn.
fn variants() -> Result<Vec<(Form, Hardfork)>, String> {
    let arguments: Vec<String> = std::env::args().collect();
    let mut words = arguments.iter().flat_map(|argument| argument.split('=')).skip_while(|&word| word != "--hardfork");
    let hardfork = words.next().map(|_| words.next().unwrap_or_default().parse::<Hardfork>()).transpose()?;
    match (has("--mixed"), has("--factory"), hardfork) {
        (true, false, None) => Ok(Hardfork::ALL.map(|each| [(Form::Alone, each), (Form::Clone, each)]).concat()),
        (true, ..) => Err("--mixed goes with neither --factory nor --hardfork".into()),
        (false, factory, _) => {
            Ok(vec![(if factory { Form::Clone } else { Form::Alone }, hardfork.unwrap_or_default())])
        }
    }
}

fn main() -> ExitCode {
    let variants = match variants() {
        Ok(variants) => variants,
        Err(message) => {
            eprintln!("{message}");
            return ExitCode::from(2);
        }
    };
    let case = |seed: u64| {
        let (form, hardfork) = variants[seed as usize % variants.len()];
        Case::random(seed, form).under(&[hardfork])
    };
    let numbers: Vec<u64> = std::env::args().skip(1).filter_map(|argument| argument.parse().ok()).collect();
    let number = |index: usize, default: u64| numbers.get(index).copied().unwrap_or(default);
    let (mut campaign, first) = (Campaign::new(number(1, 500) as usize), number(2, 1000));
    if has("--quick") {
        campaign.settings = stipulac_solc::Settings::plain();
    }
    let end = first + number(0, 2000);

    let (next, totals, started) = (AtomicU64::new(first), Mutex::new(Totals::default()), Instant::now());
    let work = || {
        while let Some(start) = Some(next.fetch_add(BATCH, Ordering::Relaxed)).filter(|&start| start < end) {
            let batch = campaign.run(&(start..end.min(start + BATCH)).map(case).collect::<Vec<_>>());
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
