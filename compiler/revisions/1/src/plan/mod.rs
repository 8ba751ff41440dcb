//! The decisions that precede any text: storage, timers, and which checks are needed where.

mod arithmetic;
mod facts;
mod flow;
mod linear;
mod storage;
mod timers;

use std::collections::BTreeSet;

use stipulac_sema::{AssetId, Clause, Contract, Event, Holder, Kind, Statement, StatementKind};

pub use arithmetic::Step;
pub use facts::{Context, Facts};
pub use storage::{Place, Variable};
pub use timers::Timer;

/// How an agreement comes to be on a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// As a contract of its own, to which each party then agrees.
    Alone,
    /// As a clone, which a factory creates from everyone's signatures.
    Clone,
}

pub struct Plan<'a> {
    pub form: Form,
    pub contract: &'a Contract,
    /// By field.
    pub places: Vec<Place>,
    /// By event.
    pub timers: Vec<Timer<'a>>,
    pub layout: Vec<Variable>,
    /// The assets on whose NFT a grant may be in force.
    pub granted: BTreeSet<AssetId>,
    /// The width of a set of roles.
    pub role_bytes: usize,
    facts: Vec<Option<Facts>>,
}

impl<'a> Plan<'a> {
    pub fn new(contract: &'a Contract, form: Form) -> Self {
        let places = storage::places(contract);
        let timers = timers::timers(contract, &places);
        let role_bytes = contract.parties.len().div_ceil(8).max(1);
        // The state, the awaited roles with `_stands`, `_since` and `_queuesUsed`.
        let consent = if form == Form::Alone { role_bytes + 1 } else { 0 };
        let taken = 1 + consent + if timers.is_empty() { 0 } else { 5 } + usize::from(timers.contains(&Timer::Queue));
        Self {
            form,
            contract,
            layout: storage::layout(contract, &places, &timers, taken),
            facts: flow::facts_by_state(contract, &places),
            granted: granted(contract),
            places,
            timers,
            role_bytes,
        }
    }

    pub fn context<'b>(&'b self, params: &'b [Kind]) -> Context<'b> {
        Context { contract: self.contract, places: &self.places, params }
    }

    pub fn facts_before_clause(&self, clause: &Clause) -> Facts {
        flow::before_clause(self.contract, &self.facts, clause).unwrap_or_default()
    }

    pub fn facts_before_event(&self, event: &Event) -> Facts {
        self.facts[event.states[0].0].clone().unwrap_or_default()
    }

    /// An event's statements up to the last one that can fail: what must be tried before anything is done.
    pub fn fallible_part<'b>(&self, event: &'b Event) -> &'b [Statement] {
        let mut facts = self.facts_before_event(event);
        let can_fail: Vec<bool> = event.body.iter().map(|each| facts.apply(self.context(&[]), each)).collect();
        &event.body[..can_fail.iter().rposition(|&fails| fails).map_or(0, |last| last + 1)]
    }
}

fn granted(contract: &Contract) -> BTreeSet<AssetId> {
    let mut granted = BTreeSet::new();
    contract.each_statement(&mut |statement| {
        if let StatementKind::Grant { nft: Holder::Asset(asset), .. } = statement.kind {
            granted.insert(asset);
        }
    });
    granted
}
