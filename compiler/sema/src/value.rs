//! The types of the language and their values. Arithmetic on them belongs to the interpreter and the back end.

pub use ethnum::U256;
pub use stipulac_syntax::MAX_STRING_BYTES;

/// The number 1: numbers have 18 decimal places.
pub const ONE: i128 = 1_000_000_000_000_000_000;
/// The last second of the year 9999.
pub const MAX_TIME: i64 = 253_402_300_799;
pub const MAX_DURATION: i64 = (1 << 39) - 1;
pub const MIN_DURATION: i64 = -(1 << 39);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Number,
    Bool,
    String,
    Time,
    Duration,
    Id,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// Scaled by [`ONE`].
    Number(i128),
    Bool(bool),
    String(String),
    /// Seconds since 1970, UTC.
    Time(i64),
    /// Seconds.
    Duration(i64),
    Id(U256),
}

impl Value {
    pub fn ty(&self) -> Type {
        match self {
            Value::Number(_) => Type::Number,
            Value::Bool(_) => Type::Bool,
            Value::String(_) => Type::String,
            Value::Time(_) => Type::Time,
            Value::Duration(_) => Type::Duration,
            Value::Id(_) => Type::Id,
        }
    }
}
