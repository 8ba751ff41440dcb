//! From a checked source to Solidity and to bytecode, with what the EVM cannot hold reported against the source.

use stipulac_chain::solc::{Artifact, Settings, Solc};
use stipulac_solidity::{Emitted, MAX_CODE_BYTES, too_large};

use crate::failure::Failure;
use crate::report::Reporter;
use crate::source::Source;

pub fn emit(source: &Source, reporter: &mut Reporter) -> Result<Option<Emitted>, Failure> {
    match stipulac_solidity::emit(&source.contract, &source.text) {
        Ok(emitted) => Ok(Some(emitted)),
        Err(error) => reporter.report(&source.path, &source.text, &[*error]).map(|()| None),
    }
}

/// Compiles contracts of different names in one run of solc.
pub fn assemble(
    solc: &Solc,
    contracts: &[(&Source, &Emitted)],
    reporter: &mut Reporter,
) -> Result<Vec<Artifact>, Failure> {
    let files: Vec<String> = contracts.iter().map(|(_, emitted)| format!("{}.sol", emitted.name)).collect();
    let sources = files.iter().zip(contracts).map(|(file, (_, emitted))| (file.as_str(), emitted.solidity.as_str()));
    let compilation = solc.compile(&sources.collect::<Vec<_>>(), &Settings::default())?;
    let mut artifacts = Vec::new();
    for (file, (source, emitted)) in files.iter().zip(contracts) {
        let artifact = compilation.contract(file, &emitted.name);
        let artifact = artifact.ok_or_else(|| Failure::input(format!("solc gave no code for {}", emitted.name)))?;
        // EIP-3860 allows the creation code twice as much.
        let size = artifact.runtime_code.len().max(artifact.creation_code.len().div_ceil(2));
        if size > MAX_CODE_BYTES {
            reporter.report(&source.path, &source.text, &[too_large(&source.contract, &size.to_string())])?;
        }
        artifacts.push(artifact.clone());
    }
    if reporter.errors > 0 { Err(Failure::REPORTED) } else { Ok(artifacts) }
}
