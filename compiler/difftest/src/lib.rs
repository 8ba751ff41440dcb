//! Runs a play on a chain and on the interpreter, and compares them after every step.
//!
//! Internal to stipulac: nothing here is a stable API.

pub mod anvil;
mod deployment;
mod embedded;
mod error;
mod fuzz;
mod gas;
mod hardfork;
mod node;
mod remote;
mod session;

use std::fmt;

pub use deployment::{StandIns, Subject};
pub use embedded::Embedded;
pub use error::Error;
pub use fuzz::{Finding, Trial, try_random_play};
pub use gas::Life;
pub use hardfork::Hardfork;
pub use node::{Node, Receipt};
pub use remote::Remote;
use stipulac_interpreter::{Action, Play};

/// When `tick` is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeper {
    /// At each deadline.
    Punctual,
    /// Now and then, for a few events at a time.
    Late,
    /// Only once the play is over.
    Absent,
}

impl Keeper {
    pub const ALL: [Keeper; 3] = [Keeper::Punctual, Keeper::Late, Keeper::Absent];
}

impl fmt::Display for Keeper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Keeper::Punctual => "a punctual keeper",
            Keeper::Late => "a late keeper",
            Keeper::Absent => "no keeper",
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Conditions {
    pub keeper: Keeper,
    /// Whether the parties, at random, reject payments and are blocklisted by the tokens.
    pub rejecting: bool,
    pub seed: u64,
    /// Whether a factory creates the agreement in one transaction with a call that opens the play.
    pub opens: bool,
}

#[derive(Debug)]
pub enum Fault {
    /// The compiled contract and the interpreter disagree, at an action or else at the start or the end.
    Difference { action: Option<usize>, keeper: Keeper, message: String },
    /// The comparison could not be made.
    Broken(Error),
}

impl<E: Into<Error>> From<E> for Fault {
    fn from(error: E) -> Self {
        Fault::Broken(error.into())
    }
}

/// What a transaction of the agreement's life was for, and the gas that it used.
#[derive(Clone, Debug)]
pub struct Expense {
    pub purpose: Purpose,
    pub gas: u64,
    /// Whether ether was sent with it.
    pub carries_ether: bool,
    /// How many transfers of ether it made.
    pub transfers: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Factory,
    Creation,
    Consent,
    /// By its place among the play's actions.
    Action(usize),
    Keeper,
}

/// What a run that showed no difference did on the chain.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub expenses: Vec<Expense>,
    /// The payouts that could not be delivered.
    pub owed: usize,
}

pub fn compare(node: &mut dyn Node, subject: &Subject, play: &Play, conditions: Conditions) -> Result<Report, Fault> {
    session::run(node, subject, play, conditions)
}

/// Each keeper must give the interpreter's result, and so all three the same. Returns the payouts that were owed.
pub fn compare_under_all_keepers(
    node: &mut dyn Node,
    subject: &Subject,
    play: &Play,
    rejecting: bool,
) -> Result<usize, Fault> {
    // The chances come from the play alone, so that one saved as a scenario meets the same ones.
    let times = play.actions.iter().map(|action| if let Action::WaitUntil(time) = action { *time } else { 1 });
    let seed = times.fold(play.setup.start, |seed, time| seed.wrapping_mul(31).wrapping_add(time)).unsigned_abs();
    let conditions = |keeper: Keeper| Conditions { keeper, rejecting, seed, opens: keeper == Keeper::Late };
    let owed = |keeper: Keeper| Ok(compare(node, subject, play, conditions(keeper))?.owed);
    Keeper::ALL.into_iter().map(owed).sum()
}
