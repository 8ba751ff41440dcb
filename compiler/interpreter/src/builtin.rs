//! The built-in functions on values.

use chrono::{DateTime, Datelike, Utc};
use ethnum::I256;
use stipulac_sema::{Builtin, ONE, Operator, Type, U256, Value};
use tiny_keccak::{Hasher, Keccak};

use crate::Hazard;
use crate::arithmetic::{Computed, apply, in_range, magnitude};

/// The arguments are as the checker leaves them.
pub fn call(builtin: Builtin, arguments: &[Value]) -> Computed {
    let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
    let whole = |number: i64| Ok(Value::Number(i128::from(number) * ONE));
    match builtin {
        Builtin::If => Ok(if *first == Value::Bool(true) { &arguments[1] } else { last }.clone()),
        Builtin::Min => Ok(arguments.iter().fold(first, Ord::min).clone()),
        Builtin::Max => Ok(arguments.iter().fold(first, Ord::max).clone()),
        Builtin::Abs => in_range(first.ty(), magnitude(first).abs()),
        Builtin::Floor => rounded(first, last, |number, unit| number.div_euclid(unit)),
        Builtin::Ceil => rounded(first, last, |number, unit| -(-number).div_euclid(unit)),
        Builtin::Round => rounded(first, last, |number, unit| (2 * number.abs() + unit) / (2 * unit) * number.signum()),
        Builtin::Mod => {
            in_range(Type::Number, magnitude(first).checked_rem(magnitude(last)).ok_or(Hazard::ZeroDivisor)?)
        }
        Builtin::Pow => power(first.clone(), magnitude(last).as_i128()),
        Builtin::Year => whole(date(first)?.year().into()),
        Builtin::Month => whole(date(first)?.month().into()),
        Builtin::Day => whole(date(first)?.day().into()),
        Builtin::Weekday => whole(date(first)?.weekday().number_from_monday().into()),
        Builtin::Days360 => whole(bond_days(date(last)?) - bond_days(date(first)?)),
        Builtin::Hash => {
            let Value::String(text) = first else { unreachable!("the checker allows only a text") };
            let (mut hasher, mut hash) = (Keccak::v256(), [0; 32]);
            hasher.update(text.as_bytes());
            hasher.finalize(&mut hash);
            Ok(Value::Id(U256::from_be_bytes(hash)))
        }
    }
}

/// `count` says how many units the number comes to.
fn rounded(number: &Value, places: &Value, count: impl Fn(I256, I256) -> I256) -> Computed {
    let unit = I256::from(10_u8).pow(18 - (magnitude(places) / ONE).as_u32());
    in_range(Type::Number, count(magnitude(number), unit) * unit)
}

fn power(mut base: Value, exponent: i128) -> Computed {
    let mut bits = u128::try_from(exponent / ONE).ok().filter(|_| exponent % ONE == 0).ok_or(Hazard::BadPower)?;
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
    Ok(result)
}

fn date(time: &Value) -> Result<DateTime<Utc>, Hazard> {
    DateTime::from_timestamp(magnitude(time).as_i64(), 0).ok_or(Hazard::OutOfRange)
}

/// The days since the year 0, where every month has 30.
fn bond_days(date: DateTime<Utc>) -> i64 {
    360 * i64::from(date.year()) + 30 * i64::from(date.month()) + i64::from(date.day().min(30))
}
