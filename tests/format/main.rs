//! The formatter. `BLESS=1` rewrites the expected output in `cases`.

mod command;
mod properties;
#[path = "../support/snapshot.rs"]
mod snapshot;

use std::fs;
use std::path::{Path, PathBuf};

use stipulac_sema::{check, format};

fn contracts_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "stipula"));
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

#[test]
fn cases_match_their_snapshots() {
    for path in contracts_in("tests/format/cases") {
        let text = fs::read_to_string(&path).unwrap();
        assert_eq!(check(&text).contract.is_none(), path.ends_with("mistyped.stipula"), "{path:?}");
        snapshot::assert_matches(&path.with_extension("formatted"), &properties::formatted(&text));
    }
}

#[test]
fn the_examples_are_formatted() {
    for path in contracts_in("examples") {
        let text = fs::read_to_string(&path).unwrap();
        assert_eq!(format(&text).unwrap(), text, "{path:?}");
    }
}

#[test]
fn an_editor_s_line_endings_do_not_matter() {
    let text = include_str!("cases/comments.stipula");
    assert_eq!(format(&text.replace('\n', "\r\n")), format(text));
}

#[test]
fn a_mend_that_would_change_the_contract_is_left_out() {
    // Declared anywhere else, `cost` would lose its documentation.
    let text = "stipula C { agreement (A) { A:\n/// The price.\ncost } => @S @S Buyer: f { now + 5 -> A } => @S }";
    let formatted = properties::formatted(text);
    let codes: Vec<_> = check(&formatted).diagnostics.iter().map(|warning| warning.code).collect();
    assert_eq!(codes, ["undeclared-field"], "{formatted}");
}
