//! Which functions and events have run.

use stipulac_sema::Contract;
use stipulac_syntax::Span;

use crate::trace::{Effect, Happening};

#[derive(Clone, Debug)]
pub struct Coverage {
    pub clauses: Vec<bool>,
    /// An event that has only failed has not run.
    pub events: Vec<bool>,
}

impl Coverage {
    pub fn new(contract: &Contract) -> Self {
        Self { clauses: vec![false; contract.clauses.len()], events: vec![false; contract.events.len()] }
    }

    pub fn record(&mut self, trace: &[Happening]) {
        for happening in trace {
            match happening.effect {
                Effect::Ran(clause) => self.clauses[clause.0] = true,
                Effect::Fired(event) => self.events[event.0] = true,
                _ => {}
            }
        }
    }

    /// The functions and events that have not run, in source order.
    pub fn unreached(&self, contract: &Contract) -> Vec<Span> {
        let clauses = contract.clauses.iter().map(|clause| clause.span).zip(&self.clauses);
        let events = contract.events.iter().map(|event| event.span).zip(&self.events);
        let mut spans: Vec<Span> =
            clauses.chain(events).filter(|(_, reached)| !**reached).map(|(span, _)| span).collect();
        spans.sort();
        spans
    }

    pub fn total(&self) -> usize {
        self.clauses.len() + self.events.len()
    }
}
