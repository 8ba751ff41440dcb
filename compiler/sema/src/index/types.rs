//! Adds to the index what only the tree can tell: types, kinds and events.

use stipulac_syntax::ast::{File, Name, StatementKind};

use super::{Index, Role, Symbol};
use crate::kinds::Kinds;
use crate::{Kind, declare, infer, kinds};

pub fn add(index: &mut Index, text: &str, file: &File) {
    let ignored = &mut Vec::new();
    let Ok(declarations) = declare::declare(text, file, ignored) else { return };
    let kinds = kinds::infer(&declarations, ignored);
    let types = infer::infer(&declarations, &kinds, ignored);

    let mut values: Vec<_> = declarations.fields.iter().map(|field| field.name).zip(0..).collect();
    let mut assets: Vec<_> = declarations.assets.iter().map(|asset| asset.name).zip(0..).collect();
    for function in &declarations.functions {
        let (heading, signature) = (&function.syntax.heading, &declarations.operations[function.operation.0]);
        values.extend(heading.params.iter().map(|param| param.name).zip(signature.value_slots.clone()));
        assets.extend(heading.assets.iter().map(|param| param.name).zip(signature.asset_slots.clone()));
        let Some(clause) = index.clause_at(function.span.start).map(|at| &mut index.clauses[at]) else { continue };
        function.syntax.body.walk(&mut |statement| {
            if let StatementKind::Event(event) = &statement.kind {
                clause.span.end = clause.span.end.max(statement.span.end);
                clause.events.push((statement.span, event.time.span.to(event.state.span)));
            }
        });
    }
    let definitions = declarations.definitions.iter().map(|(_, definition)| definition.name);
    values.extend(definitions.zip(declarations.first_definition_slot..));
    index.standing = declarations.standing.iter().map(|&(span, standing)| (span, standing.opening)).collect();
    for (name, slot) in values {
        if let Some(symbol) = declared(index, name, &[Role::Field, Role::Parameter, Role::Definition]) {
            symbol.ty = Some(types[slot].0.to_string());
        }
    }
    for (name, slot) in assets {
        if let Some(symbol) = declared(index, name, &[Role::Asset, Role::AssetParameter]) {
            (symbol.ty, symbol.kind) = (Some(kind_text(&kinds, kinds.of(slot))), Some(kinds.of(slot)));
        }
    }
    for symbol in index.symbols.iter_mut().filter(|symbol| symbol.role == Role::Token) {
        symbol.ty = kinds.tokens.iter().find(|(name, _)| name.text == symbol.name).map(|(_, decimals)| {
            decimals.map_or_else(|| "nft".to_owned(), |decimals| format!("erc20 with {decimals} decimals"))
        });
    }
}

/// The symbol of a name in the tree. What is inferred for one whose own declaration was lost could be wrong.
fn declared<'a>(index: &'a mut Index, name: Name, roles: &[Role]) -> Option<&'a mut Symbol> {
    let symbol = index.at(name.span.start)?.symbol;
    Some(&mut index.symbols[symbol]).filter(|symbol| symbol.span == name.span && roles.contains(&symbol.role))
}

fn kind_text(kinds: &Kinds, kind: Kind) -> String {
    match kind {
        Kind::Ether => "ether".to_owned(),
        Kind::Erc20(token) | Kind::Nft(token) => match kinds.tokens[token.0] {
            (name, Some(decimals)) => format!("erc20({}, {decimals})", name.text),
            (name, None) => format!("nft({})", name.text),
        },
    }
}
