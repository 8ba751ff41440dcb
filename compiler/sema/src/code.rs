//! The statements and expressions of a checked contract.
//!
//! Long sums and `else if` chains are lists, so a tree is only as deep as its source is nested.

use std::sync::Arc;

use stipulac_syntax::Span;
pub use stipulac_syntax::ast::Comparison;

use crate::{AssetId, Builtin, DefinitionId, EventId, FieldId, PartyId, Type, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementKind {
    /// `value -> targets`. The value is computed once. `_` is spelled out as every party.
    Send {
        value: Expr,
        targets: Vec<Target>,
    },
    /// `uses(nft, user) -> targets`, or `use_once`. One code is issued; it is a string.
    Grant {
        nft: Holder,
        user: Option<PartyId>,
        once: bool,
        targets: Vec<Target>,
    },
    /// `amount -o from, to`. No amount means all that `from` holds, and an NFT never has one.
    Move {
        amount: Option<Expr>,
        from: Holder,
        to: Receiver,
    },
    /// The block of the first true condition runs, or else `otherwise`.
    If {
        arms: Vec<(Expr, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Schedule {
        time: Expr,
        event: EventId,
    },
}

/// Where a value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Field(FieldId),
    /// By its place among the clause's value parameters.
    Param(usize),
    Party(PartyId),
}

/// What holds an asset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Holder {
    Asset(AssetId),
    /// By its place among the clause's asset parameters.
    Param(usize),
}

/// Where an asset goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Receiver {
    Holder(Holder),
    Party(PartyId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub span: Span,
    pub ty: Type,
    pub kind: ExprKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// Already read as the type that its place needs.
    Literal(Value),
    Now,
    Field(FieldId),
    Param(usize),
    /// A balance (a number), or an NFT's id, which is 0 when the holder is empty.
    Holding(Holder),
    /// A definition with its value, so that whatever walks an expression sees all that it reads.
    Defined(DefinitionId, Arc<Expr>),
    Call(Builtin, Vec<Expr>),
    Not(Box<Expr>),
    /// Of a number or a duration.
    Negate(Box<Expr>),
    /// A number of minutes as a duration, rounded toward zero.
    Minutes(Box<Expr>),
    /// A first operand and at least one link, folded from the left.
    Chain(Box<Expr>, Vec<Link>),
    /// Both sides have one type. Only numbers, times and durations are ordered.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// `&&` over two or more operands.
    All(Vec<Expr>),
    /// `||` over two or more operands.
    Any(Vec<Expr>),
}

/// One step of a chain: `… operator operand`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub operator: Operator,
    pub operand: Expr,
    /// The type of the chain up to and including this link.
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// Two numbers, two durations, or a time and a duration in either order.
    Add,
    /// Two numbers, two durations, two times, or a time and a duration.
    Subtract,
    /// Two numbers, or a duration and a number in either order.
    Multiply,
    /// Two numbers, two durations, or a duration by a number.
    Divide,
    /// A duration and a number in either order, where the next link is `Per`. The product is neither rounded nor checked.
    Share,
    /// Divides the product before it by a duration, which gives a number.
    Per,
    /// Two strings.
    Join,
    /// A time and a number of calendar months, which must turn out whole. A year is 12.
    AddMonths,
    SubtractMonths,
}

impl Statement {
    /// Visits each statement of a block in source order, inside `if`s too. An event's block is not entered.
    pub fn walk<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
        for statement in block {
            visit(statement);
            if let StatementKind::If { arms, otherwise } = &statement.kind {
                for (_, block) in arms {
                    Self::walk(block, visit);
                }
                Self::walk(otherwise, visit);
            }
        }
    }

    /// The fields that this statement itself assigns.
    pub fn assigned(&self) -> impl Iterator<Item = FieldId> {
        let targets = match &self.kind {
            StatementKind::Send { targets, .. } | StatementKind::Grant { targets, .. } => targets.as_slice(),
            _ => &[],
        };
        targets.iter().filter_map(|target| if let Target::Field(field) = target { Some(*field) } else { None })
    }

    /// Whether this statement itself can change the value of an expression.
    pub fn affects(&self, expr: &Expr) -> bool {
        expr.has(|part| match (&part.kind, &self.kind) {
            (ExprKind::Field(field), _) => self.assigned().any(|assigned| assigned == *field),
            (ExprKind::Holding(holder), StatementKind::Move { from, to, .. }) => {
                from == holder || *to == Receiver::Holder(*holder)
            }
            _ => false,
        })
    }

    /// The expressions of this statement itself, without those of its blocks.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Send { value, .. } => vec![value],
            StatementKind::Grant { .. } => Vec::new(),
            StatementKind::Move { amount, .. } => amount.iter().collect(),
            StatementKind::If { arms, .. } => arms.iter().map(|(condition, _)| condition).collect(),
            StatementKind::Schedule { time, .. } => vec![time],
        }
    }
}

impl Expr {
    /// Visits this expression, then each one inside it from left to right.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Literal(_) | ExprKind::Now | ExprKind::Field(_) | ExprKind::Param(_) | ExprKind::Holding(_) => {}
            ExprKind::Not(inner) | ExprKind::Negate(inner) | ExprKind::Minutes(inner) => inner.walk(visit),
            ExprKind::Defined(_, value) => value.walk(visit),
            ExprKind::Chain(first, links) => {
                first.walk(visit);
                links.iter().for_each(|link| link.operand.walk(visit));
            }
            ExprKind::Compare(_, left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            ExprKind::Call(_, operands) | ExprKind::All(operands) | ExprKind::Any(operands) => {
                operands.iter().for_each(|each| each.walk(visit));
            }
        }
    }

    /// Whether this expression, or any inside it, passes the test.
    pub fn has(&self, mut test: impl FnMut(&Expr) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found = found || test(part));
        found
    }

    /// The conditions that must all hold for this one to hold.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::All(operands) => operands.iter().flat_map(Expr::conjuncts).collect(),
            _ => vec![self],
        }
    }

    /// For the places of a rounding: the step that it rounds to, as a scaled number.
    pub fn rounding_unit(&self) -> i128 {
        let ExprKind::Literal(Value::Number(places)) = self.kind else { return crate::ONE };
        10_i128.pow(18 - (places / crate::ONE) as u32)
    }
}
