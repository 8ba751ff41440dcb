//! Finds the values that people type and the language has no literal for: `90 min`, `1h30m`, `0.5 ether`.
//! What one means depends on its place, so it is passed on as text.

use crate::token::{Kind, Token};

/// Whether a name has the look of `P30D` or `PT1H`.
pub fn is_iso_duration(name: &str) -> bool {
    let rest = name.strip_prefix("PT").or(name.strip_prefix('P')).unwrap_or_default();
    rest.starts_with(|c: char| c.is_ascii_digit()) && rest.ends_with(['Y', 'M', 'W', 'D', 'H', 'S'])
}

/// How many of the first tokens form a phrase: a number, a word, and any more numbers and words.
pub fn length(tokens: &[Token]) -> Option<usize> {
    let kind = |at: usize| tokens.get(at).map(|token| token.kind);
    if kind(0) != Some(Kind::Number) || !matches!(kind(1), Some(Kind::Name | Kind::Unit)) {
        return None;
    }
    // A name before `=` is the next term, after a comma that was forgotten.
    let is_part = |&at: &usize| match kind(at) {
        Some(Kind::Name) => kind(at + 1) != Some(Kind::Assign),
        other => matches!(other, Some(Kind::Number | Kind::Unit)),
    };
    let count = (0..).take_while(is_part).count();
    (count > 2 || (count == 2 && kind(1) == Some(Kind::Name))).then_some(count)
}

/// The tokens of an expression, with each phrase as one name.
pub fn as_names(mut tokens: &[Token]) -> Vec<Token> {
    let mut joined = Vec::new();
    while let Some(&first) = tokens.first() {
        let count = length(tokens);
        joined
            .push(count.map_or(first, |count| Token { kind: Kind::Name, span: first.span.to(tokens[count - 1].span) }));
        tokens = &tokens[count.unwrap_or(1)..];
    }
    joined
}
