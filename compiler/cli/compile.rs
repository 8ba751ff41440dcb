//! From a checked source to Solidity and to bytecode, with what the EVM cannot hold reported against the source.

use stipulac_chain::Built;
use stipulac_chain::solc::{Settings, Solc};
use stipulac_solidity::{Emitted, Form, MAX_CODE_BYTES, too_large};

use crate::failure::Failure;
use crate::report::Reporter;
use crate::source::Source;

pub fn emit(source: &Source, form: Form, reporter: &mut Reporter) -> Result<Option<Emitted>, Failure> {
    match stipulac_solidity::emit(&source.contract, &source.text, form) {
        Ok(emitted) => Ok(Some(emitted)),
        Err(error) => reporter.report(&source.path, &source.text, &[*error]).map(|()| None),
    }
}

/// Compiles contracts of different names in one run of solc.
pub fn assemble(
    solc: &Solc,
    contracts: &[(&Source, &Emitted)],
    reporter: &mut Reporter,
) -> Result<Vec<Built>, Failure> {
    let files: Vec<String> = contracts.iter().map(|(_, emitted)| emitted.file_name()).collect();
    let sources = files.iter().zip(contracts).map(|(file, (_, emitted))| (file.as_str(), emitted.solidity.as_str()));
    let compilation = solc.compile(&sources.collect::<Vec<_>>(), &Settings::default())?;
    let mut all = Vec::new();
    for (file, (source, emitted)) in files.iter().zip(contracts) {
        let built = Built::pick(&compilation, file, emitted)?;
        // EIP-3860 allows the creation code twice as much.
        let size = built.contract.runtime_code.len().max(built.deployable().creation_code.len().div_ceil(2));
        if size > MAX_CODE_BYTES {
            reporter.report(&source.path, &source.text, &[too_large(&source.contract, &size.to_string())])?;
        }
        all.push(built);
    }
    if reporter.errors > 0 { Err(Failure::REPORTED) } else { Ok(all) }
}

pub fn build(source: &Source, form: Form, solc: &Solc, reporter: &mut Reporter) -> Result<Built, Failure> {
    let emitted = emit(source, form, reporter)?.ok_or(Failure::REPORTED)?;
    Ok(assemble(solc, &[(source, &emitted)], reporter)?.remove(0))
}
