//! Numbered articles, whatever their format.
//!
//! Within a text, control characters set off names and literals. What users wrote has none left, and so cannot.

use stipulac_syntax::Span;

use crate::escape::visible;

const NAME: char = '\u{1}';
const LITERAL: char = '\u{2}';

pub(crate) const NOTE_LABEL: &str = "Author’s note, which binds nobody:";

pub struct Document {
    pub(crate) title: String,
    pub(crate) preface: Vec<Item>,
    pub(crate) articles: Vec<Article>,
}

pub(crate) struct Article {
    pub title: String,
    pub paragraphs: Vec<Item>,
}

/// A paragraph, or a point within one.
#[derive(Default)]
pub(crate) struct Item {
    pub text: String,
    pub points: Vec<Item>,
    /// What follows the points.
    pub closing: Vec<String>,
    /// The author's `///` comment, on one line.
    pub note: Option<String>,
    /// What it words.
    pub source: Option<Span>,
}

impl Item {
    pub fn new(text: impl Into<String>) -> Self {
        Item { text: text.into(), ..Item::default() }
    }

    /// Punctuates the points as parts of one sentence.
    pub fn listing(text: impl Into<String>, mut points: Vec<Item>) -> Self {
        let count = points.len();
        for (index, point) in points.iter_mut().enumerate() {
            point.end_with(if index + 1 == count { '.' } else { ';' });
        }
        Item { points, ..Item::new(text) }
    }

    fn end_with(&mut self, mark: char) {
        match self.points.last_mut() {
            Some(last) => last.end_with(mark),
            None => {
                self.text.truncate(self.text.trim_end_matches(['.', ';']).len());
                self.text.push(mark);
            }
        }
    }

    pub fn noted(self, doc: &Option<String>) -> Self {
        let note = doc.as_ref().map(|doc| visible(&doc.split_whitespace().collect::<Vec<_>>().join(" ")));
        Item { note: note.filter(|note| !note.is_empty()), ..self }
    }

    pub fn at(self, source: Span) -> Self {
        Item { source: Some(source), ..self }
    }
}

impl Document {
    /// The place of each clause, event and statement that the text words.
    pub fn sources(&self) -> Vec<Span> {
        let mut left: Vec<&Item> = self.articles.iter().flat_map(|article| &article.paragraphs).collect();
        let mut spans = Vec::new();
        while let Some(item) = left.pop() {
            spans.extend(item.source);
            left.extend(&item.points);
        }
        spans
    }
}

/// Marks a name that the author chose.
pub(crate) fn name(text: &str) -> String {
    format!("{NAME}{}{NAME}", visible(text))
}

/// Marks what must be shown character for character.
pub(crate) fn literal(text: &str) -> String {
    format!("{LITERAL}{}{LITERAL}", visible(text))
}

pub(crate) enum Run<'a> {
    Plain(&'a str),
    Name(&'a str),
    Literal(&'a str),
}

pub(crate) fn runs(text: &str) -> impl Iterator<Item = Run<'_>> {
    text.split_inclusive([NAME, LITERAL]).enumerate().map(|(index, piece)| {
        let inner = piece.trim_end_matches([NAME, LITERAL]);
        match index % 2 {
            0 => Run::Plain(inner),
            _ if piece.ends_with(NAME) => Run::Name(inner),
            _ => Run::Literal(inner),
        }
    })
}

/// `(a)`, `(b)`, … and at the next depth `(1)`, `(2)`, …
pub(crate) fn point_label(depth: usize, index: usize) -> String {
    fn letters(index: usize) -> String {
        let before = if index < 26 { String::new() } else { letters(index / 26 - 1) };
        format!("{before}{}", char::from(b'a' + (index % 26) as u8))
    }
    format!("({})", if depth.is_multiple_of(2) { letters(index) } else { (index + 1).to_string() })
}
