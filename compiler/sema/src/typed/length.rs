//! Lengths of time: `30d`, `1 hour 30 minutes`, `PT1H30M`.

use std::time::Duration;

use super::{sign, unsigned};
use crate::literal::{self, Result, fail};
use crate::{ONE, Value};

const FORM: &str = "write a number and its unit, as in `90 min`, `14 days` or `1h30m`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Length {
    /// Calendar months, if months or years are written. They can only be added to a time.
    pub months: Option<i64>,
    pub seconds: i64,
}

/// From the smallest up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unit {
    /// So many seconds, scaled.
    Fixed(i128),
    Months(i128),
}

fn unit(word: &str) -> Option<Unit> {
    Some(match &*word.to_lowercase() {
        "m" if word == "M" => Unit::Months(1),
        "ms" | "millisecond" | "milliseconds" => Unit::Fixed(ONE / 1_000),
        "s" | "sec" | "secs" | "second" | "seconds" => Unit::Fixed(ONE),
        "m" | "min" | "mins" | "minute" | "minutes" => Unit::Fixed(60 * ONE),
        "h" | "hr" | "hrs" | "hour" | "hours" => Unit::Fixed(3_600 * ONE),
        "d" | "day" | "days" => Unit::Fixed(86_400 * ONE),
        "w" | "wk" | "wks" | "week" | "weeks" => Unit::Fixed(604_800 * ONE),
        "fortnight" | "fortnights" => Unit::Fixed(1_209_600 * ONE),
        "mo" | "mos" | "mth" | "mths" | "month" | "months" => Unit::Months(1),
        "y" | "yr" | "yrs" | "year" | "years" => Unit::Months(12),
        _ => return None,
    })
}

/// Reads a duration as seconds. A bare number counts minutes.
pub fn duration(text: &str) -> Result<i64> {
    match length(text)? {
        Length { months: None, seconds } => Ok(seconds),
        _ => varying(text),
    }
}

/// Reads a duration that may have months and years in it.
pub fn length(text: &str) -> Result<Length> {
    let text = text.trim();
    let (negative, rest) = sign(text);
    let written = |scaled: i128| Value::Number(if negative { -scaled } else { scaled }).to_string();
    if !text.contains(char::is_alphabetic) && !text.contains(':') && !text.is_empty() {
        return Ok(Length { months: None, seconds: literal::duration(&written(unsigned(rest)?))? });
    }
    let (months, seconds) = sum(text, rest)?;
    let whole = |months| literal::months(&written(months), stipulac_syntax::ast::Unit::Month);
    Ok(Length {
        months: months.map(whole).transpose()?.map(|months| (months / ONE) as i64),
        seconds: literal::duration(&format!("{} seconds", written(seconds)))?,
    })
}

/// Reads how long a program waits. A bare number counts seconds, and may have a fraction.
pub fn pause(text: &str) -> Result<Duration> {
    let text = text.trim();
    let bare = text.parse().ok().map(Duration::from_secs);
    if let Some(bare) = bare.or_else(|| Duration::try_from_secs_f64(text.parse().ok()?).ok()) {
        return Ok(bare);
    }
    match sign(text) {
        (true, _) => fail("out-of-range", "this duration cannot be negative", "leave out the minus sign"),
        (false, rest) => match sum(text, rest)? {
            (None, scaled) => {
                Ok(Duration::new((scaled / ONE).try_into().unwrap_or(u64::MAX), (scaled % ONE / 1_000_000_000) as u32))
            }
            _ => fail("type-mismatch", "months and years vary in length", "use days, as in `30 days`"),
        },
    }
}

fn varying<T>(text: &str) -> Result<T> {
    let is_capital = text.trim_end().strip_suffix('M').is_some_and(|rest| !rest.contains(char::is_alphabetic));
    let help = if is_capital {
        "`M` is months, and `m` minutes; for months, use days: `30 days`"
    } else {
        literal::MONTHS_HELP
    };
    fail("type-mismatch", "months and years are not durations, as their length varies", help)
}

/// The months and the seconds in `rest`, which is `text` without its sign. Both are scaled.
fn sum(text: &str, rest: &str) -> Result<(Option<i128>, i128)> {
    let parts = parts(text, rest)?;
    if !parts.is_sorted_by(|one, next| one.1 > next.1) {
        let message = format!("the units of `{text}` do not go from large to small");
        return fail("syntax", message, "write each unit once, the largest first; `M` is months, and `m` minutes");
    }
    let (mut months, mut seconds) = (None, 0_i128);
    for (count, unit) in parts {
        match unit {
            Unit::Months(each) => months = Some(count.saturating_mul(each).saturating_add(months.unwrap_or(0))),
            Unit::Fixed(each) if each < ONE => seconds = seconds.saturating_add(count / (ONE / each)),
            Unit::Fixed(each) => seconds = seconds.saturating_add(count.saturating_mul(each / ONE)),
        }
    }
    // What is past every range must not pass for a fraction of a second.
    Ok((months, seconds.min(i128::MAX / ONE * ONE)))
}

fn parts(text: &str, rest: &str) -> Result<Vec<(i128, Unit)>> {
    if text.contains(':') {
        return fail("syntax", format!("`{text}` does not say which units its colon parts"), FORM);
    }
    let Some(iso) = rest.strip_prefix(['P', 'p']).filter(|iso| iso.contains(|c: char| c.is_ascii_digit())) else {
        return pairs(text, rest, unit);
    };
    // In ISO 8601, `M` is months before the `T`, and minutes after it.
    let iso = iso.to_uppercase();
    let in_date = |word: &str| unit(word).filter(|_| matches!(word, "Y" | "M" | "W" | "D"));
    let in_clock = |word: &str| unit(&word.to_lowercase()).filter(|_| matches!(word, "H" | "M" | "S"));
    match iso.split_once('T') {
        None => pairs(text, &iso, in_date),
        Some(("", clock)) => pairs(text, clock, in_clock),
        Some((date, clock)) => Ok([pairs(text, date, in_date)?, pairs(text, clock, in_clock)?].concat()),
    }
}

/// One or more numbers, each with its unit.
fn pairs(text: &str, mut rest: &str, unit: impl Fn(&str) -> Option<Unit>) -> Result<Vec<(i128, Unit)>> {
    let mut pairs = Vec::new();
    loop {
        let (count, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (word, after) = after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        if !count.contains(|c: char| c.is_ascii_digit()) {
            return fail("syntax", format!("`{text}` is not a duration"), FORM);
        }
        let number = unsigned(count.trim())?;
        match unit(word) {
            Some(unit) => pairs.push((number, unit)),
            None if word.is_empty() => return fail("syntax", format!("`{}` lacks its unit", count.trim()), FORM),
            None => {
                let help =
                    "the units are `seconds`, `minutes`, `hours`, `days` and `weeks`, or `s`, `min`, `h`, `d` and `w`";
                return fail("syntax", format!("`{word}` is not a unit of time here"), help);
            }
        }
        if matches!(after.trim(), "" | ".") {
            return Ok(pairs);
        }
        rest = after.strip_prefix(". ").unwrap_or(after).trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        rest = rest.strip_prefix("and ").unwrap_or(rest);
    }
}
