//! Steps as this revision knew them. `stipulac-solidity` lets no later form of the language reach it.

use stipulac_sema::{Clause, ClauseId, Event, StateId};

pub const LATER_FORM: &str = "a later form of the language is refused before revision 1 sees it";

pub fn target_of(clause: &Clause) -> StateId {
    clause.target.expect(LATER_FORM)
}

/// Its clause, its state and its target.
pub fn parts_of(event: &Event) -> (ClauseId, StateId, StateId) {
    (event.clause().expect(LATER_FORM), event.states[0], event.target.expect(LATER_FORM))
}
