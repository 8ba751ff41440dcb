//! Numbered articles, whatever their format.
//!
//! Within a text, control characters set off names and literals, and lay formulas out.
//! What users wrote has none left, and so cannot.

use stipulac_syntax::Span;

use crate::Claim;
use crate::escape::visible;

const NAME: char = '\u{1}';
const LITERAL: char = '\u{2}';
const MARKS: [(char, Mark); 8] = [
    ('\u{10}', Mark::Open(Layout::Fraction)),
    ('\u{11}', Mark::Between(Layout::Fraction)),
    ('\u{12}', Mark::Close(Layout::Fraction)),
    ('\u{13}', Mark::Open(Layout::Power)),
    ('\u{14}', Mark::Between(Layout::Power)),
    ('\u{15}', Mark::Close(Layout::Power)),
    ('\u{16}', Mark::WhenFlat('(')),
    ('\u{17}', Mark::WhenFlat(')')),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    Fraction,
    Power,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Open(Layout),
    Between(Layout),
    Close(Layout),
    /// A bracket that is needed only where a formula stands on one line.
    WhenFlat(char),
}

impl Mark {
    fn sign(self) -> String {
        MARKS.iter().filter(|(_, mark)| *mark == self).map(|(sign, _)| sign).collect()
    }
}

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
    pub claims: Vec<Claim>,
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

    pub fn claiming(self, claim: Claim) -> Self {
        Item { claims: vec![claim], ..self }
    }

    pub fn at(self, source: Span) -> Self {
        Item { source: Some(source), ..self }
    }
}

impl Document {
    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.articles.iter().flat_map(|article| &article.paragraphs).flat_map(|item| &item.claims)
    }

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

/// A numerator over a denominator, or a base with its power.
pub(crate) fn stacked(layout: Layout, first: &str, second: &str) -> String {
    let [open, between, close] = [Mark::Open, Mark::Between, Mark::Close].map(|mark| mark(layout).sign());
    format!("{open}{first}{between}{second}{close}")
}

/// In brackets, where the formula stands on one line.
pub(crate) fn when_flat(text: &str) -> String {
    format!("{}{text}{}", Mark::WhenFlat('(').sign(), Mark::WhenFlat(')').sign())
}

pub(crate) enum Run<'a> {
    Plain(&'a str),
    Name(&'a str),
    Literal(&'a str),
    Mark(Mark),
}

pub(crate) fn runs(mut text: &str) -> impl Iterator<Item = Run<'_>> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let (run, length) = match (first, MARKS.iter().find(|(sign, _)| *sign == first)) {
            (_, Some(&(_, mark))) => (Run::Mark(mark), 1),
            (NAME | LITERAL, _) => {
                let inner = text[1..].split_once(first)?.0;
                (if first == NAME { Run::Name(inner) } else { Run::Literal(inner) }, inner.len() + 2)
            }
            _ => {
                let is_special = |c: char| matches!(c, NAME | LITERAL) || MARKS.iter().any(|(sign, _)| *sign == c);
                let plain = text.split(is_special).next()?;
                (Run::Plain(plain), plain.len())
            }
        };
        text = &text[length..];
        Some(run)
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
