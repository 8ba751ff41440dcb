//! Expressions.
//!
//! Solidity does not say in which order operands are computed. They have no effects, so the order could only decide
//! between two reasons for failing. Hence the check for an unset field is a statement ahead of the expression, and an
//! operand to its left that could fail is computed ahead of that.

use stipulac_runtime::Helper;
use stipulac_sema::{self as sema, Comparison, ExprKind, Type};

use super::Writer;
use crate::plan::{Step, Variable};
use crate::tree::{Expr, Failure, Operator, Statement, Ty, stack};

/// The most operands of one `&&` or `||`, and the most nodes in one operand. solc recurses over them.
const MAX_OPERANDS: usize = 8;
const MAX_OPERAND_SIZE: usize = 60;

/// The variable in which a long chain keeps what it has so far.
type Running = Option<Expr>;

/// For a part of an expression, which has no name in the source.
pub(super) fn name_for(ty: Type) -> &'static str {
    match ty {
        Type::Number => "subtotal",
        Type::Bool => "holds",
        Type::String => "text",
        Type::Time => "moment",
        Type::Duration => "span",
        Type::Id => "nft",
    }
}

impl Writer<'_> {
    /// Writes the statements that must precede the expression, and returns it.
    pub(super) fn expression(&mut self, expr: &sema::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Literal(value) => Expr::value(value),
            ExprKind::Now => self.now.clone(),
            ExprKind::Param(index) => self.params[*index].clone(),
            ExprKind::Holding(holder) => self.holding(*holder),
            ExprKind::Field(field) => {
                if !self.facts.is_set(self.context, *field) {
                    self.fail_if(self.plan.stored(Variable::IsSet(*field)).negated(), Failure::Unset);
                    self.facts.mark_set(*field);
                }
                self.plan.field(*field)
            }
            ExprKind::Defined(id, value) => self.defined(*id, value),
            ExprKind::Call(builtin, arguments) => self.builtin(*builtin, arguments, expr.ty),
            ExprKind::Not(inner) => self.operand(inner).negated(),
            ExprKind::Negate(inner) => super::arithmetic::negate(self.operand(inner), expr.ty),
            ExprKind::Minutes(inner) => super::arithmetic::minutes(self.operand(inner)),
            ExprKind::Chain(first, links) => {
                let (mut value, mut running) = (self.expression(first), None);
                let mut steps = Step::all(first, links);
                while let Some(step) = steps.next() {
                    let (left, right) = self.operands((value, step.left_type), &step.link.operand, &mut running);
                    value = match (step.link.operator == sema::Operator::Share).then(|| steps.next()).flatten() {
                        Some(per) => self.share([left, right], &per.link.operand),
                        None => super::arithmetic::operate(step, left, right),
                    };
                }
                value
            }
            ExprKind::Compare(comparison, left, right) => {
                let first = self.expression(left);
                let (first, second) = self.operands((first, left.ty), right, &mut None);
                compare(*comparison, left.ty, first, second)
            }
            ExprKind::All(operands) => self.short_circuit(operands, Operator::And),
            ExprKind::Any(operands) => self.short_circuit(operands, Operator::Or),
        }
    }

    fn share(&mut self, factors: [Expr; 2], period: &sema::Expr) -> Expr {
        let (before, period) = self.aside(|this| this.operand(period));
        let [one, other] = factors.map(|factor| match !before.is_empty() && factor.can_fail() {
            true => self.declare(Ty::AMOUNT, "factor", factor),
            false => factor,
        });
        self.lines.extend(before);
        Expr::call(Helper::Share, [one, other, period], Ty::AMOUNT)
    }

    fn is_too_large(&self, expr: &Expr) -> bool {
        stack::height(expr) > self.operand_height || expr.size() > MAX_OPERAND_SIZE
    }

    /// An expression that is to be part of another.
    pub(super) fn operand(&mut self, expr: &sema::Expr) -> Expr {
        let code = self.expression(expr);
        if self.is_too_large(&code) { self.declare(Ty::wide(expr.ty), name_for(expr.ty), code) } else { code }
    }

    /// Adds the right operand to a left one.
    pub(super) fn operands(
        &mut self,
        (left, ty): (Expr, Type),
        right: &sema::Expr,
        running: &mut Running,
    ) -> (Expr, Expr) {
        let (before, right) = self.aside(|this| this.operand(right));
        let must_precede = !before.is_empty() && left.can_fail();
        let left = if must_precede || self.is_too_large(&left) { self.accumulate(left, ty, running) } else { left };
        self.lines.extend(before);
        (left, right)
    }

    fn accumulate(&mut self, value: Expr, ty: Type, running: &mut Running) -> Expr {
        let variable = match running.take().filter(|variable| variable.ty == Ty::wide(ty)) {
            Some(variable) if variable == value => variable,
            Some(variable) => {
                self.line(Statement::Assign(variable.clone(), value));
                variable
            }
            None => self.declare(Ty::wide(ty), name_for(ty), value),
        };
        running.insert(variable).clone()
    }

    fn short_circuit(&mut self, operands: &[sema::Expr], operator: Operator) -> Expr {
        let mut value = self.operand(&operands[0]);
        // What is learnt from a later operand holds only if that one is reached.
        let certain = self.facts.clone();
        let (mut running, mut joined) = (None, 1);
        for operand in &operands[1..] {
            let (mut before, next) = self.aside(|this| this.operand(operand));
            if !before.is_empty() || joined == MAX_OPERANDS {
                (value, joined) = (self.accumulate(value, Type::Bool, &mut running), 1);
            }
            if before.is_empty() {
                (value, joined) = (value.binary(operator, next), joined + 1);
            } else {
                before.push(Statement::Assign(value.clone(), next));
                let undecided = if operator == Operator::And { value.clone() } else { value.clone().negated() };
                self.line(Statement::when(undecided, before));
            }
        }
        self.facts = certain;
        value
    }
}

fn compare(comparison: Comparison, ty: Type, left: Expr, right: Expr) -> Expr {
    let operator = match comparison {
        Comparison::Equal => Operator::Equal,
        Comparison::NotEqual => Operator::NotEqual,
        Comparison::Less => Operator::Less,
        Comparison::LessOrEqual => Operator::LessOrEqual,
        Comparison::Greater => Operator::Greater,
        Comparison::GreaterOrEqual => Operator::GreaterOrEqual,
    };
    if ty == Type::String {
        let same = Expr::call(Helper::Same, [left, right], Ty::Bool);
        return if operator == Operator::Equal { same } else { same.negated() };
    }
    // Two literals of opposite signs have no common type.
    let left = if right.ty == Ty::Literal { left.typed(Ty::wide(ty)) } else { left };
    left.binary(operator, right)
}
