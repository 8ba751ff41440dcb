//! An open file, and what is known of its latest text. Nothing is worked out until it is asked for.

use std::cell::OnceCell;

use lsp_types::{Location, Position, Range, TextDocumentContentChangeEvent, TextEdit, Uri};
use stipulac_sema::index::Index;
use stipulac_syntax::{Diagnostic, Span};

use super::positions::Positions;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub is_diagnosed: bool,
    /// As the editor has it.
    written: String,
    decoded: OnceCell<Decoded>,
}

/// The text as the compiler reads it: without a byte-order mark, and with line feeds for all line endings.
struct Decoded {
    text: String,
    positions: Positions,
    diagnostics: OnceCell<Vec<Diagnostic>>,
    index: OnceCell<Index>,
}

impl Document {
    pub fn new(uri: Uri, version: i32, written: String) -> Self {
        Document { uri, version, is_diagnosed: false, written, decoded: OnceCell::new() }
    }

    pub fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            match range.map(|range| Positions::new(&self.written, 0).span(&self.written, range)) {
                Some(span) => self.written.replace_range(span.range(), &text),
                None => self.written = text,
            }
        }
        (self.version, self.is_diagnosed, self.decoded) = (version, false, OnceCell::new());
    }

    fn decoded(&self) -> &Decoded {
        self.decoded.get_or_init(|| {
            let (text, diagnostics) = match stipulac_syntax::decode(self.written.as_bytes()) {
                Ok(text) => (text, OnceCell::new()),
                Err(error) => (String::new(), vec![*error].into()),
            };
            let positions = Positions::new(&text, self.written.starts_with('\u{FEFF}').into());
            Decoded { text, positions, diagnostics, index: OnceCell::new() }
        })
    }

    pub fn text(&self) -> &str {
        &self.decoded().text
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.decoded().diagnostics.get_or_init(|| stipulac_sema::check(self.text()).diagnostics)
    }

    pub fn index(&self) -> &Index {
        self.decoded().index.get_or_init(|| Index::new(self.text()))
    }

    pub fn offset(&self, position: Position) -> Option<u32> {
        self.decoded().positions.offset(self.text(), position)
    }

    pub fn range(&self, span: Span) -> Range {
        self.decoded().positions.range(span)
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    /// New lines end as the file's first line does.
    pub fn edit(&self, span: Span, replacement: &str) -> TextEdit {
        let ending = || match self.written.find(['\r', '\n']).map(|at| &self.written.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        let text = if replacement.contains('\n') { replacement.replace('\n', ending()) } else { replacement.into() };
        TextEdit::new(self.range(span), text)
    }
}
