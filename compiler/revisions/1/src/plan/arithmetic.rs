//! Single arithmetic operations, and whether they can fail.

use stipulac_sema::{Expr, ExprKind, Link, ONE, Operator, Type, Value};

/// One link of a chain, with what is known of the operand on its left.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub link: &'a Link,
    pub left_type: Type,
    pub left_literal: Option<i128>,
}

impl<'a> Step<'a> {
    pub fn all(first: &'a Expr, links: &'a [Link]) -> impl Iterator<Item = Step<'a>> {
        links.iter().enumerate().map(move |(index, link)| match index {
            0 => Step { link, left_type: first.ty, left_literal: number_literal(first) },
            _ => Step { link, left_type: links[index - 1].ty, left_literal: None },
        })
    }

    pub fn right_literal(&self) -> Option<i128> {
        number_literal(&self.link.operand)
    }

    pub fn can_fail(&self) -> bool {
        let shrinks = |factor: i128| -ONE < factor && factor <= ONE;
        match self.link.operator {
            Operator::Subtract => !(self.left_type == Type::Time && self.link.operand.ty == Type::Time),
            Operator::Multiply => {
                !(self.left_literal.is_some_and(shrinks) || self.right_literal().is_some_and(shrinks))
            }
            Operator::Divide => self.right_literal().is_none_or(|divisor| (-ONE..ONE).contains(&divisor)),
            Operator::Share | Operator::Per => unreachable!("{}", crate::older::LATER_FORM),
            Operator::Add | Operator::Join | Operator::AddMonths | Operator::SubtractMonths => true,
        }
    }
}

fn number_literal(expr: &Expr) -> Option<i128> {
    match expr.kind {
        ExprKind::Literal(Value::Number(number)) => Some(number),
        _ => None,
    }
}
