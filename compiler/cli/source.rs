//! Loads a file as text, and a contract from that text.

use std::io;
use std::path::{Path, PathBuf};

use stipulac_chain::files::{read_bounded, read_bytes, read_text};
use stipulac_deal::terms;
use stipulac_sema::{Checked, Contract};
use stipulac_solidity::Revision;
use stipulac_syntax::{Diagnostic, Span};

use crate::failure::Failure;
use crate::report::Reporter;

pub struct Source {
    pub path: PathBuf,
    /// Decoded, so spans index it.
    pub text: String,
    pub contract: Contract,
    /// The one whose rules it was checked by, and whose code it compiles to.
    pub revision: Revision,
}

/// Reads and checks a contract, and reports its diagnostics. There is none if the file has an error.
pub fn load(path: &Path, reporter: &mut Reporter) -> Result<Option<Source>, Failure> {
    load_under(path, reporter, |_| Revision::LATEST)
}

/// The same, under the revision that `choose` gives for the text.
pub fn load_under(
    path: &Path,
    reporter: &mut Reporter,
    choose: impl FnOnce(&str) -> Revision,
) -> Result<Option<Source>, Failure> {
    let text = match read_text(path) {
        Ok(text) => text,
        Err(error) => return reporter.report(path, "", &[*error]).map(|()| None),
    };
    let revision = choose(&text);
    let Checked { contract, diagnostics } = stipulac_deal::check(&text, revision);
    reporter.report(path, &text, &diagnostics)?;
    Ok(contract.map(|contract| Source { path: path.to_owned(), text, contract, revision }))
}

/// Reads a terms file with `read`, and reports its errors and warnings.
pub fn load_terms<T>(
    path: &Path,
    reporter: &mut Reporter,
    read: impl FnOnce(&str) -> terms::Read<T>,
) -> Result<T, Failure> {
    let (text, (terms, diagnostics)) = match read_terms(path).map(|text| (read(&text), text)) {
        Ok((Ok((terms, warnings)), text)) => (text, (Some(terms), warnings)),
        Ok((Err(errors), text)) => (text, (None, errors)),
        Err(error) => (String::new(), (None, vec![*error])),
    };
    reporter.report_without_keys(path, &text, diagnostics)?;
    terms.ok_or(Failure::REPORTED)
}

/// A code page is not guessed here, since a text that was misread would be agreed to for good.
fn read_terms(path: &Path) -> Result<String, Box<Diagnostic>> {
    let bytes = read_bytes(path)?;
    let text = stipulac_syntax::decode(&bytes)?;
    match (bytes.as_slice(), str::from_utf8(&bytes)) {
        ([0xFF, 0xFE, ..] | [0xFE, 0xFF, ..], _) | (_, Ok(_)) => Ok(text),
        (_, Err(error)) => {
            let line = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
            let error = Diagnostic::error("syntax", Span::default(), format!("line {line} of this file is not UTF-8"));
            Err(error.help("save it as plain text, in the UTF-8 encoding").into())
        }
    }
}

pub fn read_stdin() -> Result<Vec<u8>, Box<Diagnostic>> {
    read_bounded(io::stdin().lock()).map_err(|cause| {
        Diagnostic::error("unreadable", Span::default(), format!("standard input cannot be read: {cause}")).into()
    })
}
