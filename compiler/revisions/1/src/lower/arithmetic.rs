//! Operations that can leave their type's range. A call lets them revert; a trial tests them first.

use stipulac_sema::{ExprKind, Operator, Type};

use super::code::{Code, Precedence};
use super::expression::small_whole;
use super::{Failure, Writer};
use crate::plan::Step;
use crate::text::type_name;

impl Writer<'_> {
    pub(super) fn operate(&mut self, step: Step, left: Code, right: Code) -> Code {
        let ty = step.link.ty;
        let (result, tests) = match step.link.operator {
            Operator::Add if ty == Type::Time && step.left_type == Type::Duration => shift(&right, &left, false),
            Operator::Add if ty == Type::Time => shift(&left, &right, false),
            Operator::Subtract if ty == Type::Time => shift(&left, &right, true),
            Operator::Subtract if step.left_type == Type::Time => {
                (Code::call("_elapsed", &[&left, &right]), Vec::new())
            }
            Operator::Add => native(&left, "+", &right, Precedence::Sum, ty),
            Operator::Subtract => native(&left, "-", &right, Precedence::Sum, ty),
            Operator::Multiply => match (small_whole(step.left_literal), small_whole(step.right_literal())) {
                (_, Some(factor)) => native(&left, "*", &whole(factor), Precedence::Product, ty),
                (Some(factor), _) => native(&whole(factor), "*", &right, Precedence::Product, ty),
                _ => scale("_mul", "_product", &left, &right, ty),
            },
            Operator::Divide => match small_whole(step.right_literal()) {
                Some(divisor) if divisor != 0 => native(&left, "/", &whole(divisor), Precedence::Product, ty),
                _ => {
                    let (result, mut tests) = scale("_div", "_quotient", &left, &right, ty);
                    if !matches!(step.link.operand.kind, ExprKind::Literal(_)) || right.text == "0" {
                        tests.insert(0, format!("{} == 0", right.text));
                    }
                    (result, tests)
                }
            },
            Operator::Share | Operator::Per => unreachable!("{}", crate::older::LATER_FORM),
            Operator::Join => {
                (Code::call("_join", &[&left, &right]), vec![Code::call("_canJoin", &[&left, &right]).opposite_text()])
            }
            Operator::AddMonths | Operator::SubtractMonths => months(step, &left, &right),
        };
        if step.can_fail() { self.tested(result, &tests) } else { result }
    }

    pub(super) fn negate(&mut self, operand: Code, ty: Type) -> Code {
        let operand = self.for_testing(operand, ty);
        self.tested(typed(&operand, ty).prefixed("-"), &[outside(ty, &operand.converted("int256").prefixed("-"))])
    }

    pub(super) fn minutes(&mut self, operand: Code) -> Code {
        let operand = self.for_testing(operand, Type::Number);
        let (result, tests) = scale("_mul", "_product", &Code::literal("1 minutes"), &operand, Type::Duration);
        self.tested(result, &tests)
    }

    fn for_testing(&mut self, operand: Code, ty: Type) -> Code {
        if self.in_trial() { self.repeatable(operand, ty, "value") } else { operand }
    }

    /// `result` fails if one of the `tests` holds, tried in order.
    fn tested(&mut self, result: Code, tests: &[String]) -> Code {
        if self.in_trial() {
            self.locals.note_expression(result.slots + 1);
            self.fail_if(&tests.join(" || "), Failure::Arithmetic);
        }
        Code { can_revert: self.mode == super::Mode::Call, ..result }
    }
}

/// An operation, and the conditions under which it fails.
type Operation = (Code, Vec<String>);

fn whole(number: i128) -> Code {
    Code::literal(number.to_string())
}

fn typed(code: &Code, ty: Type) -> Code {
    if code.is_literal { code.converted(type_name(ty)) } else { code.clone() }
}

fn outside(ty: Type, wide: &Code) -> String {
    let test = match ty {
        Type::Time => "_isTime",
        Type::Duration => "_isDuration",
        _ => "_isNumber",
    };
    Code::call(test, &[wide]).opposite_text()
}

/// Solidity's checked arithmetic on `int128` and `int40` is the language's.
fn native(left: &Code, operator: &str, right: &Code, precedence: Precedence, ty: Type) -> Operation {
    let wide = Code::binary(&left.converted("int256"), operator, right, precedence);
    let left = if right.is_literal { &typed(left, ty) } else { left };
    (Code::binary(left, operator, right, precedence), vec![outside(ty, &wide)])
}

fn scale(for_numbers: &str, wide: &str, left: &Code, right: &Code, ty: Type) -> Operation {
    let wide = Code::call(wide, &[left, right]);
    let result = match ty {
        Type::Duration => Code::call("_duration", &[&wide]),
        _ => Code::call(for_numbers, &[left, right]),
    };
    (result, vec![outside(ty, &wide)])
}

fn shift(time: &Code, duration: &Code, back: bool) -> Operation {
    let signed = if back { &duration.converted("int256").prefixed("-") } else { duration };
    let test = outside(Type::Time, &Code::call("_shifted", &[time, signed]));
    (Code::call(if back { "_earlier" } else { "_later" }, &[time, duration]), vec![test])
}

fn months(step: Step, time: &Code, count: &Code) -> Operation {
    let back = step.link.operator == Operator::SubtractMonths;
    let mut tests = Vec::new();
    let count = match small_whole(step.right_literal()) {
        Some(count) => whole(if back { -count } else { count }),
        None => {
            tests.push(format!("{} % ONE != 0", count.text));
            let count = Code::call("_wholeMonths", &[count]);
            if back { count.prefixed("-") } else { count }
        }
    };
    tests.push(outside(Type::Time, &Code::call("_shiftedMonths", &[time, &count])));
    (Code::call("_addMonths", &[time, &count]), tests)
}
