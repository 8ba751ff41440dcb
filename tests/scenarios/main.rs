//! `stipulac test` and `stipulac run`, run as a user runs them. `BLESS=1` rewrites the stored output.

mod run;
#[path = "../support/snapshot.rs"]
mod snapshot;
mod values;

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn stipulac(folder: &Path, args: &[&str], input: impl AsRef<[u8]>) -> Ran {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_stipulac")).current_dir(folder).args(args).stdin(stdin).output();
    let output = output.unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn test(folder: &Path, files: &[&str]) -> Ran {
    stipulac(folder, &[&["test", "--on", "interpreter"], files].concat(), "")
}

/// A folder of the repository, and the names of its files with this ending.
fn listing(folder: &str, ending: &str) -> (PathBuf, Vec<String>) {
    let folder = root().join(folder);
    let names = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = names.filter(|name| name.ends_with(ending)).collect();
    assert!(!names.is_empty());
    (folder, names)
}

/// A folder that holds only `Shop.stipula`.
fn shop() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(root().join("tests/scenarios/diagnostics/Shop.stipula"), folder.path().join("Shop.stipula")).unwrap();
    folder
}

fn assert_stored(path: &Path, found: &str) {
    let found = found.lines().map(str::trim_end).collect::<Vec<_>>().join("\n") + "\n";
    snapshot::assert_matches(path, &found);
}

#[test]
fn the_examples_pass_and_reach_every_clause() {
    let (folder, contracts) = listing("examples", ".stipula");
    for contract in contracts {
        let Ran { code, stdout, stderr } = test(&folder, &[&contract]);
        assert_eq!((code, stderr.as_str()), (0, ""), "{contract}");
        assert!(stdout.ends_with(" clauses reached\n"), "{contract}: {stdout}");
    }
}

#[test]
fn the_corner_cases_pass() {
    let (folder, contracts) = listing("tests/scenarios/semantics", ".stipula");
    for contract in contracts {
        let ran = test(&folder, &[&contract]);
        assert_eq!(ran.code, 0, "{contract}: {}", ran.stderr);
    }
}

#[test]
fn faults_have_their_stored_messages_and_documented_codes() {
    let manual = fs::read_to_string(root().join("docs/diagnostics.md")).unwrap();
    let (folder, cases) = listing("tests/scenarios/diagnostics", ".scenario");
    for case in cases {
        let (ran, code) = (test(&folder, &["Shop.stipula", &case]), case.trim_end_matches(".scenario"));
        assert!(ran.code == 1 && ran.stderr.contains(&format!("error[{code}]")), "{case}: {}", ran.stderr);
        assert!(manual.contains(&format!("| `{code}` |")), "`{code}` is not documented");
        assert_stored(&folder.join(case).with_extension("output"), &(ran.stderr + &ran.stdout));
    }
}

#[test]
fn a_missing_scenario_file_is_an_error() {
    let folder = shop();
    for (files, code) in [
        (&["Shop.stipula"][..], "no-scenario"),
        (&["Shop.stipula", "Shop.stipula"], "no-scenario"),
        (&["Shop.stipula", "gone.scenario"], "unreadable"),
    ] {
        let ran = test(folder.path(), files);
        assert!(ran.code == 1 && ran.stderr.contains(code), "{files:?}: {}", ran.stderr);
    }
}

#[test]
fn any_encoding_gives_the_same_trace_from_a_file_or_a_pipe() {
    let folder = shop();
    let text = "agree price = 2, period = 1 day\nBuyer:\u{A0}pay(\"Zoë\")[2]\nexpect @Paid\n";
    let wide = || "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
    for bytes in [
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        wide().flat_map(u16::to_le_bytes).collect(),
        wide().flat_map(u16::to_be_bytes).collect(),
    ] {
        fs::write(folder.path().join("saved"), &bytes).unwrap();
        for args in [&["run", "Shop.stipula", "saved"][..], &["run", "Shop.stipula"]] {
            let ran = stipulac(folder.path(), args, &bytes);
            assert!(ran.code == 0 && ran.stdout.contains("buyerName: \"Zoë\""), "{bytes:?}: {}", ran.stderr);
        }
    }
}
