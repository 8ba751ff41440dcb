//! The types of values, and their literals.

use crate::dice::{Dice, Feature};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Number,
    Bool,
    String,
    Time,
    Duration,
    Id,
}

impl Type {
    pub fn random(dice: &Dice) -> Self {
        match dice.below(12) {
            0 | 1 => Type::Bool,
            2..=4 if dice.has(Feature::Strings) => Type::String,
            5 | 6 if dice.has(Feature::Times) => Type::Time,
            7 | 8 if dice.has(Feature::Times) => Type::Duration,
            9 if dice.has(Feature::Nfts) => Type::Id,
            _ => Type::Number,
        }
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Type::Number => "number",
            Type::Bool => "bool",
            Type::String => "string",
            Type::Time => "time",
            Type::Duration => "duration",
            Type::Id => "id",
        }
    }

    pub fn plain_names(self) -> &'static str {
        match self {
            Type::Number => "cost fee rate count share n",
            Type::Bool => "ok done urgent",
            Type::String => "note code reason",
            Type::Time => "due start expiry",
            Type::Duration => "delay grace period",
            Type::Id => "serial which",
        }
    }

    /// An ordinary literal, or now and then one at the edge of the type.
    pub fn literal(self, dice: &Dice) -> String {
        if dice.with(Feature::Extremes, 20) { self.extreme(dice) } else { self.ordinary(dice) }
    }

    /// A number or a duration is small and positive, and a time is early in 2030.
    pub fn ordinary(self, dice: &Dice) -> String {
        let choices = match self {
            Type::Number => "1|1|2|2|3|5|10|0.5|0.25|1.5|0.1|0.333333333333333333|0.0000015|50%|2.5%",
            Type::Bool => "true|false",
            Type::String if dice.with(Feature::Spellings, 40) => r#"'single'|“curly”|'it\'s'|'say "no"'"#,
            Type::String => r#""yes"|"no"|"paid"|""|"a"|"use-1"|"1.5"|"é 价 🙂"|"a\"b\\c\n"|"*/ // {{x}}""#,
            Type::Time => {
                r#""2030-01-02"|"2030-01-01 00:01"|"2030-01-01:01:00"|"2030/1/3:10:00"|"2030-01-31 10:00"|"2030-01-01T00:00:30Z"|"2030-01-01T12:00:00+02:00""#
            }
            Type::Duration => "1 second|2 seconds|3s|30s|90 seconds|1 minute|5m|1 hour|2h|1 day|14D|2 weeks",
            Type::Id => "0|1|2|3|7|0x02|0xfF",
        };
        one_of(dice, choices)
    }

    pub fn extreme(self, dice: &Dice) -> String {
        let choices = match self {
            Type::Number => {
                "0|-1|-0.5|0.000000000000000001|-0.000000000000000001|0.999999999999999999|1.000000000000000001|\
                 13043817825|549755813888|100000000000000000000|170141183460469231731|\
                 170141183460469231731.687303715884105727|-170141183460469231731.687303715884105728"
            }
            Type::Bool => return self.ordinary(dice),
            Type::String => return format!("\"{}\"", "x".repeat(dice.pick(&[31, 32, 33, 64, 65, 1400]))),
            Type::Time => {
                r#""1970-01-01"|"9999-12-31T23:59:59Z"|"2029-12-31T23:59:59Z"|"2030-01-01"|"2032-02-29"|"2100-01-31"|"2106-02-08""#
            }
            Type::Duration => "0 seconds|-1 second|-1 day|36500 days|549755813887 seconds|-549755813888 seconds",
            Type::Id => {
                "340282366920938463463374607431768211456|\
                 115792089237316195423570985008687907853269984665640564039457584007913129639935"
            }
        };
        one_of(dice, choices)
    }
}

/// One of some texts that have `|` between them.
pub fn one_of(dice: &Dice, choices: &str) -> String {
    dice.pick_any(choices.split('|')).unwrap_or_default().to_owned()
}
