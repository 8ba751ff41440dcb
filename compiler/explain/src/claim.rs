//! What a text asserts about all runs, beyond wording a clause, in a form that can be put to the interpreter.

use std::collections::BTreeSet;

use stipulac_sema::{ClauseId, EventId, StateId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    /// While the event is pending in its state, each party of these clauses can make a call that runs one of them.
    CanAvert(EventId, BTreeSet<ClauseId>),
    NoCallLeaves(StateId),
    NoCallRuns(StateId),
    /// Neither a call nor a deadline does anything there.
    IsAnEnd(StateId),
    FiresOnce(EventId),
}
