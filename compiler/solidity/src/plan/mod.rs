//! The decisions that precede any text: storage, timers, and which checks are needed where.

mod arithmetic;
mod facts;
mod flow;
mod gas;
mod linear;
mod storage;
mod timers;

use std::collections::BTreeSet;

use stipulac_sema::{AssetId, Clause, Contract, Event, Holder, Kind, StateId, Statement, StatementKind};

use crate::Revision;
pub use arithmetic::Step;
pub use facts::{Context, Facts};
pub use gas::{Allowances, heavy_events};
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
    /// A later revision differs from this one by a test of it here, and nowhere else.
    pub revision: Revision,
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
    /// Whether every queue gets its times in order, so that none needs a tree.
    pub queues_are_sorted: bool,
    pub allowances: Allowances,
    /// Whether some event, or the time of a standing deadline, can fail.
    pub has_trials: bool,
    /// Whether some function is joint.
    pub has_offers: bool,
    facts: Vec<Option<Facts>>,
}

impl<'a> Plan<'a> {
    pub fn new(contract: &'a Contract, form: Form, revision: Revision) -> Self {
        let places = storage::places(contract);
        let facts = flow::facts_by_state(contract, &places);
        let can_fail = |event: &Event| {
            !fallible_part(Context { contract, places: &places, params: &[] }, &facts, event).is_empty()
        };
        let timers = timers::timers(contract, &places, can_fail);
        let has_trials = timers.contains(&Timer::Reviewed) || contract.events.iter().any(can_fail);
        let role_bytes = contract.parties.len().div_ceil(8).max(1);
        // The state, the awaited roles with `_stands`, `_since`, `_queuesUsed` and `_offerRound`.
        let has_offers = contract.joint_operations().next().is_some();
        let consent = if form == Form::Alone { role_bytes + 1 } else { 0 };
        let taken = 1
            + consent
            + 6 * usize::from(has_offers)
            + if timers.is_empty() { 0 } else { 5 }
            + usize::from(timers.contains(&Timer::Queue));
        Self {
            form,
            revision,
            contract,
            layout: storage::layout(contract, &places, &timers, taken),
            facts,
            granted: granted(contract),
            queues_are_sorted: timers::queues_are_sorted(contract, &places, &timers),
            allowances: gas::allowances(contract, &timers),
            places,
            timers,
            role_bytes,
            has_trials,
            has_offers,
        }
    }

    pub fn context<'b>(&'b self, params: &'b [Kind]) -> Context<'b> {
        Context { contract: self.contract, places: &self.places, params }
    }

    pub fn facts_before_clause(&self, clause: &Clause) -> Facts {
        flow::in_any(&self.facts, &self.contract.states_of(clause)).unwrap_or_default()
    }

    pub fn facts_before_event(&self, event: &Event) -> Facts {
        flow::in_any(&self.facts, &event.states).unwrap_or_default()
    }

    pub fn has_standing(&self) -> bool {
        self.timers.iter().any(|timer| timer.is_standing())
    }

    /// Whether a standing deadline waits for the first state, and so must not fire before all have agreed.
    pub fn waits_from_the_start(&self) -> bool {
        self.contract.standing_deadlines().any(|(id, _)| self.contract[id].waits_for(StateId::INITIAL))
    }

    /// Whether there is work to do at the moment when all have agreed.
    pub fn has_start(&self) -> bool {
        self.waits_from_the_start() || self.timers.contains(&Timer::Reviewed)
    }

    pub fn fallible_part<'b>(&self, event: &'b Event) -> &'b [Statement] {
        fallible_part(self.context(&[]), &self.facts, event)
    }
}

/// An event's statements up to the last one that can fail: its trial.
fn fallible_part<'b>(context: Context, by_state: &[Option<Facts>], event: &'b Event) -> &'b [Statement] {
    let mut facts = flow::in_any(by_state, &event.states).unwrap_or_default();
    let can_fail: Vec<bool> = event.body.iter().map(|each| facts.apply(context, each)).collect();
    &event.body[..can_fail.iter().rposition(|&fails| fails).map_or(0, |last| last + 1)]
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
