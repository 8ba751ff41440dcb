//! The operators on values.

use chrono::{DateTime, Months};
use ethnum::I256;
use stipulac_sema::{Comparison, MAX_DURATION, MAX_STRING_BYTES, MAX_TIME, MIN_DURATION, ONE, Operator, Type, Value};

use crate::Hazard;

pub type Computed = Result<Value, Hazard>;

/// A number's scaled digits, or the seconds of a time or a duration.
pub fn magnitude(value: &Value) -> I256 {
    match *value {
        Value::Number(scaled) => scaled.into(),
        Value::Time(seconds) | Value::Duration(seconds) => seconds.into(),
        _ => unreachable!("the checker allows arithmetic only on numbers, times and durations"),
    }
}

/// A result outside its type's range fails.
pub fn in_range(ty: Type, magnitude: I256) -> Computed {
    let within =
        |least: i64, most: i64| i64::try_from(magnitude).ok().filter(|seconds| (least..=most).contains(seconds));
    let value = match ty {
        Type::Time => within(0, MAX_TIME).map(Value::Time),
        Type::Duration => within(MIN_DURATION, MAX_DURATION).map(Value::Duration),
        _ => i128::try_from(magnitude).ok().map(Value::Number),
    };
    value.ok_or(Hazard::OutOfRange)
}

/// `ty` is the type of the result. Integer division rounds toward zero, as the language does.
pub fn apply(operator: Operator, left: &Value, right: &Value, ty: Type) -> Computed {
    if let (Value::String(left), Value::String(right)) = (left, right) {
        let fits = left.len() + right.len() <= MAX_STRING_BYTES;
        return fits.then(|| Value::String(format!("{left}{right}"))).ok_or(Hazard::OutOfRange);
    }
    let (left, right, one) = (magnitude(left), magnitude(right), I256::from(ONE));
    let step = |months: I256| {
        let whole = (months % one == 0).then(|| i64::try_from(months / one).ok()).ok_or(Hazard::SplitMonth)?;
        whole.and_then(|whole| add_months(left.as_i64(), whole)).map(Value::Time).ok_or(Hazard::OutOfRange)
    };
    match operator {
        Operator::Add => in_range(ty, left + right),
        Operator::Subtract => in_range(ty, left - right),
        Operator::Multiply => in_range(ty, left * right / one),
        Operator::Divide => in_range(ty, (left * one).checked_div(right).ok_or(Hazard::ZeroDivisor)?),
        Operator::AddMonths => step(right),
        Operator::SubtractMonths => step(-right),
        Operator::Share | Operator::Per => unreachable!("the two come together, and are computed by `share`"),
        Operator::Join => unreachable!("the checker allows `^` only on strings"),
    }
}

/// A number times a duration, in either order, over a duration. It is rounded once.
pub fn share(one: &Value, other: &Value, whole: &Value) -> Computed {
    in_range(
        Type::Number,
        (magnitude(one) * magnitude(other)).checked_div(magnitude(whole)).ok_or(Hazard::ZeroDivisor)?,
    )
}

pub fn negate(value: &Value) -> Computed {
    in_range(value.ty(), -magnitude(value))
}

pub fn minutes(number: &Value) -> Computed {
    apply(Operator::Multiply, &Value::Duration(60), number, Type::Duration)
}

/// A calendar step. A day past the month's end becomes its last day.
pub fn add_months(time: i64, months: i64) -> Option<i64> {
    let (time, step) = (DateTime::from_timestamp(time, 0)?, Months::new(months.unsigned_abs().try_into().ok()?));
    let moved = if months < 0 { time.checked_sub_months(step) } else { time.checked_add_months(step) };
    Some(moved?.timestamp()).filter(|seconds| (0..=MAX_TIME).contains(seconds))
}

/// Both sides have one type.
pub fn compare(comparison: Comparison, left: &Value, right: &Value) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::Less => left < right,
        Comparison::LessOrEqual => left <= right,
        Comparison::Greater => left > right,
        Comparison::GreaterOrEqual => left >= right,
    }
}
