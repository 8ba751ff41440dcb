//! Lowers definitions, and keeps what they expand to within bounds.

use std::sync::Arc;

use stipulac_syntax::{Diagnostic, Span, ast};

use super::Lowering;
use crate::shape::Shape;
use crate::{Definition, DefinitionId, Expr, ExprKind};

/// A definition is computed wherever it is read, so a few that each read the last one twice would take for ever.
const MAX_PARTS: usize = 2_000;
/// On a chain each level takes room on a stack, and a deadline that overflowed it would lock the agreement.
const MAX_DEPTH: usize = 100;

/// The first part that passes the test, and where the expression itself reads it: in a definition's name, if in one.
pub fn first_read<'e>(expr: &'e Expr, test: &dyn Fn(&Expr) -> bool) -> Option<(Span, &'e ExprKind)> {
    let (mut found, mut place) = (None, expr.span);
    expr.walk(&mut |part| {
        // A definition's own parts lie elsewhere in the source, and come straight after its name.
        if expr.span.range().contains(&part.span.range().start) {
            place = part.span;
        }
        found = found.or(test(part).then_some((place, &part.kind)));
    });
    found
}

/// Its parts and its depth, once every definition in it is written out.
fn measure(expr: &Expr) -> (usize, usize) {
    let operands: Vec<&Expr> = match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Now | ExprKind::Field(_) | ExprKind::Param(_) | ExprKind::Holding(_) => vec![],
        ExprKind::Defined(_, value) => vec![value],
        ExprKind::Not(inner) | ExprKind::Negate(inner) | ExprKind::Minutes(inner) => vec![inner],
        ExprKind::Chain(first, links) => links.iter().map(|link| &link.operand).chain([&**first]).collect(),
        ExprKind::Compare(_, left, right) => vec![left, right],
        ExprKind::Call(_, all) | ExprKind::All(all) | ExprKind::Any(all) => all.iter().collect(),
    };
    let mut total = (1, 1);
    for operand in operands {
        let (parts, depth) = measure(operand);
        total = (total.0 + parts, total.1.max(depth + 1));
        if total.0 > MAX_PARTS {
            break;
        }
    }
    total
}

impl<'a> Lowering<'a> {
    pub(super) fn define(&mut self, span: Span, written: &ast::Definition<'a>) {
        let slot = self.scope.declarations.first_definition_slot + self.definitions.len();
        let ty = self.types[slot].0;
        // Its type follows from its uses only if it is written as a literal, or as a choice of literals.
        let is_open = |expr: &ast::Expr| expr.as_literal().is_some() || matches!(expr.kind, ast::ExprKind::Call(..));
        let value = match is_open(written.value.bare()) {
            true => self.expect(&written.value, ty, Some(written.name)),
            false => self.value(&written.value),
        };
        let value = value.and_then(|value| self.bounded(written.name, value));
        let name = self.name(written.name, Some(span));
        self.definitions.push(value.map(|value| Definition { name, span, value: Arc::new(value) }));
    }

    fn bounded(&mut self, name: ast::Name, value: Expr) -> Option<Expr> {
        let excess = match measure(&value) {
            (parts, _) if parts > MAX_PARTS => "has more parts than the limit of 2,000",
            (_, depth) if depth > MAX_DEPTH => "is nested deeper than the limit of 100 levels",
            _ => return Some(value),
        };
        self.fail(
            Diagnostic::error("limit", name.span, format!("written out in full, `{}` {excess}", name.text))
                .help("compute a part of it in a function, and keep the result in a field"),
        )
    }

    pub(super) fn defined(&mut self, name: ast::Name, id: DefinitionId, declared: Span) -> Option<(Shape, ExprKind)> {
        let Some(definition) = self.definitions.get(id.0) else {
            let (message, help) = match id.0 == self.definitions.len() {
                true => ("is defined by itself", "keep a running value in a field, and change it in a function"),
                false => ("is defined only further down", "a definition reads only earlier ones, so move it up"),
            };
            let error = Diagnostic::error("misplaced-read", name.span, format!("`{}` {message}", name.text));
            return self.fail(error.related(declared, "it is defined here").help(help));
        };
        let value = definition.as_ref()?.value.clone();
        Some((value.ty.into(), ExprKind::Defined(id, value)))
    }
}
