//! Each thing that a party does, as transactions that any wallet can sign. Nothing here needs a key, or sends.

mod call;
mod consent;
mod creation;
mod parties;
mod upkeep;
mod withdrawal;

use std::time::Duration;

use alloy::primitives::{Address, Bytes, keccak256};
pub use consent::Signing;
pub use creation::Cloning;
pub use parties::complete;
use stipulac_deal::binding::Revert;
use stipulac_interpreter::{Call, Reason};
use stipulac_syntax::Diagnostic;
pub use withdrawal::{Stuck, Withdrawal};

use crate::error::describe_diagnostic;
use crate::{Agreement, Chain, Error, Missed, Refusal, Result, Transaction};

/// Transactions to send in order, each once the one before is mined.
pub struct Plan {
    pub intent: Intent,
    pub steps: Vec<Step>,
    /// For whoever is about to be asked.
    pub warnings: Vec<Warning>,
    /// What it will lead to, where its steps do not say, in lines.
    pub outlook: Vec<String>,
}

pub struct Step {
    /// As in "allow the contract to take 40 USD".
    pub purpose: String,
    pub transaction: Transaction,
}

#[derive(Clone, Debug)]
pub enum Intent {
    Deploy,
    /// With the first call, if there is one.
    CreateClone(Option<Call>),
    Agree,
    Decline,
    Call(Call),
    /// Part of a backlog, unless it `is_last`. Prepare the next tick once this one is mined.
    Tick {
        is_last: bool,
    },
    Withdraw,
    Spend(String),
    Retract,
    Transfer,
    Accept,
}

#[derive(Clone, Debug)]
pub enum Warning {
    Missed(Missed),
    HeavyEvent(Box<Diagnostic>),
    /// Too many events are due to tell whether they add to what is owed.
    Backlog,
}

impl Plan {
    fn new(intent: Intent, steps: impl IntoIterator<Item = Step>) -> Self {
        Self { intent, steps: steps.into_iter().collect(), warnings: Vec::new(), outlook: Vec::new() }
    }
}

impl Agreement {
    /// A call to the agreement's contract.
    fn step(&self, purpose: impl Into<String>, from: Address, data: impl Into<Bytes>) -> Step {
        Step { purpose: purpose.into(), transaction: Transaction::call(from, self.deal.address, data) }
    }

    /// The gas limit for a transaction of a plan, or why it would revert. It is estimated on the block with this tag, and
    /// allows for the events that fall due if it stays pending for `patience`.
    pub fn gas_for(
        &self,
        chain: &Chain,
        intent: &Intent,
        transaction: &Transaction,
        block: &str,
        patience: Duration,
    ) -> Result<u64> {
        let reserve = match transaction.to == Some(self.deal.address) && self.fires_events(intent) {
            true => self.gas_for_coming_events(chain, patience)?,
            false => 0,
        };
        chain.gas(transaction, block, reserve)?.map_err(|data| self.refusal(chain, intent, transaction, &data))
    }

    /// Whether the contract fires the events that are due before it does this.
    fn fires_events(&self, intent: &Intent) -> bool {
        !matches!(intent, Intent::Withdraw) || self.revision.withdrawals_fire_events()
    }

    /// Why a transaction of a plan reverts with this data.
    pub fn refusal(&self, chain: &Chain, intent: &Intent, transaction: &Transaction, data: &Bytes) -> Error {
        let revert = self.revert(data);
        let particular = match (intent, &revert) {
            (Intent::Deploy, _) if data.is_empty() => return chain.creation_too_large(transaction),
            (Intent::Call(call) | Intent::CreateClone(Some(call)), Revert::Refused(reason)) => {
                self.refused_call(chain, call, *reason)
            }
            (Intent::CreateClone(Some(_)), Revert::Error(name)) if name == "DepositFailed" => None,
            (Intent::CreateClone(_), _) => Some(refused_creation(data)),
            (Intent::Spend(code), Revert::Refused(Reason::Grant)) => Some(Refusal::NoGrant(code.clone())),
            _ => None,
        };
        particular.unwrap_or(Refusal::Reverts { revert, fires_events: self.fires_events(intent) }).into()
    }

    fn revert(&self, data: &Bytes) -> Revert {
        self.binding().map_or(Revert::Unknown(data.clone()), |binding| binding.revert(data))
    }

    /// In the contract's terms.
    pub fn describe_warning(&self, warning: &Warning) -> String {
        match warning {
            Warning::Missed(missed) => self.describe_missed(*missed),
            Warning::HeavyEvent(error) => describe_diagnostic(error),
            Warning::Backlog => "more events are due than fit in one transaction, and they may add to what is owed. \
                 `stipulac tick` fires them in batches"
                .into(),
        }
    }
}

/// All of these were checked a moment ago, so the chain has moved on since.
fn refused_creation(data: &Bytes) -> Refusal {
    let causes = [
        ("ProposalExpired()", "the proposal has expired; make a new one"),
        ("ConsentMissing(address)", "the factory does not accept a party's signature"),
        ("AlreadyCreated()", "the agreement has been created already"),
        ("PreconditionFalse()", "the terms do not meet the agreement's condition"),
        ("WrongToken(address)", "a token does not answer as the source says"),
    ];
    Refusal::Creation(causes.iter().find(|(error, _)| data.starts_with(&keccak256(error)[..4])).map_or(
        "it reverts, as it does if someone else has just deployed the factory; repeat this command",
        |(_, cause)| cause,
    ))
}
