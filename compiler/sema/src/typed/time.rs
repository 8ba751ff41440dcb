//! Dates and times: `4 March 2030`, `Mon, Mar 4th, 2030 at 10am UTC+1`.

use chrono::{Datelike, NaiveDate};

use crate::literal::{self, Result, Written, fail};

const FORM: &str = "write \"2030-01-31\", \"31 January 2030 10:00\" or \"2030-01-31 10:00 +01:00\"";
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Reads a time as seconds since 1970. Without an offset it is in UTC.
pub fn time(text: &str) -> Result<i64> {
    literal::time(text).or_else(|_| Scanner { text, rest: text.trim() }.moment())
}

/// Whether a text was probably meant as a time rather than a duration, be it a valid one or not.
pub fn resembles_time(text: &str) -> bool {
    let has_month = text.split(|c: char| !c.is_alphabetic()).any(|word| place(&MONTHS, word).is_some());
    has_month || text.contains('/') || text.matches(['-', '.']).count() > 1
}

/// The name that `word` is, or abbreviates to three letters or more.
fn place(names: &[&str], word: &str) -> Option<u32> {
    let word = word.to_lowercase();
    names.iter().position(|name| word.len() >= 3 && name.starts_with(&word)).map(|at| at as u32)
}

/// A method that gives an `Option` may have passed over text when it finds nothing: [`Scanner::attempt`] goes back.
struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    fn moment(&mut self) -> Result<i64> {
        let early = self.attempt(Self::clock);
        let early_offset = early.and_then(|_| self.attempt(|scanner| scanner.offset(true)));
        self.word(&["on"]);
        let weekday = self.attempt(|scanner| scanner.name(&WEEKDAYS));
        self.word(&["the"]);
        let date = self.date()?;
        let weekday = weekday.or_else(|| self.attempt(|scanner| scanner.name(&WEEKDAYS)));
        let clock = early.or_else(|| {
            self.attempt(|scanner| {
                let _ = scanner.word(&["at", "t"]).is_some() || scanner.mark(&[':']).is_some();
                scanner.clock()
            })
        });
        let offset = early_offset.or_else(|| self.attempt(|scanner| scanner.offset(clock.is_some())));
        self.end(offset.is_some())?;
        let (clock, fraction) = clock.unwrap_or_default();
        let seconds = Written { date, clock, fraction, offset: offset.unwrap_or(0) }.seconds(self.text)?;
        match (weekday, NaiveDate::from_ymd_opt(date[0] as i32, date[1], date[2])) {
            (Some(weekday), Some(day)) if weekday != day.weekday().num_days_from_monday() => {
                let name = WEEKDAYS[day.weekday().num_days_from_monday() as usize];
                let cause = format!("has the wrong weekday: that day is a {}{}", name[..1].to_uppercase(), &name[1..]);
                self.refuse(&cause, "correct the weekday or the date")
            }
            _ => Ok(seconds),
        }
    }

    /// The year, the month and the day.
    fn date(&mut self) -> Result<[u32; 3]> {
        let (year, month, day) = if let Some(named) = self.attempt(Self::named_date) {
            named
        } else if let Some([first, second, third]) = self.attempt(Self::numeric_date) {
            match (first.len(), third.len(), value(first), value(second)) {
                (4, 1..=2, _, month) => (first, month, value(third)),
                (1..=2, 4, day @ 13.., month) | (1..=2, 4, month, day @ 13..) => (third, month, day),
                (1..=2, 4, day, month) if day == month => (third, month, day),
                (1..=2, 4, ..) => {
                    let help = "name the month, as in \"1 February 2030\", or write the year first: \"2030-02-01\"";
                    return self.refuse("is ambiguous: the day or the month could come first", help);
                }
                _ => (third, 0, 0),
            }
        } else {
            return self.refuse("is not a date", FORM);
        };
        match year.len() {
            4 => Ok([value(year), month, day]),
            0 => self.refuse("has no year", FORM),
            2 => self.refuse("is ambiguous: its year has only two digits", "write all four digits of the year"),
            _ => self.refuse("is not a date", FORM),
        }
    }

    fn numeric_date(&mut self) -> Option<[&'a str; 3]> {
        self.space();
        let first = self.digits(1..=4)?;
        let mark = self.mark(&['-', '/', '.', '\u{2010}', '\u{2011}', '–'])?;
        let second = self.digits(1..=2)?;
        self.mark(&[mark])?;
        Some([first, second, self.digits(1..=4)?])
    }

    /// The year as it is written, which is empty if there is none; the month; and the day.
    fn named_date(&mut self) -> Option<(&'a str, u32, u32)> {
        let year = self.attempt(|scanner| scanner.part(4..=4));
        let day = self.attempt(Self::day);
        self.word(&["of"]);
        let month = self.name(&MONTHS)? + 1;
        self.mark(&['-', '/']);
        let day = day.or_else(|| self.day())?;
        let later = |scanner: &mut Self| {
            scanner.space();
            scanner.digits(1..=9).filter(|digits| digits.len() == 4 || !scanner.rest.starts_with(':'))
        };
        Some((year.or_else(|| self.attempt(later)).unwrap_or_default(), month, day))
    }

    fn day(&mut self) -> Option<u32> {
        let day = self.part(1..=2)?;
        self.word(&["st", "nd", "rd", "th"]);
        Some(value(day))
    }

    /// A number of a date with a named month, and the mark after it.
    fn part(&mut self, count: std::ops::RangeInclusive<usize>) -> Option<&'a str> {
        self.space();
        let digits = self.digits(count)?;
        self.mark(&['-', '/', '.']);
        Some(digits)
    }

    /// The hour, the minute and the second, and the digits of a fraction.
    fn clock(&mut self) -> Option<([u32; 3], &'a str)> {
        if self.word(&["noon", "midday"]).is_some() {
            return Some(([12, 0, 0], ""));
        }
        self.space();
        let hour = value(self.digits(1..=2)?);
        let mut after = |mark, count| self.attempt(|scanner| scanner.mark(&[mark]).and_then(|_| scanner.digits(count)));
        let minute = after(':', 2..=2);
        let second = minute.and_then(|_| after(':', 2..=2));
        let fraction = second.and_then(|_| after('.', 1..=usize::MAX));
        // Only `am` or `pm` tells `10.30` from the start of a date.
        let dotted = if minute.is_none() { after('.', 2..=2) } else { None };
        let hour = match self.attempt(Self::half_of_day) {
            Some(start) if (1..=12).contains(&hour) => start + hour % 12,
            None if minute.is_some() => hour,
            _ => return None,
        };
        Some(([hour, minute.or(dotted).map_or(0, value), second.map_or(0, value)], fraction.unwrap_or_default()))
    }

    /// The hour at which it starts.
    fn half_of_day(&mut self) -> Option<u32> {
        let word = self.word(&["am", "pm", "a", "p"])?;
        if word.len() == 1 {
            self.mark(&['.'])?;
            self.word(&["m"])?;
            self.mark(&['.']);
        }
        Some(if word.starts_with('p') { 12 } else { 0 })
    }

    /// Seconds ahead of UTC. A sign alone counts only after a time of day, or it could be a dash before one.
    fn offset(&mut self, has_clock: bool) -> Option<i64> {
        let follows_word = !self.text.trim_end()[..self.text.trim_end().len() - self.rest.len()]
            .ends_with(|c: char| c.is_ascii_digit());
        let in_brackets = self.attempt(|scanner| {
            scanner.space();
            scanner.mark(&['('])?;
            scanner.word(&["utc", "gmt"])?;
            let shift = scanner.attempt(Self::shift).unwrap_or(0);
            scanner.mark(&[')']).map(|_| shift)
        });
        if in_brackets.is_some() {
            return in_brackets;
        }
        if self.word(&["utc", "gmt", "z"]).is_some() {
            return Some(self.attempt(Self::shift).unwrap_or(0));
        }
        // `10am-11` is a span of time.
        if has_clock && !(follows_word && self.rest.starts_with('-')) { self.shift() } else { None }
    }

    fn shift(&mut self) -> Option<i64> {
        self.space();
        let sign = if self.mark(&['+', '-', '−'])? == '+' { 1 } else { -1 };
        let digits = self.digits(1..=4)?;
        let (hours, minutes) = match digits.len() {
            3.. => (value(digits) / 100, value(digits) % 100),
            _ if self.mark(&[':']).is_some() => (value(digits), value(self.digits(2..=2)?)),
            _ => (value(digits), 0),
        };
        (hours <= 14 && minutes < 60).then_some(sign * i64::from(hours * 3_600 + minutes * 60))
    }

    /// Names whatever is left over.
    fn end(&mut self, has_offset: bool) -> Result<()> {
        self.space();
        let left = self.rest.trim_matches(['(', ')', '[', ']']);
        if self.rest.is_empty() {
            Ok(())
        } else if left.to_lowercase().contains("midnight") {
            self.refuse("is ambiguous: midnight both starts and ends a day", "write 00:00, or 23:59:59")
        } else if left.starts_with(char::is_alphabetic) && !left.starts_with("at ") && !has_offset {
            self.refuse(
                &format!("names the time zone `{left}`, and such a name does not fix an offset"),
                "write the offset from UTC on that day in its place, as in \"2030-01-31 10:00 +01:00\"",
            )
        } else {
            self.refuse(&format!("ends in `{}`, which is neither a time of day nor an offset", self.rest), FORM)
        }
    }

    fn refuse<T>(&self, cause: &str, help: &'static str) -> Result<T> {
        fail("bad-date", format!("{:?} {cause}", self.text), help)
    }

    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.rest;
        let found = read(self);
        if found.is_none() {
            self.rest = before;
        }
        found
    }

    fn space(&mut self) {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn digits(&mut self, count: std::ops::RangeInclusive<usize>) -> Option<&'a str> {
        Some(self.take(|c| c.is_ascii_digit())).filter(|digits| count.contains(&digits.len()))
    }

    fn mark(&mut self, among: &[char]) -> Option<char> {
        let mark = self.rest.chars().next().filter(|c| among.contains(c))?;
        self.rest = &self.rest[mark.len_utf8()..];
        Some(mark)
    }

    /// Passes the next word if it is one of these, in any case.
    fn word(&mut self, among: &[&'static str]) -> Option<&'static str> {
        self.attempt(|scanner| {
            scanner.space();
            let word = scanner.take(char::is_alphabetic);
            among.iter().copied().find(|each| each.eq_ignore_ascii_case(word))
        })
    }

    fn name(&mut self, names: &[&str]) -> Option<u32> {
        self.space();
        let found = place(names, self.take(char::is_alphabetic))?;
        self.mark(&['.']);
        Some(found)
    }
}

fn value(digits: &str) -> u32 {
    digits.parse().unwrap_or(u32::MAX)
}
