//! The state machine: what is drawn, whatever the format.

mod formula;
mod layout;
mod notation;
mod svg;

use std::collections::BTreeMap;

use stipulac_analysis::{Report, Verdict};
use stipulac_sema::{Callers, Contract, StateId, Statement, StatementKind, States};

use crate::escape::visible;
use formula::Formula;

/// A longer condition or time is cut, and ends in an ellipsis.
const MAX_FORMULA_CHARS: usize = 240;

pub struct Diagram {
    title: String,
    /// The contract's states under their own numbers, then the start, then the sets of states.
    nodes: Vec<Node>,
    /// The first leaves the start.
    edges: Vec<Edge>,
}

struct Node {
    shape: Shape,
    lines: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Start,
    State,
    Frozen,
    /// Stands for several states.
    Set,
}

struct Edge {
    from: usize,
    to: usize,
    cause: Cause,
    is_dead: bool,
    /// A heading, then any details.
    lines: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    Call,
    Deadline,
}

impl Edge {
    /// With no target, it leads back to where it starts.
    fn new((from, to): (usize, Option<StateId>), cause: Cause, can_run: Verdict, mut lines: Vec<String>) -> Self {
        let is_dead = can_run == Verdict::No;
        lines.extend(is_dead.then(|| "NEVER HAPPENS".into()));
        Edge { from, to: to.map_or(from, |to| to.0), cause, is_dead, lines }
    }
}

fn shortened(formula: &str) -> String {
    let formula = visible(formula);
    match formula.char_indices().nth(MAX_FORMULA_CHARS) {
        Some((end, _)) => format!("{}…", &formula[..end]),
        None => formula,
    }
}

impl Diagram {
    pub fn new(contract: &Contract, report: &Report) -> Self {
        let state = |id: StateId| match (contract[id].name.text.clone(), report.frozen_states.contains(&id)) {
            (name, true) => Node { shape: Shape::Frozen, lines: vec![name, "FUNDS CAN FREEZE".into()] },
            (name, false) => Node { shape: Shape::State, lines: vec![name] },
        };
        let mut nodes: Vec<Node> = contract.state_ids().map(state).collect();
        let mut edges = vec![Edge::new((nodes.len(), Some(StateId::INITIAL)), Cause::Call, Verdict::Yes, Vec::new())];
        nodes.push(Node { shape: Shape::Start, lines: vec!["All parties agree".into()] });

        let mut sets = BTreeMap::new();
        for (clause, &can_run) in contract.clauses.iter().zip(&report.clauses) {
            let mut set = |name: String| {
                *sets.entry(name).or_insert_with_key(|name: &String| {
                    nodes.push(Node { shape: Shape::Set, lines: vec![name.clone()] });
                    nodes.len() - 1
                })
            };
            let sources = match &clause.states {
                States::Only(states) => states.iter().map(|state| state.0).collect(),
                States::Any => vec![set("any state".into())],
                States::AllBut(state) => vec![set(format!("any state but {}", contract[*state].name.text))],
            };
            let callers = match &clause.callers {
                Callers::Any => vec!["Any party"],
                Callers::Only(parties) => parties.iter().map(|&party| &*contract[party].name.text).collect(),
            };
            let word = if contract[clause.operation].is_joint() { " and " } else { " or " };
            let mut lines = vec![format!("{}: {}", callers.join(word), clause.name.text)];
            let formula = Formula { contract, clause: Some(clause), now: "now" };
            lines.extend(clause.precondition.iter().map(|test| format!("if {}", shortened(&formula.of(test)))));
            let call = |from| Edge::new((from, clause.target), Cause::Call, can_run, lines.clone());
            edges.extend(sources.into_iter().map(call));

            let formula = Formula { now: &format!("time of {}", clause.name.text), ..formula };
            Statement::walk(&clause.body, &mut |statement| {
                if let StatementKind::Schedule { time, event } = &statement.kind {
                    let lines = vec!["Deadline".into(), shortened(&formula.of(time))];
                    let ends = (contract[*event].states[0].0, contract[*event].target);
                    edges.push(Edge::new(ends, Cause::Deadline, report.events[event.0], lines));
                }
            });
        }
        let formula = Formula { contract, clause: None, now: "now" };
        for (id, standing) in contract.standing_deadlines() {
            let mut lines = vec!["Standing deadline".into(), shortened(&formula.of(&standing.time))];
            lines.extend(standing.condition.iter().map(|test| format!("if {}", shortened(&formula.of(test)))));
            let edge = |from: &StateId| {
                Edge::new((from.0, contract[id].target), Cause::Deadline, report.events[id.0], lines.clone())
            };
            edges.extend(contract[id].states.iter().map(edge));
        }
        Diagram { title: contract.name.text.clone(), nodes, edges }
    }

    /// A line for each kind of mark that the diagram has.
    fn legend(&self) -> Vec<&'static str> {
        let has_shape = |shape| self.nodes.iter().any(|node| node.shape == shape);
        let entries = [
            (true, "Solid arrow: a party may act."),
            (self.edges.iter().any(|edge| edge.cause == Cause::Deadline), "Dashed arrow: a deadline takes effect."),
            (self.edges.iter().any(|edge| edge.is_dead), "NEVER HAPPENS: no course of events gets there."),
            (has_shape(Shape::Frozen), "FUNDS CAN FREEZE: they can be stuck there for good."),
            (has_shape(Shape::Set), "Dashed box: stands for each of several states."),
        ];
        entries.into_iter().filter(|(is_used, _)| *is_used).map(|(_, entry)| entry).collect()
    }
}
