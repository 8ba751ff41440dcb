//! A running contract: its calls, its events and its clock. Read it beside "Running" in `docs/language.md`.

use std::collections::BTreeMap;

use stipulac_sema::{AssetId, ClauseId, Contract, EventId, Expr, FieldId, Kind, PartyId, StateId, Value};

use crate::frame::{Frame, Grant, Store, content};
use crate::play::{Action, Call, Setup};
use crate::trace::{Effect, Happening, Reason, Refusal};

/// Between steps no event can fire: events are eager.
#[derive(Clone, Debug)]
pub struct Machine<'c> {
    contract: &'c Contract,
    accounts: Vec<PartyId>,
    now: i64,
    state: StateId,
    store: Store,
    /// How many instances of each event are due at each time, in the order in which they would fire.
    pending: BTreeMap<(i64, EventId), usize>,
}

impl<'c> Machine<'c> {
    /// The contract as it is once all its parties have agreed.
    pub fn new(contract: &'c Contract, setup: &Setup) -> Self {
        let mut fields: Vec<Option<Value>> = contract.fields.iter().map(|field| field.initial.clone()).collect();
        for (field, value) in contract.agreement.terms.iter().zip(&setup.terms) {
            fields[field.0] = Some(value.clone());
        }
        Self {
            contract,
            accounts: setup.accounts.clone(),
            now: setup.start,
            state: StateId::INITIAL,
            store: Store { fields, assets: vec![None; contract.assets.len()], grants_issued: 0, grants: Vec::new() },
            pending: BTreeMap::new(),
        }
    }

    /// A contract as it stands elsewhere at `setup.start`, with only the first deadline of each event and no grants.
    pub fn resume(
        contract: &'c Contract,
        setup: &Setup,
        state: StateId,
        (fields, assets): (&[Option<Value>], &[Option<Value>]),
        deadlines: &[Option<i64>],
    ) -> Self {
        let pending = contract
            .event_ids()
            .zip(deadlines)
            .filter_map(|(event, due)| Some(((due.filter(|&due| due >= setup.start)?, event), 1)));
        let store = Store { fields: fields.into(), assets: assets.into(), grants_issued: 0, grants: Vec::new() };
        Self { state, store, pending: pending.collect(), ..Self::new(contract, setup) }
    }

    /// If it is refused, nothing has changed.
    pub fn act(&mut self, action: &Action) -> Result<Vec<Happening>, Refusal> {
        let mut trace = Vec::new();
        match action {
            Action::Call(call) => {
                let (clause, frame) = self.attempt(call)?;
                self.commit(Effect::Ran(clause), frame, self.contract[clause].target, &mut trace);
                self.fire_events(&mut trace);
            }
            Action::WaitUntil(time) => self.wait_until(*time, &mut trace),
            Action::Spend { party, code } => {
                let refusal = Refusal { reason: Reason::Grant, clause: None, span: None };
                let index =
                    self.store.grants.iter().position(|grant| self.allows(grant, code, *party)).ok_or(refusal)?;
                if self.store.grants[index].once {
                    self.store.grants.remove(index);
                }
                self.note(Effect::Spent { party: *party, code: code.clone() }, &mut trace);
            }
        }
        Ok(trace)
    }

    /// The clause that a call would run.
    pub fn would_run(&self, call: &Call) -> Result<ClauseId, Refusal> {
        self.attempt(call).map(|(clause, _)| clause)
    }

    fn attempt(&self, call: &Call) -> Result<(ClauseId, Frame<'c>), Refusal> {
        let mut frame = self.frame(Some(call));
        let clause = self.choose(call, &frame)?;
        frame.run(&self.contract[clause].body).map_err(|refusal| Refusal { clause: Some(clause), ..refusal })?;
        frame.refund(call.party);
        if !self.could_own_nfts(call) {
            return Err(Refusal { reason: Reason::Ownership, clause: Some(clause), span: None });
        }
        Ok((clause, frame))
    }

    /// The first clause, in source order, whose state, caller and precondition all hold.
    fn choose(&self, call: &Call, frame: &Frame) -> Result<ClauseId, Refusal> {
        let clauses = &self.contract[call.operation].clauses;
        let mut nearest = Refusal { reason: Reason::State, clause: clauses.first().copied(), span: None };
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

    /// The clock jumps from one due time to the next, so a long wait costs no more than a short one.
    fn wait_until(&mut self, time: i64, trace: &mut Vec<Happening>) {
        while self.now < time {
            // When the clock passes a second, the events due at it that have not fired are gone for good.
            while let Some(due) = self.pending.first_entry().filter(|due| due.key().0 == self.now) {
                let ((_, event), count) = due.remove_entry();
                (0..count).for_each(|_| self.note(Effect::Lapsed(event), trace));
            }
            self.now = self.pending.first_key_value().map_or(time, |(&(due, _), _)| due.min(time));
            self.fire_events(trace);
        }
    }

    /// Of the events due now whose state is the current one, the first in source order fires, until none is left.
    fn fire_events(&mut self, trace: &mut Vec<Happening>) {
        loop {
            let mut due_now = self.pending.keys().take_while(|(due, _)| *due == self.now);
            let Some(&key @ (_, id)) = due_now.find(|(_, event)| self.contract[*event].state == self.state) else {
                return;
            };
            if let Some(count @ 2..) = self.pending.remove(&key) {
                self.pending.insert(key, count - 1);
            }
            let mut frame = self.frame(None);
            match frame.run(&self.contract[id].body) {
                Ok(()) => self.commit(Effect::Fired(id), frame, self.contract[id].target, trace),
                Err(refusal) => self.note(Effect::Failed(id, refusal), trace),
            }
        }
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

    fn commit(&mut self, cause: Effect, frame: Frame, target: StateId, trace: &mut Vec<Happening>) {
        self.store = frame.store;
        self.note(cause, trace);
        for effect in frame.effects {
            if let Effect::Scheduled { event, due } = effect {
                *self.pending.entry((due, event)).or_default() += 1;
            }
            self.note(effect, trace);
        }
        if std::mem::replace(&mut self.state, target) != target {
            self.note(Effect::Entered(target), trace);
        }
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

    /// Each due time and event with its number of instances, earliest first.
    pub fn pending(&self) -> impl Iterator<Item = (i64, EventId, usize)> {
        self.pending.iter().map(|(&(due, event), &count)| (due, event, count))
    }

    /// When the next event fires, unless a call comes first.
    pub fn next_deadline(&self) -> Option<i64> {
        self.pending().find(|&(_, event, _)| self.contract[event].state == self.state).map(|(due, ..)| due)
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
