//! The diagram as a picture.

use super::layout::{Arc, Frame, Point, lay_out};
use super::{Cause, Diagram, Edge, Shape};
use crate::escape::xml;

const MARGIN: f64 = 16.0;
const LINE_HEIGHT: f64 = 16.0;
const FONT_SIZE: f64 = 12.0;
const WRAP_WIDTH: f64 = 190.0;
/// An arrow's head, before which its line is straight.
const HEAD: f64 = 8.0;
const INK: &str = "#1f2933";

/// The reader's font is not known, so this allows for a wide one.
fn width(text: &str, is_bold: bool) -> f64 {
    let ems = text.chars().map(|c| match c {
        ' ' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' => 0.33,
        'f' | 'r' | 't' | '(' | ')' | '-' => 0.42,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.0,
        'a'..='z' | '0'..='9' | '_' => 0.63,
        _ if c.is_ascii() => 0.8,
        _ => 1.05,
    });
    ems.sum::<f64>() * FONT_SIZE * if is_bold { 1.12 } else { 1.0 }
}

/// The wrapped text of a box. The first of the lines that it was made from is bold.
struct Caption(Vec<(String, bool)>);

impl Caption {
    fn new(lines: &[String]) -> Self {
        let mut wrapped = Vec::new();
        for (index, text) in lines.iter().enumerate() {
            let (is_bold, mut line) = (index == 0, String::new());
            for c in text.chars() {
                line.push(c);
                if c != ' ' && width(&line, is_bold) > WRAP_WIDTH {
                    let rest = line.split_off(line.rfind(' ').map_or(line.len() - c.len_utf8(), |space| space + 1));
                    wrapped.push((std::mem::replace(&mut line, rest), is_bold));
                }
            }
            wrapped.push((line, is_bold));
        }
        Caption(wrapped)
    }

    fn size(&self, padding: Point) -> Point {
        let widest = self.0.iter().map(|(line, is_bold)| width(line.trim_end(), *is_bold)).reduce(f64::max);
        widest.map_or((0.0, 0.0), |widest| (widest + padding.0, self.0.len() as f64 * LINE_HEIGHT + padding.1))
    }

    fn draw(&self, class: &str, Frame { centre: (x, y), size }: Frame, style: &str) -> String {
        let (left, top) = (x - size.0 / 2.0, y - size.1 / 2.0);
        let mut svg = format!(
            r#"<g class="{class}"><rect x="{left:.1}" y="{top:.1}" width="{:.1}" height="{:.1}" {style}/>"#,
            size.0, size.1
        );
        for (index, (line, is_bold)) in self.0.iter().enumerate() {
            let baseline = y + (index as f64 - self.0.len() as f64 / 2.0) * LINE_HEIGHT + FONT_SIZE;
            let weight = if *is_bold { r#" font-weight="bold""# } else { "" };
            svg += &format!(r#"<text x="{x:.1}" y="{baseline:.1}"{weight}>{}</text>"#, xml(line));
        }
        svg + "</g>\n"
    }
}

/// The colours of an edge's line and of its label, and its dashes.
fn look(edge: &Edge) -> (&'static str, &'static str, &'static str) {
    let dashes = if edge.cause == Cause::Deadline { r#" stroke-dasharray="5 3""# } else { "" };
    match edge.cause {
        _ if edge.is_dead => ("#8a9099", "#eceef0", dashes),
        Cause::Call => ("#52606d", "#ffffff", dashes),
        Cause::Deadline => ("#a15c00", "#fff7e8", dashes),
    }
}

/// It ends in a head, or in a cross if the edge is dead.
fn arrow(edge: &Edge, points: &[Point]) -> String {
    let ([first, ..], [.., before, (x, tip)]) = (points, points) else { return String::new() };
    let back = (before.1 - tip).signum();
    let base = tip + back * HEAD;
    let mut bends = points[1..points.len() - 1].to_vec();
    bends.pop_if(|last| (last.1 - tip).abs() <= HEAD);
    let (mut path, mut at) = (format!("M{:.1} {:.1}", first.0, first.1), *first);
    for (x, y) in bends.into_iter().chain([(*x, base)]) {
        let middle = f64::midpoint(at.1, y);
        path += &match (at.0 - x).abs() < 0.05 {
            true => format!("V{y:.1}"),
            false => format!("C{:.1} {middle:.1} {x:.1} {middle:.1} {x:.1} {y:.1}", at.0),
        };
        at = (x, y);
    }
    let ((colour, _, dashes), left, right) = (look(edge), x - HEAD / 2.0, x + HEAD / 2.0);
    let head = match edge.is_dead {
        true => format!("M{left:.1} {base:.1}L{right:.1} {tip:.1}M{right:.1} {base:.1}L{left:.1} {tip:.1}"),
        false => format!("M{left:.1} {base:.1}H{right:.1}L{x:.1} {:.1}Z", tip + back),
    };
    format!(r#"<g stroke="{colour}" stroke-width="1.3"><path d="{path}" fill="none"{dashes}/>"#)
        + &format!("<path d=\"{head}\" fill=\"{colour}\"/></g>\n")
}

impl Diagram {
    /// None if there is too much to draw.
    pub fn svg(&self) -> Option<String> {
        let names: Vec<Caption> = self.nodes.iter().map(|node| Caption::new(&node.lines)).collect();
        let labels: Vec<Caption> = self.edges.iter().map(|edge| Caption::new(&edge.lines)).collect();
        let arc =
            |(edge, label): (&Edge, &Caption)| Arc { from: edge.from, to: edge.to, label: label.size((10.0, 8.0)) };
        let arcs: Vec<Arc> = self.edges.iter().zip(&labels).map(arc).collect();
        let layout = lay_out(&names.iter().map(|name| name.size((44.0, 20.0))).collect::<Vec<_>>(), &arcs)?;

        let legend = self.legend();
        let inner = legend.iter().map(|entry| width(entry, false)).fold(layout.size.0, f64::max);
        let legend_top = layout.size.1 + 2.0 * MARGIN;
        let (across, down) = (inner + 2.0 * MARGIN, legend_top + legend.len() as f64 * LINE_HEIGHT + MARGIN);
        let size = format!(r#"width="{across:.0}" height="{down:.0}""#);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {across:.0} {down:.0}\" role=\"img\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT_SIZE}\" fill=\"{INK}\">\n\
             <title>The states of {}</title>\n<rect {size} fill=\"#ffffff\"/>\n\
             <g transform=\"translate({:.1} {MARGIN})\" text-anchor=\"middle\">\n",
            xml(&self.title),
            (across - layout.size.0) / 2.0
        );
        svg.extend(self.edges.iter().zip(&layout.arcs).map(|(edge, (_, points))| arrow(edge, points)));
        for ((edge, label), (frame, _)) in self.edges.iter().zip(&labels).zip(&layout.arcs) {
            let (colour, fill, dashes) = look(edge);
            let style = format!(r#"fill="{fill}" stroke="{colour}" stroke-width="0.6"{dashes}"#);
            svg.extend((!edge.lines.is_empty()).then(|| label.draw("label", *frame, &style)));
        }
        for ((node, name), frame) in self.nodes.iter().zip(&names).zip(&layout.nodes) {
            let style = match node.shape {
                Shape::Start => r##"rx="18" fill="#eceef0""##,
                Shape::State => r##"rx="10" fill="#dcebfa" stroke="#1d4f82" stroke-width="1.6""##,
                Shape::Frozen => r##"fill="#fde4e1" stroke="#b3261e" stroke-width="3.5""##,
                Shape::Set => r##"rx="10" fill="#ffffff" stroke="#1d4f82" stroke-width="1.6" stroke-dasharray="4 3""##,
            };
            svg += &name.draw("state", *frame, style);
        }
        svg += "</g>\n";
        for (index, entry) in legend.iter().enumerate() {
            let baseline = legend_top + index as f64 * LINE_HEIGHT + FONT_SIZE;
            svg += &format!("<text x=\"{MARGIN}\" y=\"{baseline:.1}\" fill=\"#52606d\">{entry}</text>\n");
        }
        Some(svg + "</svg>\n")
    }
}
