//! What one agreement costs over its life, alone and as a clone.

use revm::primitives::{eip2780, eip8038};
use stipulac_interpreter::Play;

use super::{Conditions, Expense, Fault, Hardfork, Keeper, Node, Purpose, Subject, compare};

/// The gas that a recipient of ether is handed, and that comes back unused.
const STIPEND: u64 = 2_300;

/// What a transaction and its transfers of ether would cost if nothing else did.
fn floor(hardfork: Hardfork, expense: &Expense) -> u64 {
    let (transaction, with_ether, transfer) = match hardfork {
        Hardfork::Osaka => (21_000, 0, 9_000),
        Hardfork::Amsterdam => {
            (eip2780::TX_BASE_COST + eip8038::COLD_ACCOUNT_ACCESS, eip2780::TX_VALUE_COST, eip8038::CALL_VALUE)
        }
    };
    transaction + with_ether * u64::from(expense.carries_ether) + (transfer - STIPEND) * expense.transfers as u64
}

/// The transactions of one agreement, with no keeper before the end.
pub struct Life {
    pub expenses: Vec<Expense>,
    /// The size of the agreement's code, or of the code that clones share.
    pub code_bytes: usize,
    pub hardfork: Hardfork,
}

impl Life {
    /// If it `opens`, a clone's creation is part of the first call's expense.
    pub fn measure(node: &mut dyn Node, subject: &Subject, play: &Play, opens: bool) -> Result<Self, Fault> {
        let conditions = Conditions { keeper: Keeper::Absent, rejecting: false, seed: 0, opens };
        let report = compare(node, subject, play, conditions)?;
        Ok(Self {
            expenses: report.expenses,
            code_bytes: subject.built.contract.runtime_code.len(),
            hardfork: node.hardfork(),
        })
    }

    pub fn gas(&self, purpose: Purpose) -> u64 {
        self.expenses.iter().filter(|expense| expense.purpose == purpose).map(|expense| expense.gas).sum()
    }

    fn own(&self) -> impl Iterator<Item = &Expense> {
        self.expenses.iter().filter(|expense| expense.purpose != Purpose::Factory)
    }

    /// Without a factory's own deployment, which all its agreements share.
    pub fn whole(&self) -> u64 {
        self.own().map(|expense| expense.gas).sum()
    }

    /// What these transactions and transfers of ether would cost if nothing else did.
    pub fn floor(&self) -> u64 {
        self.own().map(|expense| floor(self.hardfork, expense)).sum()
    }

    /// From how many agreements on these clones and their factory cost no more than as many that live `other` gas.
    pub fn break_even(&self, other: u64) -> Option<u64> {
        let saving = other.checked_sub(self.whole()).filter(|&saving| saving > 0)?;
        Some(self.gas(Purpose::Factory).div_ceil(saving))
    }
}
