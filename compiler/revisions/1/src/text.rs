//! Values and users' text as Solidity text. Nothing that passes through here can become code.

use stipulac_sema::{ONE, Type, Value};
use stipulac_syntax::Span;

pub fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Number => "int128",
        Type::Bool => "bool",
        Type::String => "string",
        Type::Time => "uint40",
        Type::Duration => "int40",
        Type::Id => "uint256",
    }
}

/// A type as a parameter or a local variable has it.
pub fn located(type_name: &str) -> String {
    if type_name == "string" { "string memory".into() } else { type_name.into() }
}

pub fn literal(value: &Value) -> String {
    match value {
        Value::Number(0) | Value::Duration(0) => "0".into(),
        Value::Number(number) => {
            let (whole, fraction) = (number.unsigned_abs() / ONE as u128, number.unsigned_abs() % ONE as u128);
            let decimal = format!("{whole}.{fraction:018}");
            let sign = if *number < 0 { "-" } else { "" };
            format!("{sign}{}e18", decimal.trim_end_matches('0').trim_end_matches('.'))
        }
        Value::Bool(truth) => truth.to_string(),
        Value::String(text) => string(text),
        Value::Time(time) => time.to_string(),
        Value::Duration(seconds) => {
            let units = [(86_400, "days"), (3600, "hours"), (60, "minutes")];
            let (size, unit) = units.into_iter().find(|(size, _)| seconds % size == 0).unwrap_or((1, "seconds"));
            format!("{} {unit}", seconds / size)
        }
        Value::Id(id) => id.to_string(),
    }
}

/// A token's smallest unit, such as `1e12`.
pub fn unit(unit: i128) -> String {
    if unit == 1 { "1".into() } else { format!("1e{}", unit.ilog10()) }
}

/// Whether a character shows as itself, and neither ends a line nor reorders one.
fn is_plain(c: char) -> bool {
    let punctuation = matches!(c, '\u{a1}'..='\u{ac}' | '\u{ae}'..='\u{ff}' | '\u{2010}'..='\u{2027}');
    let symbol = matches!(c, '\u{20a0}'..='\u{20bf}' | '\u{2190}'..='\u{22ff}');
    c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() || punctuation || symbol
}

fn string(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '"' | '\\' => escaped.extend(['\\', c]),
            '\n' => escaped.push_str("\\n"),
            _ if is_plain(c) => escaped.push(c),
            _ => escaped.extend(c.encode_utf8(&mut [0; 4]).bytes().map(|byte| format!("\\x{byte:02x}"))),
        }
    }
    format!("{}\"{escaped}\"", if escaped.is_ascii() { "" } else { "unicode" })
}

/// Text as lines that are safe inside a `//` comment.
pub fn comment_lines(text: &str) -> Vec<String> {
    let safe = |c: char| if is_plain(c) { c.to_string() } else { c.escape_unicode().to_string() };
    // solc takes these words for the file's licence wherever they stand.
    let text = text.replace("SPDX-License-Identifier", "SPDX License Identifier").replace('\t', "    ");
    text.lines().map(|line| line.trim_end().chars().map(safe).collect()).collect()
}

/// NatSpec lines. solc reads the first `@` of a line as a tag, so a line that holds one is given ours first.
pub fn natspec(tag: &str, text: &str) -> Vec<String> {
    let lines = comment_lines(text).into_iter().filter(|line| !line.is_empty()).enumerate();
    let tagged = |(index, line): (usize, String)| match index == 0 || line.contains('@') {
        true => format!("/// @{tag} {}", line.trim_start()),
        false => format!("/// {line}"),
    };
    lines.map(tagged).collect()
}

/// The source at `span` as NatSpec, each line behind a tag.
pub fn quote(source: &str, span: Span) -> Vec<String> {
    let mut lines = comment_lines(&source[span.range()]);
    lines.retain(|line| !line.is_empty());
    let indent = |line: &String| line.len() - line.trim_start().len();
    let margin = lines.iter().skip(1).map(indent).min().unwrap_or(0);
    let quoted = |(index, line): (usize, &String)| format!("/// @dev {}", &line[if index == 0 { 0 } else { margin }..]);
    lines.iter().enumerate().map(quoted).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_digits() {
        let numbers = [ONE / 2, -3 * ONE, 1, 100 * ONE, i128::MIN].map(|number| literal(&Value::Number(number)));
        let least = "-170141183460469231731.687303715884105728e18";
        assert_eq!(numbers, ["0.5e18", "-3e18", "0.000000000000000001e18", "100e18", least]);
    }

    #[test]
    fn strings_and_comments_stay_on_their_line() {
        assert_eq!(string("é\"\r\u{2028}"), r#"unicode"é\"\x0d\xe2\x80\xa8""#);
        assert_eq!(natspec("dev", "a\rb\u{85}c\u{85}\n@param x"), [r"/// @dev a\u{d}b\u{85}c", "/// @dev @param x"]);
    }
}
