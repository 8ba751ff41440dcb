//! A document as Markdown that also reads well in a terminal.

use crate::document::{Document, Item, Layout, Mark, NOTE_LABEL, Run, point_label, runs};

/// No user's text starts a line, and no link is defined, so this is all that could be taken for markup.
fn escaped(text: &str) -> String {
    let each = text.char_indices().map(|(at, c)| {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let is_markup = match c {
            '(' => before.ends_with(']'),
            '_' => !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)),
            _ => "\\`*<>&|~$#{}".contains(c),
        };
        if is_markup { format!("\\{c}") } else { c.into() }
    });
    each.collect()
}

fn inline(text: &str) -> String {
    let each = runs(text).map(|run| match run {
        Run::Plain(text) => escaped(text),
        Run::Name(name) => format!("*{}*", escaped(name)),
        Run::Literal(text) => {
            let fence = "`".repeat(1 + text.split(|c| c != '`').map(str::len).max().unwrap_or(0));
            format!("{fence}{text}{fence}")
        }
        Run::Mark(Mark::Between(Layout::Fraction)) => " ÷ ".into(),
        Run::Mark(Mark::Between(Layout::Power)) => " ^ ".into(),
        Run::Mark(Mark::WhenFlat(bracket)) => bracket.into(),
        Run::Mark(Mark::Open(_) | Mark::Close(_)) => String::new(),
    });
    each.collect()
}

fn points(out: &mut String, item: &Item, depth: usize) {
    let indent = "  ".repeat(depth);
    for (index, point) in item.points.iter().enumerate() {
        *out += &format!("{indent}- {} {}\n", point_label(depth, index), inline(&point.text));
        out.extend(point.note.iter().map(|note| format!("{indent}  > {NOTE_LABEL} {}\n", escaped(note))));
        points(out, point, depth + 1);
    }
}

fn paragraph(out: &mut String, number: &str, item: &Item) {
    *out += &format!("\n{number}{}\n", inline(&item.text));
    if !item.points.is_empty() {
        out.push('\n');
        points(out, item, 0);
    }
    out.extend(item.closing.iter().map(|text| format!("\n{}\n", inline(text))));
    out.extend(item.note.iter().map(|note| format!("\n> {NOTE_LABEL} {}\n", escaped(note))));
}

impl Document {
    pub fn markdown(&self) -> String {
        let mut out = format!("# {}\n", escaped(&self.title));
        self.preface.iter().for_each(|item| paragraph(&mut out, "", item));
        for (number, article) in (1..).zip(&self.articles) {
            out += &format!("\n## Article {number}. {}\n", inline(&article.title));
            for (place, item) in (1..).zip(&article.paragraphs) {
                paragraph(&mut out, &format!("**{number}.{place}** "), item);
            }
        }
        out
    }
}
