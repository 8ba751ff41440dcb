//! Checked scenarios: every name resolved against a contract, and every literal read as the type of its place.

mod call;
mod expression;
mod file;
mod reader;
mod spelling;

use stipulac_syntax::Span;

pub use self::reader::Reader;
use crate::{Expr, Kind, OperationId, PartyId, StateId, Value};

#[derive(Clone, Debug)]
pub struct Scenario {
    /// Lines before any `scenario` line form a scenario without a name.
    pub name: Option<String>,
    /// Its first line.
    pub span: Span,
    /// Its `agree` line, or else its first.
    pub agreement: Span,
    pub start: Option<i64>,
    /// For each party, the first party that has the same account.
    pub accounts: Vec<PartyId>,
    /// In the order of the agreement's terms.
    pub terms: Vec<Value>,
    pub lines: Vec<Line>,
}

/// A step or an expectation.
#[derive(Clone, Debug)]
pub struct Line {
    pub span: Span,
    pub kind: LineKind,
}

impl Line {
    pub fn expects_observation(&self) -> bool {
        matches!(self.kind, LineKind::Expect(Expectation::Observations { .. }))
    }
}

#[derive(Clone, Debug)]
pub enum LineKind {
    /// If it must be refused, with the reason's place among those that the [`Reader`] was given.
    Act(Act, Option<usize>),
    /// Until this time.
    Wait(Expr),
    Expect(Expectation),
}

#[derive(Clone, Debug)]
pub enum Act {
    Call(PartyId, Invocation),
    Spend(PartyId, String),
    Retract(PartyId, OperationId),
    /// A role, and the party whose account takes it, if not a fresh one.
    Transfer(PartyId, Option<PartyId>),
}

/// A call without its party.
#[derive(Clone, Debug)]
pub struct Invocation {
    pub operation: OperationId,
    pub arguments: Vec<Value>,
    pub assets: Vec<Value>,
}

#[derive(Clone, Debug)]
pub enum Expectation {
    Nothing,
    /// One observation for each recipient. `readings` holds the literal as each type that it can be.
    Observations {
        readings: Vec<Value>,
        is_payment: bool,
        /// The currency that a payment is written in, if it names one.
        currency: Option<Kind>,
        to: Vec<PartyId>,
    },
    State(StateId),
    MayUse {
        party: PartyId,
        code: String,
        may: bool,
    },
    Holds(Expr),
}
