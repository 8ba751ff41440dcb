//! The built-in functions: what each is called, takes and gives. Inference, checking and the editor all read this table.

use crate::shape::Shape;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// Only the operand that is chosen is computed.
    If,
    Min,
    Max,
    Abs,
    /// A checked call of these three always has its places, as a literal from 0 to 18.
    Floor,
    Ceil,
    Round,
    Mod,
    Pow,
    Year,
    Month,
    Day,
    Weekday,
    Days360,
    Hash,
}

/// An argument or a result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Is(Shape),
    /// The one type that the call is about.
    Same,
    /// It may be left out.
    Places,
}

pub struct Row {
    pub builtin: Builtin,
    pub name: &'static str,
    /// How a call is written.
    pub form: &'static str,
    pub meaning: &'static str,
    pub(crate) takes: &'static [Part],
    /// Whether the last argument can be repeated.
    pub(crate) repeats: bool,
    pub(crate) gives: Part,
    /// What [`Part::Same`] can be.
    pub(crate) among: &'static [Shape],
}

const NUMBER: Part = Part::Is(Shape::Number);
const TIME: Part = Part::Is(Shape::Time);
const ANY: [Shape; 7] =
    [Shape::Number, Shape::Bool, Shape::String, Shape::Time, Shape::Duration, Shape::Id, Shape::Months];

/// One that gives a number.
const fn row(builtin: Builtin, words: [&'static str; 3], takes: &'static [Part]) -> Row {
    let [name, form, meaning] = words;
    Row { builtin, name, form, meaning, takes, repeats: false, gives: NUMBER, among: &[] }
}

const fn extreme(builtin: Builtin, words: [&'static str; 3]) -> Row {
    Row { repeats: true, gives: Part::Same, among: &crate::shape::ORDERED, ..row(builtin, words, &[Part::Same; 2]) }
}

/// In the order of [`Builtin`].
pub static BUILTINS: [Row; 15] = [
    Row {
        gives: Part::Same,
        among: &ANY,
        ..row(
            Builtin::If,
            ["if", "if(condition, a, b)", "a if the condition holds, and otherwise b"],
            &[Part::Is(Shape::Bool), Part::Same, Part::Same],
        )
    },
    extreme(Builtin::Min, ["min", "min(a, b, …)", "the least of some numbers, times or durations"]),
    extreme(Builtin::Max, ["max", "max(a, b, …)", "the greatest of some numbers, times or durations"]),
    Row {
        gives: Part::Same,
        among: &[Shape::Number, Shape::Duration],
        ..row(Builtin::Abs, ["abs", "abs(x)", "a number or a duration without its sign"], &[Part::Same])
    },
    row(Builtin::Floor, ["floor", "floor(x, places)", "x rounded down"], &[NUMBER, Part::Places]),
    row(Builtin::Ceil, ["ceil", "ceil(x, places)", "x rounded up"], &[NUMBER, Part::Places]),
    row(
        Builtin::Round,
        ["round", "round(x, places)", "x rounded, with halves away from zero"],
        &[NUMBER, Part::Places],
    ),
    row(Builtin::Mod, ["mod", "mod(a, b)", "the remainder of a / b, with a's sign"], &[NUMBER; 2]),
    row(Builtin::Pow, ["pow", "pow(x, n)", "x to the power n, which is whole and not negative"], &[NUMBER; 2]),
    row(Builtin::Year, ["year", "year(time)", "the year of a time, in UTC"], &[TIME]),
    row(Builtin::Month, ["month", "month(time)", "the month of a time, from 1 to 12, in UTC"], &[TIME]),
    row(Builtin::Day, ["day", "day(time)", "the day of the month, from 1 to 31, in UTC"], &[TIME]),
    row(Builtin::Weekday, ["weekday", "weekday(time)", "the day of the week in UTC, where Monday is 1"], &[TIME]),
    row(Builtin::Days360, ["days360", "days360(from, to)", "the days between two times, by 30E/360"], &[TIME; 2]),
    Row {
        gives: Part::Is(Shape::Id),
        ..row(Builtin::Hash, ["hash", "hash(text)", "the Keccak-256 hash of a text"], &[Part::Is(Shape::String)])
    },
];

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        BUILTINS.iter().find(|row| row.name == name).map(|row| row.builtin)
    }

    pub fn row(self) -> &'static Row {
        &BUILTINS[self as usize]
    }
}

impl Row {
    /// The part of each of so many arguments, if it takes that many.
    pub(crate) fn parts(&self, count: usize) -> Option<Vec<Part>> {
        let least = self.takes.iter().filter(|&&part| part != Part::Places).count();
        let fits = count >= least && (self.repeats || count <= self.takes.len());
        fits.then(|| (0..count).map(|at| self.takes[at.min(self.takes.len() - 1)]).collect())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_row_stands_at_its_function_s_number() {
        assert!(super::BUILTINS.iter().enumerate().all(|(at, row)| row.builtin as usize == at));
    }
}
