//! `--hardfork`, as a user gives it.

use std::fs;

use stipulac_difftest::anvil::Anvil;

use crate::commands::{root, run, stipulac};

#[test]
fn a_contract_whose_creation_passes_the_execution_cap_runs_under_amsterdam() {
    for form in [&[][..], &["--factory"]] {
        let mut fuzz = stipulac("fuzz", &root("tests/deals/Works.stipula"), form);
        let (code, text) = run(fuzz.args(["--hardfork", "amsterdam", "--seed", "1", "--runs", "10"]));
        assert!(code == 0 && text.contains("no difference"), "{text}");
    }
}

#[test]
fn the_limit_on_code_follows_the_hardfork() {
    let folder = tempfile::tempdir().unwrap();
    let fuzz = |texts: usize, hardfork: &str| {
        let file = folder.path().join("Long.stipula");
        // Random, or solc would store what repeats only once.
        let mut rng = fastrand::Rng::with_seed(1);
        let mut text = || (0..4_000).map(|_| rng.alphabetic()).collect::<String>();
        let body = (0..texts).map(|_| format!("\"{}\" -> A", text())).collect::<Vec<_>>().join(" ");
        fs::write(&file, format!("stipula Long {{ agreement (A) {{}} => @Q  @Q A: say() {{ {body} }} => @Q }}"))
            .unwrap();
        run(&mut stipulac("fuzz", &file, &["--hardfork", hardfork, "--seed", "1", "--runs", "1", "--steps", "3"]))
    };
    let (code, text) = fuzz(7, "osaka");
    assert!(code == 1 && text.contains("allows 24576") && text.contains("--hardfork amsterdam"), "{text}");
    let (code, text) = fuzz(7, "amsterdam");
    assert!(code == 0 && text.contains("no difference"), "{text}");
    let (code, text) = fuzz(17, "amsterdam");
    assert!(code == 1 && text.contains("Amsterdam's rules allow 65536"), "{text}");
}

#[test]
fn a_hardfork_that_cannot_be_had_is_a_usage_error() {
    for (on, hardfork, cause) in [
        ("anvil", "amsterdam", "does not have Amsterdam's rules"),
        ("interpreter", "osaka", "--hardfork needs a chain"),
        ("evm", "prague", "osaka, amsterdam"),
    ] {
        for verb in ["test", "fuzz"] {
            let (code, text) =
                run(&mut stipulac(verb, &root("examples/Loan.stipula"), &["--on", on, "--hardfork", hardfork]));
            assert!(code == 2 && text.contains(cause), "{text}");
        }
    }
}

#[test]
fn a_running_anvil_must_have_the_hardfork_that_is_named() {
    for (running, expected, words) in [("osaka", 0, "no difference"), ("prague", 1, "runs Prague, not Osaka")] {
        let anvil = Anvil::start(&["--hardfork", running]).unwrap();
        let flags = ["--on", "anvil", "--rpc-url", anvil.url(), "--hardfork", "osaka", "--runs", "1", "--steps", "1"];
        let (code, text) = run(stipulac("fuzz", &root("examples/Loan.stipula"), &flags).args(["--seed", "1"]));
        assert!(code == expected && text.contains(words), "{text}");
    }
}
