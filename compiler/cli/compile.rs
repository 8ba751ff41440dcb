//! From a checked source to Solidity and to bytecode, with what the EVM cannot hold reported against the source.

use stipulac_difftest::Hardfork;
use stipulac_solc::{Built, Solc};
use stipulac_solidity::{Emitted, Form, too_large};

use crate::failure::Failure;
use crate::report::Reporter;
use crate::source::Source;

pub fn emit(source: &Source, form: Form, reporter: &mut Reporter) -> Result<Option<Emitted>, Failure> {
    match source.revision.emit(&source.contract, &source.text, form) {
        Ok(emitted) => Ok(Some(emitted)),
        Err(error) => reporter.report(&source.path, &source.text, &[*error]).map(|()| None),
    }
}

/// Compiles contracts of different names in one run of solc. Each must fit on every chain.
pub fn assemble(
    solc: &Solc,
    contracts: &[(&Source, &Emitted)],
    reporter: &mut Reporter,
) -> Result<Vec<Built>, Failure> {
    let all = solc.build(&contracts.iter().map(|&(_, emitted)| emitted).collect::<Vec<_>>())?;
    for ((source, _), built) in contracts.iter().zip(&all) {
        check_size(source, built, Hardfork::Osaka, reporter)?;
    }
    if reporter.errors > 0 { Err(Failure::REPORTED) } else { Ok(all) }
}

/// Refuses code that is larger than the hardfork allows.
pub fn build_for(
    hardfork: Hardfork,
    source: &Source,
    form: Form,
    solc: &Solc,
    reporter: &mut Reporter,
) -> Result<Built, Failure> {
    let emitted = emit(source, form, reporter)?.ok_or(Failure::REPORTED)?;
    let built = solc.build(&[&emitted])?.remove(0);
    check_size(source, &built, hardfork, reporter)?;
    if reporter.errors > 0 { Err(Failure::REPORTED) } else { Ok(built) }
}

fn check_size(source: &Source, built: &Built, hardfork: Hardfork, reporter: &mut Reporter) -> Result<(), Failure> {
    // EIP-3860 allows the creation code twice as much.
    let size = built.contract.runtime_code.len().max(built.deployable().creation_code.len().div_ceil(2));
    let (limit, later_limit) = (hardfork.max_code_bytes(), Hardfork::Amsterdam.max_code_bytes());
    if size <= limit {
        return Ok(());
    }
    let mut error = too_large(&source.contract, &size.to_string());
    if hardfork != Hardfork::Osaka {
        error.message = format!("this contract compiles to {size} bytes of code, and {hardfork}'s rules allow {limit}");
    } else if size <= later_limit {
        error = error.note(format!(
            "Amsterdam's rules allow {later_limit}: `test` and `fuzz` apply them with --hardfork amsterdam"
        ));
    }
    reporter.report(&source.path, &source.text, &[error])
}
