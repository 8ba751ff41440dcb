//! The compiled contracts against the interpreter: the seeded run, and proof that it finds faults.

mod campaign;
mod commands;
mod faults;
mod hardforks;

use std::path::Path;

use stipulac_difftest::Hardfork;
use stipulac_solidity::Form;

use campaign::{Campaign, Case};

const RANDOM_CONTRACTS: u64 = 8;
const STEPS_EACH: usize = 600;

/// The contracts of the seeded run: the corner cases, the examples, then random ones.
fn corpus(form: Form) -> Vec<Case> {
    let mut files = Vec::new();
    for folder in ["tests/differential/contracts", "examples"] {
        let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
        let mut found: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        found.retain(|file| file.extension().is_some_and(|ending| ending == "stipula"));
        found.sort();
        files.extend(found);
    }
    let written = files.iter().map(|file| Case::new(1, std::fs::read_to_string(file).unwrap(), form));
    written.chain((0..RANDOM_CONTRACTS).map(|seed| Case::random(seed + form as u64 * RANDOM_CONTRACTS, form))).collect()
}

#[test]
fn the_seeded_run_shows_no_difference_alone() {
    seeded_run(Form::Alone);
}

#[test]
fn the_seeded_run_shows_no_difference_as_clones() {
    seeded_run(Form::Clone);
}

fn seeded_run(form: Form) {
    let cases: Vec<Case> = corpus(form).into_iter().map(|case| case.under(&Hardfork::ALL)).collect();
    let totals = Campaign::new(STEPS_EACH).run(&cases);
    assert!(totals.differences.is_empty(), "{}", totals.differences.join("\n\n"));
    assert!(totals.lively_share() > 0.4 && totals.tally.failed > 0 && totals.owed > 0, "{totals}");
    assert!(totals.tally.overdue > 100 && totals.tally.recurred > 100, "{totals}");
    assert!(totals.tally.completed > 20 && totals.tally.lapsed_offers > 20 && totals.tally.transfers > 20, "{totals}");
    assert!(totals.tally.refused.len() >= 7, "{totals}");
}
