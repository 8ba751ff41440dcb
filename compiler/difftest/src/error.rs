//! Why a comparison could not be made.

use std::fmt;

use alloy::primitives::Bytes;

use crate::Hardfork;

#[derive(Debug)]
pub enum Error {
    Chain(stipulac_chain::Error),
    NotAnvil,
    OtherRules {
        rules: String,
        wanted: Hardfork,
    },
    NotMined,
    /// These two name a part of the setting up.
    Reverted(String, Bytes),
    NotCreated(String),
    StartsAtZero,
    EvmRefused(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Chain(error) => error.fmt(f),
            Self::NotAnvil => f.write_str("that node is not anvil, which a test needs to move the clock"),
            Self::OtherRules { rules, wanted } => {
                write!(f, "that anvil runs {rules}, not {wanted}; start it with --hardfork {}", wanted.name())
            }
            Self::NotMined => f.write_str("anvil did not mine a transaction"),
            Self::Reverted(what, data) => write!(f, "{what} reverted, with the data {data}"),
            Self::NotCreated(what) => write!(f, "{what} was not created"),
            Self::StartsAtZero => f.write_str("no chain runs in the first second of 1970; start a second later"),
            Self::EvmRefused(cause) => write!(f, "the EVM refused a transaction: {cause}"),
        }
    }
}

impl std::error::Error for Error {}

impl<E: Into<stipulac_chain::Error>> From<E> for Error {
    fn from(error: E) -> Self {
        Self::Chain(error.into())
    }
}
