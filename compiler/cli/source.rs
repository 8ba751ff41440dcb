//! Loads a file as text, and a contract from that text.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use stipulac_deal::terms;
use stipulac_sema::{Checked, Contract};
use stipulac_syntax::{Diagnostic, MAX_SOURCE_BYTES, Span};

use crate::failure::Failure;
use crate::report::Reporter;
use crate::secrets;

pub struct Source {
    pub path: PathBuf,
    /// Decoded, so spans index it.
    pub text: String,
    pub contract: Contract,
}

/// Reads and checks a contract, and reports its diagnostics. There is none if the file has an error.
pub fn load(path: &Path, reporter: &mut Reporter) -> Result<Option<Source>, Failure> {
    let text = match read_text(path) {
        Ok(text) => text,
        Err(error) => return reporter.report(path, "", &[*error]).map(|()| None),
    };
    let Checked { contract, diagnostics } = stipulac_sema::check(&text);
    reporter.report(path, &text, &diagnostics)?;
    Ok(contract.map(|contract| Source { path: path.to_owned(), text, contract }))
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
    reporter.report(path, &secrets::mask_keys(&text), &diagnostics)?;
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

/// Reads any of the language's files. An error concerns the whole file, so it is reported against an empty text.
pub fn read_text(path: &Path) -> Result<String, Box<Diagnostic>> {
    stipulac_syntax::decode(&read_bytes(path)?)
}

pub fn read_stdin() -> Result<Vec<u8>, Box<Diagnostic>> {
    read_bounded(io::stdin().lock()).map_err(|cause| {
        Diagnostic::error("unreadable", Span::default(), format!("standard input cannot be read: {cause}")).into()
    })
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Box<Diagnostic>> {
    File::open(path).and_then(read_bounded).map_err(|cause| {
        let reason = match cause.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            _ if path.is_dir() => "this is a folder, not a file".to_owned(),
            _ => format!("this file cannot be read: {cause}"),
        };
        Diagnostic::error("unreadable", Span::default(), reason).into()
    })
}

/// Stops one byte past the limit, which is enough to refuse a file, even an endless one.
fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
