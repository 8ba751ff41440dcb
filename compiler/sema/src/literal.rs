//! Reads numbers, durations, times and ids exactly, as a contract or a deal file spells them.

use chrono::NaiveDate;
use stipulac_syntax::ast::{Literal, Unit};
use stipulac_syntax::{Diagnostic, Span};

use crate::shape::Shape;
use crate::{MAX_DURATION, MAX_TIME, MIN_DURATION, ONE, Type, U256, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LiteralError {
    /// One of the codes in `docs/diagnostics.md`.
    pub code: &'static str,
    pub message: String,
    pub help: &'static str,
}

impl LiteralError {
    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::error(self.code, span, self.message).help(self.help)
    }
}

pub(crate) type Result<T> = std::result::Result<T, LiteralError>;

pub(crate) fn fail<T>(code: &'static str, message: impl Into<String>, help: &'static str) -> Result<T> {
    Err(LiteralError { code, message: message.into(), help })
}

/// Reads a literal as the type that its place needs.
pub fn read(literal: &Literal, ty: Type) -> Result<Value> {
    match (literal, ty) {
        (Literal::Bool(value), Type::Bool) => Ok(Value::Bool(*value)),
        (Literal::String(text), Type::String) => Ok(Value::String(text.to_string())),
        (Literal::String(text), Type::Time) => time(text).map(Value::Time),
        (&Literal::Number { negative, digits, unit: None }, Type::Number) => {
            number(&signed(negative, digits)).map(Value::Number)
        }
        (&Literal::Percent { negative, digits }, Type::Number) => percent(&signed(negative, digits)).map(Value::Number),
        (Literal::Hex(text), Type::Id) => id(text).map(Value::Id),
        (&Literal::Number { negative, digits, unit: None }, Type::Id) => id(&signed(negative, digits)).map(Value::Id),
        (&Literal::Number { negative, digits, unit }, Type::Duration) => {
            seconds(&signed(negative, digits), unit).map(Value::Duration)
        }
        _ => {
            let wanted = Shape::from(ty);
            fail("type-mismatch", format!("expected {wanted}, but this is {}", Shape::of(literal)), wanted.example())
        }
    }
}

/// The lexer has already judged any comma among the digits.
pub(crate) fn signed(negative: bool, digits: &str) -> String {
    format!("{}{}", if negative { "-" } else { "" }, digits.replace(',', "."))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Reads `-12.5` as a number scaled by [`ONE`].
pub fn number(text: &str) -> Result<i128> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    if !is_digits(whole) || !is_digits(fraction) {
        return fail("syntax", format!("`{text}` is not a number"), "write digits, with at most one point: `1250.75`");
    }
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > 18 {
        return fail("out-of-range", "this number has more than 18 decimal places", "round it to 18 places");
    }
    let sign = &text[..text.len() - unsigned.len()];
    format!("{sign}{whole}{fraction:0<18}").parse().or_else(|_| {
        fail("out-of-range", "this number is too large", "a number lies between about -1.7 × 10^20 and 1.7 × 10^20")
    })
}

/// Reads the `2.5` of `2.5%`.
pub fn percent(text: &str) -> Result<i128> {
    match number(text)? {
        hundredfold if hundredfold % 100 == 0 => Ok(hundredfold / 100),
        _ => fail("out-of-range", "this percentage has more than 16 decimal places", "round it to 16 places"),
    }
}

/// Reads an id, in decimal or after `0x`.
pub fn id(text: &str) -> Result<U256> {
    const HELP: &str = "an id is a whole number from 0 to 2^256 - 1";
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        const HELP: &str = "after `0x` come up to 64 of the digits 0 to 9 and a to f";
        return match U256::from_str_radix(digits, 16) {
            _ if !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) || digits.is_empty() => {
                fail("type-mismatch", format!("`{text}` is not hexadecimal"), HELP)
            }
            Ok(id) if digits.len() <= 64 => Ok(id),
            _ => fail("out-of-range", "this id is too long", HELP),
        };
    }
    if !is_digits(text) {
        return fail("type-mismatch", format!("`{text}` cannot be an NFT's id"), HELP);
    }
    U256::from_str_radix(text, 10).or_else(|_| fail("out-of-range", "this id is too large", HELP))
}

/// Reads `90 seconds` or `14D` as seconds. A bare number counts minutes.
pub fn duration(text: &str) -> Result<i64> {
    let (amount, word) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    match (amount.trim(), Unit::from_word(word.trim_end())) {
        (amount, unit) if !amount.is_empty() && (unit.is_some() || word.is_empty()) => seconds(amount, unit),
        _ => fail("syntax", format!("`{text}` is not a duration"), Shape::Duration.example()),
    }
}

fn seconds(amount: &str, unit: Option<Unit>) -> Result<i64> {
    let each: i128 = match unit {
        Some(Unit::Second) => 1,
        Some(Unit::Minute) | None => 60,
        Some(Unit::Hour) => 3_600,
        Some(Unit::Day) => 86_400,
        Some(Unit::Week) => 604_800,
        Some(Unit::Month | Unit::Year) => {
            return fail("type-mismatch", "months and years are not durations, as their length varies", MONTHS_HELP);
        }
    };
    let scaled = number(amount)?.saturating_mul(each);
    match i64::try_from(scaled / ONE) {
        // A bare number rounds as it does when it is computed.
        Ok(MIN_DURATION..=MAX_DURATION) if unit.is_some() && scaled % ONE != 0 => {
            fail("out-of-range", "this duration is not a whole number of seconds", "round it to whole seconds")
        }
        Ok(seconds @ MIN_DURATION..=MAX_DURATION) => Ok(seconds),
        _ => fail("out-of-range", "this duration is too long", "a duration is at most about 17,000 years"),
    }
}

pub(crate) const MONTHS_HELP: &str =
    "use days, as in `30 days`; or keep the count as a number `n`, and add it to a time: `now + n * 1 month`";

/// Reads an amount of months or years as a whole number of months, scaled by [`ONE`].
pub fn months(amount: &str, unit: Unit) -> Result<i128> {
    match number(amount)?.checked_mul(if unit == Unit::Year { 12 } else { 1 }) {
        Some(months) if months % ONE != 0 => fail(
            "out-of-range",
            "this is not a whole number of months",
            "write whole months, and the rest in days: `now + 1 month + 15 days`",
        ),
        Some(months) if (months / ONE).abs() <= 12 * (10_000 - 1970) => Ok(months),
        _ => fail("out-of-range", "this is too many months", "a time lies in the years 1970 to 9999"),
    }
}

/// Whether a text was probably meant as a date, be it a valid one or not.
pub(crate) fn looks_like_date(text: &str) -> bool {
    let text = text.trim_start();
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    rest.len() < text.len() && matches!(rest.as_bytes(), [b'-' | b'/' | b'.', b'0'..=b'9', ..])
}

/// Reads a date, with an optional time of day and offset, as seconds since 1970.
pub fn time(text: &str) -> Result<i64> {
    const FORM: &str = "write the year first: \"2030-01-31\", \"2030-01-31 10:00\" or \"2030-01-31T10:00:00+01:00\"";
    match Written::scan(text.trim()) {
        Some(written) => written.seconds(text),
        None => fail("bad-date", format!("{text:?} is not a date"), FORM),
    }
}

/// The parts of a date as written, before the calendar is consulted.
pub(crate) struct Written<'a> {
    pub date: [u32; 3],
    pub clock: [u32; 3],
    pub fraction: &'a str,
    /// Seconds ahead of UTC.
    pub offset: i64,
}

impl<'a> Written<'a> {
    /// Seconds since 1970. An error quotes `text`.
    pub fn seconds(self, text: &str) -> Result<i64> {
        let Written { date: [year, month, day], clock: [hour, minute, second], fraction, offset } = self;
        let Some(date) = NaiveDate::from_ymd_opt(year as i32, month, day) else {
            return fail("bad-date", format!("the calendar has no day {text:?}"), "the order is year, month, day");
        };
        let Some(moment) = date.and_hms_opt(hour, minute, second) else {
            return fail("bad-date", format!("{text:?} has no valid time of day"), "a day runs from 00:00 to 23:59:59");
        };
        if fraction.bytes().any(|digit| digit != b'0') {
            return fail("bad-date", format!("{text:?} has a fraction of a second"), "round it to whole seconds");
        }
        match moment.and_utc().timestamp() - offset {
            seconds @ 0..=MAX_TIME => Ok(seconds),
            _ => fail("bad-date", format!("{text:?} is out of range"), "a time lies in the years 1970 to 9999, UTC"),
        }
    }

    fn scan(text: &'a str) -> Option<Self> {
        let mut rest = Cursor(text);
        let year = rest.number(4..=4)?;
        let mark = rest.sign(&['-', '/'])?;
        let month = rest.number(1..=2)?;
        rest.sign(&[mark])?;
        let mut written = Written { date: [year, month, rest.number(1..=2)?], clock: [0; 3], fraction: "", offset: 0 };
        if rest.sign(&[' ', '\u{A0}', '\u{202F}', ':', 'T', 't']).is_some() {
            (written.clock[0], written.clock[1]) = rest.hour_and_minute()?;
            if rest.sign(&[':']).is_some() {
                written.clock[2] = rest.number(2..=2)?;
                if rest.sign(&['.']).is_some() {
                    written.fraction = rest.digits(1..=usize::MAX)?;
                }
            }
            if let Some(sign @ ('+' | '-')) = rest.sign(&['Z', 'z', '+', '-']) {
                let (hours, minutes) = rest.hour_and_minute().filter(|&(hours, minutes)| hours < 24 && minutes < 60)?;
                written.offset = i64::from(hours * 3_600 + minutes * 60) * if sign == '-' { -1 } else { 1 };
            }
        }
        rest.0.is_empty().then_some(written)
    }
}

struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn sign(&mut self, among: &[char]) -> Option<char> {
        let sign = self.0.chars().next().filter(|c| among.contains(c))?;
        self.0 = &self.0[sign.len_utf8()..];
        Some(sign)
    }

    fn digits(&mut self, count: std::ops::RangeInclusive<usize>) -> Option<&'a str> {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        count.contains(&digits.len()).then_some(digits)
    }

    fn number(&mut self, count: std::ops::RangeInclusive<usize>) -> Option<u32> {
        self.digits(count)?.parse().ok()
    }

    fn hour_and_minute(&mut self) -> Option<(u32, u32)> {
        let hour = self.number(1..=2)?;
        self.sign(&[':'])?;
        Some((hour, self.number(2..=2)?))
    }
}
