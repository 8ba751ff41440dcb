//! Loads a file of scenarios for a contract.

use std::path::{Path, PathBuf};

use stipulac_chain::files;
use stipulac_interpreter::scenario::{self, Scenario};
use stipulac_syntax::{Diagnostic, Span};

use crate::failure::Failure;
use crate::report::Reporter;
use crate::source::Source;

pub struct Scenarios {
    pub path: PathBuf,
    /// Decoded, so spans index it.
    pub text: String,
    /// Never empty.
    pub all: Vec<Scenario>,
}

/// Reads the named file, or else the one beside the contract, and reports its diagnostics.
pub fn load(source: &Source, named: Option<&Path>, reporter: &mut Reporter) -> Result<Scenarios, Failure> {
    let path = named.map_or_else(|| source.path.with_extension("scenario"), Path::to_owned);
    let text = match files::read_text(&path) {
        Err(_) if named.is_none() && !path.exists() => Err(Box::new(
            Diagnostic::error("no-scenario", Span::default(), "there is no scenario file beside the contract")
                .help("name one after the contract, or make one: try the contract with `stipulac run`, then `save`"),
        )),
        Ok(text) if text == source.text => Err(Box::new(
            Diagnostic::error("no-scenario", Span::default(), "this is the contract itself, and not a scenario")
                .help("name the contract first, and then a `.scenario` file"),
        )),
        read => read,
    };
    check(source, path, text, reporter)
}

/// Checks a text that came from `path`, or reports why it could not be read.
pub fn check(
    source: &Source,
    path: PathBuf,
    text: Result<String, Box<Diagnostic>>,
    reporter: &mut Reporter,
) -> Result<Scenarios, Failure> {
    let text = text.or_else(|error| reporter.report(&path, "", &[*error]).and(Err(Failure::REPORTED)))?;
    let (all, diagnostics) = scenario::read(&source.contract, &text);
    reporter.report(&path, &text, &diagnostics)?;
    Ok(Scenarios { path, text, all: all.ok_or(Failure::REPORTED)? })
}
