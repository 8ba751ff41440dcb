//! Lowers chains of operators: numbers that count minutes, calendar steps, and operands that do not go together.

use stipulac_syntax::ast::{self, Literal};
use stipulac_syntax::{Diagnostic, Edition, Span};

use super::Lowering;
use super::expr::{Shaped, fits, shape_in_arithmetic};
use crate::shape::{Shape, signatures};
use crate::{Expr, ExprKind, Link, ONE, Operator, Type, Value};

/// One side of an operator.
pub(super) struct Side<'e, 'a> {
    pub shape: Shape,
    span: Span,
    name: Option<ast::Name<'a>>,
    content: Content<'e, 'a>,
}

enum Content<'e, 'a> {
    /// Not yet read, because its type depends on the other side.
    Literal(&'e Literal<'a>, Span),
    /// A first operand, and the links that this chain has added to it.
    Lowered(Expr, Vec<Link>),
}

impl Side<'_, '_> {
    /// Has a literal read as the other side's type, if it can be.
    pub fn adapt_to(&mut self, other: Shape) {
        if matches!(self.content, Content::Literal(literal, _) if other != Shape::Months && fits(literal, other.ty())) {
            self.shape = other;
        }
    }

    fn count_minutes_beside(&mut self, other: Shape) {
        if self.shape == Shape::Number && matches!(other, Shape::Time | Shape::Duration) {
            self.adapt_to(Shape::Duration);
        }
    }
}

fn is_one(expr: &Expr) -> bool {
    expr.kind == ExprKind::Literal(Value::Number(ONE))
}

/// If a duration ends in a product, marks that as one to be kept exact. Parentheses around it make no difference.
fn as_share(first: &mut Expr, links: &mut Vec<Link>) -> bool {
    let ends_in_product = |links: &[Link]| links.last().is_some_and(|last| last.operator == Operator::Multiply);
    if let (ExprKind::Chain(start, inner), []) = (&mut first.kind, &links[..])
        && ends_in_product(inner)
    {
        *links = std::mem::take(inner);
        *first = (**start).clone();
    }
    let is_share = ends_in_product(links);
    links.last_mut().filter(|_| is_share).into_iter().for_each(|product| product.operator = Operator::Share);
    is_share
}

impl<'a> Lowering<'a> {
    pub(super) fn side<'e>(&mut self, expr: &'e ast::Expr<'a>, natural: fn(&Literal) -> Shape) -> Option<Side<'e, 'a>> {
        let (shape, content) = match expr.as_literal() {
            Some(literal) => (natural(literal), Content::Literal(literal, expr.bare().span)),
            None => self.shaped(expr).map(|(shape, lowered)| (shape, Content::Lowered(lowered, Vec::new())))?,
        };
        Some(Side { shape, span: expr.span, name: expr.as_name(), content })
    }

    pub(super) fn finish(&mut self, side: Side) -> Option<Expr> {
        match side.content {
            Content::Literal(literal, span) => self.literal(literal, span, side.shape),
            Content::Lowered(first, links) if links.is_empty() => Some(first),
            Content::Lowered(first, mut links) => {
                links.shrink_to_fit();
                Some(Expr { span: side.span, ty: side.shape.ty(), kind: ExprKind::Chain(first.into(), links) })
            }
        }
    }

    pub(super) fn clash<T>(&mut self, message: String, help: &str, left: &Side, right: &Side) -> Option<T> {
        let error = Diagnostic::error("type-mismatch", right.span, message)
            .label(format!("this is {}", right.shape))
            .related(left.span, format!("this is {}", left.shape))
            .help(help);
        self.fail(self.explain(error, [left.name, right.name]))
    }

    pub(super) fn chain(&mut self, first: &ast::Expr<'a>, links: &[(ast::Operator, ast::Expr<'a>)]) -> Option<Shaped> {
        let natural = |operator| if operator == ast::Operator::Join { Shape::of } else { shape_in_arithmetic };
        let mut left = self.side(first, natural(links.first()?.0));
        for (operator, operand) in links {
            let right = self.side(operand, natural(*operator));
            left = left.zip(right).and_then(|(left, right)| self.link(left, *operator, right));
        }
        let whole = left?;
        Some((whole.shape, self.finish(whole)?))
    }

    fn link<'e>(
        &mut self,
        mut left: Side<'e, 'a>,
        written: ast::Operator,
        mut right: Side<'e, 'a>,
    ) -> Option<Side<'e, 'a>> {
        let as_written = [left.shape, right.shape];
        if matches!(written, ast::Operator::Add | ast::Operator::Subtract) {
            left.count_minutes_beside(right.shape);
            right.count_minutes_beside(left.shape);
        }
        let shapes = [left.shape, right.shape];
        let Some(&[.., shape]) = signatures(written).iter().find(|signature| signature[..2] == shapes) else {
            [left.shape, right.shape] = as_written;
            let (message, help) = refusal(written, as_written);
            return self.clash(message, help, &left, &right);
        };
        let span = left.span.to(right.span);
        let operator = match (written, shapes.contains(&Shape::Months)) {
            (ast::Operator::Add, false) => Operator::Add,
            (ast::Operator::Add, true) => Operator::AddMonths,
            (ast::Operator::Subtract, false) => Operator::Subtract,
            (ast::Operator::Subtract, true) => Operator::SubtractMonths,
            (ast::Operator::Multiply, _) => Operator::Multiply,
            (ast::Operator::Divide, _) => Operator::Divide,
            (ast::Operator::Join, _) => Operator::Join,
        };
        if shapes == [Shape::Months, Shape::Time] {
            std::mem::swap(&mut left, &mut right);
        }
        let is_time = shape == Shape::Time;
        let start = match left.content {
            Content::Lowered(first, links) if !(is_time && left.shape == Shape::Number) => Some((first, links)),
            _ => self.operand(left, is_time).map(|first| (first, Vec::new())),
        };
        let ((mut first, mut links), operand) = start.zip(self.operand(right, is_time))?;
        let is_share = written == ast::Operator::Divide && shapes == [Shape::Duration; 2];
        let is_share = is_share && self.parsed.edition != Edition::First && as_share(&mut first, &mut links);
        let operator = if is_share { Operator::Per } else { operator };
        match shape {
            // `n * 1 month` counts just `n` months.
            Shape::Months if is_one(&operand) => {}
            Shape::Months if links.is_empty() && is_one(&first) => first = operand,
            _ => links.push(Link { operator, operand, ty: shape.ty() }),
        }
        Some(Side { shape, span, name: None, content: Content::Lowered(first, links) })
    }

    /// In a sum that is a time, a number counts minutes.
    fn operand(&mut self, side: Side, in_time: bool) -> Option<Expr> {
        let (counts_minutes, span, name) = (in_time && side.shape == Shape::Number, side.span, side.name);
        let lowered = self.finish(side)?;
        if !counts_minutes {
            return Some(lowered);
        }
        let warning = Diagnostic::warning("unitless-time", span, "this is a plain number, so it counts minutes")
            .help("multiply it by a unit, as in `n * 1 day`, or declare a name in it as a duration: `n: duration`");
        self.diagnostics.push(self.explain(warning, [name, None]));
        Some(Expr { span, ty: Type::Duration, kind: ExprKind::Minutes(lowered.into()) })
    }
}

fn refusal(operator: ast::Operator, shapes @ [left, right]: [Shape; 2]) -> (String, &'static str) {
    use ast::Operator::{Add, Divide, Join, Multiply, Subtract};
    let message = match operator {
        Add => format!("{right} cannot be added to {left}"),
        Subtract => format!("{right} cannot be subtracted from {left}"),
        Multiply => format!("{left} cannot be multiplied by {right}"),
        Divide => format!("{left} cannot be divided by {right}"),
        Join => format!("{left} cannot be joined with {right}"),
    };
    let help = match operator {
        Join if shapes == [Shape::Number; 2] => "`^` joins two strings; for a power, write `pow(x, n)`",
        Join => "`^` joins two strings: send other values in a statement of their own",
        _ if shapes.contains(&Shape::Months) => {
            "months and years are added to a time one after the other: `now + 1 year + n * 1 month + 2 days`"
        }
        _ if shapes.contains(&Shape::Id) => "an NFT's id can only be stored, sent, and compared with `==` or `!=`",
        Add if shapes == [Shape::String; 2] => "join strings with `^`",
        Add | Subtract if shapes.contains(&Shape::Duration) && shapes.contains(&Shape::Number) => {
            "give the number a unit by multiplying it: `n * 1 day`"
        }
        Add | Subtract => "`+` and `-` take two numbers, two durations, or a time and a duration",
        Multiply | Divide => "`*` and `/` take two numbers, or a duration and a number",
    };
    (message, help)
}
