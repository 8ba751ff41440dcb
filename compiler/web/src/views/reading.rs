//! The articles, the diagram and the findings.

use stipulac_analysis::{self as analysis, DEFAULT_BUDGET, Options, analyze};
use stipulac_explain::{Diagram, Particulars, explain};
use stipulac_interpreter::scenario::{write_action, write_opening};
use stipulac_interpreter::{self as interpreter, Machine};
use stipulac_sema::Contract;
use stipulac_solidity::{Revision, heavy_events};
use stipulac_syntax::Diagnostic;

use crate::messages::{Finding, Play, Reading, Tone, Verdict};
use crate::problem::sentence;

const MAX_EXCERPT_CHARS: usize = 200;

pub fn reading((contract, source): (&Contract, &str), revision: Revision, particulars: &Particulars) -> Reading {
    let terms = particulars.terms.clone();
    let heavy = heavy_events(contract, terms.as_deref(), revision);
    let report =
        analyze(contract, source, &Options { start: particulars.start.unwrap_or(1), terms, budget: DEFAULT_BUDGET });
    let document = explain(contract, &report, particulars);
    let (undecided, decided): (Vec<_>, Vec<_>) = report.findings.iter().partition(|each| each.is_undecided());
    let shown = decided.into_iter().map(|each| Finding {
        witness: each.witness.as_ref().map(|play| lines_of(contract, play)),
        ..finding(source, &each.diagnostic)
    });

    let (tone, headline) = match report.liquid {
        analysis::Verdict::No => (Tone::Bad, "Funds can freeze"),
        _ if !heavy.is_empty() => (Tone::Bad, "A deadline that costs too much to run can lock the funds"),
        analysis::Verdict::Yes => (Tone::Good, "Funds cannot freeze"),
        analysis::Verdict::Unknown => (Tone::Doubt, "It is not known whether funds can freeze"),
    };
    let scope = match (&particulars.terms, tone) {
        (Some(_), _) => "the terms given",
        (None, Tone::Good) => "any terms",
        (None, Tone::Doubt | Tone::Bad) => "some terms",
    };
    let mut detail = format!("This is so for {scope}, under the assumptions in the last article.");
    if !undecided.is_empty() {
        detail += &format!(" Questions left undecided: {}.", undecided.len());
    }
    Reading {
        preface: document.preface_html(),
        articles: document.articles_html(source),
        diagram: Diagram::new(contract, &report).svg(),
        funds: Verdict { tone, headline: headline.into(), detail },
        findings: heavy.iter().map(|each| finding(source, each)).chain(shown).collect(),
    }
}

pub fn finding(source: &str, diagnostic: &Diagnostic) -> Finding {
    let before = source.get(..diagnostic.primary.span.start as usize).unwrap_or(source);
    let line = source[before.rfind('\n').map_or(0, |at| at + 1)..].lines().next().unwrap_or_default();
    let notes = [&diagnostic.primary.message].into_iter().chain(&diagnostic.notes).chain(&diagnostic.help);
    Finding {
        tone: if diagnostic.is_error() { Tone::Bad } else { Tone::Doubt },
        message: sentence(&diagnostic.message),
        line: before.matches('\n').count() + 1,
        excerpt: line.trim().chars().take(MAX_EXCERPT_CHARS).collect(),
        notes: notes.filter(|note| !note.is_empty()).map(|note| sentence(note)).collect(),
        witness: None,
    }
}

fn lines_of(contract: &Contract, play: &interpreter::Play) -> Play {
    let mut machine = Machine::new(contract, &play.setup);
    let steps = play.actions.iter().map(|action| {
        let line = write_action(contract, action, machine.now());
        machine.act(action).map_or_else(|refusal| format!("refuse {} {line}", refusal.reason.word()), |_| line.clone())
    });
    Play { opening: write_opening(contract, &play.setup), steps: steps.collect() }
}
