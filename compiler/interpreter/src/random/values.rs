//! Random values: mostly small, sometimes the contract's own literals, and now and then the ends of a range.

use std::collections::BTreeSet;

use fastrand::Rng;
use stipulac_sema::{Builtin, Contract, ExprKind, MAX_DURATION, MAX_STRING_BYTES, MAX_TIME, ONE, Type, U256, Value};

use crate::DEFAULT_START;

const DAY: i64 = 86_400;
const TEXTS: [&str; 6] = ["a", "b", "c", "", "é \"q\" \\ ✓", "use-1"];

pub struct Pool {
    literals: Vec<Value>,
    /// Where a contract takes hashes, those of some texts that a party may give.
    digests: Vec<Value>,
    pub has_extremes: bool,
}

impl Pool {
    pub fn new(contract: &Contract) -> Self {
        let mut literals: BTreeSet<Value> = contract.fields.iter().filter_map(|field| field.initial.clone()).collect();
        let mut hashes = false;
        contract.each_expression(&mut |part| {
            hashes |= matches!(part.kind, ExprKind::Call(Builtin::Hash, _));
            if let ExprKind::Literal(value) = &part.kind {
                literals.insert(value.clone());
            }
        });
        // No term or argument is a negative duration.
        literals.retain(|value| !matches!(value, Value::Duration(..0)));
        let digest = |text: &&str| crate::call_builtin(Builtin::Hash, &[Value::String((*text).into())]).ok();
        let digests = TEXTS.iter().filter(|_| hashes).filter_map(digest).collect();
        Self { literals: literals.into_iter().collect(), digests, has_extremes: true }
    }

    fn literal(&self, rng: &mut Rng, ty: Type) -> Option<Value> {
        let fitting: Vec<&Value> = self.literals.iter().filter(|value| value.ty() == ty).collect();
        rng.choice(fitting).cloned()
    }

    /// Sometimes another start than the default: at a month's end, or shortly before a date of the contract.
    pub fn start(&self, rng: &mut Rng) -> Option<i64> {
        match (rng.u8(..8), self.literal(rng, Type::Time)) {
            (0, _) => Some(DEFAULT_START + (27 + rng.i64(0..4) + 730 * rng.i64(0..2)) * DAY + rng.i64(0..DAY)),
            (1, _) => Some(DEFAULT_START + rng.i64(0..1500 * DAY)),
            (2..=3, Some(Value::Time(date))) => Some((date - self.pause(rng)).max(1)),
            _ => None,
        }
    }

    pub fn pause(&self, rng: &mut Rng) -> i64 {
        [1, 60, 3600, DAY, 30 * DAY, 400 * DAY][rng.usize(..6)] * rng.i64(1..=3)
    }

    pub fn value(&self, rng: &mut Rng, ty: Type, now: i64) -> Value {
        match rng.u8(..40) {
            0 if self.has_extremes => extreme(rng, ty),
            1..=8 => self.literal(rng, ty).unwrap_or_else(|| self.ordinary(rng, ty, now)),
            _ => self.ordinary(rng, ty, now),
        }
    }

    fn ordinary(&self, rng: &mut Rng, ty: Type, now: i64) -> Value {
        match ty {
            Type::Number => Value::Number(match rng.u8(..20) {
                0 => 0,
                1 => -rng.i128(1..=3 * ONE),
                2..=3 => rng.i128(1..=10 * ONE),
                4..=6 => rng.i128(1..=8) * ONE / 8,
                7..=8 => rng.i128(1..=100) * ONE,
                _ => rng.i128(1..=5) * ONE,
            }),
            Type::Bool => Value::Bool(rng.bool()),
            Type::String => Value::String(TEXTS[rng.usize(..TEXTS.len())].into()),
            Type::Time => Value::Time(match rng.u8(..10) {
                0 => now,
                1 => (now - self.pause(rng)).max(0),
                _ => (now + self.pause(rng)).min(MAX_TIME),
            }),
            Type::Duration => Value::Duration(if rng.u8(..10) == 0 { 0 } else { self.pause(rng) }),
            Type::Id if !self.digests.is_empty() && rng.bool() => self.digests[rng.usize(..TEXTS.len())].clone(),
            Type::Id => Value::Id(rng.u8(..12).into()),
        }
    }
}

fn extreme(rng: &mut Rng, ty: Type) -> Value {
    let pick = rng.usize(..4);
    match ty {
        Type::Number => Value::Number([i128::MAX, i128::MIN, 1, i128::MAX / 2 + 1][pick]),
        Type::Bool => Value::Bool(rng.bool()),
        Type::String => Value::String("x".repeat([MAX_STRING_BYTES, MAX_STRING_BYTES / 2, 31, 32][pick])),
        Type::Time => Value::Time([0, 1, MAX_TIME - 1, MAX_TIME][pick]),
        Type::Duration => Value::Duration([MAX_DURATION, MAX_DURATION / 2 + 1, MAX_TIME, 1][pick]),
        Type::Id => Value::Id(if pick == 0 { U256::ZERO } else { U256::MAX }),
    }
}
