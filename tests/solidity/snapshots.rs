//! Each example's Solidity is kept in `tests/snapshots/`. Run with `BLESS=1` to accept a change, then read it.

#[path = "../support/snapshot.rs"]
mod snapshot;

use std::fs;
use std::path::Path;

use stipulac_solc::Settings;
use stipulac_solidity::Form;

use crate::{assert_builds, both_forms, emit};

fn examples() -> Vec<String> {
    let files =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap().map(|file| file.unwrap().path());
    let sources: Vec<_> = files.filter(|file| file.extension().is_some_and(|ending| ending == "stipula")).collect();
    assert!(sources.len() >= 7);
    sources.iter().map(|file| fs::read_to_string(file).unwrap()).collect()
}

#[test]
fn the_examples_compile_to_their_snapshots() {
    let loan = include_str!("../../examples/Loan.stipula");
    for emitted in examples().iter().map(|source| emit(source, Form::Alone)).chain([emit(loan, Form::Clone)]) {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots").join(emitted.file_name());
        snapshot::assert_matches(&file, &emitted.solidity);
    }
}

/// The gas test builds them with stipulac's own settings.
#[test]
fn the_examples_build_without_a_warning_and_without_the_optimizer() {
    assert!(assert_builds(&both_forms(&examples()), &Settings::plain()).warnings.is_empty());
}
