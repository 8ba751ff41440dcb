//! The facts that hold in each state, however it was reached.

use stipulac_sema::{Clause, Contract, StateId};

use super::facts::{Context, Facts};
use super::storage::Place;

/// `None` for a state that no path reaches.
pub fn facts_by_state(contract: &Contract, places: &[Place]) -> Vec<Option<Facts>> {
    let mut known: Vec<Option<Facts>> = vec![None; contract.states.len()];
    known[StateId::INITIAL.0] = Some(Facts::at_start(contract));
    let mut changed = true;
    while changed {
        changed = false;
        for clause in &contract.clauses {
            let context = Context { contract, places, params: &contract[clause.operation].assets };
            let Some(mut facts) = before_clause(contract, &known, clause) else { continue };
            facts.enter_call(context);
            clause.precondition.iter().for_each(|condition| facts.assume(context, condition));
            facts.apply_all(context, &clause.body);
            facts.leave_call();
            changed |= arrive(&mut known[crate::older::target_of(clause).0], facts);
        }
        // An event that fails changes nothing, so only its success can take a fact away.
        for event in &contract.events {
            let Some(mut facts) = known[event.states[0].0].clone() else { continue };
            facts.apply_all(Context { contract, places, params: &[] }, &event.body);
            changed |= arrive(&mut known[crate::older::parts_of(event).2.0], facts);
        }
    }
    known
}

pub fn before_clause(contract: &Contract, known: &[Option<Facts>], clause: &Clause) -> Option<Facts> {
    let states = contract.states_of(clause);
    let mut reached = states.iter().filter_map(|state| known[state.0].as_ref());
    let mut facts = reached.next()?.clone();
    for other in reached {
        facts.join(other);
    }
    Some(facts)
}

fn arrive(known: &mut Option<Facts>, facts: Facts) -> bool {
    match known {
        Some(known) => known.join(&facts),
        None => {
            *known = Some(facts);
            true
        }
    }
}
