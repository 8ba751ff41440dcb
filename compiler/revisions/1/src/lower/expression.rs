//! Expressions.
//!
//! Solidity does not say in which order operands are computed. They have no effects, so the order could only decide
//! between two reasons for failing. Hence the check for an unset field is a statement ahead of the expression, and an
//! operand to its left that could revert is computed ahead of that.

use stipulac_sema::{Comparison, Expr, ExprKind, Type, Value};

use super::code::{Code, Precedence};
use super::{Failure, Writer};
use crate::plan::{Place, Step, Variable};
use crate::text::{literal, type_name};

/// An operand that needs more of the stack is computed into a variable first.
const MAX_OPERAND_SLOTS: usize = 2;
/// The most operands of one `&&` or `||` expression. solc recurses over them.
const MAX_OPERANDS: usize = 8;
/// Likewise, the longest operand of one.
const MAX_OPERAND_LENGTH: usize = 400;

impl Writer<'_> {
    /// Writes the statements that must precede the expression, and returns it.
    pub(super) fn expression(&mut self, expr: &Expr) -> Code {
        let code = match &expr.kind {
            ExprKind::Literal(value) => Code::literal(literal(value)),
            ExprKind::Now => Code::atom(&self.now),
            ExprKind::Param(index) => Code::atom(&self.params[*index]),
            ExprKind::Holding(holder) => self.holding(*holder),
            ExprKind::Field(field) => {
                if !self.facts.is_set(self.context, *field) {
                    self.fail_if(&format!("!{}", self.read(Variable::IsSet(*field))), Failure::Unset);
                    self.facts.mark_set(*field);
                }
                Code {
                    is_literal: self.plan.places[field.0] == Place::Constant,
                    ..Code::atom(self.read(Variable::Field(*field)))
                }
            }
            ExprKind::Not(inner) => self.operand(inner).negated(),
            ExprKind::Negate(inner) => {
                let operand = self.operand(inner);
                self.negate(operand, expr.ty)
            }
            ExprKind::Defined(..) | ExprKind::Call(..) => unreachable!("{}", crate::older::LATER_FORM),
            ExprKind::Minutes(inner) => {
                let operand = self.operand(inner);
                self.minutes(operand)
            }
            ExprKind::Chain(first, links) => {
                let mut value = self.expression(first);
                let mut running = None;
                for step in Step::all(first, links) {
                    let (left, right) =
                        self.operands(value, step.left_type, &step.link.operand, &mut running, step.can_fail());
                    value = self.operate(step, left, right);
                }
                value
            }
            ExprKind::Compare(comparison, left, right) => {
                let first = self.expression(left);
                let (first, second) = self.operands(first, left.ty, right, &mut None, false);
                compare(*comparison, left.ty, &first, &second)
            }
            ExprKind::All(operands) => self.short_circuit(operands, "&&", Precedence::And),
            ExprKind::Any(operands) => self.short_circuit(operands, "||", Precedence::Or),
        };
        self.locals.note_expression(code.slots);
        code
    }

    /// An expression to be stored in a variable of its type, which for a time is narrower than `now`.
    pub(super) fn storable(&mut self, expr: &Expr) -> Code {
        let code = self.expression(expr);
        if expr.kind == ExprKind::Now { code.converted("uint40") } else { code }
    }

    /// The same value, as something that can be mentioned again.
    pub(super) fn repeatable(&mut self, code: Code, ty: Type, wanted: &str) -> Code {
        match code.precedence {
            Precedence::Atom => code,
            _ => Code::atom(self.temporary(type_name(ty), wanted, &code.text)),
        }
    }

    fn operand(&mut self, expr: &Expr) -> Code {
        let code = self.expression(expr);
        match code.slots > MAX_OPERAND_SLOTS || code.text.len() > MAX_OPERAND_LENGTH {
            true => self.repeatable(code, expr.ty, "value"),
            false => code,
        }
    }

    /// Adds the right operand to a left one. A chain keeps what it has so far in `running`, if it must.
    fn operands(
        &mut self,
        left: Code,
        left_type: Type,
        right: &Expr,
        running: &mut Option<(Type, String)>,
        can_fail: bool,
    ) -> (Code, Code) {
        // A trial mentions the operands twice: in its test, and in the operation.
        let repeated = can_fail && self.in_trial();
        let (lines, right) = self.aside(|this| {
            let code = this.operand(right);
            if repeated { this.repeatable(code, right.ty, "value") } else { code }
        });
        let must_precede = left.can_revert && !lines.is_empty();
        let keep = left.precedence != Precedence::Atom && (repeated || must_precede || left.slots > MAX_OPERAND_SLOTS);
        let left = if keep { self.accumulate(&left, left_type, running) } else { left };
        self.lines.extend(lines);
        (left, right)
    }

    fn accumulate(&mut self, code: &Code, ty: Type, running: &mut Option<(Type, String)>) -> Code {
        let name = match running.take() {
            Some((held, name)) if held == ty => {
                if name != code.text {
                    self.line(format!("{name} = {};", code.text));
                }
                name
            }
            _ => self.temporary(type_name(ty), if ty == Type::Bool { "holds" } else { "value" }, &code.text),
        };
        *running = Some((ty, name.clone()));
        Code::atom(name)
    }

    fn short_circuit(&mut self, operands: &[Expr], operator: &str, precedence: Precedence) -> Code {
        let mut value = self.operand(&operands[0]);
        // What is learnt from a later operand holds only if that one is reached.
        let certain = self.facts.clone();
        let (mut running, mut joined) = (None, 1);
        for operand in &operands[1..] {
            let (mut lines, next) = self.aside(|this| this.operand(operand));
            if !lines.is_empty() || joined == MAX_OPERANDS {
                value = self.accumulate(&value, Type::Bool, &mut running);
                joined = 1;
            }
            if lines.is_empty() {
                value = Code::binary(&value, operator, &next, precedence);
                joined += 1;
            } else {
                lines.push(format!("{} = {};", value.text, next.text));
                let undecided = if precedence == Precedence::And { value.text.clone() } else { value.opposite_text() };
                self.block(&format!("if ({undecided}) "), lines);
            }
        }
        self.facts = certain;
        value
    }
}

fn compare(comparison: Comparison, ty: Type, left: &Code, right: &Code) -> Code {
    let (operator, opposite) = match comparison {
        Comparison::Equal => ("==", "!="),
        Comparison::NotEqual => ("!=", "=="),
        Comparison::Less => ("<", ">="),
        Comparison::LessOrEqual => ("<=", ">"),
        Comparison::Greater => (">", "<="),
        Comparison::GreaterOrEqual => (">=", "<"),
    };
    if ty == Type::String {
        let same = Code::call("_same", &[left, right]);
        return if comparison == Comparison::Equal { same } else { same.negated() };
    }
    // Two literals of opposite signs have no common type.
    let left = match left.is_literal && right.is_literal && matches!(ty, Type::Number | Type::Duration) {
        true => &left.converted(type_name(ty)),
        false => left,
    };
    let opposite = Code::binary(left, opposite, right, Precedence::Comparison).text;
    Code { opposite: Some(opposite), ..Code::binary(left, operator, right, Precedence::Comparison) }
}

/// The whole number that a literal is, if it is small enough for any integer type of the language.
pub(super) fn small_whole(expr_literal: Option<i128>) -> Option<i128> {
    let one = stipulac_sema::ONE;
    expr_literal.filter(|number| number % one == 0 && (number / one).abs() <= 1_000_000_000).map(|number| number / one)
}

pub(super) fn zero() -> Code {
    Code::literal(literal(&Value::Number(0)))
}
