//! Finds arguments that meet a clause's conditions.

use ethnum::I256;
use stipulac_sema::{
    ClauseId, Comparison, Expr, ExprKind, Holder, Kind, MAX_DURATION, MAX_TIME, ONE, OperationId, PartyId, Statement,
    StatementKind, Type, Value,
};

use super::Player;
use crate::{Call, Machine};

const ATTEMPTS: usize = 8;

/// One of a call's values.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Argument(usize),
    Asset(usize),
}

impl Slot {
    fn of(expr: &Expr) -> Option<Slot> {
        match expr.kind {
            ExprKind::Param(index) => Some(Slot::Argument(index)),
            ExprKind::Holding(Holder::Param(index)) => Some(Slot::Asset(index)),
            _ => None,
        }
    }

    fn get(self, call: &Call) -> &Value {
        match self {
            Slot::Argument(index) => &call.arguments[index],
            Slot::Asset(index) => &call.assets[index],
        }
    }
}

pub(super) fn magnitude(value: &Value) -> Option<I256> {
    match *value {
        Value::Number(number) => Some(number.into()),
        Value::Time(seconds) | Value::Duration(seconds) => Some(seconds.into()),
        _ => None,
    }
}

/// The nearest value that an argument of this type can have.
pub(super) fn with_magnitude(ty: Type, magnitude: I256) -> Value {
    let within = |least: i128, most: i128| magnitude.clamp(least.into(), most.into()).as_i128();
    match ty {
        Type::Time => Value::Time(within(0, MAX_TIME.into()) as i64),
        Type::Duration => Value::Duration(within(0, MAX_DURATION.into()) as i64),
        _ => Value::Number(within(i128::MIN, i128::MAX)),
    }
}

impl Player<'_> {
    /// A call that runs the clause, or else the last one that was tried.
    pub fn careful_call(&mut self, machine: &Machine, clause: ClauseId) -> Result<Call, Call> {
        let mut call = self.aimed_call(machine, clause);
        for _ in 0..ATTEMPTS {
            if machine.would_run(&call) == Ok(clause) {
                return Ok(call);
            }
            call = self.aimed_call(machine, clause);
        }
        Err(call)
    }

    pub(super) fn aimed_call(&mut self, machine: &Machine, id: ClauseId) -> Call {
        let clause = &self.contract[id];
        let callers = self.contract.callers_of(clause);
        let party = callers[self.rng.usize(..callers.len())];
        let mut call = self.random_call(machine, party, clause.operation);
        // Aiming at a branch's condition first lets the precondition have the last word.
        let mut branches = Vec::new();
        Statement::walk(&clause.body, &mut |statement| {
            if let StatementKind::If { arms, .. } = &statement.kind {
                branches.extend(arms.iter().map(|(condition, _)| condition));
            }
        });
        for condition in self.rng.choice(branches).into_iter().chain(&clause.precondition) {
            let truth = Some(condition) == clause.precondition.as_ref() || self.rng.u8(..4) > 0;
            self.satisfy(machine, &mut call, condition, truth);
        }
        call
    }

    pub(super) fn random_call(&mut self, machine: &Machine, party: PartyId, id: OperationId) -> Call {
        let operation = &self.contract[id];
        let mut value = |ty: Type| self.pool.value(&mut self.rng, ty, machine.now());
        let arguments = operation.params.iter().map(|&ty| value(ty)).collect();
        let assets = operation
            .assets
            .iter()
            .map(|kind| value(if matches!(kind, Kind::Nft(_)) { Type::Id } else { Type::Number }));
        let mut call = Call { party, operation: id, arguments, assets: assets.collect() };
        for slot in (0..call.assets.len()).map(Slot::Asset) {
            let value = slot.get(&call).clone();
            self.set(&mut call, slot, value);
        }
        call
    }

    /// Moves one value by the least step that its type has.
    pub(super) fn nudge(&mut self, call: &mut Call) {
        let slots = (0..call.arguments.len()).map(Slot::Argument).chain((0..call.assets.len()).map(Slot::Asset));
        let Some(slot) = self.rng.choice(slots.collect::<Vec<_>>()) else { return };
        let Some(old) = magnitude(slot.get(call)) else { return };
        let step = self.least_step(call, slot) * if self.rng.bool() { 1 } else { -1 };
        self.set(call, slot, with_magnitude(slot.get(call).ty(), old + step));
    }

    fn least_step(&self, call: &Call, slot: Slot) -> i128 {
        match slot {
            Slot::Asset(index) => self.contract.smallest_unit(self.contract[call.operation].assets[index]),
            Slot::Argument(_) => 1,
        }
    }

    /// Sets a slot to the nearest value that a caller can give.
    fn set(&self, call: &mut Call, slot: Slot, value: Value) {
        let unit = self.least_step(call, slot);
        match (slot, value) {
            (Slot::Asset(index), Value::Number(amount)) => {
                call.assets[index] = Value::Number(amount.max(0) / unit * unit)
            }
            (Slot::Asset(index), id) => call.assets[index] = id,
            (Slot::Argument(index), Value::Duration(seconds)) => {
                call.arguments[index] = Value::Duration(seconds.max(0))
            }
            (Slot::Argument(index), value) => call.arguments[index] = value,
        }
    }

    /// Changes the call so that the condition is likely to have this truth value.
    fn satisfy(&mut self, machine: &Machine, call: &mut Call, condition: &Expr, truth: bool) {
        let holds = machine.evaluate(condition, Some(call)) == Ok(Value::Bool(truth));
        match (&condition.kind, truth) {
            (ExprKind::All(operands), true) | (ExprKind::Any(operands), false) => {
                operands.iter().for_each(|operand| self.satisfy(machine, call, operand, truth));
            }
            // One that holds already is sometimes moved to its very edge.
            _ if holds && self.rng.u8(..4) > 0 => {}
            (ExprKind::All(operands) | ExprKind::Any(operands), _) => {
                let operand = &operands[self.rng.usize(..operands.len())];
                self.satisfy(machine, call, operand, truth);
            }
            (ExprKind::Not(inner), _) => self.satisfy(machine, call, inner, !truth),
            (ExprKind::Param(index), _) => call.arguments[*index] = Value::Bool(truth),
            (ExprKind::Compare(comparison, left, right), _) => {
                let mut slots = Vec::new();
                condition.walk(&mut |part| slots.extend(Slot::of(part)));
                let Some(slot) = self.rng.choice(slots) else { return };
                let wants_equal = *comparison == if truth { Comparison::Equal } else { Comparison::NotEqual };
                self.balance(machine, call, slot, left, right);
                if !wants_equal {
                    self.step_aside(machine, call, slot, condition, truth);
                }
            }
            _ => {}
        }
    }

    /// Makes two sides equal: by copying one into the other, or else by taking their difference to be linear.
    fn balance(&self, machine: &Machine, call: &mut Call, slot: Slot, left: &Expr, right: &Expr) -> Option<()> {
        if let Some((_, other)) =
            [(left, right), (right, left)].into_iter().find(|(side, _)| Slot::of(side) == Some(slot))
        {
            self.set(call, slot, machine.evaluate(other, Some(call)).ok()?);
            return Some(());
        }
        let (ty, start) = (slot.get(call).ty(), magnitude(slot.get(call))?);
        let stride = I256::from(if ty == Type::Number { ONE } else { 86_400 });
        let mut gap_at = |at: I256| {
            self.set(call, slot, with_magnitude(ty, at));
            let side = |side: &Expr| magnitude(&machine.evaluate(side, Some(call)).ok()?);
            Some(side(left)? - side(right)?)
        };
        let (further, here) = (gap_at(start + stride)?, gap_at(start)?);
        gap_at(start - (here * stride).checked_div(further - here)?).map(drop)
    }

    /// From equality, looks to either side for the truth value that is wanted.
    fn step_aside(&mut self, machine: &Machine, call: &mut Call, slot: Slot, condition: &Expr, truth: bool) {
        let ty = slot.get(call).ty();
        let Some(edge) = magnitude(slot.get(call)) else {
            let other = self.pool.value(&mut self.rng, ty, machine.now());
            return self.set(call, slot, other);
        };
        let least = self.least_step(call, slot);
        let far =
            if ty == Type::Number { ONE / 4 * self.rng.i128(1..=8) } else { self.pool.pause(&mut self.rng).into() };
        let offsets = if self.rng.bool() { [0, least, -least, far, -far] } else { [far, -far, 0, least, -least] };
        for offset in offsets {
            self.set(call, slot, with_magnitude(ty, edge + offset));
            if machine.evaluate(condition, Some(call)) == Ok(Value::Bool(truth)) {
                return;
            }
        }
    }
}
