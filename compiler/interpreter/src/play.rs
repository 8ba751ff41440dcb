//! What the parties do: the input of a run.

use stipulac_sema::{Contract, OperationId, PartyId, Value};

/// 2030-01-01 00:00 UTC.
pub const DEFAULT_START: i64 = 1_893_456_000;

/// A whole run, with every name resolved and every time fixed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Play {
    pub setup: Setup,
    pub actions: Vec<Action>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    /// When the last party agrees.
    pub start: i64,
    /// For each party, the first party that has the same account.
    pub accounts: Vec<PartyId>,
    /// In the order of the agreement's terms.
    pub terms: Vec<Value>,
}

impl Setup {
    /// Each party has an account of its own.
    pub fn new(contract: &Contract, terms: Vec<Value>) -> Self {
        Self { start: DEFAULT_START, accounts: contract.party_ids().collect(), terms }
    }

    pub fn same_account(&self, one: PartyId, other: PartyId) -> bool {
        self.accounts[one.0] == self.accounts[other.0]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Call(Call),
    /// The clock never goes back: an earlier time changes nothing.
    WaitUntil(i64),
    /// Uses a grant.
    Spend {
        party: PartyId,
        code: String,
    },
    /// Takes back the offer of a joint operation.
    Retract {
        party: PartyId,
        operation: OperationId,
    },
    /// The holder of a role names an account, which accepts: that of another party, or else a fresh one.
    Transfer {
        role: PartyId,
        to: Option<PartyId>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub party: PartyId,
    pub operation: OperationId,
    /// Of the operation's types. No duration is negative.
    pub arguments: Vec<Value>,
    /// An id, or a number that is a whole, non-negative count of its token's smallest unit.
    pub assets: Vec<Value>,
}
