//! Passes a source's tokens on to a document, each in its one spelling and with the comments before it.

use std::borrow::Cow;

use super::layout::{Comment, Document, Gap, Piece, Start, closes};
use crate::Span;
use crate::lexer::{Lexed, unquote};
use crate::token::{Kind, Token};

pub struct Cursor<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    spans: Vec<Span>,
    at: usize,
    /// The comments before this one are in the document.
    placed: usize,
    gap: Gap,
    keeps_blank: bool,
    group: usize,
    pub depth: usize,
    document: Document<'a>,
}

fn start_of(text: &str, offset: u32) -> Start {
    let before = &text[..offset as usize];
    let earlier = before.trim_end_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    match before[earlier.len()..].matches('\n').count() {
        0 if !earlier.is_empty() => Start::Inline,
        0 | 1 => Start::NewLine,
        _ => Start::BlankLine,
    }
}

fn spelling(token: Token, source: &str) -> Cow<'_, str> {
    let text = token.text(source);
    match token.kind {
        Kind::Send => "->".into(),
        Kind::Move => "-o".into(),
        Kind::Then => "=>".into(),
        Kind::Schedule => ">>".into(),
        Kind::Star => "*".into(),
        Kind::NotEqual => "!=".into(),
        Kind::LessOrEqual => "<=".into(),
        Kind::GreaterOrEqual => ">=".into(),
        Kind::Number => text.replace(',', ".").into(),
        Kind::State => format!("@{}", text[1..].trim_start()).into(),
        Kind::String => {
            format!("\"{}\"", unquote(text).replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n")).into()
        }
        _ => text.into(),
    }
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, Lexed { mut tokens, comments: spans, .. }: Lexed) -> Self {
        if let Some(end) = tokens.last_mut() {
            end.span = Span::new(text.len(), text.len());
        }
        let comments =
            spans.iter().map(|span| Comment { text: &text[span.range()], start: start_of(text, span.start) });
        let document = Document { comments: comments.collect(), ..Document::default() };
        Cursor {
            text,
            tokens,
            spans,
            at: 0,
            placed: 0,
            gap: Gap::Line,
            keeps_blank: false,
            group: 0,
            depth: 0,
            document,
        }
    }

    pub fn finish(mut self) -> Document<'a> {
        self.apart(Gap::Line).token();
        self.document
    }

    pub fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    pub fn is_at(&self, kind: Kind) -> bool {
        self.peek().kind == kind
    }

    pub fn is_at_text(&self, text: &str) -> bool {
        self.peek().text(self.text) == text
    }

    /// Whether the next token is the one just before `inner`.
    pub fn opens(&self, inner: Span) -> bool {
        self.tokens[self.at + 1].span.start == inner.start
    }

    /// Sets the gap before the next piece, which otherwise touches the last.
    pub fn gap(&mut self, gap: Gap) -> &mut Self {
        (self.gap, self.keeps_blank) = (gap, false);
        self
    }

    /// A gap in which the author's blank line stays.
    pub fn apart(&mut self, gap: Gap) -> &mut Self {
        (self.gap, self.keeps_blank) = (gap, true);
        self
    }

    pub fn space(&mut self) -> &mut Self {
        self.gap(Gap::Space)
    }

    /// Starts a group at the next piece.
    pub fn begin_group(&mut self) -> usize {
        let start = self.document.pieces.len();
        self.document.groups.push(start..start);
        self.document.groups.len() - 1
    }

    pub fn end_group(&mut self, group: usize) {
        self.document.groups[group].end = self.document.pieces.len();
    }

    /// Says which group the next gap breaks with.
    pub fn within(&mut self, group: usize) -> &mut Self {
        self.group = group;
        self
    }

    pub fn token(&mut self) -> &mut Self {
        self.token_as(spelling(self.peek(), self.text))
    }

    pub fn token_as(&mut self, text: impl Into<Cow<'a, str>>) -> &mut Self {
        let text = text.into();
        let end = self.comments_before(self.at);
        let mut start = start_of(self.text, self.peek().span.start);
        let mut own = end;
        if !closes(&text) {
            let earliest = self.at.checked_sub(1).map_or(0, |last| self.comments_before(last)).max(self.placed);
            while own > earliest && start == Start::Inline {
                own -= 1;
                start = self.document.comments[own].start;
            }
        }
        self.at += 1;
        self.push(text, own, end - own, start)
    }

    /// A comment between an operand and an operator on one line stays with the operand.
    pub fn operator(&mut self) -> &mut Self {
        if self.waiting().iter().any(Comment::starts_line) {
            return self.token();
        }
        let (text, end) = (spelling(self.peek(), self.text), self.comments_before(self.at));
        self.at += 1;
        self.push(text, end, 0, Start::Inline)
    }

    /// Adds what the source lacks, ahead of any comments.
    pub fn insert(&mut self, text: &'a str) -> &mut Self {
        self.push(text.into(), self.placed, 0, Start::Inline)
    }

    /// Adds what the source lacks, past the comments that trail the last token.
    pub fn append(&mut self, text: &'a str) -> &mut Self {
        self.push(text.into(), self.placed + self.trailing().len(), 0, Start::Inline)
    }

    /// Adds a comma that leaves the last item's comments with it.
    pub fn append_comma(&mut self) -> &mut Self {
        if self.trailing().iter().any(Comment::ends_line) { self.insert(",") } else { self.append(",") }
    }

    /// A comma that comments have pushed onto a new line moves up to its item.
    pub fn comma(&mut self) -> &mut Self {
        if self.waiting().iter().any(Comment::breaks_line) && self.skip() { self.insert(",") } else { self.token() }
    }

    /// Leaves out the next token, unless that could turn a `///` comment into the documentation of something else.
    pub fn skip(&mut self) -> bool {
        let (from, to) = (self.comments_before(self.at), self.comments_before(self.at + 1));
        let since = self.at.checked_sub(1).map_or(0, |last| self.comments_before(last)).max(self.placed);
        let has_slashes = |comments: &[Comment], starts_line: bool| {
            comments.iter().any(|each| each.text.starts_with("///") && each.starts_line() == starts_line)
        };
        let comments = &self.document.comments;
        let is_needed = has_slashes(&comments[since..from], true)
            || (from > self.placed && has_slashes(&comments[from..to], false));
        self.at += usize::from(!is_needed);
        !is_needed
    }

    /// Leaves out an empty pair of brackets, unless a `///` comment is beside one of them.
    pub fn skip_pair(&mut self) -> bool {
        let beside = &self.document.comments[self.placed..self.comments_before(self.at + 2)];
        let is_needed = beside.iter().any(|each| each.text.starts_with("///"));
        self.at += if is_needed { 0 } else { 2 };
        !is_needed
    }

    fn comments_before(&self, token: usize) -> usize {
        self.spans.partition_point(|span| span.start < self.tokens[token].span.start)
    }

    fn waiting(&self) -> &[Comment<'a>] {
        &self.document.comments[self.placed..self.comments_before(self.at)]
    }

    fn trailing(&self) -> &[Comment<'a>] {
        let waiting = self.waiting();
        &waiting[..waiting.iter().take_while(|each| !each.starts_line()).count()]
    }

    fn push(&mut self, text: Cow<'a, str>, own: usize, leading: usize, start: Start) -> &mut Self {
        let Cursor { gap, keeps_blank, group, depth, placed, .. } = *self;
        self.document.pieces.push(Piece {
            gap,
            keeps_blank,
            group,
            depth,
            comments: placed..own,
            leading,
            start,
            text,
        });
        self.placed = own + leading;
        self.gap(Gap::Touch)
    }
}
