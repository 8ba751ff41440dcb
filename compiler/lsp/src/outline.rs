//! The outline of a contract: its names, its functions and their events.

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind};
use stipulac_sema::index::Role;
use stipulac_syntax::Span;

use super::document::Document;

pub fn outline(document: &Document, is_nested: bool) -> DocumentSymbolResponse {
    let tree = tree(document);
    if is_nested {
        return DocumentSymbolResponse::Nested(tree);
    }
    let mut flat = Vec::new();
    flatten(document, tree, None, &mut flat);
    DocumentSymbolResponse::Flat(flat)
}

fn tree(document: &Document) -> Vec<DocumentSymbol> {
    let (index, text) = (document.index(), document.text());
    #[allow(deprecated, reason = "the struct cannot be built without its `deprecated` field")]
    let entry = |name: String, kind: SymbolKind, whole: Span, selected: Span| DocumentSymbol {
        name,
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: document.range(whole),
        selection_range: document.range(selected),
        children: None,
    };
    let one_line = |span: Span| text[span.range()].split_whitespace().collect::<Vec<_>>().join(" ");
    let mut entries = Vec::new();
    for symbol in &index.symbols {
        let kind = match symbol.role {
            Role::Party => SymbolKind::OBJECT,
            Role::Asset => SymbolKind::VARIABLE,
            Role::Field => SymbolKind::FIELD,
            Role::Definition => SymbolKind::CONSTANT,
            _ => continue,
        };
        let detail = symbol.ty.clone().or_else(|| Some(symbol.role.noun().to_owned()));
        entries.push(DocumentSymbol { detail, ..entry(symbol.label(), kind, symbol.span, symbol.span) });
    }
    for clause in &index.clauses {
        let Some(name) = clause.name else { continue };
        let who = one_line(Span { end: name.span.start, ..clause.span });
        let events = clause.events.iter().map(|&(whole, head)| entry(one_line(head), SymbolKind::EVENT, whole, head));
        entries.push(DocumentSymbol {
            detail: Some(who.trim_end_matches([':', ' ']).to_owned()),
            children: Some(events.collect()),
            ..entry(one_line(name.span), SymbolKind::FUNCTION, clause.span, name.span)
        });
    }
    entries.extend(index.standing.iter().map(|&(whole, head)| entry(one_line(head), SymbolKind::EVENT, whole, head)));
    entries.sort_by_key(|entry| entry.range.start);
    match index.symbols.iter().find(|symbol| symbol.role == Role::Contract) {
        Some(contract) => {
            let whole = entry(contract.label(), SymbolKind::CLASS, index.span, contract.span);
            vec![DocumentSymbol { children: Some(entries), ..whole }]
        }
        None => entries,
    }
}

fn flatten(document: &Document, entries: Vec<DocumentSymbol>, parent: Option<&str>, flat: &mut Vec<SymbolInformation>) {
    for DocumentSymbol { name, kind, range, children, .. } in entries {
        #[allow(deprecated, reason = "the struct cannot be built without its `deprecated` field")]
        flat.push(SymbolInformation {
            name: name.clone(),
            kind,
            tags: None,
            deprecated: None,
            location: Location::new(document.uri.clone(), range),
            container_name: parent.map(str::to_owned),
        });
        flatten(document, children.unwrap_or_default(), Some(&name), flat);
    }
}
