//! What the analysis is asked, and what it takes for granted.

use std::fmt;

use stipulac_sema::Value;

/// In units of work, of which some tens of millions take a second.
pub const DEFAULT_BUDGET: u64 = 200_000_000;

#[derive(Clone, Debug)]
pub struct Options {
    /// The agreement starts then or later.
    pub start: i64,
    /// In the agreement's order. Without them, the terms range over all values.
    pub terms: Option<Vec<Value>>,
    pub budget: u64,
}

impl Options {
    pub fn assumptions(&self) -> [Assumption; 5] {
        assumptions(self.terms.is_some(), Some(self.start))
    }
}

/// A verdict holds only as far as each of these does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    GivenTerms,
    NoNegativeTerms,
    NoOverflow,
    /// An overflow is looked for only where it follows from the terms.
    ModestValues,
    SeparateAccounts,
    StartsFrom(i64),
    StartsAnyTime,
    /// No party lacks the funds, or misses the moment, for a call.
    AbleParties,
}

/// All that the analysis assumes. Whatever shows a verdict lists these with it.
pub fn assumptions(terms_are_given: bool, start: Option<i64>) -> [Assumption; 5] {
    [
        if terms_are_given { Assumption::GivenTerms } else { Assumption::NoNegativeTerms },
        if terms_are_given { Assumption::ModestValues } else { Assumption::NoOverflow },
        Assumption::SeparateAccounts,
        start.map_or(Assumption::StartsAnyTime, Assumption::StartsFrom),
        Assumption::AbleParties,
    ]
}

/// Completes "assuming that".
impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::GivenTerms => f.write_str("the terms are those given"),
            Self::NoNegativeTerms => f.write_str("agreed numbers are not negative"),
            Self::NoOverflow => f.write_str("nothing overflows"),
            Self::ModestValues => f.write_str("no huge argument or very long wait makes anything overflow"),
            Self::SeparateAccounts => f.write_str("each party has its own account"),
            Self::StartsFrom(start) => write!(f, "the agreement starts on {} or later", Value::Time(start)),
            Self::StartsAnyTime => f.write_str("the agreement starts at any time"),
            Self::AbleParties => f.write_str("a party can come by whatever a call asks for and act in any second"),
        }
    }
}
