//! Finds terms that meet the agreement's condition.

use ethnum::I256;
use stipulac_sema::{Comparison, Expr, ExprKind, FieldId, ONE, Type, Value};

use super::arguments::{magnitude, with_magnitude};
use super::{FIRINGS_PER_STEP, Player};
use crate::{Machine, Setup};

/// How often one term is changed, and after how many changes all are drawn afresh.
const ATTEMPTS: usize = 400;
const CHANGES_PER_DRAW: usize = 40;

impl Player<'_> {
    /// Random terms, and an account for each party. The agreement starts with them, unless no such terms were found.
    pub fn plain_setup(&mut self, start: i64) -> Setup {
        let contract = self.contract;
        let mut setup = self.draw(start);
        for attempt in 1..ATTEMPTS {
            let Err(refusal) = Machine::with_limit(contract, &setup, FIRINGS_PER_STEP).opening() else { break };
            let mut parts = contract.agreement.condition.iter().flat_map(Expr::conjuncts);
            match parts.find(|part| Some(part.span) == refusal.span) {
                Some(part) if attempt % CHANGES_PER_DRAW != 0 => self.mend(&mut setup, part, true),
                _ => setup = self.draw(start),
            }
        }
        setup
    }

    fn draw(&mut self, start: i64) -> Setup {
        let contract = self.contract;
        let terms = contract.agreement.terms.iter().map(|&field| match &contract[field].initial {
            Some(default) if self.rng.u8(..3) == 0 => default.clone(),
            _ => self.term(field, start),
        });
        Setup { start, ..Setup::new(contract, terms.collect()) }
    }

    fn term(&mut self, field: FieldId, start: i64) -> Value {
        match self.pool.value(&mut self.rng, self.contract[field].ty, start) {
            Value::Number(number) if !self.pool.has_extremes => Value::Number(number.saturating_abs()),
            other => other,
        }
    }

    /// Changes one term, so that a condition is more likely to have this truth value.
    fn mend(&mut self, setup: &mut Setup, condition: &Expr, truth: bool) {
        match &condition.kind {
            ExprKind::Not(inner) => return self.mend(setup, inner, !truth),
            ExprKind::Defined(_, value) => return self.mend(setup, value, truth),
            ExprKind::All(operands) | ExprKind::Any(operands) => {
                let operand = &operands[self.rng.usize(..operands.len())];
                return self.mend(setup, operand, truth);
            }
            _ => {}
        }
        let (terms, mut read) = (&self.contract.agreement.terms, Vec::new());
        condition.walk(&mut |part| read.extend(terms.iter().position(|&term| part.kind == ExprKind::Field(term))));
        let Some(place) = self.rng.choice(read) else { return };
        setup.terms[place] = self.term(terms[place], setup.start);
        let ExprKind::Compare(comparison, left, right) = &condition.kind else { return };
        let wants_equal = *comparison == if truth { Comparison::Equal } else { Comparison::NotEqual };
        if let Some(edge) = self.edge(setup, place, [left, right]).filter(|_| wants_equal || self.rng.u8(..4) > 0) {
            let far = if edge.ty() == Type::Number {
                ONE / 8 * self.rng.i128(1..=16)
            } else {
                self.pool.pause(&mut self.rng).into()
            };
            let offset = if wants_equal { 0 } else { [0, far, -far, far / 100, -far / 100][self.rng.usize(..5)] };
            setup.terms[place] = magnitude(&edge).map_or(edge.clone(), |at| with_magnitude(edge.ty(), at + offset));
        }
    }

    /// The value of a term at which two sides are equal, if their difference is linear in it.
    fn edge(&self, setup: &Setup, place: usize, sides: [&Expr; 2]) -> Option<Value> {
        let (term, own) = (self.contract.agreement.terms[place], &setup.terms[place]);
        if let Some(at) = sides.iter().position(|side| side.kind == ExprKind::Field(term)) {
            let other = Machine::unstarted(self.contract, setup).evaluate(sides[1 - at], None).ok();
            return other.filter(|value| !matches!(value, Value::Duration(..0)));
        }
        let gap_at = |at: I256| {
            let mut setup = setup.clone();
            setup.terms[place] = with_magnitude(own.ty(), at);
            let machine = Machine::unstarted(self.contract, &setup);
            let [left, right] = sides.map(|side| magnitude(&machine.evaluate(side, None).ok()?));
            Some(left? - right?)
        };
        let (start, stride) = (magnitude(own)?, I256::from(if own.ty() == Type::Number { ONE } else { 86_400 }));
        let (here, further) = (gap_at(start)?, gap_at(start + stride)?);
        Some(with_magnitude(own.ty(), start - (here * stride).checked_div(further - here)?))
    }
}
