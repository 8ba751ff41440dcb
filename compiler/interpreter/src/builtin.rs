//! The built-in functions on values. `None` is a failure for the reason `arithmetic`.

use chrono::{DateTime, Datelike, Utc};
use ethnum::I256;
use stipulac_sema::{Builtin, ONE, Operator, Type, U256, Value};
use tiny_keccak::{Hasher, Keccak};

use crate::arithmetic::{apply, in_range, magnitude};

/// The arguments are as the checker leaves them.
pub fn call(builtin: Builtin, arguments: &[Value]) -> Option<Value> {
    let (first, last) = (arguments.first()?, arguments.last()?);
    let whole = |number: i64| Some(Value::Number(i128::from(number) * ONE));
    match builtin {
        Builtin::If => Some(if *first == Value::Bool(true) { arguments.get(1)? } else { last }.clone()),
        Builtin::Min => arguments.iter().min().cloned(),
        Builtin::Max => arguments.iter().max().cloned(),
        Builtin::Abs => in_range(first.ty(), magnitude(first).abs()),
        Builtin::Floor => rounded(first, last, |number, unit| number.div_euclid(unit)),
        Builtin::Ceil => rounded(first, last, |number, unit| -(-number).div_euclid(unit)),
        Builtin::Round => rounded(first, last, |number, unit| (2 * number.abs() + unit) / (2 * unit) * number.signum()),
        Builtin::Mod => in_range(Type::Number, magnitude(first).checked_rem(magnitude(last))?),
        Builtin::Pow => power(first.clone(), magnitude(last).as_i128()),
        Builtin::Year => whole(date(first)?.year().into()),
        Builtin::Month => whole(date(first)?.month().into()),
        Builtin::Day => whole(date(first)?.day().into()),
        Builtin::Weekday => whole(date(first)?.weekday().number_from_monday().into()),
        Builtin::Days360 => whole(bond_days(date(last)?) - bond_days(date(first)?)),
        Builtin::Hash => {
            let Value::String(text) = first else { return None };
            let (mut hasher, mut hash) = (Keccak::v256(), [0; 32]);
            hasher.update(text.as_bytes());
            hasher.finalize(&mut hash);
            Some(Value::Id(U256::from_be_bytes(hash)))
        }
    }
}

/// `count` says how many units the number comes to.
fn rounded(number: &Value, places: &Value, count: impl Fn(I256, I256) -> I256) -> Option<Value> {
    let unit = I256::from(10_u8).pow(18 - (magnitude(places) / ONE).as_u32());
    in_range(Type::Number, count(magnitude(number), unit) * unit)
}

fn power(mut base: Value, exponent: i128) -> Option<Value> {
    let mut bits = u128::try_from(exponent / ONE).ok().filter(|_| exponent % ONE == 0)?;
    let mut result = Value::Number(ONE);
    while bits > 0 {
        if bits % 2 == 1 {
            result = apply(Operator::Multiply, &result, &base, Type::Number)?;
        }
        bits /= 2;
        if bits > 0 {
            base = apply(Operator::Multiply, &base, &base, Type::Number)?;
        }
    }
    Some(result)
}

fn date(time: &Value) -> Option<DateTime<Utc>> {
    DateTime::from_timestamp(magnitude(time).as_i64(), 0)
}

/// The days since the year 0, where every month has 30.
fn bond_days(date: DateTime<Utc>) -> i64 {
    360 * i64::from(date.year()) + 30 * i64::from(date.month()) + i64::from(date.day().min(30))
}
