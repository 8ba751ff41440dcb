//! A new user's first steps: `init`, and `completions`.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The exit code, and both outputs.
fn run(folder: &Path, program: &str, line: &str) -> (i32, String) {
    let done = Command::new(program).current_dir(folder).args(line.split(' ')).output().unwrap();
    (done.status.code().unwrap(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

fn stipulac(folder: &Path, line: &str) -> (i32, String) {
    run(folder, env!("CARGO_BIN_EXE_stipulac"), line)
}

#[test]
fn every_example_starts_a_project_whose_scenarios_pass() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let files: Vec<_> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    for name in files.iter().filter_map(|file| file.strip_suffix(".stipula")) {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(stipulac(folder.path(), &format!("init new/project --example {name}")).0, 0);
        let project = folder.path().join("new/project");
        assert_eq!(stipulac(&project, &format!("test {name}.stipula --on interpreter")).0, 0);
        let (code, text) = stipulac(&project, &format!("analyze {name}.stipula --terms terms.toml"));
        assert!(code == 1 && text.contains("still blank"), "{text}");
    }
}

#[test]
fn init_writes_over_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("foundry.toml"), "mine").unwrap();
    let (code, text) = stipulac(folder.path(), "init");
    assert!(code == 1 && text.contains("foundry.toml exists"), "{text}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("foundry.toml")).unwrap(), "mine");
}

#[test]
fn forge_builds_the_same_code_in_a_new_project_without_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(stipulac(folder.path(), "init --example purchase").0, 0);
    assert_eq!(stipulac(folder.path(), "build --target solidity Purchase.stipula --emit sol,bin").0, 0);
    let (code, text) = run(folder.path(), "forge", "build");
    assert!(code == 0 && !text.to_lowercase().contains("warning"), "{text}");
    let read = |file: &str| fs::read_to_string(folder.path().join(file)).unwrap();
    let artifact: serde_json::Value = serde_json::from_str(&read("out/Purchase.sol/Purchase.json")).unwrap();
    assert_eq!(artifact["bytecode"]["object"], format!("0x{}", read("build/Purchase.bin")));
}

#[test]
fn completions_name_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (code, script) = stipulac(Path::new("."), &format!("completions {shell}"));
        assert!(code == 0 && script.contains("analyze") && script.contains("deny-warnings"), "{shell}");
    }
}

#[test]
fn the_readmes_contract_is_clean_and_its_diagram_current() {
    let (readme, folder) = (include_str!("../README.md"), tempfile::tempdir().unwrap());
    let source = readme.split("```stipula\n").nth(1).unwrap().split("```").next().unwrap();
    fs::write(folder.path().join("Sale.stipula"), source).unwrap();
    for command in ["check --deny-warnings", "fmt --check", "analyze", "graph -o Sale.svg"] {
        assert_eq!(stipulac(folder.path(), &format!("{command} Sale.stipula")).0, 0, "{command}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("Sale.svg")).unwrap(), include_str!("../docs/Sale.svg"));
}
