//! Converts between byte offsets and the protocol's positions: lines, and columns in UTF-16 units.

use lsp_types::{Position, Range};
use stipulac_syntax::Span;

pub struct Positions {
    /// Each line, without its ending.
    lines: Vec<Span>,
    /// For each character that is not ASCII, where it ends in bytes and in UTF-16 units.
    wide: Vec<(u32, u32)>,
    /// The columns that the editor has before the text: one if a byte-order mark was taken off.
    margin: u32,
}

impl Positions {
    pub fn new(text: &str, margin: u32) -> Self {
        let (mut lines, mut wide, mut start, mut surplus) = (Vec::new(), Vec::new(), 0, 0);
        for (at, c) in text.char_indices() {
            if c == '\n' || c == '\r' {
                // The line feed of a CRLF lies before the start of the next line.
                if at >= start {
                    lines.push(Span::new(start, at));
                    start = at + if text[at..].starts_with("\r\n") { 2 } else { 1 };
                }
            } else if !c.is_ascii() {
                surplus += c.len_utf8() - c.len_utf16();
                let end = at + c.len_utf8();
                wide.push((end as u32, (end - surplus) as u32));
            }
        }
        lines.push(Span::new(start, text.len()));
        Positions { lines, wide, margin }
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// None past the last line. A column past a line's end means that end, and one inside a character its start.
    pub fn offset(&self, text: &str, position: Position) -> Option<u32> {
        let line = self.lines.get(position.line as usize)?;
        let mut left = position.character.saturating_sub(self.margin_of(position.line as usize)) as usize;
        for (at, c) in text[line.range()].char_indices() {
            let Some(rest) = left.checked_sub(c.len_utf16()) else { return Some(line.start + at as u32) };
            left = rest;
        }
        Some(line.end)
    }

    /// The ends are put in order, and kept within the text.
    pub fn span(&self, text: &str, range: Range) -> Span {
        let [one, other] = [range.start, range.end].map(|end| self.offset(text, end).unwrap_or(text.len() as u32));
        Span { start: one.min(other), end: one.max(other) }
    }

    fn position(&self, offset: u32) -> Position {
        let line = self.lines.partition_point(|line| line.start <= offset) - 1;
        let Span { start, end } = self.lines[line];
        Position::new(line as u32, self.units(offset.min(end)) - self.units(start) + self.margin_of(line))
    }

    fn units(&self, offset: u32) -> u32 {
        let before = &self.wide[..self.wide.partition_point(|&(end, _)| end <= offset)];
        before.last().map_or(offset, |&(bytes, units)| units + (offset - bytes))
    }

    fn margin_of(&self, line: usize) -> u32 {
        if line == 0 { self.margin } else { 0 }
    }
}
