//! What the parties settle among themselves: offers for joint calls, and roles that change hands.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_sema::{ClauseId, OperationId, PartyId, Value};

use super::Machine;
use crate::play::Call;
use crate::trace::{Effect, Happening, Reason, Refusal};

/// A joint call that some of its parties have made.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Offer {
    pub arguments: Vec<Value>,
    pub roles: BTreeSet<PartyId>,
}

const WRONG_CALLER: Refusal = Reason::Caller.alone();

impl Machine<'_> {
    pub fn offers(&self) -> &BTreeMap<OperationId, Offer> {
        &self.offers
    }

    /// For a machine that was resumed.
    pub fn with_offers(self, offers: BTreeMap<OperationId, Offer>) -> Self {
        Self { offers, ..self }
    }

    /// The offer as a call would leave it, unless the call is not joint or completes it.
    pub fn offer_after(&self, call: &Call) -> Option<Offer> {
        let joint = &self.contract[call.operation].joint;
        let same = self.offers.get(&call.operation).filter(|offer| offer.arguments == call.arguments);
        let mut roles = same.map(|offer| offer.roles.clone()).unwrap_or_default();
        roles.extend(joint.iter().filter(|&&role| self.same_account(role, call.party)));
        (roles.len() < joint.len()).then(|| Offer { arguments: call.arguments.clone(), roles })
    }

    /// The roles that have yet to join an offer.
    pub fn awaited_by(&self, operation: OperationId, offer: &Offer) -> Vec<PartyId> {
        self.contract[operation].joint.iter().copied().filter(|role| !offer.roles.contains(role)).collect()
    }

    pub(super) fn offer(&mut self, clause: ClauseId, offer: Offer, trace: &mut Vec<Happening>) {
        let operation = self.contract[clause].operation;
        self.note(Effect::Offered { clause, awaited: self.awaited_by(operation, &offer) }, trace);
        self.offers.insert(operation, offer);
    }

    pub fn may_retract(&self, party: PartyId, operation: OperationId) -> bool {
        self.offers.get(&operation).is_some_and(|offer| offer.roles.iter().any(|&role| self.same_account(role, party)))
    }

    pub(super) fn retract(
        &mut self,
        party: PartyId,
        operation: OperationId,
        trace: &mut Vec<Happening>,
    ) -> Result<(), Refusal> {
        if !self.may_retract(party, operation) {
            return Err(WRONG_CALLER);
        }
        self.offers.remove(&operation);
        self.note(Effect::Retracted { party, operation }, trace);
        Ok(())
    }

    pub(super) fn transfer(
        &mut self,
        role: PartyId,
        to: Option<PartyId>,
        trace: &mut Vec<Happening>,
    ) -> Result<(), Refusal> {
        if self.contract[role].transferable.is_none() {
            return Err(WRONG_CALLER);
        }
        let fresh = self.accounts.iter().max().map_or(0, |last| last + 1);
        self.accounts[role.0] = to.map_or(fresh, |party| self.accounts[party.0]);
        self.note(Effect::Transferred(role), trace);
        self.lapse_offers(None, trace);
        Ok(())
    }

    /// `completed` is the operation that has just run, whose offer is spent without a word.
    pub(super) fn lapse_offers(&mut self, completed: Option<OperationId>, trace: &mut Vec<Happening>) {
        for operation in std::mem::take(&mut self.offers).into_keys().filter(|&each| Some(each) != completed) {
            self.note(Effect::OfferLapsed(operation), trace);
        }
    }
}
