//! `stipulac test` and `stipulac fuzz` on a chain, as a user runs them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use stipulac_chain::rpc::Rpc;
use stipulac_difftest::anvil::Anvil;

pub fn root(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The exit code, and both outputs.
pub fn run(command: &mut Command) -> (i32, String) {
    let done = command.output().unwrap();
    (done.status.code().unwrap(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

pub fn stipulac(verb: &str, file: &Path, flags: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stipulac"));
    command.arg(verb).arg(file).args(flags).env("STIPULAC_CACHE", env!("CARGO_TARGET_TMPDIR"));
    command
}

#[test]
fn scenarios_pass_on_the_embedded_evm_and_on_anvil() {
    for (example, flags) in [("Loan", &[][..]), ("Licence", &["--on", "anvil", "--rejecting"])] {
        let (code, text) = run(&mut stipulac("test", &root(&format!("examples/{example}.stipula")), flags));
        assert!(code == 0 && text.contains(" passed, 0 failed"), "{text}");
    }
}

#[test]
fn a_running_anvil_is_left_as_it_was_even_if_its_clock_is_ahead() {
    leaves_as_it_was(&["--timestamp", "2500000000"]);
}

#[test]
fn a_running_anvil_need_not_mine_by_itself() {
    leaves_as_it_was(&["--no-mining"]);
}

fn leaves_as_it_was(args: &[&str]) {
    let anvil = Anvil::start(args).unwrap();
    let head =
        || Rpc::new(anvil.url()).unwrap().request::<Value>("eth_getBlockByNumber", json!(["latest", false])).unwrap();
    let before = head();
    let flags = ["--on", "anvil", "--rpc-url", anvil.url(), "--runs", "2", "--steps", "8", "--seed", "1"];
    let (code, text) = run(&mut stipulac("fuzz", &root("examples/Loan.stipula"), &flags));
    assert!(code == 0 && text.contains("no difference"), "{text}");
    assert_eq!(head(), before);
}

#[test]
fn fuzzing_reaches_every_clause_of_every_example_and_repeats_with_its_seed() {
    let files = std::fs::read_dir(root("examples")).unwrap();
    let files: Vec<_> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    for example in files.iter().filter_map(|file| file.strip_suffix(".stipula")) {
        let file = root(&format!("examples/{example}.stipula"));
        let fuzz = || {
            stipulac("fuzz", &file, &["--on", "interpreter", "--seed", "7", "--runs", "300"]).output().unwrap().stdout
        };
        let text = String::from_utf8(fuzz()).unwrap();
        assert!(text.contains("clauses reached") && !text.contains("not reached"), "{example}: {text}");
        assert_eq!(text.into_bytes(), fuzz());
    }
}

#[cfg(unix)]
#[test]
fn a_difference_is_shrunk_and_saved_as_a_scenario_that_shows_it() {
    let folder = tempfile::tempdir().unwrap();
    let (contract, solc) = (folder.path().join("Clock.stipula"), folder.path().join("solc"));
    fs::copy(root("tests/differential/contracts/Clock.stipula"), &contract).unwrap();
    // A compiler that gets ties wrong.
    let real = std::env::var_os("SOLC").map_or(root("node_modules/.bin/solcjs"), PathBuf::from);
    let script = format!(
        "#!/bin/sh\nt=$(mktemp); sed 's/otherTime < time/otherTime <= time/' > $t; '{}' \"$@\" < $t; rm $t",
        real.display()
    );
    assert!(
        Command::new("sh")
            .args(["-c", r#"echo "$1" > "$0"; chmod +x "$0""#])
            .arg(&solc)
            .arg(script)
            .status()
            .unwrap()
            .success()
    );
    let faulty = |mut command: Command| run(command.env("SOLC", &solc).env("STIPULAC_CACHE", folder.path()));

    let (code, text) = faulty(stipulac("fuzz", &contract, &["--seed", "3"]));
    assert!(code == 1 && text.contains(r#"logged `"second" -> A`"#), "{text}");
    let saved = folder.path().join("Clock.fuzz-3.scenario");
    let scenario = fs::read_to_string(&saved).unwrap();
    assert_eq!(
        scenario
            .lines()
            .filter(|line| line.contains("A: ") || line.contains("B: ") || line.starts_with("wait"))
            .count(),
        2
    );

    let saved = saved.to_str().unwrap();
    assert_eq!(run(&mut stipulac("test", &contract, &[saved, "--on", "interpreter"])).0, 0);
    let (code, text) = faulty(stipulac("test", &contract, &[saved]));
    assert!(code == 1 && text.contains("error[difference]"), "{text}");
}
