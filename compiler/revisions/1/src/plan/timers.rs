//! How the pending instances of each event are kept.

use std::collections::BTreeMap;

use stipulac_sema::{Contract, EventId, Expr, ExprKind, StateId, Statement, StatementKind};

use super::storage::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timer<'a> {
    /// Never pending twice, and its time is this literal or unchanging field: a flag is enough.
    Flag(&'a Expr),
    /// Never pending twice.
    Deadline,
    Queue,
}

/// The timer of each event.
///
/// A clause that can be called again in the state it leads to gets a queue. So the clause of any other timer
/// changes the state, which makes a deadline that is already past lapse without a check.
pub fn timers<'a>(contract: &'a Contract, places: &[Place]) -> Vec<Timer<'a>> {
    let graph = Graph::new(contract);
    let mut timers = vec![Timer::Queue; contract.events.len()];
    for clause in &contract.clauses {
        Statement::walk(&clause.body, &mut |statement| {
            if let StatementKind::Schedule { time, event } = &statement.kind
                && !graph.can_be_pending_twice(*event)
            {
                timers[event.0] = match time.kind {
                    ExprKind::Literal(_) => Timer::Flag(time),
                    ExprKind::Field(field) if places[field.0].is_fixed() => Timer::Flag(time),
                    _ => Timer::Deadline,
                };
            }
        });
    }
    timers
}

struct Graph<'a> {
    contract: &'a Contract,
    /// For each state, how many clauses and events lead from it to each other one.
    edges: Vec<BTreeMap<StateId, usize>>,
}

impl<'a> Graph<'a> {
    fn new(contract: &'a Contract) -> Self {
        let mut edges = vec![BTreeMap::new(); contract.states.len()];
        let mut add = |from: StateId, to: StateId| *edges[from.0].entry(to).or_default() += 1;
        for clause in &contract.clauses {
            contract.states_of(clause).into_iter().for_each(|state| add(state, crate::older::target_of(clause)));
        }
        contract.events.iter().for_each(|event| add(event.states[0], crate::older::parts_of(event).2));
        Self { contract, edges }
    }

    /// Whether its clause can be called again without the event having fired in between.
    fn can_be_pending_twice(&self, id: EventId) -> bool {
        let event = &self.contract[id];
        let clause = &self.contract[crate::older::parts_of(event).0];
        let mut seen = vec![false; self.edges.len()];
        let mut open = vec![crate::older::target_of(clause)];
        while let Some(state) = open.pop() {
            if clause.states.contains(state) {
                return true;
            }
            for (&next, &count) in &self.edges[state.0] {
                let only_by_firing = count == 1 && (state, next) == (event.states[0], crate::older::parts_of(event).2);
                if !only_by_firing && !std::mem::replace(&mut seen[next.0], true) {
                    open.push(next);
                }
            }
        }
        false
    }
}
