//! The diagram for programs that lay it out themselves. Nodes go by number, so no name can be taken for a keyword.

use super::{Cause, Diagram, Shape};

/// Mermaid reads Markdown, HTML, icons and directives even between quotes, so only what is surely plain stays.
fn mermaid_label(lines: &[impl AsRef<str>]) -> String {
    let escaped = |line: &str| {
        let each = line.char_indices().map(|(at, c)| {
            let (before, after) = (&line[..at], &line[at + c.len_utf8()..]);
            let is_plain = match c {
                ' ' => !before.ends_with("direction"),
                ':' => after.starts_with(' '),
                '.' => after.chars().next().is_none_or(|next| next.is_ascii_digit()),
                '_' => before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric),
                _ => c.is_alphanumeric() && c != 'ﬂ' || ",+=()−×÷≠≤≥…".contains(c),
            };
            if is_plain { c.into() } else { format!("#{};", u32::from(c)) }
        });
        each.collect::<String>()
    };
    format!("\"{}\"", lines.iter().map(|line| escaped(line.as_ref())).collect::<Vec<_>>().join("<br>"))
}

fn dot_label(lines: &[impl AsRef<str>]) -> String {
    let escaped = |line: &str| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(|line| escaped(line.as_ref())).collect::<Vec<_>>().join("\\n"))
}

impl Diagram {
    pub fn mermaid(&self) -> String {
        let mut text = String::from("flowchart TD\n");
        for (index, node) in self.nodes.iter().enumerate() {
            let (open, close, style) = match node.shape {
                Shape::Start => ("([", "])", None),
                Shape::State => ("(", ")", None),
                Shape::Frozen => ("[[", "]]", Some("stroke:#b3261e,stroke-width:3px")),
                Shape::Set => ("(", ")", Some("stroke-dasharray:4 3")),
            };
            text += &format!("    s{index}{open}{}{close}\n", mermaid_label(&node.lines));
            text.extend(style.map(|style| format!("    style s{index} {style}\n")));
        }
        for (index, edge) in self.edges.iter().enumerate() {
            let line = if edge.cause == Cause::Deadline { "-.-" } else { "--" };
            let head = if edge.is_dead { 'x' } else { '>' };
            if edge.from == edge.to {
                // Mermaid leaves no room for the label of a loop, so here the label is a node.
                let (state, label) = (edge.from, mermaid_label(&edge.lines));
                let out = if edge.cause == Cause::Deadline { "-.-" } else { "---" };
                text += &format!("    s{state} {out} e{index}[{label}] {line}{head} s{state}\n");
                text += &format!("    style e{index} fill:none,stroke:none\n");
                continue;
            }
            let label = if edge.lines.is_empty() { String::new() } else { format!("|{}|", mermaid_label(&edge.lines)) };
            text += &format!("    s{} {line}{head}{label} s{}\n", edge.from, edge.to);
        }
        text + &format!("    legend[{}]\n    style legend fill:none,stroke:none\n", mermaid_label(&self.legend()))
    }

    pub fn dot(&self) -> String {
        let mut text = format!("digraph {} {{\n", dot_label(&[&self.title]));
        text += &format!("    graph [fontname=Helvetica, fontsize=11, label={}];\n", dot_label(&self.legend()));
        text += "    node [fontname=Helvetica, shape=box, style=rounded];\n";
        text += "    edge [fontname=Helvetica, fontsize=11];\n";
        for (index, node) in self.nodes.iter().enumerate() {
            let style = match node.shape {
                Shape::Start => ", shape=plaintext",
                Shape::State => "",
                Shape::Frozen => ", peripheries=2, color=firebrick",
                Shape::Set => ", style=\"rounded,dashed\"",
            };
            text += &format!("    s{index} [label={}{style}];\n", dot_label(&node.lines));
        }
        for edge in &self.edges {
            let line = if edge.cause == Cause::Deadline { ", style=dashed" } else { "" };
            let dead = if edge.is_dead { ", arrowhead=tee, color=gray45, fontcolor=gray45" } else { "" };
            text += &format!("    s{} -> s{} [label={}{line}{dead}];\n", edge.from, edge.to, dot_label(&edge.lines));
        }
        text + "}\n"
    }
}
