//! An event that fires at its old time, though the contract has since set a later one. An event cannot be moved.

use stipulac_interpreter::{Effect, Happening, Machine};
use stipulac_sema::{Contract, EventId, Expr, ExprKind, Holder, Statement, StatementKind, Value};

pub struct Staleness {
    /// The events of a copy without places in the source, so that two alike compare equal.
    alike: Vec<stipulac_sema::Event>,
}

fn time_of(contract: &Contract, id: EventId) -> Option<&Expr> {
    let mut found = None;
    Statement::walk(&contract[contract[id].clause()?].body, &mut |statement| match &statement.kind {
        StatementKind::Schedule { time, event } if *event == id => found = Some(time),
        _ => {}
    });
    found
}

/// The event's time, if it can be worked out again later, and may then be another.
pub fn movable_time(contract: &Contract, id: EventId) -> Option<&Expr> {
    let time = time_of(contract, id)?;
    let mut changes = false;
    contract.each_statement(&mut |statement| changes |= statement.affects(time));
    let is_passing =
        |part: &Expr| matches!(part.kind, ExprKind::Now | ExprKind::Param(_) | ExprKind::Holding(Holder::Param(_)));
    (changes && !time.has(is_passing)).then_some(time)
}

impl Staleness {
    pub fn new(contract: &Contract) -> Self {
        Self { alike: if contract.events.is_empty() { Vec::new() } else { contract.unplaced().events } }
    }

    /// Whether two clauses schedule what is one deadline in all but its time.
    pub fn are_twins(&self, one: EventId, other: EventId) -> bool {
        let [a, b] = [one, other].map(|id| &self.alike[id.0]);
        a.clause().zip(b.clause()).is_some_and(|(a, b)| a != b)
            && (&a.states, a.target, &a.body) == (&b.states, b.target, &b.body)
    }

    /// The event that fires first in a trace, if it is stale. One that only checks its date and does nothing is not.
    pub fn shown_by(&self, before: &Machine, trace: &[Happening]) -> Option<EventId> {
        let contract = before.contract();
        let is_step = |each: &Happening| matches!(each.effect, Effect::Ran(_) | Effect::Fired(_) | Effect::Failed(..));
        let at = trace.iter().position(is_step)?;
        let Happening { time, effect: Effect::Fired(event) } = trace[at] else { return None };
        let effects = || trace[at + 1..].iter().take_while(|each| !is_step(each)).map(|each| &each.effect);
        let leaves = effects().any(|effect| matches!(effect, Effect::Entered(_)));
        let pays = effects().any(|effect| matches!(effect, Effect::Paid { .. }));

        let is_moved = movable_time(contract, event).is_some_and(|expr| {
            let is_named = matches!(expr.kind, ExprKind::Field(_) | ExprKind::Defined(..));
            (leaves || (pays && is_named))
                && matches!(before.evaluate(expr, None), Ok(Value::Time(now_due)) if now_due > time)
        });
        let is_renewed = leaves
            && contract[event].standing().is_none()
            && before.pending().any(|(due, other, _)| due > time && (other == event || self.are_twins(event, other)));
        (is_moved || is_renewed).then_some(event)
    }
}
