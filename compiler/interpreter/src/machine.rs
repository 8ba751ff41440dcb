//! A running contract: its calls, its events and its clock. Read it beside "Running" in `docs/language.md`.

mod clock;
mod parties;

use std::collections::BTreeMap;
use std::sync::Arc;

use stipulac_sema::{AssetId, ClauseId, Contract, EventId, Expr, FieldId, Kind, OperationId, PartyId, StateId, Value};

pub use self::parties::Offer;
use crate::frame::{Frame, Grant, Store, content};
use crate::play::{Action, Call, Setup};
use crate::trace::{Effect, Happening, Reason, Refusal};

/// The most firings of standing deadlines in one step, unless a machine is given another limit.
pub const MAX_FIRINGS: usize = 100_000;

/// Between steps no event can fire: events are eager.
#[derive(Clone, Debug)]
pub struct Machine<'c> {
    contract: &'c Contract,
    /// By role, a number for the account that holds it.
    accounts: Vec<usize>,
    offers: BTreeMap<OperationId, Offer>,
    now: i64,
    state: StateId,
    store: Store,
    /// How many instances of each event are due at each time, in the order in which they would fire.
    pending: BTreeMap<(i64, EventId), usize>,
    /// Each standing deadline, and the last time that it has served.
    served: BTreeMap<EventId, Option<i64>>,
    /// How many firings of those a step may have, and how many the one at hand has had.
    limit: usize,
    fired: usize,
    opening: Arc<Result<Vec<Happening>, Refusal>>,
}

impl<'c> Machine<'c> {
    /// The contract as it is once all its parties have agreed, and the deadlines that are then overdue have fired.
    pub fn new(contract: &'c Contract, setup: &Setup) -> Self {
        Self::with_limit(contract, setup, MAX_FIRINGS)
    }

    /// A step in which standing deadlines would fire more than `limit` times is refused.
    pub fn with_limit(contract: &'c Contract, setup: &Setup, limit: usize) -> Self {
        let mut machine = Self { limit, ..Self::unstarted(contract, setup) };
        let opening = match machine.broken_condition() {
            Some(refusal) => Err(refusal),
            None => machine.whole_step(|machine, trace| machine.fire_events(trace)),
        };
        Self { opening: Arc::new(opening), ..machine }
    }

    /// With the terms in place, and nothing checked or fired.
    pub fn unstarted(contract: &'c Contract, setup: &Setup) -> Self {
        let mut fields: Vec<Option<Value>> = contract.fields.iter().map(|field| field.initial.clone()).collect();
        for (field, value) in contract.agreement.terms.iter().zip(&setup.terms) {
            fields[field.0] = Some(value.clone());
        }
        Self {
            contract,
            accounts: setup.accounts.iter().map(|first| first.0).collect(),
            offers: BTreeMap::new(),
            now: setup.start,
            state: StateId::INITIAL,
            store: Store { fields, assets: vec![None; contract.assets.len()], grants_issued: 0, grants: Vec::new() },
            pending: BTreeMap::new(),
            served: contract.standing_deadlines().map(|(id, _)| (id, None)).collect(),
            limit: MAX_FIRINGS,
            fired: 0,
            opening: Arc::new(Ok(Vec::new())),
        }
    }

    /// For a machine that has not started: the first part of the condition on the terms that they do not meet.
    pub fn broken_condition(&self) -> Option<Refusal> {
        let mut parts = self.contract.agreement.condition.iter().flat_map(Expr::conjuncts);
        parts.find_map(|part| match self.frame(None).holds(part) {
            Ok(holds) => (!holds).then(|| Reason::Precondition.at(part.span)),
            Err(refusal) => Some(refusal.reason.at(part.span)),
        })
    }

    /// A contract as it stands elsewhere at `setup.start`, with only the first deadline of each event and no grants.
    pub fn resume(
        contract: &'c Contract,
        setup: &Setup,
        state: StateId,
        (fields, assets): (&[Option<Value>], &[Option<Value>]),
        deadlines: &[Option<i64>],
    ) -> Self {
        let scheduled = contract.event_ids().zip(deadlines).filter(|&(id, _)| contract[id].standing().is_none());
        let pending = scheduled.filter_map(|(event, due)| Some(((due.filter(|&due| due >= setup.start)?, event), 1)));
        let store = Store { fields: fields.into(), assets: assets.into(), grants_issued: 0, grants: Vec::new() };
        let mut machine = Self { state, store, pending: pending.collect(), ..Self::unstarted(contract, setup) };
        // One that is not due there, though the fields say so, has been served.
        let served = machine.standing().filter(|(_, id)| deadlines.get(id.0) == Some(&None));
        machine.served.extend(served.map(|(due, id)| (id, Some(due))).collect::<Vec<_>>());
        machine
    }

    /// If it is refused, nothing has changed.
    pub fn act(&mut self, action: &Action) -> Result<Vec<Happening>, Refusal> {
        self.whole_step(|machine, trace| match action {
            Action::Call(call) if let Some(offer) = machine.offer_after(call) => {
                machine.would_run(call).map(|clause| machine.offer(clause, offer, trace))
            }
            Action::Call(call) => {
                let (clause, frame) = machine.attempt(call)?;
                machine.commit(Effect::Ran(clause), frame, machine.contract[clause].target, trace);
                machine.fire_events(trace)
            }
            Action::WaitUntil(time) => machine.wait_until(*time, trace),
            Action::Spend { party, code } => machine.spend(*party, code, trace),
            Action::Retract { party, operation } => machine.retract(*party, *operation, trace),
            Action::Transfer { role, to } => machine.transfer(*role, *to, trace),
        })
    }

    /// Only the limit can stop a step that has begun to change things.
    fn whole_step(
        &mut self,
        step: impl FnOnce(&mut Self, &mut Vec<Happening>) -> Result<(), Refusal>,
    ) -> Result<Vec<Happening>, Refusal> {
        self.fired = 0;
        let (before, mut trace) = ((!self.served.is_empty()).then(|| self.clone()), Vec::new());
        let result = step(self, &mut trace);
        if let Some(before) = before.filter(|_| result.is_err()) {
            *self = before;
        }
        result.map(|()| trace)
    }

    fn spend(&mut self, party: PartyId, code: &str, trace: &mut Vec<Happening>) -> Result<(), Refusal> {
        let refusal = Reason::Grant.alone();
        let index = self.store.grants.iter().position(|grant| self.allows(grant, code, party)).ok_or(refusal)?;
        if self.store.grants[index].once {
            self.store.grants.remove(index);
        }
        self.note(Effect::Spent { party, code: code.into() }, trace);
        Ok(())
    }

    /// The clause that a call would run, or make an offer under.
    pub fn would_run(&self, call: &Call) -> Result<ClauseId, Refusal> {
        match self.offer_after(call) {
            Some(_) => self.choose(call, &self.frame(Some(call))),
            None => self.attempt(call).map(|(clause, _)| clause),
        }
    }

    fn attempt(&self, call: &Call) -> Result<(ClauseId, Frame<'c>), Refusal> {
        let mut frame = self.frame(Some(call));
        let clause = self.choose(call, &frame)?;
        frame.run(&self.contract[clause].body).map_err(|refusal| Refusal { clause: Some(clause), ..refusal })?;
        frame.refund(call.party);
        if !self.could_own_nfts(call) {
            return Err(Refusal { clause: Some(clause), ..Reason::Ownership.alone() });
        }
        Ok((clause, frame))
    }

    /// The first clause, in source order, whose state, caller and precondition all hold.
    fn choose(&self, call: &Call, frame: &Frame) -> Result<ClauseId, Refusal> {
        let clauses = &self.contract[call.operation].clauses;
        let mut nearest = Refusal { clause: clauses.first().copied(), ..Reason::State.alone() };
        for &id in clauses {
            let clause = &self.contract[id];
            let blame = |refusal: Refusal| Refusal { clause: Some(id), ..refusal };
            let refusal = match &clause.precondition {
                _ if !clause.states.contains(self.state) => continue,
                _ if !self.may_call(call.party, id) => Refusal { reason: Reason::Caller, ..nearest },
                Some(condition) if !frame.holds(condition).map_err(blame)? => Reason::Precondition.at(condition.span),
                _ => return Ok(id),
            };
            if refusal.reason > nearest.reason {
                nearest = blame(refusal);
            }
        }
        Err(nearest)
    }

    fn could_own_nfts(&self, call: &Call) -> bool {
        let offered: Vec<(Kind, &Value)> =
            self.contract[call.operation].assets.iter().copied().zip(&call.assets).collect();
        let mut nfts = offered.iter().enumerate().filter(|(_, (kind, _))| matches!(kind, Kind::Nft(_)));
        nfts.all(|(index, &(kind, id))| !self.holds_nft(kind, id) && !offered[..index].contains(&(kind, id)))
    }

    fn frame(&self, call: Option<&Call>) -> Frame<'c> {
        let offered = |call: &Call| {
            let kinds = self.contract[call.operation].assets.iter().copied();
            kinds.zip(call.assets.iter().cloned().map(content)).collect()
        };
        Frame {
            contract: self.contract,
            now: self.now,
            store: self.store.clone(),
            params: call.map(|call| call.arguments.clone()).unwrap_or_default(),
            asset_params: call.map(offered).unwrap_or_default(),
            effects: Vec::new(),
        }
    }

    fn commit(&mut self, cause: Effect, frame: Frame, target: Option<StateId>, trace: &mut Vec<Happening>) {
        self.store = frame.store;
        let completed = if let Effect::Ran(clause) = cause { Some(self.contract[clause].operation) } else { None };
        self.note(cause, trace);
        for effect in frame.effects {
            if let Effect::Scheduled { event, due } = effect {
                *self.pending.entry((due, event)).or_default() += 1;
            }
            self.note(effect, trace);
        }
        if let Some(target) = target.filter(|&target| target != self.state) {
            self.state = target;
            self.note(Effect::Entered(target), trace);
        }
        self.lapse_offers(completed, trace);
    }

    fn note(&self, effect: Effect, trace: &mut Vec<Happening>) {
        trace.push(Happening { time: self.now, effect });
    }

    fn allows(&self, grant: &Grant, code: &str, party: PartyId) -> bool {
        grant.code == code && grant.user.is_none_or(|user| self.same_account(user, party))
    }
}

/// What can be asked of a contract between steps.
impl<'c> Machine<'c> {
    pub fn contract(&self) -> &'c Contract {
        self.contract
    }

    pub fn now(&self) -> i64 {
        self.now
    }

    pub fn state(&self) -> StateId {
        self.state
    }

    /// `None` if it is unset.
    pub fn field(&self, field: FieldId) -> Option<&Value> {
        self.store.fields[field.0].as_ref()
    }

    /// A positive amount or an id; `None` if it is empty.
    pub fn asset(&self, asset: AssetId) -> Option<&Value> {
        self.store.assets[asset.0].as_ref()
    }

    pub fn holds_nft(&self, kind: Kind, id: &Value) -> bool {
        self.contract.asset_ids().any(|asset| self.contract[asset].kind == kind && self.asset(asset) == Some(id))
    }

    /// What happened at the start, or why the agreement could not start.
    pub fn opening(&self) -> Result<&[Happening], Refusal> {
        (*self.opening).as_deref().map_err(|refusal| *refusal)
    }

    /// The last time that a standing deadline has served.
    pub fn served(&self, event: EventId) -> Option<i64> {
        self.served.get(&event).copied().flatten()
    }

    /// Each due time and event with its number of instances, earliest first. A standing deadline is among them while
    /// only its time keeps it from being ready.
    pub fn pending(&self) -> impl Iterator<Item = (i64, EventId, usize)> {
        let mut scheduled = self.pending.iter().map(|(&(due, event), &count)| (due, event, count)).peekable();
        let mut standing: Vec<_> = self.standing().map(|(due, event)| (due, event, 1)).collect();
        standing.sort_unstable_by(|one, other| other.cmp(one));
        std::iter::from_fn(move || {
            standing.pop_if(|first| scheduled.peek().is_none_or(|other| &*first < other)).or_else(|| scheduled.next())
        })
    }

    /// The state that a pending event waits for. A standing deadline is pending only in the current one.
    pub fn awaited_state(&self, event: EventId) -> StateId {
        let event = &self.contract[event];
        if event.waits_for(self.state) { self.state } else { event.states[0] }
    }

    /// When the next event fires, unless a call comes first.
    pub fn next_deadline(&self) -> Option<i64> {
        self.pending().find(|&(_, event, _)| self.contract[event].waits_for(self.state)).map(|(due, ..)| due)
    }

    pub fn same_account(&self, one: PartyId, other: PartyId) -> bool {
        self.accounts[one.0] == self.accounts[other.0]
    }

    /// Whether the party's account holds one of the clause's roles.
    pub fn may_call(&self, party: PartyId, clause: ClauseId) -> bool {
        let callers = &self.contract[clause].callers;
        self.contract.party_ids().any(|role| callers.contains(role) && self.same_account(role, party))
    }

    pub fn may_use(&self, party: PartyId, code: &str) -> bool {
        self.store.grants.iter().any(|grant| self.allows(grant, code, party))
    }

    pub fn grants_issued(&self) -> u64 {
        self.store.grants_issued
    }

    /// An expression's value now. It may mention parameters only if a call is given.
    pub fn evaluate(&self, expr: &Expr, call: Option<&Call>) -> Result<Value, Refusal> {
        self.frame(call).evaluate(expr)
    }
}
