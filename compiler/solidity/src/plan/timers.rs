//! How the pending instances of each event are kept.

use std::collections::BTreeMap;

use stipulac_sema::{
    Contract, Event, EventId, Expr, ExprKind, Link, Operator, StateId, Statement, StatementKind, Type,
};

use super::storage::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timer<'a> {
    /// Never pending twice, and its time is this literal or unchanging field: a flag is enough.
    Flag(&'a Expr),
    /// Never pending twice.
    Deadline,
    Queue,
    /// A standing deadline whose time and condition cannot fail, and so can be computed in a view.
    Computed,
    /// The same, and it fires once at most, so what it has served needs no record.
    Final,
    /// Any other. Its time is stored, after each step that can change it.
    Reviewed,
}

impl Timer<'_> {
    pub fn is_standing(self) -> bool {
        matches!(self, Timer::Computed | Timer::Final | Timer::Reviewed)
    }
}

/// The timer of each event.
///
/// A clause that can be called again in the state it leads to gets a queue. So the clause of any other timer
/// changes the state, which makes a deadline that is already past lapse without a check.
pub fn timers<'a>(contract: &'a Contract, places: &[Place], can_fail: impl Fn(&Event) -> bool) -> Vec<Timer<'a>> {
    let graph = Graph::new(contract);
    let mut timers = vec![Timer::Queue; contract.events.len()];
    for clause in &contract.clauses {
        Statement::walk(&clause.body, &mut |statement| {
            if let StatementKind::Schedule { time, event } = &statement.kind
                && !graph.can_be_pending_twice(*event)
            {
                let is_plain = matches!(time.kind, ExprKind::Literal(_) | ExprKind::Field(_)) && is_fixed(time, places);
                timers[event.0] = if is_plain { Timer::Flag(time) } else { Timer::Deadline };
            }
        });
    }
    for (id, standing) in contract.standing_deadlines() {
        let is_checked = standing.expressions().any(|expr| expr.has(|part| is_checked(part, places)));
        timers[id.0] = match is_checked {
            true => Timer::Reviewed,
            false if can_fail(&contract[id]) || graph.can_wait_again(&contract[id]) => Timer::Computed,
            false => Timer::Final,
        };
    }
    timers
}

/// Whether the code for this part of an expression may have a check in it.
fn is_checked(part: &Expr, places: &[Place]) -> bool {
    match part.kind {
        ExprKind::Field(field) => places[field.0].starts_unset(),
        ExprKind::Call(builtin, _) => super::arithmetic::can_fail(builtin),
        ExprKind::Negate(_) | ExprKind::Minutes(_) | ExprKind::Chain(..) => true,
        ExprKind::Literal(_)
        | ExprKind::Now
        | ExprKind::Param(_)
        | ExprKind::Holding(_)
        | ExprKind::Defined(..)
        | ExprKind::Not(_)
        | ExprKind::Compare(..)
        | ExprKind::All(_)
        | ExprKind::Any(_) => false,
    }
}

/// Whether every queue gets its times in order, so that none needs a tree.
pub fn queues_are_sorted(contract: &Contract, places: &[Place], timers: &[Timer]) -> bool {
    let mut sorted = true;
    contract.each_statement(&mut |statement| {
        if let StatementKind::Schedule { time, event } = &statement.kind {
            sorted &= timers[event.0] != Timer::Queue || never_goes_back(time, places);
        }
    });
    sorted
}

/// A fixed time, or `now` moved by fixed durations. Months will not do: 30 January at noon and 31 January at dawn
/// lead to the same day, in the opposite order.
fn never_goes_back(time: &Expr, places: &[Place]) -> bool {
    let is_shift = |link: &Link| {
        let is_sum = matches!(link.operator, Operator::Add | Operator::Subtract) && link.ty == Type::Time;
        is_sum && is_fixed(&link.operand, places)
    };
    let is_shifted = matches!(&time.kind, ExprKind::Chain(first, links) if first.kind == ExprKind::Now && links.iter().all(is_shift));
    is_shifted || time.kind == ExprKind::Now || is_fixed(time, places)
}

/// Whether an expression has the same value whenever it is computed.
fn is_fixed(expr: &Expr, places: &[Place]) -> bool {
    let mut fixed = true;
    expr.walk(&mut |part| {
        fixed &= match part.kind {
            ExprKind::Field(field) => places[field.0].is_fixed(),
            ExprKind::Now | ExprKind::Param(_) | ExprKind::Holding(_) => false,
            ExprKind::Literal(_)
            | ExprKind::Defined(..)
            | ExprKind::Call(..)
            | ExprKind::Not(_)
            | ExprKind::Negate(_)
            | ExprKind::Minutes(_)
            | ExprKind::Chain(..)
            | ExprKind::Compare(..)
            | ExprKind::All(_)
            | ExprKind::Any(_) => true,
        }
    });
    fixed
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
            contract.states_of(clause).into_iter().for_each(|state| add(state, clause.target.unwrap_or(state)));
        }
        for event in &contract.events {
            event.states.iter().for_each(|&state| add(state, event.target.unwrap_or(state)));
        }
        Self { contract, edges }
    }

    /// Whether one of an event's states can follow its firing.
    fn can_wait_again(&self, event: &Event) -> bool {
        let mut seen = vec![false; self.edges.len()];
        let mut open = event.target.map_or(event.states.clone(), |target| vec![target]);
        while let Some(state) = open.pop() {
            open.extend(self.edges[state.0].keys().filter(|next| !std::mem::replace(&mut seen[next.0], true)));
            if event.waits_for(state) {
                return true;
            }
        }
        false
    }

    /// Whether its clause can be called again without the event having fired in between.
    fn can_be_pending_twice(&self, id: EventId) -> bool {
        let event = &self.contract[id];
        let Some(clause) = event.clause().map(|clause| &self.contract[clause]) else { return false };
        let Some(target) = clause.target else { return true };
        let mut seen = vec![false; self.edges.len()];
        let mut open = vec![target];
        while let Some(state) = open.pop() {
            if clause.states.contains(state) {
                return true;
            }
            for (&next, &count) in &self.edges[state.0] {
                let only_by_firing = count == 1 && event.waits_for(state) && event.target == Some(next);
                if !only_by_firing && !std::mem::replace(&mut seen[next.0], true) {
                    open.push(next);
                }
            }
        }
        false
    }
}
