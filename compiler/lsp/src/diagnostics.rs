//! Diagnostics in the protocol's form, and their quick fixes.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, DiagnosticRelatedInformation,
    DiagnosticSeverity, NumberOrString, WorkspaceEdit,
};
use stipulac_syntax::{Diagnostic, Fix};

use super::document::Document;

pub fn convert(document: &Document, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(Some(diagnostic.primary.message.clone()).filter(|label| !label.is_empty()));
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let related = diagnostic.related.iter().map(|label| DiagnosticRelatedInformation {
        location: document.location(label.span),
        message: label.message.clone(),
    });
    lsp_types::Diagnostic {
        range: document.range(diagnostic.primary.span),
        severity: Some(if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        source: Some("stipulac".to_owned()),
        message: lines.join("\n"),
        related_information: (!diagnostic.related.is_empty()).then(|| related.collect()),
        ..Default::default()
    }
}

pub fn quick_fixes(document: &Document, params: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    if params.context.only.as_ref().is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
        return Vec::new();
    }
    let is_selected = |diagnostic: &&Diagnostic| {
        let range = document.range(diagnostic.primary.span);
        range.start <= params.range.end && params.range.start <= range.end
    };
    let action = |diagnostic: &Diagnostic| {
        let fix = diagnostic.fix.clone().or_else(|| suggestion(document.text(), diagnostic))?;
        let edits = vec![document.edit(fix.span, &fix.replacement)];
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: title(document.text(), diagnostic, &fix),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![convert(document, diagnostic)]),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), edits)].into())),
            is_preferred: Some(diagnostic.fix.is_some()),
            ..Default::default()
        }))
    };
    document.diagnostics().iter().filter(is_selected).filter_map(action).collect()
}

/// The other reading of a name that is valid as it stands, which only its author can choose.
fn suggestion(text: &str, diagnostic: &Diagnostic) -> Option<Fix> {
    let name = match diagnostic.code {
        "similar-states" => &text[diagnostic.related.first()?.span.range()],
        _ => diagnostic.help.as_ref()?.strip_prefix("did you mean `")?.split_once('`')?.0,
    };
    Some(Fix { span: diagnostic.primary.span, replacement: name.to_owned() })
}

fn title(text: &str, diagnostic: &Diagnostic, fix: &Fix) -> String {
    match (&text[fix.span.range()], fix.replacement.trim()) {
        (_, "") => "Delete this character".to_owned(),
        ("", new) if new.starts_with(',') => format!("Declare `{}`", &text[diagnostic.primary.span.range()]),
        ("", new) => format!("Insert `{new}`"),
        (old, new) => format!("Change `{old}` to `{new}`"),
    }
}
