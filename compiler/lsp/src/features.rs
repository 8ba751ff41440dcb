//! The answers about a place in a document, and formatting. `None` is the protocol's empty answer.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionResponse, Documentation, GotoDefinitionResponse, Hover,
    HoverContents, Location, MarkupContent, MarkupKind, Position, PrepareRenameResponse, TextEdit, WorkspaceEdit,
};
use stipulac_sema::index::{Completion, Completions, Mention, Role};
use stipulac_syntax::Span;

use super::document::Document;

fn mention(document: &Document, position: Position) -> Option<Mention> {
    document.index().at(document.offset(position)?)
}

pub fn hover(document: &Document, position: Position, reads_markdown: bool) -> Option<Hover> {
    let (span, (line, doc)) = match mention(document, position) {
        Some(mention) => (mention.span, document.index().describe(mention)),
        None => {
            let (builtin, span) = document.index().builtin_at(document.text(), document.offset(position)?)?;
            (span, (builtin.row().form.into(), Some(builtin.row().meaning)))
        }
    };
    let doc = doc.map(|doc| format!("\n\n{doc}")).unwrap_or_default();
    let contents = if reads_markdown {
        // A contract may come from the other party, so its comments make no links, images or HTML.
        let doc = doc.replace('\\', "\\\\").replace('<', "\\<").replace('[', "\\[");
        MarkupContent { kind: MarkupKind::Markdown, value: format!("```stipula\n{line}\n```{doc}") }
    } else {
        MarkupContent { kind: MarkupKind::PlainText, value: line + &doc }
    };
    Some(Hover { contents: HoverContents::Markup(contents), range: Some(document.range(span)) })
}

pub fn definition(document: &Document, position: Position) -> Option<GotoDefinitionResponse> {
    let spans = document.index().declarations(mention(document, position)?.symbol);
    Some(GotoDefinitionResponse::Array(spans.into_iter().map(|span| document.location(span)).collect()))
}

pub fn references(document: &Document, position: Position, with_declarations: bool) -> Option<Vec<Location>> {
    let (index, symbol) = (document.index(), mention(document, position)?.symbol);
    let left_out = if with_declarations { Vec::new() } else { index.declarations(symbol) };
    let spans = index.mentions(symbol).filter(|span| left_out.binary_search(span).is_err());
    Some(spans.map(|span| document.location(span)).collect())
}

pub fn prepare_rename(document: &Document, position: Position) -> Option<PrepareRenameResponse> {
    let span = mention(document, position)?.span;
    let placeholder = document.text()[span.range()].to_owned();
    Some(PrepareRenameResponse::RangeWithPlaceholder { range: document.range(span), placeholder })
}

pub fn rename(document: &Document, position: Position, name: &str) -> Result<WorkspaceEdit, String> {
    let symbol = mention(document, position).ok_or("there is no declared name here to rename")?.symbol;
    let (spans, name) = document.index().rename(document.text(), symbol, name)?;
    let edits = spans.into_iter().map(|span| document.edit(span, name)).collect();
    Ok(WorkspaceEdit::new([(document.uri.clone(), edits)].into()))
}

pub fn complete(document: &Document, position: Position) -> Option<CompletionResponse> {
    let Completions { typed, choices } = document.index().complete(document.text(), document.offset(position)?)?;
    let item = |(rank, choice): (usize, Completion)| {
        let row = if let Completion::Builtin(builtin) = choice { Some(builtin.row()) } else { None };
        let (label, kind, symbol) = match choice {
            Completion::Builtin(builtin) => (builtin.row().name.to_owned(), CompletionItemKind::FUNCTION, None),
            Completion::Keyword(word) => (word.to_owned(), CompletionItemKind::KEYWORD, None),
            Completion::Unit(word) => (word.to_owned(), CompletionItemKind::UNIT, None),
            Completion::Symbol(symbol) => (symbol.label(), icon(symbol.role), Some(symbol)),
        };
        CompletionItem {
            kind: Some(kind),
            detail: symbol
                .map(|symbol| format!("{} {}", symbol.role.noun(), symbol.typed()))
                .or(row.map(|row| format!("{}: {}", row.form, row.meaning))),
            documentation: symbol.and_then(|symbol| symbol.doc.clone()).map(Documentation::String),
            sort_text: Some(format!("{rank:06}")),
            text_edit: Some(document.edit(typed, &label).into()),
            label,
            ..Default::default()
        }
    };
    Some(CompletionResponse::Array(choices.into_iter().enumerate().map(item).collect()))
}

fn icon(role: Role) -> CompletionItemKind {
    match role {
        Role::Contract | Role::Party | Role::Token => CompletionItemKind::CLASS,
        Role::Asset | Role::Parameter | Role::AssetParameter => CompletionItemKind::VARIABLE,
        Role::Field => CompletionItemKind::FIELD,
        Role::Definition => CompletionItemKind::CONSTANT,
        Role::State => CompletionItemKind::ENUM_MEMBER,
        Role::Function => CompletionItemKind::FUNCTION,
    }
}

/// One edit, from the first line that differs to the last. A file that does not parse is left alone.
pub fn format(document: &Document) -> Option<Vec<TextEdit>> {
    let old = document.text();
    let new = stipulac_sema::format(old).ok()?;
    if old == new {
        return Some(Vec::new());
    }
    let start = shared_bytes(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let end = shared_bytes(old[start..].split_inclusive('\n').rev(), new[start..].split_inclusive('\n').rev());
    Some(vec![document.edit(Span::new(start, old.len() - end), &new[start..new.len() - end])])
}

fn shared_bytes<'a>(old: impl Iterator<Item = &'a str>, new: impl Iterator<Item = &'a str>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}
