//! What an [`crate::Operator`] needs of whoever faces the user.

use alloy::primitives::{Address, B256};
use stipulac_deal::binding::{Record, Transfer};

use crate::prepare::{Plan, Step, Warning};
use crate::{Agreement, Error, Mined, Quote, Result, Wallet};

/// An error from any of these stops the operation, which hands it back.
pub trait Front {
    /// Asked for only when something is about to be signed.
    fn wallet(&self) -> Result<Wallet>;
    /// Anything but a yes is an error.
    fn confirm(&self, question: Question) -> Result<()>;
    fn tell(&self, progress: Progress) -> Result<()>;
}

pub enum Question<'a> {
    /// The quote is for the first step.
    Send {
        agreement: &'a Agreement,
        plan: &'a Plan,
        quote: &'a Quote,
    },
    Deploy {
        agreement: &'a Agreement,
        quote: &'a Quote,
    },
    /// The deployment in the deal file is not mined yet.
    SendAgain,
    /// A development node lacks the CREATE2 deployer.
    InstallDeployer,
}

pub enum Progress<'a> {
    Warning(&'a Agreement, &'a Warning),
    /// What a plan will lead to, in lines.
    Outlook(&'a [String]),
    /// For an earlier transaction of this account.
    Waiting(Address),
    Sending(B256),
    /// By a transaction with a higher fee.
    Replacing(B256),
    Done {
        agreement: &'a Agreement,
        step: &'a Step,
        mined: &'a Mined,
        records: &'a [Record],
    },
    Reverted,
    /// There is no key, so this account must send the plan by other means.
    Unsent(Address, &'a Plan),
    StaysOwed(&'a Agreement, &'a Transfer),
    /// What was owed has been taken, and this kept the tick that might add to it from being sent.
    TickSkipped(&'a Error),
    /// The deployment of an earlier run.
    TakingUp(B256),
    /// That deployment created no contract, and never can.
    Abandoned,
    Verified(&'a Agreement),
    InstalledDeployer,
}
