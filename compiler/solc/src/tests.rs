use super::*;
use crate::places::script;

const HEADER: &str = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.28;\n";

fn native(file: PathBuf, version: &str) -> PathBuf {
    script(file, &format!("echo 'solc, the solidity compiler'; echo 'Version: {version}+commit.0123abcd.Linux.g++'"))
}

fn compile(sources: &[(&str, &str)]) -> Result<Compilation, Error> {
    Solc::find().unwrap().compile(sources, &Settings::default())
}

#[test]
fn searches_the_path_then_svm_then_node_modules() {
    let root = tempfile::tempdir().unwrap();
    let at = |path| root.path().join(path);
    let places = Places {
        path: vec![at("bin")],
        home: Some(at("home")),
        data_home: Some(at("data")),
        current: Some(at("project/contracts")),
    };
    for (file, version) in [
        ("project/node_modules/.bin/solcjs", "0.8.39"),
        ("home/.svm/0.8.28/solc-0.8.28", "0.8.28"),
        ("data/svm/0.8.100/solc-0.8.100", "0.8.100"),
        ("bin/solcjs", "0.8.30"),
        ("bin/solc", "0.8.29"),
    ] {
        native(at(file), version);
        assert_eq!(Solc::find_in(None, &places).unwrap().version(), format!("{version}+commit.0123abcd"));
    }
    native(at("bin/solc"), "0.8.27");
    assert_eq!(Solc::find_in(None, &places).unwrap().program, at("bin/solcjs"));
}

#[test]
fn says_how_to_get_a_compiler() {
    let root = tempfile::tempdir().unwrap();
    let places = Places { path: vec![root.path().into()], ..Places::default() };
    let refuses = |named, cause: &str| {
        let error = Solc::find_in(named, &places).unwrap_err();
        assert!(error.to_string().contains(cause) && error.to_string().contains("npm install solc"), "{error}");
        assert_eq!(error.exit_code(), 2);
    };
    refuses(None, "no Solidity compiler was found");
    for version in ["0.8.27", "0.9.0"] {
        native(root.path().join("solc"), version);
        refuses(None, &format!("its version is {version}"));
    }
    native(root.path().join("solc"), "0.8.28");
    refuses(Some(root.path().join("absent")), "SOLC names it, but it does not run");
    refuses(Some(script(root.path().join("other"), "echo hello")), "does not answer `--version`");
}

#[test]
fn reports_a_crash_and_an_answer_that_is_cut_short() {
    let root = tempfile::tempdir().unwrap();
    for (body, cause) in [("echo 'out of memory' >&2; exit 3", "out of memory"), ("echo '{\"contr'", "standard JSON")] {
        let solc = Solc { program: script(root.path().join("solc"), body), version: String::new(), cache: None };
        let error = solc.compile(&[("A.sol", "")], &Settings::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(error.exit_code(), 1);
    }
}

#[test]
fn compiles_several_sources_at_once() {
    let a = format!("{HEADER}contract A {{ address public immutable owner = msg.sender; }}");
    let b = format!("{HEADER}contract B {{ function f() external pure {{ uint256 unused; }} }}");
    let compiled = compile(&[("A.sol", &a), ("B.sol", &b)]).unwrap();

    let a = compiled.contract("A.sol", "A").unwrap();
    assert_eq!(a.abi[0]["name"], "owner");
    assert!(a.creation_code.ends_with(&a.runtime_code));
    assert!(!a.runtime_code.windows(4).any(|bytes| bytes == b"solc"), "metadata is appended");
    let owner = a.immutables.values().next().unwrap()[0];
    assert_eq!(a.runtime_code[owner.start..][..owner.length], [0; 32]);
    assert!(compiled.contract("B.sol", "B").unwrap().immutables.is_empty());
    let warnings: Vec<_> = compiled.warnings.iter().map(|it| (it.source.as_deref(), it.code.as_deref())).collect();
    assert_eq!(warnings, [(Some("B.sol"), Some("2072"))]);
}

#[test]
fn returns_the_errors_in_a_source() {
    let error = compile(&[("A.sol", &format!("{HEADER}contract A is Absent {{}}"))]).unwrap_err();
    assert!(matches!(error, Error::Rejected(_)) && error.to_string().contains("A.sol:3:15"), "{error}");
}

#[test]
fn passes_megabytes_in_and_out() {
    let name = "x".repeat(3 << 20);
    let source = format!("{HEADER}interface A {{ function f(uint256 {name}) external; }}");
    let compiled = compile(&[("A.sol", &source)]).unwrap();
    assert!(compiled.contracts[0].abi[0]["inputs"][0]["name"] == name);
}
