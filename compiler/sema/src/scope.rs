//! What a name means inside one function.

use std::collections::HashMap;

use stipulac_syntax::Span;
use stipulac_syntax::ast::{self, ExprKind, Name};

use crate::declare::{Declarations, Function, Signature};
use crate::{DefinitionId, FieldId, Holder, PartyId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Party(PartyId),
    Field(FieldId),
    Definition(DefinitionId),
    Param(usize),
    Holder(Holder),
}

impl Symbol {
    pub fn role(self) -> &'static str {
        match self {
            Symbol::Party(_) => "a party",
            Symbol::Field(_) => "a field",
            Symbol::Definition(_) => "a definition",
            Symbol::Param(_) => "a parameter",
            Symbol::Holder(Holder::Asset(_)) => "an asset",
            Symbol::Holder(Holder::Param(_)) => "an asset parameter",
        }
    }

    pub fn is_parameter(self) -> bool {
        matches!(self, Symbol::Param(_) | Symbol::Holder(Holder::Param(_)))
    }
}

/// Each name's meaning, and where it is declared.
pub type Names<'a> = HashMap<&'a str, (Symbol, Span)>;

pub struct Scope<'a> {
    pub declarations: &'a Declarations<'a>,
    function: Option<(&'a ast::Heading<'a>, &'a Signature<'a>)>,
    locals: Names<'a>,
}

impl<'a> Scope<'a> {
    pub fn global(declarations: &'a Declarations<'a>) -> Self {
        Scope { declarations, function: None, locals: Names::new() }
    }

    pub fn of(declarations: &'a Declarations<'a>, function: &Function<'a>) -> Self {
        let function = Some((&function.syntax.heading, &declarations.operations[function.operation.0]));
        let mut scope = Scope { declarations, function, locals: Names::new() };
        for (name, symbol) in scope.parameters() {
            scope.locals.entry(name.text).or_insert((symbol, name.span));
        }
        scope
    }

    pub fn parameters(&self) -> impl Iterator<Item = (Name<'a>, Symbol)> + use<'a> {
        self.function.into_iter().flat_map(|(heading, _)| {
            let values = heading.params.iter().enumerate().map(|(at, param)| (param.name, Symbol::Param(at)));
            let assets = heading.assets.iter().enumerate();
            values.chain(assets.map(|(at, param)| (param.name, Symbol::Holder(Holder::Param(at)))))
        })
    }

    /// Every name in sight.
    pub fn visible(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let Declarations { parties, assets, fields, definitions, .. } = self.declarations;
        let globals = parties.iter().copied().chain(assets.iter().chain(fields).map(|declared| declared.name));
        let globals = globals.chain(definitions.iter().map(|(_, definition)| definition.name));
        self.parameters().map(|(name, _)| name).chain(globals).map(|name| name.text)
    }

    pub fn find(&self, name: &str) -> Option<(Symbol, Span)> {
        self.locals.get(name).copied().or_else(|| self.declarations.global(name))
    }

    pub fn holder(&self, name: &str) -> Option<Holder> {
        let (Symbol::Holder(holder), _) = self.find(name)? else { return None };
        Some(holder)
    }

    pub fn value_slot(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Field(field) => Some(field.0),
            Symbol::Definition(id) => Some(self.declarations.first_definition_slot + id.0),
            Symbol::Param(at) => Some(self.function?.1.value_slots.start + at),
            Symbol::Party(_) | Symbol::Holder(_) => None,
        }
    }

    pub fn asset_slot(&self, holder: Holder) -> usize {
        match holder {
            Holder::Asset(asset) => asset.0,
            Holder::Param(at) => self.function.map_or(0, |(_, signature)| signature.asset_slots.start) + at,
        }
    }

    /// The first two different assets that an amount mentions.
    pub fn mentioned(&self, amount: &ast::Expr<'a>) -> Vec<Name<'a>> {
        let mut found: Vec<Name> = Vec::new();
        amount.walk(&mut |expr| {
            if let ExprKind::Name(text) = expr.kind
                && found.len() < 2
                && found.iter().all(|seen| seen.text != text)
                && self.holder(text).is_some()
            {
                found.push(Name { text, span: expr.span });
            }
        });
        found
    }

    /// The name of a move's source, whether it is written out or is the one asset that the amount mentions.
    pub fn source(&self, amount: &ast::Expr<'a>, from: Option<Name<'a>>) -> Option<Name<'a>> {
        from.or_else(|| <[Name; 1]>::try_from(self.mentioned(amount)).ok().map(|[only]| only))
    }
}

/// The arguments of `uses(…)` or `use_once(…)`, and whether it is the second.
pub fn as_grant<'e, 'a>(expr: &'e ast::Expr<'a>) -> Option<(&'e [ast::Expr<'a>], bool)> {
    match &expr.bare().kind {
        ExprKind::Call(name, arguments) if matches!(name.text, "uses" | "use_once") => {
            Some((arguments, name.text == "use_once"))
        }
        _ => None,
    }
}
