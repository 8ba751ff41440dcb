//! Values as people type them: the one reader for terms, arguments, scenarios and flags.
//!
//! It takes all that [`literal`] takes, with the same value, and more spellings. A contract's source never passes
//! through it, so a spelling that is added here cannot change what a stored contract means.

mod amount;
mod length;
mod time;

use stipulac_syntax::{Diagnostic, Span};

pub use self::amount::{amount, fee, number_in};
pub use self::length::{Length, duration, length, pause};
pub use self::time::{resembles_time, time};
use crate::literal::{self, Result, fail};
use crate::{Contract, MAX_STRING_BYTES, Type, Value};

/// Reads a term or an argument.
pub fn value(contract: &Contract, ty: Type, text: &str) -> Result<Value> {
    match ty {
        Type::String if text.len() > MAX_STRING_BYTES => {
            fail("limit", "this text is too long", "keep it to 4,096 bytes")
        }
        Type::String => Ok(Value::String(text.into())),
        Type::Bool => match &*text.trim().to_lowercase() {
            "true" | "yes" => Ok(Value::Bool(true)),
            "false" | "no" => Ok(Value::Bool(false)),
            _ => fail("type-mismatch", "this is not a bool", "write true or false"),
        },
        Type::Number => number_in(contract, text).map(Value::Number),
        Type::Time => time(text).map(Value::Time),
        Type::Duration => match duration(text)? {
            ..0 => fail("out-of-range", "a duration that a party gives cannot be negative", "leave out the minus sign"),
            seconds => Ok(Value::Duration(seconds)),
        },
        Type::Id => literal::id(text.trim()).map(Value::Id),
    }
}

/// The warning that is due if `value` may not be what was meant by `written`, a number without quotes or a duration.
pub fn doubt(name: &str, written: &str, value: &Value, span: Span) -> Option<Diagnostic> {
    let warning = match value {
        Value::Duration(1..) if !written.contains(char::is_alphabetic) => {
            Diagnostic::warning("unitless-time", span, format!("`{name}` is a duration, so this counts minutes"))
                .help("write the unit after it: `minutes`, `hours`, `days`, `weeks`")
        }
        Value::String(text) if text != written => {
            let message = format!("`{name}` is a text, and this number does not keep its spelling");
            Diagnostic::warning("number-as-text", span, message)
                .help(format!("put it in quotes to keep it as it is: `\"{written}\"`"))
        }
        _ => return None,
    };
    Some(warning.label(format!("read as {value}")))
}

/// Whether a value starts with a minus sign, and what follows its sign.
fn sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// A number without a sign, scaled. Separators are refused, since countries use them in opposite ways.
fn unsigned(text: &str) -> Result<i128> {
    let is_separator = |c: char| matches!(c, ',' | '.' | '\'' | '’') || c.is_whitespace();
    let is_numeral = text.starts_with(|c: char| c.is_ascii_digit())
        && text.ends_with(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || is_separator(c));
    let separators: String = text.matches(is_separator).collect();
    match &*separators {
        "," if is_numeral => fail(
            "ambiguous-number",
            format!("the comma in `{text}` could mark thousands or decimals"),
            "leave out thousands separators, and write decimals after a point: `1250.75`",
        ),
        others if is_numeral && !matches!(others, "" | ".") => fail(
            "ambiguous-number",
            format!("`{text}` has thousands separators"),
            "leave them out, and write decimals after a point: `1250.75`",
        ),
        _ if text.starts_with('-') => fail("syntax", "this number has two signs", "keep one"),
        "." if text.starts_with('.') && text.len() > 1 => literal::number(&format!("0{text}")),
        _ => literal::number(text),
    }
}
