//! `stipulac build` as a user runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

use stipulac_solidity::{Form, Revision};

use crate::each;

const SMALL: &str = "stipula Small { assets pot agreement (A) {} => @Q\n@Q A: f[h] {\n  h -o pot\n} => @Q }\n";

/// The exit code and standard error. The files are written to `folder` first.
fn build(folder: &Path, files: &[(&str, &str)], flags: &[&str], with_solc: bool) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stipulac"));
    command.current_dir(folder).args(["build", "--target", "solidity"]).args(flags);
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
        command.arg(name);
    }
    if !with_solc {
        command.env_clear().env("HOME", folder);
    } else if std::env::var_os("SOLC").is_none() {
        command.env("SOLC", Path::new(env!("CARGO_MANIFEST_DIR")).join("node_modules/.bin/solcjs"));
    }
    let done = command.output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stderr).unwrap())
}

#[test]
fn the_same_source_gives_the_same_bytes_from_any_folder_name_and_line_ending() {
    let outputs = [("a.stipula", SMALL.to_owned()), ("*\\ \"é\" @b\n.stipula", SMALL.replace('\n', "\r\n"))].map(
        |(name, text)| {
            let folder = tempfile::tempdir().unwrap();
            assert_eq!(build(folder.path(), &[(name, &text)], &["--emit", "sol,abi,bin", "--factory"], true).0, 0);
            [".sol", ".abi", ".bin", "Factory.sol", "Factory.abi", "Factory.bin", "Factory.clone.abi"]
                .map(|ending| fs::read(folder.path().join(format!("build/Small{ending}"))).unwrap())
        },
    );
    assert!(outputs[0] == outputs[1] && outputs[0].iter().all(|file| file.len() > 1000));
}

#[test]
fn solidity_needs_no_other_program_and_bytecode_says_how_to_get_one() {
    let folder = tempfile::tempdir().unwrap();
    let (code, stderr) = build(folder.path(), &[("a", SMALL)], &["--emit", "sol,bin"], false);
    assert!(code == 2 && stderr.contains("npm install solc"), "{stderr}");
    assert!(!folder.path().join("build").exists());
    assert_eq!(build(folder.path(), &[("a", SMALL)], &["-o", "x/y"], false), (0, String::new()));
    assert!(folder.path().join("x/y/Small.sol").exists());
}

#[test]
fn nothing_is_written_if_any_file_is_at_fault() {
    for (other, cause) in [("stipula {", "syntax"), (&SMALL.replace("Small", "SMALL"), "duplicate-name")] {
        let folder = tempfile::tempdir().unwrap();
        let (code, stderr) = build(folder.path(), &[("a", SMALL), ("b", other)], &[], false);
        assert!(code == 1 && stderr.contains(cause), "{stderr}");
        assert!(!folder.path().join("build").exists());
    }
}

#[test]
fn what_the_evm_cannot_hold_is_an_error_of_builds_own() {
    let contract = |clauses: String| format!("stipula Big {{ agreement (A) {{}} => @S0 {clauses} }}");
    let states = contract(each(256, " ", |n| format!("@S{n} A: f {{}} => @S{}", n + 1)));
    let functions = contract(each(600, " ", |n| format!("@S0 A: f{n} {{}} => @S0")));
    let text = |n: usize| each(1000, "", |m| format!("{:03x}", (n * 1000 + m) % 4093));
    let strings = contract(each(9, " ", |n| format!("@S0 A: f{n} {{ \"{}\" -> A }} => @S0", text(n))));
    for (source, with_solc, exit, cause) in [
        (&states, false, 1, "error[too-many-states]"),
        (&functions, false, 1, "error[too-large]"),
        (&strings, true, 1, "error[too-large]"),
        (&strings, false, 0, "warning[size-unknown]"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (code, stderr) = build(folder.path(), &[("a", source)], &[], with_solc);
        assert!(code == exit && stderr.contains(cause), "{stderr}");
        assert_eq!(folder.path().join("build").exists(), exit == 0);
    }
}

#[test]
fn the_latest_revision_is_built_unless_another_is_named() {
    let contract = stipulac_sema::check(SMALL).contract.unwrap();
    for (flags, revision) in
        [(&[][..], Revision::LATEST), (&["--revision", "1"], Revision::One), (&["--revision", "2"], Revision::Two)]
    {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(build(folder.path(), &[("a", SMALL)], flags, false), (0, String::new()));
        let written = fs::read_to_string(folder.path().join("build/Small.sol")).unwrap();
        assert_eq!(written, revision.emit(&contract, SMALL, Form::Alone).unwrap().solidity);
    }
    let folder = tempfile::tempdir().unwrap();
    let (code, stderr) = build(folder.path(), &[("a", SMALL)], &["--revision", "0"], false);
    assert!(code == 2 && stderr.contains("the revisions are 1, 2"), "{stderr}");
}
