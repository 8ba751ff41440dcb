//! A scenario's expressions. They are checked as a contract's are, and see its fields, its assets and `now`.

use stipulac_syntax::ast::{self, ExprKind, Literal, Operator};
use stipulac_syntax::{Diagnostic, Span};

use super::Reader;
use super::call::number_as_text;
use crate::declare::Declarations;
use crate::infer::Types;
use crate::kinds::Kinds;
use crate::scope::Symbol;
use crate::{Contract, Expr, Holder, Type, lower};

/// Stands for every place in the contract's file, at which a diagnostic on a scenario cannot point.
const ELSEWHERE: Span = Span { start: 0, end: 0 };

/// What lowering needs to know of a contract that is already checked.
pub(super) struct Vocabulary<'c> {
    declarations: Declarations<'c>,
    kinds: Kinds<'c>,
    types: Types,
}

impl<'c> Vocabulary<'c> {
    pub fn of(contract: &'c Contract) -> Self {
        let fields = contract.field_ids().map(|id| (&contract[id].name, Symbol::Field(id)));
        let assets = contract.asset_ids().map(|id| (&contract[id].name, Symbol::Holder(Holder::Asset(id))));
        let globals = fields.chain(assets).map(|(name, symbol)| (name.text.as_str(), (symbol, ELSEWHERE))).collect();
        Vocabulary {
            declarations: Declarations { globals, ..Declarations::default() },
            kinds: Kinds::settled(contract.assets.iter().map(|asset| asset.kind)),
            types: contract.fields.iter().map(|field| (field.ty, Some(ELSEWHERE))).collect(),
        }
    }

    fn is_string(&self, expr: &ast::Expr) -> bool {
        let symbol = expr.as_name().and_then(|name| self.declarations.globals.get(name.text));
        matches!(symbol, Some((Symbol::Field(field), _)) if self.types[field.0].0 == Type::String)
    }

    /// A number that is compared with a string field is its text, as it was when it was given.
    fn read_numbers_as_text(&self, expr: &mut ast::Expr) {
        match &mut expr.kind {
            ExprKind::Group(inner) | ExprKind::Not(inner) => self.read_numbers_as_text(inner),
            ExprKind::All(operands) | ExprKind::Any(operands) => {
                operands.iter_mut().for_each(|operand| self.read_numbers_as_text(operand));
            }
            ExprKind::Compare(_, left, right) => {
                let (field, other) = if self.is_string(left) { (left, right) } else { (right, left) };
                if let Some(text) = other.as_literal().and_then(number_as_text).filter(|_| self.is_string(field)) {
                    other.kind = ExprKind::Literal(Literal::String(text.into()));
                }
            }
            _ => {}
        }
    }
}

impl Reader<'_> {
    pub(super) fn expression(&mut self, mut expr: ast::Expr, ty: Type) -> Option<Expr> {
        let contract = self.contract;
        let names =
            contract.fields.iter().map(|field| &field.name).chain(contract.assets.iter().map(|each| &each.name));
        let mut is_known = true;
        expr.walk(&mut |part| match part.kind {
            ExprKind::Name(text) if !self.vocabulary.declarations.globals.contains_key(text) => {
                let names = names.clone().map(|name| name.text.as_str());
                self.find(ast::Name { text, span: part.span }, "a field or an asset of this contract", "", names);
                is_known = false;
            }
            _ => {}
        });
        if !is_known {
            return None;
        }
        self.vocabulary.read_numbers_as_text(&mut expr);
        let Vocabulary { declarations, kinds, types } = &self.vocabulary;
        let mut found = Vec::new();
        let lowered = lower::expression(declarations, kinds, types, &expr, ty, &mut found);
        found.iter_mut().for_each(|diagnostic| diagnostic.related.retain(|label| label.span != ELSEWHERE));
        self.diagnostics.append(&mut found);
        lowered
    }

    /// `wait 1 month + 2 days` ends at `now + 1 month + 2 days`.
    pub(super) fn time_after(&mut self, length: ast::Expr) -> Option<Expr> {
        let span = length.span;
        let links = match length.kind {
            ExprKind::Literal(Literal::String(_)) => {
                let error = Diagnostic::error("type-mismatch", span, "expected a duration, but this is a text");
                return self.fail(error.help("write `wait 2 hours`, or `wait until` before a date"));
            }
            ExprKind::Chain(first, links) if matches!(links[0].0, Operator::Add | Operator::Subtract) => {
                [(Operator::Add, *first)].into_iter().chain(links).collect()
            }
            _ => vec![(Operator::Add, length)],
        };
        let now = ast::Expr { span: Span { end: span.start, ..span }, kind: ExprKind::Now };
        self.expression(ast::Expr { span, kind: ExprKind::Chain(now.into(), links.into()) }, Type::Time)
    }
}
