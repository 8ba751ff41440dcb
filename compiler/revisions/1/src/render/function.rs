//! A function as the templates take it, with its header wrapped as `forge fmt` would.

use serde::Serialize;

use crate::runtime::identifiers;

/// The columns that a member of a contract has, after its indentation.
const WIDTH: usize = 116;

#[derive(Serialize)]
pub struct Function {
    /// Each line carries its indentation, and none if it is blank.
    header: Vec<String>,
    body: Vec<String>,
}

pub struct Header {
    /// Up to the opening parenthesis, such as `function pay`.
    pub start: String,
    pub parameters: Vec<String>,
    pub attributes: Vec<&'static str>,
    pub returns: Vec<String>,
}

impl Function {
    pub fn new(doc: Vec<String>, header: &Header, body: Vec<String>) -> Self {
        Self {
            header: indent(doc.into_iter().chain(header.lines())),
            body: indent(indent(body.into_iter().flat_map(braced_if_long))),
        }
    }

    pub fn calls(&self, name: &str) -> bool {
        self.body.iter().any(|line| identifiers(line).any(|word| word == name))
    }
}

/// A guard that is too long for one line, as a block.
fn braced_if_long(line: String) -> Vec<String> {
    let margin = &line[..line.len() - line.trim_start().len()];
    let action = [") revert ", ") return"].into_iter().filter_map(|start| line.rfind(start)).max();
    match action {
        // Within a string, those words would be text.
        Some(end) if line.len() + 4 > WIDTH && line.trim_start().starts_with("if (") && line.ends_with(';') => {
            let (condition, action) = (&line[..=end], &line[end + 2..]);
            match action.contains('"') {
                true => vec![line],
                false => vec![format!("{condition} {{"), format!("{margin}    {action}"), format!("{margin}}}")],
            }
        }
        _ => vec![line],
    }
}

pub fn indent(lines: impl IntoIterator<Item = String>) -> Vec<String> {
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!("    {line}") }).collect()
}

/// `start(a, b)end` on one line if it fits in `width`, or else with an item on each.
pub fn list(start: &str, items: &[String], end: &str, width: usize) -> Vec<String> {
    let line = format!("{start}({}){end}", items.join(", "));
    if line.len() <= width || items.is_empty() {
        return vec![line];
    }
    let separated = items.iter().enumerate().map(|(index, item)| match index + 1 == items.len() {
        true => format!("    {item}"),
        false => format!("    {item},"),
    });
    [format!("{start}(")].into_iter().chain(separated).chain([format!("){end}")]).collect()
}

/// A declaration that ends in a list, such as an event's.
pub fn declared_list(start: &str, items: &[String]) -> Vec<String> {
    list(start, items, ";", WIDTH)
}

impl Header {
    fn lines(&self) -> Vec<String> {
        let returns = (!self.returns.is_empty()).then(|| format!("returns ({})", self.returns.join(", ")));
        let tail: String =
            self.attributes.iter().copied().chain(returns.as_deref()).flat_map(|each| [" ", each]).collect();
        let opening = format!("{}({})", self.start, self.parameters.join(", "));
        if opening.len() + tail.len() + 2 <= WIDTH || opening.len() > WIDTH || tail.is_empty() {
            return list(&self.start, &self.parameters, &format!("{tail} {{"), WIDTH);
        }
        let mut lines = vec![opening];
        lines.extend(indent(self.attributes.iter().map(|attribute| attribute.to_string())));
        if !self.returns.is_empty() {
            lines.extend(indent(list("returns ", &self.returns, "", WIDTH - 4)));
        }
        lines.push("{".into());
        lines
    }
}
