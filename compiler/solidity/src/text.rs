//! Values and users' text as Solidity text. Nothing that passes through here can become code.

use stipulac_sema::{ONE, Value};
use stipulac_syntax::Span;

/// Tools obey comments that hold these words, and some of them read strings as comments too.
const DIRECTIVES: [&str; 9] =
    ["spdx-license", "forge-", "forgefmt", "-disable", "-enable", "-ignore", "-ignoring", "nosem", "natspec-smells"];

/// Where a character stands that must be hidden to break up a directive.
fn directive_breaks(text: &str) -> Vec<usize> {
    let lower = text.to_ascii_lowercase();
    let middle = |word: &str| word.find('-').unwrap_or(word.len() / 2);
    DIRECTIVES.iter().flat_map(|word| lower.match_indices(word).map(move |(at, _)| at + middle(word))).collect()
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
    let (mut escaped, breaks) = (String::new(), directive_breaks(text));
    for (at, c) in text.char_indices() {
        match c {
            '"' | '\\' => escaped.extend(['\\', c]),
            '\n' => escaped.push_str("\\n"),
            _ if is_plain(c) && !breaks.contains(&at) => escaped.push(c),
            _ => escaped.extend(c.encode_utf8(&mut [0; 4]).bytes().map(|byte| format!("\\x{byte:02x}"))),
        }
    }
    format!("{}\"{escaped}\"", if escaped.is_ascii() { "" } else { "unicode" })
}

/// Text as lines that are safe inside a `//` comment.
pub fn comment_lines(text: &str) -> Vec<String> {
    let safe = |c: char| if is_plain(c) { c.to_string() } else { c.escape_unicode().to_string() };
    let mut breaks = directive_breaks(text);
    breaks.sort_unstable();
    breaks.dedup();
    let mut text = text.to_owned();
    // A hyphen becomes one that only looks the same, and a word without one gets it.
    for &at in breaks.iter().rev() {
        text.replace_range(at..at + usize::from(text[at..].starts_with('-')), "\u{2010}");
    }
    let text = text.replace('\t', "    ");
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
    fn no_tool_finds_its_directive() {
        let lines = comment_lines("forge-lint: disable-end(x)\n// slither-disable-start all\nforgefmt: disable-start");
        assert_eq!(lines, ["forge‐lint: disable-end(x)", "// slither‐disable-start all", "forg‐efmt: disable-start"]);
        assert_eq!(string("// solhint-disable"), r#""// solhint\x2ddisable""#);
    }

    #[test]
    fn strings_and_comments_stay_on_their_line() {
        assert_eq!(string("é\"\r\u{2028}"), r#"unicode"é\"\x0d\xe2\x80\xa8""#);
        assert_eq!(natspec("dev", "a\rb\u{85}c\u{85}\n@param x"), [r"/// @dev a\u{d}b\u{85}c", "/// @dev @param x"]);
    }
}
