//! Counts what random plays have done.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_sema::Contract;

use crate::{Action, Effect, Happening, Reason, Refusal};

/// What the plays so far came to. A step is a call, a wait or the spending of a code.
/// Retractions and transfers count as calls.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub accepted: usize,
    pub refused: BTreeMap<Reason, usize>,
    pub waits: usize,
    pub spent: usize,
    pub fired: usize,
    pub failed: usize,
    /// The firings of standing deadlines that a call made ready, and those that repeat one within a step.
    pub overdue: usize,
    pub recurred: usize,
    /// The calls that left an offer, the joint clauses that ran, and the offers that lapsed.
    pub offered: usize,
    pub completed: usize,
    pub lapsed_offers: usize,
    pub transfers: usize,
}

impl Tally {
    pub fn steps(&self) -> usize {
        self.accepted + self.refused.values().sum::<usize>() + self.waits + self.spent
    }

    pub fn add(&mut self, other: &Tally) {
        self.accepted += other.accepted;
        self.waits += other.waits;
        self.spent += other.spent;
        self.fired += other.fired;
        self.failed += other.failed;
        self.overdue += other.overdue;
        self.recurred += other.recurred;
        self.offered += other.offered;
        self.completed += other.completed;
        self.lapsed_offers += other.lapsed_offers;
        self.transfers += other.transfers;
        for (reason, count) in &other.refused {
            *self.refused.entry(*reason).or_default() += count;
        }
    }

    pub(super) fn count(&mut self, contract: &Contract, action: &Action, outcome: &Result<Vec<Happening>, Refusal>) {
        match (outcome, action) {
            (Err(refusal), _) => *self.refused.entry(refusal.reason).or_default() += 1,
            (Ok(_), Action::Call(_) | Action::Retract { .. } | Action::Transfer { .. }) => self.accepted += 1,
            (Ok(_), Action::WaitUntil(_)) => self.waits += 1,
            (Ok(_), Action::Spend { .. }) => self.spent += 1,
        }
        let mut served = BTreeSet::new();
        for happening in outcome.iter().flatten() {
            match happening.effect {
                Effect::Fired(event) => {
                    let is_standing = contract[event].standing().is_some();
                    self.fired += 1;
                    self.overdue += usize::from(is_standing && matches!(action, Action::Call(_)));
                    self.recurred += usize::from(is_standing && !served.insert(event));
                }
                Effect::Failed(..) => self.failed += 1,
                Effect::Ran(clause) => self.completed += usize::from(contract[contract[clause].operation].is_joint()),
                Effect::Offered { .. } => self.offered += 1,
                Effect::OfferLapsed(_) => self.lapsed_offers += 1,
                Effect::Transferred(_) => self.transfers += 1,
                _ => {}
            }
        }
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let reasons: Vec<String> =
            self.refused.iter().map(|(reason, count)| format!("{count} {}", reason.word())).collect();
        let refused: usize = self.refused.values().sum();
        writeln!(
            f,
            "{} steps: {} accepted calls, {} waits, {} codes spent",
            self.steps(),
            self.accepted,
            self.waits,
            self.spent
        )?;
        writeln!(f, "{refused} refusals{}{}", if refused == 0 { "" } else { ": " }, reasons.join(", "))?;
        write!(f, "{} events fired, {} failed", self.fired, self.failed)
    }
}
