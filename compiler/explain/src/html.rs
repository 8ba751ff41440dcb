//! A document as one page that needs nothing else, and runs no script.

use stipulac_syntax::Span;

use crate::Diagram;
use crate::document::{Document, Item, Layout, Mark, NOTE_LABEL, Run, point_label, runs};
use crate::escape::xml;

/// Fractions and powers are MathML. The rest of a formula is text, so that it can wrap.
fn inline(text: &str) -> String {
    let element = |layout: Layout| if layout == Layout::Fraction { "mfrac" } else { "msup" };
    let mut depth = 0;
    let each = runs(text).map(|run| match run {
        Run::Plain(text) | Run::Literal(text) if depth > 0 => {
            format!("<mtext>{}</mtext>", xml(text).replace(' ', "\u{a0}"))
        }
        Run::Name(name) if depth > 0 => format!("<mtext class=\"name\">{}</mtext>", xml(name)),
        Run::Plain(text) => xml(text),
        Run::Name(name) => format!("<i>{}</i>", xml(name)),
        Run::Literal(text) => format!("<code>{}</code>", xml(text)),
        Run::Mark(Mark::Open(layout)) => {
            depth += 1;
            format!("{}<{}><mrow>", if depth == 1 { "<math displaystyle=\"true\">" } else { "" }, element(layout))
        }
        Run::Mark(Mark::Between(_)) => "</mrow><mrow>".into(),
        Run::Mark(Mark::Close(layout)) => {
            depth -= 1;
            format!("</mrow></{}>{}", element(layout), if depth == 0 { "</math>" } else { "" })
        }
        Run::Mark(Mark::WhenFlat(_)) => String::new(),
    });
    each.collect()
}

fn words(out: &mut String, label: &str, item: &Item, depth: usize) {
    let label = if label.is_empty() { String::new() } else { format!("<span class=\"label\">{label}</span> ") };
    *out += &format!("<p>{label}{}</p>\n", inline(&item.text));
    if !item.points.is_empty() {
        *out += "<ol>\n";
        for (index, point) in item.points.iter().enumerate() {
            *out += "<li>";
            words(out, &point_label(depth, index), point, depth + 1);
            *out += "</li>\n";
        }
        *out += "</ol>\n";
    }
    out.extend(item.closing.iter().map(|text| format!("<p>{}</p>\n", inline(text))));
    out.extend(item.note.iter().map(|note| format!("<p class=\"note\">{NOTE_LABEL} {}</p>\n", xml(note))));
}

/// The lines of a span, less the indentation of the line on which it starts.
fn excerpt(source: &str, span: Span) -> String {
    let text = source.get(span.range()).unwrap_or_default().trim().replace("\r\n", "\n").replace('\t', "    ");
    let lines: Vec<&str> = text.split(['\n', '\r']).collect();
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let before = source.get(..span.range().start).unwrap_or_default().rsplit(['\n', '\r']).next().unwrap_or_default();
    let shared =
        before.chars().map_while(|c| [(' ', 1), ('\t', 4)].into_iter().find(|it| it.0 == c)).map(|it| it.1).sum();
    lines.iter().map(|line| format!("<span>{}\n</span>", xml(&line[indent(line).min(shared)..]))).collect()
}

impl Document {
    pub fn html(&self, source: &str, diagram: &Diagram) -> String {
        let (title, style) = (xml(&self.title), include_str!("page.css"));
        let mut out = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<header>\n<h1>{title}</h1>\n"
        );
        out += &self.preface_html();
        let picture = diagram.svg().unwrap_or_else(|| "<p>This contract is too large for a diagram.</p>".into());
        out += &format!("</header>\n<figure>\n{picture}</figure>\n");
        out + &self.articles_html(source) + "</body>\n</html>\n"
    }

    pub fn preface_html(&self) -> String {
        let mut out = String::new();
        self.preface.iter().for_each(|item| words(&mut out, "", item, 0));
        out
    }

    /// Paragraph 5.1 is the section with the id `p5.1`, and has its source beside it.
    pub fn articles_html(&self, source: &str) -> String {
        let mut out = String::new();
        for (number, article) in (1..).zip(&self.articles) {
            out += &format!("<article>\n<h2>Article {number}. {}</h2>\n", inline(&article.title));
            for (place, item) in (1..).zip(&article.paragraphs) {
                out += &format!("<section id=\"p{number}.{place}\">\n<div>\n");
                words(&mut out, &format!("{number}.{place}"), item, 0);
                out += "</div>\n";
                out.extend(item.source.map(|span| format!("<pre>{}</pre>\n", excerpt(source, span))));
                out += "</section>\n";
            }
            out += "</article>\n";
        }
        out
    }
}
