//! Arithmetic in the signs of school. A page sets fractions and powers in two dimensions, and text on one line.

use stipulac_sema::{Builtin, Expr, ExprKind, Link, ONE, Operator, Type, Value};

use super::phrase::Scope;
use crate::document::{Layout, stacked, when_flat};

/// How firmly a piece holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grip {
    Sum,
    Product,
    Fraction,
    Power,
    Atom,
}

struct Piece(String, Grip);

impl Piece {
    /// In brackets unless it holds at least so firmly. A fraction's bar makes them needless, where there is one.
    fn within(self, least: Grip) -> String {
        match self {
            Piece(text, Grip::Fraction) if least <= Grip::Power => when_flat(&text),
            Piece(text, grip) if grip < least => format!("({text})"),
            Piece(text, _) => text,
        }
    }

    /// For a place above or below a line, which needs brackets only in text.
    fn apart(self, least: Grip) -> String {
        if self.1 < least || self.1 == Grip::Fraction { when_flat(&self.0) } else { self.0 }
    }
}

/// One operation reads well in words. Two or more do not.
pub fn is_formula(expr: &Expr) -> bool {
    fn operations(expr: &Expr) -> usize {
        match &expr.kind {
            ExprKind::Chain(first, links) => {
                operations(first) + links.iter().map(|link| 1 + operations(&link.operand)).sum::<usize>()
            }
            ExprKind::Call(Builtin::Pow, operands) => 1 + operands.iter().map(operations).sum::<usize>(),
            ExprKind::Negate(inner) => 1 + operations(inner),
            _ => 0,
        }
    }
    expr.ty != Type::String && operations(expr) > 1
}

impl Scope<'_> {
    pub fn formula(&self, expr: &Expr) -> String {
        self.piece(expr).0
    }

    fn piece(&self, expr: &Expr) -> Piece {
        match &expr.kind {
            ExprKind::Chain(first, links) => links.iter().fold(self.piece(first), |left, link| self.linked(left, link)),
            ExprKind::Call(Builtin::Pow, operands) => {
                let (base, power) =
                    (self.piece(&operands[0]).within(Grip::Atom), self.piece(&operands[1]).apart(Grip::Atom));
                Piece(stacked(Layout::Power, &base, &power), Grip::Power)
            }
            ExprKind::Negate(inner) => Piece(format!("−{}", self.piece(inner).within(Grip::Atom)), Grip::Sum),
            ExprKind::Literal(Value::Number(..0) | Value::Duration(..0)) => Piece(self.value(expr), Grip::Sum),
            _ => Piece(self.operand(expr), Grip::Atom),
        }
    }

    fn linked(&self, left: Piece, link: &Link) -> Piece {
        let right = self.piece(&link.operand);
        let sign = if matches!(link.operator, Operator::Add | Operator::AddMonths) { "+" } else { "−" };
        match link.operator {
            Operator::Multiply | Operator::Share => {
                Piece(format!("{} × {}", left.within(Grip::Product), right.within(Grip::Power)), Grip::Product)
            }
            Operator::Divide | Operator::Per => {
                Piece(stacked(Layout::Fraction, &left.apart(Grip::Product), &right.apart(Grip::Power)), Grip::Fraction)
            }
            Operator::AddMonths | Operator::SubtractMonths => {
                let plural = if link.operand.kind == ExprKind::Literal(Value::Number(ONE)) { "" } else { "s" };
                Piece(format!("{} {sign} {} calendar month{plural}", left.0, right.within(Grip::Atom)), Grip::Sum)
            }
            Operator::Add | Operator::Subtract | Operator::Join => {
                let right = if right.1 == Grip::Sum { right.within(Grip::Product) } else { right.0 };
                Piece(format!("{} {sign} {right}", left.0), Grip::Sum)
            }
        }
    }
}
