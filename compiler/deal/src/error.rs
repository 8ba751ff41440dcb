//! Why a deal cannot be read, or does not fit its contract.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    NotADeal(String),
    /// A later release wrote the file.
    LaterFormat(u64),
    /// A later release emitted the code.
    UnknownRevision(u32),
    /// The file does not agree with itself.
    Edited(String),
    /// The contract does not match its ABI in this part.
    Mismatch(String),
    /// The proposal cannot be put as EIP-712 data.
    Unsignable(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotADeal(cause) => write!(f, "this is not a deal file: {cause}"),
            Self::LaterFormat(format) => write!(f, "this deal file has format {format}; update stipulac to read it"),
            Self::UnknownRevision(number) => {
                write!(f, "this deal has code of revision {number}; update stipulac to verify it")
            }
            Self::Edited(what) => write!(f, "the deal file has been edited or damaged: {what}"),
            Self::Mismatch(what) => write!(f, "the contract does not match its ABI: {what}"),
            Self::Unsignable(cause) => write!(f, "the proposal cannot be put as EIP-712 data: {cause}"),
        }
    }
}

impl std::error::Error for Error {}
