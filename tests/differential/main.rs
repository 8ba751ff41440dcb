//! The compiled contracts against the interpreter: the seeded run, and proof that it finds faults.

mod campaign;
mod commands;
mod faults;

use std::path::Path;

use campaign::{Campaign, Case};

const RANDOM_CONTRACTS: u64 = 20;
const STEPS_EACH: usize = 600;

/// The contracts of the seeded run: the corner cases, the examples, then random ones.
fn corpus() -> Vec<Case> {
    let mut files = Vec::new();
    for folder in ["tests/differential/contracts", "examples"] {
        let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
        let mut found: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        found.retain(|file| file.extension().is_some_and(|ending| ending == "stipula"));
        found.sort();
        files.extend(found);
    }
    let written = files.iter().map(|file| Case::new(1, std::fs::read_to_string(file).unwrap()));
    written.chain((0..RANDOM_CONTRACTS).map(Case::random)).collect()
}

#[test]
fn the_seeded_run_shows_no_difference() {
    let totals = Campaign::new(STEPS_EACH).run(&corpus());
    assert!(totals.differences.is_empty(), "{}", totals.differences.join("\n\n"));
    assert!(totals.lively_share() > 0.4 && totals.tally.failed > 0 && totals.owed > 0, "{totals}");
    assert!(totals.tally.refused.len() >= 7, "{totals}");
}
