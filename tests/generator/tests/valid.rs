//! Every generated contract is accepted, and a seed decides its text.

use std::collections::BTreeSet;

use stipulac_generator::{contract, tiny};

fn all_build(generate: fn(u64) -> String) {
    let (mut names, mut refused) = (BTreeSet::new(), Vec::new());
    for seed in (0..2000).chain([u64::MAX]) {
        let source = generate(seed);
        assert_eq!(source, generate(seed), "seed {seed} gave two texts");
        let checked = stipulac_sema::check(&source);
        let Some(contract) = checked.contract else {
            let error = checked.diagnostics.iter().find(|diagnostic| diagnostic.is_error()).unwrap();
            let line = source[..error.primary.span.start as usize].matches('\n').count();
            refused.push(format!("seed {seed}: {}: {}", error.message, source.lines().nth(line).unwrap_or_default()));
            continue;
        };
        match stipulac_solidity::emit(&contract, &source, stipulac_solidity::Form::Alone) {
            Ok(emitted) => assert!(names.insert(emitted.name), "seed {seed} repeats a name"),
            Err(error) => refused.push(format!("seed {seed}: {}", error.message)),
        }
    }
    assert!(refused.is_empty(), "{} refused:\n{}", refused.len(), refused.join("\n"));
}

#[test]
fn contracts_check_and_emit() {
    all_build(contract);
}

#[test]
fn tiny_contracts_check_and_emit() {
    all_build(tiny);
}
