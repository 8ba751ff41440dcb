//! A scenario's expressions. They are checked as a contract's are, and see its fields, assets and definitions, and `now`.

use stipulac_syntax::ast::{self, ExprKind, Literal, Operator};
use stipulac_syntax::{Diagnostic, Span};

use super::Reader;
use super::call::is_measure;
use super::spelling;
use crate::declare::Declarations;
use crate::infer::Types;
use crate::kinds::Kinds;
use crate::scope::Symbol;
use crate::{Contract, Expr, Holder, Type, lower, typed};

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
        let definitions = contract.definition_ids().map(|id| (&contract[id].name, Symbol::Definition(id)));
        let globals = fields.chain(assets).chain(definitions);
        let globals = globals.map(|(name, symbol)| (name.text.as_str(), (symbol, ELSEWHERE))).collect();
        Vocabulary {
            declarations: Declarations {
                globals,
                first_definition_slot: contract.fields.len(),
                ..Declarations::default()
            },
            kinds: Kinds::settled(contract.assets.iter().map(|asset| asset.kind)),
            types: (contract.fields.iter().map(|field| field.ty))
                .chain(contract.definitions.iter().map(|definition| definition.value.ty))
                .map(|ty| (ty, Some(ELSEWHERE)))
                .collect(),
        }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declarations.global(name).is_some()
    }
}

impl Reader<'_> {
    pub(super) fn expression(&mut self, expr: ast::Expr, ty: Type) -> Option<Expr> {
        let respellings = self.respellings(&expr, ty)?;
        let mut expr: ast::Expr = expr;
        spelling::apply(&mut expr, &respellings);
        let contract = self.contract;
        let names =
            contract.fields.iter().map(|field| &field.name).chain(contract.assets.iter().map(|each| &each.name));
        let names = names.chain(contract.definitions.iter().map(|each| &each.name));
        let mut is_known = true;
        expr.walk(&mut |part| match part.kind {
            ExprKind::Name(text) if !self.vocabulary.declares(text) => {
                let names = names.clone().map(|name| name.text.as_str());
                self.find(ast::Name { text, span: part.span }, "a field or an asset of this contract", "", names);
                is_known = false;
            }
            _ => {}
        });
        if !is_known {
            return None;
        }
        let Vocabulary { declarations, kinds, types } = &self.vocabulary;
        let mut found = Vec::new();
        let lowered = lower::expression(declarations, kinds, types, &contract.definitions, (&expr, ty), &mut found);
        found.iter_mut().for_each(|diagnostic| diagnostic.related.retain(|label| label.span != ELSEWHERE));
        self.diagnostics.append(&mut found);
        lowered
    }

    /// `wait 1 month + 2 days` ends at `now + 1 month + 2 days`.
    pub(super) fn time_after(&mut self, length: ast::Expr) -> Option<Expr> {
        let span = length.span;
        let links = match length.kind {
            ExprKind::Literal(Literal::String(ref text)) if is_measure(text) && !typed::resembles_time(text) => {
                if let Err(error) = typed::length(text) {
                    return self.fail(error.at(span));
                }
                vec![(Operator::Add, length)]
            }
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
