//! Why a command did not succeed, and the exit code that says so.

use std::fmt;
use std::process::ExitCode;

use stipulac_chain::{Error, Unfinished};
use stipulac_difftest::anvil;

#[derive(Debug)]
pub struct Failure {
    code: u8,
    /// None where the cause has been shown already.
    message: Option<String>,
}

impl Failure {
    /// The input is at fault or a check failed, and the user has been shown why.
    pub const REPORTED: Failure = Failure { code: 1, message: None };
    /// An analysis could not decide, and has said so.
    pub const UNDECIDED: Failure = Failure { code: 3, message: None };

    /// The input is at fault, or a check failed.
    pub fn input(message: impl Into<String>) -> Self {
        Failure { code: 1, message: Some(message.into()) }
    }

    /// The command was used wrongly, or something that it needs is missing.
    pub fn usage(message: impl Into<String>) -> Self {
        Failure { code: 2, message: Some(message.into()) }
    }

    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(self.code)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message().unwrap_or_default())
    }
}

impl std::error::Error for Failure {}

impl From<stipulac_solc::Error> for Failure {
    fn from(error: stipulac_solc::Error) -> Self {
        Failure { code: error.exit_code(), message: Some(error.to_string()) }
    }
}

impl From<anvil::Error> for Failure {
    fn from(error: anvil::Error) -> Self {
        Failure { code: error.exit_code(), message: Some(error.to_string()) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Solc(error) => error.into(),
            Error::Unfinished(Unfinished::Reverted) => Failure::REPORTED,
            Error::Front(error) => error.downcast().map_or_else(|other| Failure::input(other.to_string()), |own| *own),
            other => Failure::input(other.to_string()),
        }
    }
}

/// The terminal's own reason for stopping an operation.
impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Error::Front(Box::new(failure))
    }
}

impl From<stipulac_deal::Error> for Failure {
    fn from(error: stipulac_deal::Error) -> Self {
        Failure::input(error.to_string())
    }
}

impl From<stipulac_difftest::Error> for Failure {
    fn from(error: stipulac_difftest::Error) -> Self {
        Failure::input(error.to_string())
    }
}

impl From<stipulac_keeper::Error> for Failure {
    fn from(error: stipulac_keeper::Error) -> Self {
        Failure::input(error.to_string())
    }
}
