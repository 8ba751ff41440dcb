//! The interpreter against `docs/language.md`, and scenarios against `docs/scenarios.md`.

mod format;
mod rules;
mod writing;

use stipulac_interpreter::Narrator;
use stipulac_interpreter::scenario::{self, Outcome};
use stipulac_sema::Contract;

fn contract(source: &str) -> Contract {
    let checked = stipulac_sema::check(source);
    checked.contract.unwrap_or_else(|| panic!("{:#?}", checked.diagnostics))
}

/// Runs one scenario, whose lines may be separated by ` | `.
fn outcome(source: &str, lines: &str) -> Outcome {
    let contract = contract(source);
    let (scenarios, diagnostics) = scenario::read(&contract, &lines.replace(" | ", "\n"));
    let scenarios = scenarios.unwrap_or_else(|| panic!("{lines}\n{diagnostics:#?}"));
    assert_eq!(scenarios.len(), 1);
    scenario::run(&Narrator::new(&contract, source), &scenarios[0])
}

#[track_caller]
fn passes(source: &str, lines: &str) -> Outcome {
    let outcome = outcome(source, lines);
    assert!(outcome.failure.is_none(), "{lines}\n{:#?}", outcome.failure);
    outcome
}
