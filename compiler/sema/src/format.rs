//! Formats a source, mends its slips, and makes sure that it still means the same.

use stipulac_syntax::{Diagnostic, Mends, Span};

use crate::{Checked, Contract, check};

/// A decoded source in the canonical style. Fails with the errors of one that does not parse.
/// Needs as much stack as `check`.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let Checked { contract, diagnostics } = check(text);
    let Some(contract) = contract.map(|contract| contract.unplaced()) else {
        let formatted = stipulac_syntax::format(text, &Mends::default())?;
        let parses = !stipulac_syntax::parse(&formatted).diagnostics.iter().any(Diagnostic::is_error);
        return if parses { Ok(formatted) } else { Err(refusal()) };
    };
    let attempt = |mends: &Mends| {
        let formatted = stipulac_syntax::format(text, mends)?;
        let is_same = check(&formatted).contract.is_some_and(|after| after.unplaced() == contract);
        if is_same { Ok(formatted) } else { Err(refusal()) }
    };
    let all = mends(text, &contract, &diagnostics);
    attempt(&all).or_else(|_| {
        // A mend can change what is inferred or documented. Each kind that does not is still made.
        let mut kept = Mends::default();
        let mut formatted = attempt(&kept)?;
        for kind in 0..3 {
            let mut more = kept.clone();
            match kind {
                0 => more.fields.clone_from(&all.fields),
                1 => more.parties.clone_from(&all.parties),
                _ => more.minutes.clone_from(&all.minutes),
            }
            if more != kept
                && let Ok(mended) = attempt(&more)
            {
                (kept, formatted) = (more, mended);
            }
        }
        Ok(formatted)
    })
}

fn mends<'a>(text: &'a str, contract: &Contract, diagnostics: &[Diagnostic]) -> Mends<'a> {
    let warnings = |code| diagnostics.iter().filter(move |warning| warning.code == code);
    // A name that may be a misspelling has no fix. Those after it wait too, since their order counts.
    let names = |code, all_are_sure: bool| {
        let sure = warnings(code).take_while(|warning| all_are_sure || warning.fix.is_some());
        sure.map(|warning| &text[warning.primary.span.range()]).collect()
    };
    let declares_no_field = warnings("undeclared-field").count() == contract.fields.len();
    Mends {
        fields: names("undeclared-field", declares_no_field),
        parties: names("undeclared-party", false),
        minutes: warnings("unitless-time").filter_map(|warning| Some(warning.fix.as_ref()?.span.end)).collect(),
    }
}

fn refusal() -> Vec<Diagnostic> {
    let error = Diagnostic::error("unformattable", Span::default(), "formatting would change what this contract says");
    vec![error.note("this is a fault in stipulac, and not in the contract")]
}
