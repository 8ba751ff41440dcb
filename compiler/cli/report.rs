//! Shows diagnostics: with their source lines on standard error, or as JSON lines on standard output.

use std::io::{self, IsTerminal};
use std::path::Path;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::termcolor::{BufferWriter, ColorChoice};
use codespan_reporting::term::{self, Config};
use serde_json::{Value, json};
use stipulac_syntax::{Diagnostic, Label, Severity, Span};

use crate::failure::Failure;
use crate::output::{self, printable};
use crate::secrets;

/// A longer line is not quoted: it would fill the screen, once for each of its errors.
const MAX_QUOTED_BYTES: usize = 1_000;

#[derive(Default)]
pub struct Reporter {
    json: bool,
    pub errors: usize,
    pub warnings: usize,
}

impl Reporter {
    pub fn new(json: bool) -> Self {
        Reporter { json, ..Reporter::default() }
    }

    pub fn report(&mut self, path: &Path, text: &str, diagnostics: &[Diagnostic]) -> Result<(), Failure> {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        self.errors += errors;
        self.warnings += diagnostics.len() - errors;
        if diagnostics.is_empty() {
            return Ok(());
        }
        let (file, lines) = (path.to_string_lossy(), Lines::new(text));
        if self.json {
            diagnostics.iter().try_for_each(|each| output::print(&format!("{}\n", to_json(&file, &lines, each))))
        } else {
            show(&file, &lines, diagnostics);
            Ok(())
        }
    }

    /// For a text into which a private key may have been pasted.
    pub fn report_without_keys(
        &mut self,
        path: &Path,
        text: &str,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Result<(), Failure> {
        diagnostics.iter_mut().for_each(secrets::mask_keys_in);
        self.report(path, &secrets::mask_keys(text), &diagnostics)
    }
}

/// Finds lines and columns in a time that does not grow with the length of a line.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
    /// The number of characters before each block of bytes.
    characters: Vec<usize>,
}

impl<'a> Lines<'a> {
    const BLOCK: usize = 256;

    pub fn new(text: &'a str) -> Self {
        let mut characters = vec![0];
        for block in text.as_bytes().chunks(Self::BLOCK) {
            characters.push(characters[characters.len() - 1] + count_characters(block));
        }
        Lines { text, starts: codespan_reporting::files::line_starts(text).collect(), characters }
    }

    /// The line and the column of an offset, counted from 1, the column in characters.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let offset = (offset as usize).min(self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset);
        (line, self.characters_before(offset) - self.characters_before(self.starts[line - 1]) + 1)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / Self::BLOCK;
        self.characters[block] + count_characters(&self.text.as_bytes()[block * Self::BLOCK..offset])
    }

    fn line_around(&self, offset: u32) -> std::ops::Range<usize> {
        let line = self.starts.partition_point(|&start| start <= offset as usize);
        self.starts[line - 1]..self.starts.get(line).map_or(self.text.len(), |next| next - 1)
    }
}

fn count_characters(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

pub fn to_json(file: &str, lines: &Lines, diagnostic: &Diagnostic) -> Value {
    let place = |span: Span, mut object: Value| {
        let ((line, column), (end_line, end_column)) = (lines.position(span.start), lines.position(span.end));
        for (key, number) in [("line", line), ("column", column), ("end_line", end_line), ("end_column", end_column)] {
            object[key] = number.into();
        }
        object
    };
    let related = diagnostic.related.iter().map(|label| place(label.span, json!({ "message": label.message })));
    let object = json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code,
        "message": diagnostic.message,
        "file": file,
        "label": Some(&diagnostic.primary.message).filter(|label| !label.is_empty()),
        "related": related.collect::<Value>(),
        "notes": diagnostic.notes,
        "help": diagnostic.help,
        "fix": diagnostic.fix.as_ref().map(|fix| place(fix.span, json!({ "replacement": fix.replacement }))),
    });
    place(diagnostic.primary.span, object)
}

fn show(name: &str, lines: &Lines, diagnostics: &[Diagnostic]) {
    let file = SimpleFile::new(printable(name), printable(lines.text));
    let stderr = BufferWriter::stderr(if io::stderr().is_terminal() { ColorChoice::Auto } else { ColorChoice::Never });
    let config = Config::default();
    for diagnostic in diagnostics {
        let mut buffer = stderr.buffer();
        let rendered = term::emit_to_write_style(&mut buffer, &config, &file, &to_codespan(name, lines, diagnostic));
        if rendered.is_err() {
            output::status(format_args!("{}: {}", file.name(), printable(&diagnostic.message)));
        } else if stderr.print(&buffer).is_err() {
            return;
        }
    }
}

fn to_codespan(name: &str, lines: &Lines, diagnostic: &Diagnostic) -> codespan::Diagnostic<()> {
    let mut shown = codespan::Diagnostic::new(match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
    });
    shown = shown.with_code(diagnostic.code).with_message(printable(&diagnostic.message));
    let primary = (codespan::LabelStyle::Primary, &diagnostic.primary);
    let related = diagnostic.related.iter().map(|label| (codespan::LabelStyle::Secondary, label));
    for (style, Label { span, message }) in std::iter::once(primary).chain(related) {
        let line = lines.line_around(span.start);
        if lines.text.is_empty() {
            shown.notes.push(format!("in {name}"));
        } else if line.len() > MAX_QUOTED_BYTES {
            let (line, column) = lines.position(span.start);
            shown.notes.push(format!("at {name}:{line}:{column} {message}").trim_end().to_owned());
        } else {
            let is_short = span.range().len().max(lines.line_around(span.end).len()) <= MAX_QUOTED_BYTES;
            let range = if is_short { span.range() } else { span.start as usize..line.end };
            shown.labels.push(codespan::Label::new(style, (), range).with_message(message));
        }
    }
    shown.notes.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    shown.notes.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    shown.notes.iter_mut().for_each(|note| *note = printable(note));
    shown
}
