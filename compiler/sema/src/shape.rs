//! What each operator takes and gives. Inference and checking both read this one table.

use std::fmt::{self, Display, Formatter};

use stipulac_syntax::ast::{Literal, Operator, Unit};

use crate::Type;

/// A type, or a step in calendar months, which no name can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Number,
    Bool,
    String,
    Time,
    Duration,
    Id,
    Months,
}

/// The left operand, the right operand and the result.
pub fn signatures(operator: Operator) -> &'static [[Shape; 3]] {
    use Shape::{Duration, Months, Number, String, Time};
    match operator {
        Operator::Add => &[
            [Number, Number, Number],
            [Duration, Duration, Duration],
            [Time, Duration, Time],
            [Time, Number, Time],
            [Time, Months, Time],
            [Duration, Time, Time],
            [Number, Time, Time],
            [Months, Time, Time],
        ],
        Operator::Subtract => &[
            [Number, Number, Number],
            [Duration, Duration, Duration],
            [Time, Time, Duration],
            [Time, Duration, Time],
            [Time, Number, Time],
            [Time, Months, Time],
        ],
        Operator::Multiply => &[
            [Number, Number, Number],
            [Duration, Number, Duration],
            [Number, Duration, Duration],
            [Months, Number, Months],
            [Number, Months, Months],
        ],
        Operator::Divide => &[[Number, Number, Number], [Duration, Duration, Number], [Duration, Number, Duration]],
        Operator::Join => &[[String, String, String]],
    }
}

pub const ORDERED: [Shape; 3] = [Shape::Number, Shape::Time, Shape::Duration];
pub const SIGNED: [Shape; 3] = [Shape::Number, Shape::Duration, Shape::Months];

impl Shape {
    /// What a literal is where nothing else is needed.
    pub fn of(literal: &Literal) -> Shape {
        match literal {
            Literal::Number { unit: None, .. } | Literal::Percent { .. } => Shape::Number,
            Literal::Hex(_) => Shape::Id,
            Literal::Number { unit: Some(Unit::Month | Unit::Year), .. } => Shape::Months,
            Literal::Number { .. } => Shape::Duration,
            Literal::String(_) => Shape::String,
            Literal::Bool(_) => Shape::Bool,
        }
    }

    /// The type that carries it: months are counted by a number.
    pub fn ty(self) -> Type {
        match self {
            Shape::Number | Shape::Months => Type::Number,
            Shape::Bool => Type::Bool,
            Shape::String => Type::String,
            Shape::Time => Type::Time,
            Shape::Duration => Type::Duration,
            Shape::Id => Type::Id,
        }
    }

    pub fn example(self) -> &'static str {
        match self {
            Shape::Number => "a number is written without quotes or a unit, as in `12.5`",
            Shape::Bool => "a condition is `true`, `false` or a comparison such as `x > 0`",
            Shape::String => "a string is written in quotes, as in `\"paid\"`",
            Shape::Time => "a time is a date in quotes, as in `\"2030-01-31\"`, or is counted from one: `now + 2 days`",
            Shape::Duration => "a duration has a unit, as in `90 seconds` or `14 days`",
            Shape::Id => "an id is that of an NFT, a hash, or a whole number written out, as in `7` or `0x1f`",
            Shape::Months => "months are added to a time, as in `now + 1 month`",
        }
    }
}

impl From<Type> for Shape {
    fn from(ty: Type) -> Shape {
        match ty {
            Type::Number => Shape::Number,
            Type::Bool => Shape::Bool,
            Type::String => Shape::String,
            Type::Time => Shape::Time,
            Type::Duration => Shape::Duration,
            Type::Id => Shape::Id,
        }
    }
}

impl Display for Shape {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Shape::Number => "a number",
            Shape::Bool => "a true-or-false value",
            Shape::String => "a string",
            Shape::Time => "a time",
            Shape::Duration => "a duration",
            Shape::Id => "an NFT's id",
            Shape::Months => "a calendar step",
        })
    }
}
