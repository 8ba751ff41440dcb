//! What the analysis answers.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_interpreter::Play;
use stipulac_sema::{ClauseId, Contract, EventId, StateId};
use stipulac_syntax::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Finding {
    pub diagnostic: Diagnostic,
    /// A run that shows it. What is proved impossible, or is undecided, has none.
    pub witness: Option<Play>,
}

impl Finding {
    pub fn is_undecided(&self) -> bool {
        self.diagnostic.code == "undecided"
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Yes,
    No,
    Unknown,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Yes => "yes",
            Verdict::No => "no",
            Verdict::Unknown => "unknown",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Report {
    /// Whether the parties can always empty all assets at once.
    pub liquid: Verdict,
    /// Whether they can always empty each.
    pub assets: Vec<Verdict>,
    /// Whether each can run.
    pub clauses: Vec<Verdict>,
    pub events: Vec<Verdict>,
    /// Where the witnesses of frozen funds end.
    pub frozen_states: BTreeSet<StateId>,
    /// For an event, sets of clauses of which a call can always run one while it is pending, and so leave its state.
    pub averting: BTreeMap<EventId, BTreeSet<BTreeSet<ClauseId>>>,
    /// In source order.
    pub findings: Vec<Finding>,
    /// How many more there are.
    pub unlisted: usize,
    /// Whether all that can happen was covered within the budget. If not, nothing is proved.
    pub is_complete: bool,
}

impl Report {
    /// The functions and events with that verdict, in source order.
    pub fn spans(&self, contract: &Contract, verdict: Verdict) -> Vec<Span> {
        let clauses = contract.clauses.iter().map(|clause| clause.span).zip(&self.clauses);
        let all = clauses.chain(contract.events.iter().map(|event| event.span).zip(&self.events));
        BTreeSet::from_iter(all.filter(|(_, each)| **each == verdict).map(|(span, _)| span)).into_iter().collect()
    }
}
