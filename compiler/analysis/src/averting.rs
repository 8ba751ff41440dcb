//! Proves which calls are sure to take the contract out of the state that an event waits for.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use stipulac_sema::{ClauseId, EventId};

use crate::budget::Budget;
use crate::graph::Graph;
use crate::model::Choice;
use crate::moves::Moves;
use crate::symbolic::World;

/// For each scheduled event, sets of one function's clauses. While the event is pending in its state, a party of those
/// clauses can always make a call that runs one of them.
pub fn averting_calls(graph: &Graph, budget: &Budget) -> BTreeMap<EventId, BTreeSet<BTreeSet<ClauseId>>> {
    let (model, contract) = (graph.model, graph.model.contract());
    let scheduled = contract.event_ids().filter(|&id| contract[id].standing().is_none());
    let proved = |event: EventId| {
        let choices = model.choices[contract[event].states[0].0].iter().take_while(|_| budget.spend(1));
        choices.filter_map(|choice| leaving(graph, event, choice, budget)).collect()
    };
    scheduled.map(|event| (event, proved(event))).collect()
}

fn leaving(graph: &Graph, event: EventId, choice: &Choice, budget: &Budget) -> Option<BTreeSet<ClauseId>> {
    let (model, contract, used) = (graph.model, graph.model.contract(), RefCell::new(BTreeSet::new()));
    let state = contract[event].states[0];
    let leaves = |clause: ClauseId| contract[clause].target.is_some_and(|target| target != state);
    // Another party's call of the function could run other clauses.
    let is_for_these =
        |&clause: &ClauseId| contract.callers_of(&contract[clause]).iter().all(|party| choice.parties.contains(party));
    choice.clauses.iter().find(|&&clause| leaves(clause))?;
    for &node in graph.by_state.get(&state)? {
        if !graph.nodes[node].exact.contains(&event) && !graph.nodes[node].loose.contains(&event) {
            continue;
        }
        let Some(resting) = graph.config(node, budget).at_rest(model, budget) else { continue };
        let serves = |clause: ClauseId, _: &World| {
            used.borrow_mut().extend(leaves(clause).then_some(clause));
            leaves(clause)
        };
        if !(Moves { model, clauses: &choice.clauses, looks_ahead: false, budget })
            .unserved(resting.world, &serves)
            .is_empty()
        {
            return None;
        }
    }
    Some(used.into_inner()).filter(|used| !used.is_empty() && used.iter().all(is_for_these) && !budget.is_spent())
}
