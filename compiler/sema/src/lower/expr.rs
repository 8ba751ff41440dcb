//! Lowers expressions, reading each literal as the type that its place needs.

use stipulac_syntax::ast::{self, Literal};
use stipulac_syntax::{Diagnostic, Span};

use super::{Lowering, every, misplaced};
use crate::literal::{self, MONTHS_HELP, looks_like_date};
use crate::scope::Symbol;
use crate::shape::{ORDERED, SIGNED, Shape};
use crate::{Comparison, Expr, ExprKind, Type, Value};

/// An expression with its shape. A calendar step is the number that counts its months.
pub(super) type Shaped = (Shape, Expr);

/// What a literal is beside an operator that takes no strings.
pub(super) fn shape_in_arithmetic(literal: &Literal) -> Shape {
    match literal {
        Literal::String(text) if looks_like_date(text) => Shape::Time,
        _ => Shape::of(literal),
    }
}

impl<'a> Lowering<'a> {
    /// Lowers an expression where a type is needed, perhaps because `needed_by` has that type.
    pub(super) fn expect(&mut self, expr: &ast::Expr<'a>, ty: Type, needed_by: Option<ast::Name<'a>>) -> Option<Expr> {
        let found = match expr.as_literal() {
            Some(literal) if fits(literal, ty) => return self.literal(literal, expr.bare().span, ty.into()),
            Some(literal) => Shape::of(literal),
            None => match self.shaped_as(expr, ty)? {
                (shape, lowered) if shape == ty.into() => return Some(lowered),
                (shape, _) => shape,
            },
        };
        self.mismatch(expr, found, ty, needed_by)
    }

    fn shaped_as(&mut self, expr: &ast::Expr<'a>, ty: Type) -> Option<Shaped> {
        if matches!(expr.bare().kind, ast::ExprKind::Call(..)) {
            self.call(expr.bare(), Some(ty))
        } else {
            self.shaped(expr)
        }
    }

    /// Lowers an expression of any type.
    pub(super) fn value(&mut self, expr: &ast::Expr<'a>) -> Option<Expr> {
        match self.shaped(expr)? {
            (Shape::Months, _) => self.fail(stray_months(expr.span)),
            (_, lowered) => Some(lowered),
        }
    }

    pub(super) fn mismatch<T>(
        &mut self,
        expr: &ast::Expr<'a>,
        found: Shape,
        ty: Type,
        needed_by: Option<ast::Name<'a>>,
    ) -> Option<T> {
        if found == Shape::Months {
            return self.fail(stray_months(expr.span));
        }
        let wanted = Shape::from(ty);
        let is_misused = expr.as_name().is_some() && !matches!(ty, Type::Time | Type::Bool);
        let help = if needed_by.is_some() || is_misused {
            "a name keeps one type throughout the contract: change one of the two places, or use another name"
        } else {
            wanted.example()
        };
        let message = match needed_by {
            Some(name) => format!("`{}` holds {wanted}, but this is {found}", name.text),
            None => format!("expected {wanted}, but this is {found}"),
        };
        let error = Diagnostic::error("type-mismatch", expr.span, message).label(format!("this is {found}")).help(help);
        self.fail(self.explain(error, [expr.as_name(), needed_by]))
    }

    /// Points at what gave each name its type.
    pub(super) fn explain(&self, mut error: Diagnostic, names: [Option<ast::Name>; 2]) -> Diagnostic {
        for name in names.into_iter().flatten() {
            let (origin, reason) = match self.scope.find(name.text) {
                Some((Symbol::Holder(holder), declared)) => match self.scope.asset_slot(holder) {
                    slot if self.kinds.is_nft(slot) => (self.kinds.origin(slot), "holds an NFT".to_owned()),
                    _ => (Some(declared), "reads as a balance".to_owned()),
                },
                found => {
                    let Some(slot) = found.and_then(|(symbol, _)| self.scope.value_slot(symbol)) else { continue };
                    (self.types[slot].1, format!("is {}", Shape::from(self.types[slot].0)))
                }
            };
            error = match origin {
                Some(origin) => error.related(origin, format!("`{}` {reason} because of this", name.text)),
                None => error.note(format!("nothing else decides the type of `{}`, so it {reason}", name.text)),
            };
        }
        error
    }

    pub(super) fn literal(&mut self, literal: &Literal, span: Span, shape: Shape) -> Option<Expr> {
        let read = match *literal {
            Literal::Number { negative, digits, unit: Some(unit) } if shape == Shape::Months => {
                literal::months(&literal::signed(negative, digits), unit).map(Value::Number)
            }
            _ => literal::read(literal, shape.ty()),
        };
        let value = match read {
            Ok(value) => value,
            // The lexer has reported the number's separators.
            Err(error) if error.code == "syntax" => return None,
            Err(error) => return self.fail(error.at(span)),
        };
        if let (Literal::Number { unit: None, .. }, Value::Duration(..=-1 | 1..)) = (literal, &value) {
            let unit = if matches!(value, Value::Duration(60 | -60)) { " minute" } else { " minutes" };
            self.diagnostics.push(
                Diagnostic::warning("unitless-time", span, "this number has no unit, so it counts minutes")
                    .label(format!("read as {value}"))
                    .help("write the unit after it: `minutes`, `hours`, `days`, `weeks`")
                    .fix(Span { start: span.end, ..span }, unit),
            );
        }
        Some(Expr { span, ty: value.ty(), kind: ExprKind::Literal(value) })
    }

    pub(super) fn shaped(&mut self, expr: &ast::Expr<'a>) -> Option<Shaped> {
        let (shape, kind) = match &expr.kind {
            ast::ExprKind::Literal(literal) => {
                return Some((Shape::of(literal), self.literal(literal, expr.span, Shape::of(literal))?));
            }
            ast::ExprKind::Group(_) => return self.shaped(expr.bare()),
            ast::ExprKind::Chain(first, links) => return self.chain(first, links),
            ast::ExprKind::Call(..) => return self.call(expr, None),
            ast::ExprKind::Error => return None,
            ast::ExprKind::Now => (Shape::Time, ExprKind::Now),
            ast::ExprKind::Name(text) => self.read(ast::Name { text, span: expr.span })?,
            ast::ExprKind::Not(inner) => (Shape::Bool, ExprKind::Not(self.expect(inner, Type::Bool, None)?.into())),
            ast::ExprKind::Negate(inner) => match self.shaped(inner)? {
                (shape, operand) if SIGNED.contains(&shape) => (shape, ExprKind::Negate(operand.into())),
                (shape, _) => return self.mismatch(inner, shape, Type::Number, None),
            },
            ast::ExprKind::Compare(comparison, left, right) => (Shape::Bool, self.compare(*comparison, left, right)?),
            ast::ExprKind::All(operands) => (Shape::Bool, ExprKind::All(self.conditions(operands)?)),
            ast::ExprKind::Any(operands) => (Shape::Bool, ExprKind::Any(self.conditions(operands)?)),
        };
        Some((shape, Expr { span: expr.span, ty: shape.ty(), kind }))
    }

    fn conditions(&mut self, operands: &[ast::Expr<'a>]) -> Option<Vec<Expr>> {
        every(operands.iter().map(|operand| self.expect(operand, Type::Bool, None)))
    }

    fn read(&mut self, name: ast::Name) -> Option<(Shape, ExprKind)> {
        let advice = || format!("add it to `fields`, or put it in quotes if it is a text: `\"{}\"`", name.text);
        let found @ (symbol, declared) = self.resolve(name, advice)?;
        let kind = match symbol {
            Symbol::Field(field) => ExprKind::Field(field),
            Symbol::Definition(id) => return self.defined(name, id, declared),
            Symbol::Param(at) => ExprKind::Param(at),
            Symbol::Holder(holder) => {
                let shape = if self.kinds.is_nft(self.scope.asset_slot(holder)) { Shape::Id } else { Shape::Number };
                return Some((shape, ExprKind::Holding(holder)));
            }
            Symbol::Party(_) => {
                let help = format!("a party stands after an arrow; for its name as a text, write `\"{}\"`", name.text);
                return self.fail(misplaced("type-mismatch", name, found, "a value").help(help));
            }
        };
        Some((self.types[self.scope.value_slot(symbol)?].0.into(), kind))
    }

    fn compare(&mut self, comparison: Comparison, left: &ast::Expr<'a>, right: &ast::Expr<'a>) -> Option<ExprKind> {
        let is_ordering = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let natural = if is_ordering { shape_in_arithmetic } else { Shape::of };
        let (mut one, mut other) = self.side(left, natural).zip(self.side(right, natural))?;
        one.adapt_to(other.shape);
        other.adapt_to(one.shape);
        let (first, second) = (one.shape, other.shape);
        if first == Shape::Months || second == Shape::Months {
            return self.fail(stray_months(if first == Shape::Months { left.span } else { right.span }));
        }
        if first != second {
            let message = format!("{first} cannot be compared with {second}");
            return self.clash(message, "both sides of a comparison must have one type", &one, &other);
        }
        if is_ordering && !ORDERED.contains(&first) {
            let message = format!("{first} is neither less nor greater than another");
            return self.clash(
                message,
                "only numbers, times and durations have an order: use `==` or `!=`",
                &one,
                &other,
            );
        }
        let (one, other) = self.finish(one).zip(self.finish(other))?;
        Some(ExprKind::Compare(comparison, one.into(), other.into()))
    }
}

/// Whether a literal is written in a way that this type can be.
pub(super) fn fits(literal: &Literal, ty: Type) -> bool {
    let shape = Shape::of(literal);
    let adapts = matches!((shape, ty), (Shape::Number, Type::Duration | Type::Id) | (Shape::String, Type::Time));
    shape == ty.into() || (adapts && !matches!(literal, Literal::Percent { .. }))
}

fn stray_months(span: Span) -> Diagnostic {
    Diagnostic::error("type-mismatch", span, "months and years can only be added to a time, or subtracted from one")
        .note("their length depends on the date, so they are not durations")
        .help(MONTHS_HELP)
}
