//! The syntax tree: a contract as it is written. Parts that could not be read are kept as `Error`s.
//!
//! Sums and `else if` chains are lists, so a tree is only as deep as its source is nested.

use crate::Span;

#[derive(Debug, Default)]
pub struct File<'a> {
    /// From `stipula` to the last brace.
    pub span: Span,
    pub name: Option<Name<'a>>,
    pub items: Vec<Item<'a>>,
}

/// For a state, the span includes the `@` and the text does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug)]
pub struct Item<'a> {
    pub span: Span,
    pub kind: ItemKind<'a>,
}

#[derive(Debug)]
pub enum ItemKind<'a> {
    Assets(Box<[Declaration<'a>]>),
    Fields(Box<[Declaration<'a>]>),
    Init(Name<'a>),
    Agreement(Box<Agreement<'a>>),
    Function(Box<Function<'a>>),
    Standing(Box<Standing<'a>>),
    Definition(Box<Definition<'a>>),
    Transferable(Box<[Name<'a>]>),
    /// Unreadable text, which may have been meant to declare names.
    Error,
}

/// An asset, a field or a parameter.
#[derive(Debug)]
pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub annotation: Option<Box<Annotation<'a>>>,
    /// Only a field has one.
    pub initial: Option<Box<Expr<'a>>>,
}

/// A type or a kind: `number`, `nft(Deeds)`, `erc20(USDC, 6)`.
#[derive(Debug)]
pub struct Annotation<'a> {
    pub span: Span,
    pub word: Name<'a>,
    pub token: Option<Name<'a>>,
    pub decimals: Option<Name<'a>>,
}

#[derive(Debug)]
pub struct Agreement<'a> {
    pub parties: Box<[Name<'a>]>,
    /// The second list of an older spelling, which means nothing.
    pub listed_fields: Option<Box<[Name<'a>]>>,
    pub lines: Vec<AgreementLine<'a>>,
    pub condition: Option<Expr<'a>>,
    pub target: Name<'a>,
}

#[derive(Debug)]
pub struct AgreementLine<'a> {
    pub parties: Box<[Name<'a>]>,
    pub fields: Box<[Name<'a>]>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub heading: Heading<'a>,
    pub body: Block<'a>,
    /// Missing only after a syntax error.
    pub target: Option<Target<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub enum Target<'a> {
    State(Name<'a>),
    Stay,
}

/// `after time >> @State (condition) { … } => target`
#[derive(Debug)]
pub struct Standing<'a> {
    /// From `after` to the last state.
    pub opening: Span,
    pub time: Expr<'a>,
    pub states: Box<[Name<'a>]>,
    pub condition: Option<Expr<'a>>,
    pub body: Block<'a>,
    pub target: Target<'a>,
}

#[derive(Debug)]
pub struct Definition<'a> {
    pub name: Name<'a>,
    pub value: Expr<'a>,
}

#[derive(Debug)]
pub struct Heading<'a> {
    pub span: Span,
    pub states: States<'a>,
    pub callers: Recipients<'a>,
    /// Whether `&` stands between the callers.
    pub is_joint: bool,
    pub name: Name<'a>,
    pub params: Box<[Declaration<'a>]>,
    pub assets: Box<[Declaration<'a>]>,
    pub precondition: Option<Expr<'a>>,
}

#[derive(Debug)]
pub enum States<'a> {
    Any,
    AllBut(Name<'a>),
    Only(Box<[Name<'a>]>),
}

/// Names, or the `_` or `~` that stands for every party.
#[derive(Debug)]
pub enum Recipients<'a> {
    Everyone(Span),
    Named(Box<[Name<'a>]>),
}

impl<'a> Recipients<'a> {
    pub fn names(&self) -> &[Name<'a>] {
        match self {
            Recipients::Everyone(_) => &[],
            Recipients::Named(names) => names,
        }
    }
}

#[derive(Debug)]
pub struct Block<'a> {
    pub span: Span,
    pub statements: Box<[Statement<'a>]>,
}

#[derive(Debug)]
pub struct Statement<'a> {
    pub span: Span,
    pub kind: StatementKind<'a>,
}

#[derive(Debug)]
pub enum StatementKind<'a> {
    Send { value: Expr<'a>, arrow: Span, targets: Recipients<'a> },
    Move { amount: Expr<'a>, arrow: Span, from: Option<Name<'a>>, to: Name<'a> },
    If { arms: Box<[(Expr<'a>, Block<'a>)]>, otherwise: Option<Block<'a>> },
    Event(Box<Event<'a>>),
    Error,
}

#[derive(Debug)]
pub struct Event<'a> {
    pub time: Expr<'a>,
    pub state: Name<'a>,
    pub body: Block<'a>,
    pub target: Target<'a>,
}

#[derive(Debug)]
pub struct Expr<'a> {
    pub span: Span,
    pub kind: ExprKind<'a>,
}

#[derive(Debug)]
pub enum ExprKind<'a> {
    Literal(Literal<'a>),
    Now,
    Name(&'a str),
    Call(Box<Name<'a>>, Box<[Expr<'a>]>),
    Group(Box<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Negate(Box<Expr<'a>>),
    /// Operators of one precedence, which group to the left.
    Chain(Box<Expr<'a>>, Box<[(Operator, Expr<'a>)]>),
    Compare(Comparison, Box<Expr<'a>>, Box<Expr<'a>>),
    All(Box<[Expr<'a>]>),
    Any(Box<[Expr<'a>]>),
    Error,
}

/// A literal as written. Its value depends on the type that its place needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal<'a> {
    /// A minus sign straight before the digits is part of the literal, or the least number could not be written.
    Number {
        negative: bool,
        digits: &'a str,
        unit: Option<Unit>,
    },
    Percent {
        negative: bool,
        digits: &'a str,
    },
    /// With its `0x`.
    Hex(&'a str),
    /// Without its quotes and escapes.
    String(Box<str>),
    Bool(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Second,
    Minute,
    Hour,
    Day,
    Week,
    Month,
    Year,
}

impl Unit {
    pub fn from_word(word: &str) -> Option<Unit> {
        Some(match word {
            "s" | "second" | "seconds" => Unit::Second,
            "m" | "minute" | "minutes" => Unit::Minute,
            "h" | "hour" | "hours" => Unit::Hour,
            "D" | "day" | "days" => Unit::Day,
            "week" | "weeks" => Unit::Week,
            "M" | "month" | "months" => Unit::Month,
            "Y" | "year" | "years" => Unit::Year,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Join,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl<'a> ItemKind<'a> {
    /// Without its heading, a function's parameters are unknown and its body cannot be checked.
    pub(crate) fn function(heading: Option<Heading<'a>>, body: Block<'a>, target: Option<Target<'a>>) -> Self {
        heading.map_or(ItemKind::Error, |heading| ItemKind::Function(Box::new(Function { heading, body, target })))
    }
}

impl<'a> Block<'a> {
    /// Visits each statement in source order, inside `if`s and events too.
    pub fn walk<'b>(&'b self, visit: &mut impl FnMut(&'b Statement<'a>)) {
        for statement in &self.statements {
            visit(statement);
            match &statement.kind {
                StatementKind::If { arms, otherwise } => {
                    arms.iter().map(|(_, block)| block).chain(otherwise).for_each(|block| block.walk(visit));
                }
                StatementKind::Event(event) => event.body.walk(visit),
                _ => {}
            }
        }
    }
}

impl<'a> Expr<'a> {
    /// This expression without the parentheses around it.
    pub fn bare(&self) -> &Self {
        let mut expr = self;
        while let ExprKind::Group(inner) = &expr.kind {
            expr = inner;
        }
        expr
    }

    pub fn as_name(&self) -> Option<Name<'a>> {
        let Expr { span, kind: ExprKind::Name(text) } = *self.bare() else { return None };
        Some(Name { text, span })
    }

    pub fn as_literal(&self) -> Option<&Literal<'a>> {
        let ExprKind::Literal(literal) = &self.bare().kind else { return None };
        Some(literal)
    }

    /// Visits this expression, then each one inside it from left to right.
    pub fn walk<'b>(&'b self, visit: &mut impl FnMut(&'b Self)) {
        visit(self);
        match &self.kind {
            ExprKind::Literal(_) | ExprKind::Now | ExprKind::Name(_) | ExprKind::Error => {}
            ExprKind::Group(inner) | ExprKind::Not(inner) | ExprKind::Negate(inner) => inner.walk(visit),
            ExprKind::Chain(first, links) => {
                first.walk(visit);
                links.iter().for_each(|(_, operand)| operand.walk(visit));
            }
            ExprKind::Compare(_, left, right) => [left, right].iter().for_each(|side| side.walk(visit)),
            ExprKind::Call(_, list) | ExprKind::All(list) | ExprKind::Any(list) => {
                list.iter().for_each(|each| each.walk(visit));
            }
        }
    }

    pub(crate) fn chain(first: Self, links: Vec<(Operator, Self)>) -> Self {
        let Some((_, last)) = links.last() else { return first };
        Expr { span: first.span.to(last.span), kind: ExprKind::Chain(Box::new(first), links.into()) }
    }

    pub(crate) fn list(first: Self, mut rest: Vec<Self>, kind: fn(Box<[Self]>) -> ExprKind<'a>) -> Self {
        let Some(last) = rest.last() else { return first };
        let span = first.span.to(last.span);
        rest.insert(0, first);
        Expr { span, kind: kind(rest.into()) }
    }

    pub(crate) fn negate(sign: Span, operand: Self) -> Self {
        let span = sign.to(operand.span);
        let kind = match operand.kind {
            ExprKind::Literal(Literal::Number { negative: false, digits, unit }) => {
                ExprKind::Literal(Literal::Number { negative: true, digits, unit })
            }
            ExprKind::Literal(Literal::Percent { negative: false, digits }) => {
                ExprKind::Literal(Literal::Percent { negative: true, digits })
            }
            _ => ExprKind::Negate(Box::new(operand)),
        };
        Expr { span, kind }
    }
}
