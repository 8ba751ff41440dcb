//! Lowers calls of the built-in functions, by their table.

use stipulac_syntax::ast::{self, Literal};
use stipulac_syntax::{Diagnostic, Span};

use super::arithmetic::Side;
use super::expr::{Shaped, shape_in_arithmetic};
use super::{Lowering, every};
use crate::builtin::{BUILTINS, Builtin, Part};
use crate::scope::as_grant;
use crate::shape::Shape;
use crate::{Expr, ExprKind, ONE, Type, Value};

impl<'a> Lowering<'a> {
    /// `wanted` is the type that its place needs, which a date in quotes then has.
    pub(super) fn call(&mut self, call: &ast::Expr<'a>, wanted: Option<Type>) -> Option<Shaped> {
        let ast::ExprKind::Call(name, arguments) = &call.kind else { return None };
        let Some(builtin) = Builtin::named(name.text) else { return self.stray_call(call, **name) };
        self.refuse_tight_commas(arguments)?;
        let row = builtin.row();
        let Some(parts) = row.parts(arguments.len()) else {
            let message = format!("`{}` does not take {}", row.name, counted(arguments.len()));
            let help = format!("`{}` is {}", row.form, row.meaning);
            return self.fail(Diagnostic::error("wrong-arguments", call.span, message).help(help));
        };
        let alike = parts.iter().zip(arguments).filter(|(part, _)| **part == Part::Same).map(|(_, argument)| argument);
        let alike = self.alike(builtin, &alike.collect::<Vec<_>>(), wanted);
        let (same, mut alike) = alike.map(|(shape, all)| (shape, all.into_iter())).unzip();
        let mut lowered = every(parts.iter().zip(arguments).map(|(part, argument)| match *part {
            Part::Is(shape) => self.expect(argument, shape.ty(), None),
            Part::Same => alike.as_mut()?.next(),
            Part::Places => self.places(argument),
        }))?;
        if lowered.len() < row.takes.len() {
            lowered.push(Expr { span: call.span, ty: Type::Number, kind: ExprKind::Literal(Value::Number(0)) });
        }
        let shape = if let Part::Is(shape) = row.gives { shape } else { same? };
        Some((shape, Expr { span: call.span, ty: shape.ty(), kind: ExprKind::Call(builtin, lowered) }))
    }

    /// The arguments that must have one type, and that type.
    fn alike(&mut self, builtin: Builtin, all: &[&ast::Expr<'a>], wanted: Option<Type>) -> Option<(Shape, Vec<Expr>)> {
        let reads_dates = builtin != Builtin::If || wanted == Some(Type::Time);
        let natural = if reads_dates { shape_in_arithmetic } else { Shape::of };
        let mut sides: Vec<Side> = every(all.iter().map(|argument| self.side(argument, natural)))?;
        // A bare number or a text in quotes gives way to any other type.
        let decisive = sides.iter().position(|side| !matches!(side.shape, Shape::Number | Shape::String)).unwrap_or(0);
        let Some(shape) = sides.get(decisive).map(|side| side.shape) else { return Some((Shape::Number, Vec::new())) };
        sides.iter_mut().for_each(|side| side.adapt_to(shape));
        let row = builtin.row();
        if let Some(other) = sides.iter().find(|side| side.shape != shape) {
            let message = format!("`{}` is given both {shape} and {}", row.name, other.shape);
            return self.clash(message, "the values that it chooses from must have one type", &sides[decisive], other);
        }
        if !row.among.contains(&shape) {
            let error = Diagnostic::error("type-mismatch", all[0].span, format!("`{}` cannot take {shape}", row.name));
            return self.fail(error.help(format!("`{}` is {}", row.form, row.meaning)));
        }
        Some((shape, every(sides.into_iter().map(|side| self.finish(side)))?))
    }

    fn places(&mut self, argument: &ast::Expr<'a>) -> Option<Expr> {
        let places = self.expect(argument, Type::Number, None)?;
        match places.kind {
            ExprKind::Literal(Value::Number(count)) if count % ONE == 0 && (0..=18).contains(&(count / ONE)) => {
                Some(places)
            }
            _ => self.fail(
                Diagnostic::error("out-of-range", argument.span, "the places must be written out, from 0 to 18")
                    .help("for cents, write `round(x, 2)`"),
            ),
        }
    }

    /// Elsewhere `1,5` is one and a half. Here it could be two arguments, and a wrong guess would go unnoticed.
    fn refuse_tight_commas(&mut self, arguments: &[ast::Expr<'a>]) -> Option<()> {
        let mut found: Option<(Span, &str)> = None;
        let mut open: Vec<&ast::Expr> = arguments.iter().collect();
        while let Some(expr) = open.pop() {
            match &expr.kind {
                ast::ExprKind::Literal(Literal::Number { digits, .. } | Literal::Percent { digits, .. }) => {
                    found = digits.contains(',').then_some((expr.span, *digits)).or(found);
                }
                ast::ExprKind::Not(inner) | ast::ExprKind::Negate(inner) => open.push(inner),
                ast::ExprKind::Chain(first, links) => open.extend(links.iter().map(|link| &link.1).chain([&**first])),
                ast::ExprKind::Compare(_, left, right) => open.extend([&**left, right]),
                ast::ExprKind::All(all) | ast::ExprKind::Any(all) => open.extend(all),
                _ => {}
            }
        }
        let Some((span, digits)) = found else { return Some(()) };
        self.diagnostics.push(
            Diagnostic::error("ambiguous-number", span, format!("`{digits}` could be one number or two arguments"))
                .help(format!("write `{}` or `{}`", digits.replace(',', "."), digits.replace(',', ", "))),
        );
        None
    }

    fn stray_call(&mut self, call: &ast::Expr, name: ast::Name) -> Option<Shaped> {
        if as_grant(call).is_some() {
            let message = format!("`{}(…)` must be the whole left side of `->`", name.text);
            let help = "store its code in a field first, and use the field here";
            return self.fail(Diagnostic::error("syntax", call.span, message).help(help));
        }
        let error = Diagnostic::error("unknown-name", name.span, format!("there is no built-in `{}(…)`", name.text));
        let nearest = self.suggester.nearest(name.text, BUILTINS.iter().map(|row| row.name));
        self.fail(match nearest.filter(|_| self.scope.find(name.text).is_none()) {
            Some(nearest) => error.help(format!("did you mean `{nearest}`?")).fix(name.span, nearest),
            None => {
                error.help("only the built-in functions take arguments; to multiply, write `*` before the parenthesis")
            }
        })
    }
}

fn counted(arguments: usize) -> String {
    format!("{arguments} argument{}", if arguments == 1 { "" } else { "s" })
}
