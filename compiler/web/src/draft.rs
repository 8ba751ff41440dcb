//! A contract's file, as it is at each request.

mod form;
mod outputs;
mod simulator;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use stipulac_chain::{files, keccak256};
use stipulac_deal::terms;
use stipulac_sema::{self as sema, Contract};
use stipulac_syntax::Diagnostic;

use crate::lock;
use crate::messages::DraftView;
use crate::problem::{Result, out_of_date, problem};
use crate::views::reading::finding;

const MAX_DIAGNOSTICS: usize = 50;

pub struct Draft {
    pub path: PathBuf,
    last: Mutex<Option<Arc<Loaded>>>,
}

pub struct Loaded {
    /// Or why the file cannot be read.
    text: std::result::Result<String, Box<Diagnostic>>,
    version: String,
    checked: sema::Checked,
}

/// A draft that has no errors.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    contract: &'a Contract,
    source: &'a str,
}

impl Draft {
    pub fn new(path: &Path) -> Self {
        Self { path: path.into(), last: Mutex::new(None) }
    }

    /// The file is read each time, and checked only if it has changed.
    pub fn load(&self) -> Arc<Loaded> {
        let (text, mut last) = (files::read_text(&self.path), lock(&self.last));
        if let Some(same) = last.as_ref().filter(|last| last.text == text) {
            return same.clone();
        }
        let (version, checked) = match &text {
            Ok(text) => (keccak256(text).to_string(), sema::check(text)),
            Err(error) => (error.message.clone(), sema::Checked { contract: None, diagnostics: vec![*error.clone()] }),
        };
        last.insert(Loaded { text, version, checked }.into()).clone()
    }

    /// None if the page has this version already. A `terms.toml` beside the contract fills the form.
    pub fn view(&self, known: Option<&str>) -> Option<DraftView> {
        let loaded = self.load();
        if known == Some(&loaded.version) {
            return None;
        }
        let terms_file = Some(self.path.with_file_name("terms.toml")).filter(|path| path.is_file());
        let filled = terms::entries(&terms_file.and_then(|path| files::read_text(&path).ok()).unwrap_or_default());
        let (source, diagnostics) = (loaded.text.as_deref().unwrap_or_default(), &loaded.checked.diagnostics);
        let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|each| each.is_error());
        let listed = errors.into_iter().chain(warnings).take(MAX_DIAGNOSTICS);
        Some(DraftView {
            version: loaded.version.clone(),
            diagnostics: listed.map(|each| finding(source, each)).collect(),
            form: loaded.checked().ok().map(|checked| checked.form(&filled)),
        })
    }
}

impl Loaded {
    pub fn checked(&self) -> Result<Checked<'_>> {
        match (&self.checked.contract, &self.text) {
            (Some(contract), Ok(source)) => Ok(Checked { contract, source }),
            _ => Err(problem("the contract has errors. Mend them in its file first")),
        }
    }

    /// For a request that rests on what the page shows.
    pub fn checked_as(&self, version: &str) -> Result<Checked<'_>> {
        if version == self.version { self.checked() } else { Err(out_of_date()) }
    }
}
