//! No comment and no text of the source steers `forge lint` or `forge fmt`.

use std::fs;

use stipulac_solidity::Form;
use tempfile::TempDir;

use crate::{emit, run};

/// Badly laid out, and with a shift whose operands look swapped.
const PLANTED: &str = "function   planted(uint256 n) external pure returns (uint256) { return 1 << n; }";

/// A contract with these words wherever a source can have free text.
fn quoting(words: &str) -> String {
    format!(
        "/// {words}
        stipula Lint {{
            /// {words}
            assets pot
            /// {words}
            fields note = \"// {words}\"
            agreement (A, B) {{}} => @S
            /// {words}
            @S A: go()[h] {{
                // {words}
                h -o pot /* {words} */
                \"/* {words} */\" -> note
                /// {words}
                now + 1 day >> @T {{ pot -o B }} => @S
            }} => @T
        }}"
    )
}

fn project(solidity: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("foundry.toml"), "[lint]\nseverity = [\"high\", \"med\", \"low\"]\n").unwrap();
    fs::create_dir(folder.path().join("src")).unwrap();
    fs::write(folder.path().join("src/Lint.sol"), solidity).unwrap();
    folder
}

/// The contract that quotes the words, with a last member to which both tools object.
fn planted_after(words: &str) -> TempDir {
    let mut solidity = emit(&quoting(words), Form::Alone).solidity;
    solidity.insert_str(solidity.rfind("\n}").unwrap(), &format!("\n\n    {PLANTED}"));
    project(&solidity)
}

#[test]
fn a_comment_cannot_end_what_the_file_has_switched_off() {
    let folder = project(&emit(include_str!("Lint.stipula"), Form::Alone).solidity);
    let (code, text) = run(folder.path(), "forge", "lint --deny warnings");
    assert!(code == 0 && !text.to_lowercase().contains("warning"), "{text}");
}

#[test]
fn a_comment_cannot_hide_a_finding() {
    let folder = planted_after("forge-lint: disable-start(incorrect-shift)");
    let (_, text) = run(folder.path(), "forge", "lint");
    assert!(text.contains("warning[incorrect-shift]") && !text.contains("disable-"), "{text}");
}

#[test]
fn a_comment_cannot_stop_the_formatter() {
    let folder = planted_after("forgefmt: disable-start");
    let (code, text) = run(folder.path(), "forge", "fmt");
    assert!(code == 0 && !text.to_lowercase().contains("warning"), "{text}");
    assert!(fs::read_to_string(folder.path().join("src/Lint.sol")).unwrap().contains("function planted("));
}
