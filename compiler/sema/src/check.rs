//! The passes from text to checked contract, in order.

use stipulac_syntax::{Diagnostic, Edition};

use crate::{Contract, declare, infer, kinds, lints, lower};

#[derive(Debug)]
pub struct Checked {
    /// Present exactly when no diagnostic is an error.
    pub contract: Option<Contract>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks a decoded source. One nested to the limit needs a few megabytes of stack.
pub fn check(text: &str) -> Checked {
    check_as(text, Edition::Latest)
}

pub fn check_as(text: &str, edition: Edition) -> Checked {
    let mut parsed = stipulac_syntax::parse_as(text, edition);
    let mut diagnostics = std::mem::take(&mut parsed.diagnostics);
    let mut found = Vec::new();
    let declarations = match declare::declare(text, &parsed.file, &mut found) {
        Ok(declarations) => declarations,
        Err(limit) => return Checked { contract: None, diagnostics: vec![*limit] },
    };
    let kinds = kinds::infer(&declarations, &mut found);
    let types = infer::infer(&declarations, &kinds, &mut found);
    let contract = lower::lower(&parsed, &declarations, &kinds, &types, &mut found);
    diagnostics.extend(found.into_iter().filter(|diagnostic| !parsed.is_damaged(diagnostic.primary.span)));

    let contract = contract.filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
    if let Some(contract) = &contract {
        lints::run(contract, &mut diagnostics);
        diagnostics.extend(kinds.defaults(&declarations));
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
    Checked { contract, diagnostics }
}
