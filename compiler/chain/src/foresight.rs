//! What the clock does to a transaction: deadlines that it comes too late to set, and events that overtake it.

use std::time::Duration;

use alloy::primitives::{Address, U64};
use serde_json::json;
use stipulac_deal::binding::{Status, tick_all};
use stipulac_interpreter::{Action, Call, Effect, Machine};
use stipulac_sema::{Contract, EventId, Expr, ExprKind, FieldId, StateId, Statement, StatementKind, Value};

use super::Agreement;
use super::chain::Chain;
use super::standing::Standing;
use crate::{Result, Transaction};

/// A transaction can stay pending after its sender has stopped waiting.
const LEAST_HORIZON: Duration = Duration::from_secs(3600);
/// A deadline that is nearer than so many seconds may well pass before a call is mined.
const USUAL_DELAY: i64 = 120;
/// Above what an event takes apart from its storage, and what a payout or a sent value does.
const EVENT_GAS: u64 = 60_000;
const PAYOUT_GAS: u64 = 300_000;
const MESSAGE_GAS: u64 = 50_000;

/// An event that will be dropped, because its time is past when it is scheduled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Missed {
    pub event: EventId,
    /// If not, that depends on how soon the call is mined.
    pub is_certain: bool,
}

impl Agreement {
    /// The events whose time follows from the terms, and is before `now`.
    pub fn missed_by_terms(&self, now: i64) -> Vec<Missed> {
        let contract = &self.contract;
        let mut fields = Status::at_start(contract, &self.agreed.terms).fields;
        let mut assignments: Vec<Vec<&Statement>> = vec![Vec::new(); fields.len()];
        contract.each_statement(&mut |statement| statement.assigned().for_each(|id| assignments[id.0].push(statement)));
        for field in contract.field_ids().filter(|&id| !contract.is_term(id) && !assignments[id.0].is_empty()) {
            fields[field.0] = None;
        }
        // A field that only one statement assigns may follow from the terms too, and another from that one.
        while let Some((field, value)) = contract.field_ids().filter(|id| fields[id.0].is_none()).find_map(|id| {
            let [Statement { kind: StatementKind::Send { value, .. }, .. }] = assignments[id.0][..] else {
                return None;
            };
            Some((id, self.fixed_value(&fields, value, now)?))
        }) {
            fields[field.0] = Some(value);
        }

        let mut missed = Vec::new();
        for clause in &contract.clauses {
            let mut fields = fields.clone();
            Statement::walk(&clause.body, &mut |statement| {
                if let StatementKind::Schedule { time, event } = &statement.kind
                    && matches!(self.fixed_value(&fields, time, now), Some(Value::Time(due)) if due < now)
                {
                    missed.push(Missed { event: *event, is_certain: true });
                }
                statement.assigned().filter(|&id| contract.is_term(id)).for_each(|id| fields[id.0] = None);
            });
        }
        missed
    }

    /// The value of an expression that reads nothing but these fields.
    fn fixed_value(&self, fields: &[Option<Value>], expr: &Expr, now: i64) -> Option<Value> {
        let mut is_fixed = true;
        expr.walk(&mut |part| {
            is_fixed &= !matches!(part.kind, ExprKind::Now | ExprKind::Param(_) | ExprKind::Holding(_))
        });
        let assets = vec![None; self.contract.assets.len()];
        let machine =
            Machine::resume(&self.contract, &self.agreed.setup(now), StateId::INITIAL, (fields, &assets), &[]);
        is_fixed.then(|| machine.evaluate(expr, None).ok()).flatten()
    }

    /// The events that a call would schedule too late.
    pub fn missed_by_call(&self, standing: &Standing, call: &Call) -> Vec<Missed> {
        let lapsed_after = |delay: i64| -> Vec<EventId> {
            let mut machine = self.machine(standing);
            let wait = machine.act(&Action::WaitUntil(standing.time + delay));
            let trace = wait.and_then(|_| machine.act(&Action::Call(call.clone()))).unwrap_or_default();
            trace
                .iter()
                .filter_map(|each| if let Effect::Lapsed(event) = each.effect { Some(event) } else { None })
                .collect()
        };
        let (certain, mut possible) = (lapsed_after(0), lapsed_after(USUAL_DELAY));
        possible.retain(|event| !certain.contains(event));
        let missed = |is_certain: bool| move |event: EventId| Missed { event, is_certain };
        certain.into_iter().map(missed(true)).chain(possible.into_iter().map(missed(false))).collect()
    }

    /// The warning, in the contract's terms.
    pub fn describe_missed(&self, Missed { event, is_certain }: Missed) -> String {
        let (contract, source) = (&self.contract, &self.deal.source);
        let text = &source[contract[event].span.range()];
        let mut pays = false;
        Statement::walk(&contract[event].body, &mut |each| pays |= matches!(each.kind, StatementKind::Move { .. }));
        let what =
            if pays { "the refund or payment that it promises will never come" } else { "it will never take effect" };
        let when =
            if is_certain { "has already passed, so" } else { "is about to pass. If it does before this is mined," };
        let quoted: String = text.lines().map(|line| format!("\n  | {}", line.trim())).collect();
        let setter = contract[event].clause().map_or("", |clause| &contract[clause].name.text);
        format!("a deadline that `{setter}` sets {when} {what}:{quoted}")
    }

    /// The gas for the events that may fall due while a transaction is pending, since it would have to fire them first.
    pub fn gas_for_coming_events(&self, chain: &Chain, patience: Duration) -> Result<u64> {
        let standing = self.standing(chain)?;
        let horizon = standing.time.saturating_add_unsigned(patience.max(LEAST_HORIZON).as_secs().min(1 << 32));
        if standing.next_deadline.is_none_or(|due| due > horizon) {
            return Ok(0);
        }
        let mut machine = self.machine(&standing);
        let trace = machine.act(&Action::WaitUntil(horizon)).unwrap_or_default();
        let slot = chain.slot_gas()?;
        let foreseen = trace.iter().map(|happening| match happening.effect {
            Effect::Fired(event) => EVENT_GAS + slot * slots_written(&self.contract, event, &machine),
            Effect::Failed(..) => EVENT_GAS,
            Effect::Paid { .. } => PAYOUT_GAS + 4 * slot,
            Effect::Sent { .. } => MESSAGE_GAS,
            _ => 0,
        });
        // The interpreter knows only each event's first deadline. A node that can pretend a time knows them all.
        let tick = Transaction::call(Address::ZERO, self.deal.address, tick_all()).request();
        let pretended = json!([tick, "latest", {}, { "time": U64::from(horizon.unsigned_abs()) }]);
        let measured = chain.rpc.request::<U64>("eth_estimateGas", pretended).map_or(0, |gas| gas.to::<u64>());
        Ok(foreseen.sum::<u64>().max(measured.saturating_add(measured / 4)))
    }
}

/// At most how many slots of storage an event fills, given the fields as they are after it.
fn slots_written(contract: &Contract, event: EventId, after: &Machine) -> u64 {
    let size = |field: FieldId| match after.field(field) {
        Some(Value::String(text)) => 1 + text.len().div_ceil(32) as u64,
        _ => 1,
    };
    let mut slots = 1;
    Statement::walk(&contract[event].body, &mut |statement| {
        slots += statement.assigned().map(size).sum::<u64>().max(1)
    });
    slots
}
