//! Why something could not be done on a chain, in words for the user.

use std::fmt;

#[derive(Clone, Debug)]
pub struct Error(String);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl From<stipulac_deal::Error> for Error {
    fn from(error: stipulac_deal::Error) -> Self {
        Self(error.to_string())
    }
}

impl From<stipulac_solc::Error> for Error {
    fn from(error: stipulac_solc::Error) -> Self {
        Self(error.to_string())
    }
}
