//! What happens: the output of a run.

use stipulac_sema::{ClauseId, EventId, Kind, OperationId, PartyId, StateId, Value};
use stipulac_syntax::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Happening {
    pub time: i64,
    pub effect: Effect,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// A call was accepted. What it did follows.
    Ran(ClauseId),
    /// An event fired. What it did follows.
    Fired(EventId),
    Failed(EventId, Refusal),
    /// An event is gone, because the clock passed it in another state, or had already when it was scheduled.
    Lapsed(EventId),
    Scheduled {
        event: EventId,
        due: i64,
    },
    /// An observation: `value -> to`.
    Sent {
        to: PartyId,
        value: Value,
    },
    /// An observation: `content -o to`, where the content is an amount or an id.
    /// A refund is what was left in a parameter, and goes to the caller in whatever role.
    Paid {
        to: PartyId,
        kind: Kind,
        content: Value,
        is_refund: bool,
    },
    /// The state changed.
    Entered(StateId),
    Spent {
        party: PartyId,
        code: String,
    },
    /// A joint call was accepted, and waits for these roles to make it too.
    Offered {
        clause: ClauseId,
        awaited: Vec<PartyId>,
    },
    Retracted {
        party: PartyId,
        operation: OperationId,
    },
    OfferLapsed(OperationId),
    /// A role changed hands.
    Transferred(PartyId),
}

impl Effect {
    pub fn is_observation(&self) -> bool {
        matches!(self, Effect::Sent { .. } | Effect::Paid { .. })
    }
}

/// Why a call was refused, or an event failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub reason: Reason,
    /// The clause that came nearest to running.
    pub clause: Option<ClauseId>,
    /// The precondition, statement or expression at fault.
    pub span: Option<Span>,
    /// What exactly went wrong there, if a step failed.
    pub hazard: Option<Hazard>,
}

/// The ways in which a statement or an expression can fail. A chain tells the last four apart from the others only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Hazard {
    Overdraft,
    Occupied,
    Unset,
    OutOfRange,
    ZeroDivisor,
    SplitMonth,
    BadPower,
}

impl Hazard {
    pub(crate) fn at(self, span: Span) -> Refusal {
        let reason = match self {
            Hazard::Overdraft => Reason::Overdraft,
            Hazard::Occupied => Reason::Occupied,
            Hazard::Unset => Reason::Unset,
            Hazard::OutOfRange | Hazard::ZeroDivisor | Hazard::SplitMonth | Hazard::BadPower => Reason::Arithmetic,
        };
        Refusal { hazard: Some(self), ..reason.at(span) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reason {
    State,
    Caller,
    Precondition,
    Overdraft,
    Occupied,
    Unset,
    Arithmetic,
    /// The call offers an NFT that the contract holds, or one NFT twice. No chain would let it.
    Ownership,
    /// The code that is spent is not in force for that party.
    Grant,
    /// More deadlines would fire in this step than the interpreter follows. It is no rule of the language.
    Limit,
}

impl Reason {
    /// Those that a scenario can expect.
    pub const ALL: [Reason; 9] = [
        Reason::State,
        Reason::Caller,
        Reason::Precondition,
        Reason::Overdraft,
        Reason::Occupied,
        Reason::Unset,
        Reason::Arithmetic,
        Reason::Ownership,
        Reason::Grant,
    ];

    /// As a scenario spells it.
    pub fn word(self) -> &'static str {
        match self {
            Reason::State => "state",
            Reason::Caller => "caller",
            Reason::Precondition => "precondition",
            Reason::Overdraft => "overdraft",
            Reason::Occupied => "occupied",
            Reason::Unset => "unset",
            Reason::Arithmetic => "arithmetic",
            Reason::Ownership => "ownership",
            Reason::Grant => "grant",
            Reason::Limit => "limit",
        }
    }

    pub(crate) fn at(self, span: Span) -> Refusal {
        Refusal { span: Some(span), ..self.alone() }
    }

    pub(crate) const fn alone(self) -> Refusal {
        Refusal { reason: self, clause: None, span: None, hazard: None }
    }
}
