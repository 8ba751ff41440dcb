//! Why a command did not succeed, and the exit code that says so.

use std::process::ExitCode;

use stipulac_difftest::anvil;

use crate::report::printable;
use crate::{output, secrets};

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

    pub fn report(self) -> ExitCode {
        if let Some(message) = self.message {
            output::status(format_args!("error: {}", printable(&secrets::hide(&message))));
        }
        ExitCode::from(self.code)
    }
}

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

impl From<stipulac_chain::Error> for Failure {
    fn from(error: stipulac_chain::Error) -> Self {
        Failure::input(error.to_string())
    }
}

impl From<stipulac_deal::Error> for Failure {
    fn from(error: stipulac_deal::Error) -> Self {
        Failure::input(error.to_string())
    }
}
