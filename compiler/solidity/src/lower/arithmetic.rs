//! The operators, as calls of the runtime's, which check each result against the range of its type.

use stipulac_runtime::Helper;
use stipulac_sema::{ONE, Operator, Type, Value};

use crate::plan::Step;
use crate::tree::{self, Expr, Ty};

pub fn operate(step: Step, left: Expr, right: Expr) -> Expr {
    let ty = step.link.ty;
    let whole = small_whole(step.right_literal());
    match step.link.operator {
        Operator::Add if ty == Type::Time && step.left_type == Type::Duration => time(Helper::Later, right, left),
        Operator::Add if ty == Type::Time => time(Helper::Later, left, right),
        Operator::Subtract if ty == Type::Time => time(Helper::Earlier, left, right),
        Operator::Subtract if step.left_type == Type::Time => Expr::call(Helper::Elapsed, [left, right], Ty::AMOUNT),
        Operator::Add => checked(Helper::Add, left, right, ty),
        Operator::Subtract => checked(Helper::Sub, left, right, ty),
        Operator::Multiply => checked(Helper::Mul, left, right, ty),
        Operator::Divide => match whole.filter(|_| !step.can_fail()) {
            Some(divisor) => left.typed(Ty::AMOUNT).binary(tree::Operator::Divide, Expr::number(divisor)),
            None => checked(Helper::Div, left, right, ty),
        },
        Operator::Share | Operator::Per => unreachable!("the two come together, and are one call"),
        Operator::Join => Expr::call(Helper::Join, [left, right], Ty::String),
        Operator::AddMonths => time(Helper::AddMonths, left, whole.map_or_else(|| months(right), Expr::number)),
        Operator::SubtractMonths => {
            let count = whole.map_or_else(|| months(negate(right, Type::Number)), |count| Expr::number(-count));
            time(Helper::AddMonths, left, count)
        }
    }
}

pub fn negate(operand: Expr, ty: Type) -> Expr {
    checked(Helper::Sub, Expr::number(0), operand, ty)
}

pub fn minutes(number: Expr) -> Expr {
    checked(Helper::Mul, number, Expr::value(&Value::Duration(60)), Type::Duration)
}

/// Any duration fits a number, so it is computed as one, and then checked against its own range.
fn checked(function: Helper, left: Expr, right: Expr, ty: Type) -> Expr {
    let number = Expr::call(function, [left, right], Ty::AMOUNT);
    if ty == Type::Duration { Expr::call(Helper::Duration, [number], Ty::AMOUNT) } else { number }
}

fn time(function: Helper, time: Expr, step: Expr) -> Expr {
    Expr::call(function, [time, step], Ty::WORD)
}

fn months(number: Expr) -> Expr {
    Expr::call(Helper::WholeMonths, [number], Ty::AMOUNT)
}

/// The whole number that a literal is, if it is small enough for any integer type of the language.
fn small_whole(literal: Option<i128>) -> Option<i128> {
    literal.filter(|number| number % ONE == 0 && (number / ONE).abs() <= 1_000_000_000).map(|number| number / ONE)
}
