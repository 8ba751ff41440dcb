//! The values that flags take.

use std::path::Path;
use std::time::Duration;

use stipulac_sema::literal::LiteralError;
use stipulac_sema::{MAX_TIME, Value, typed};
use stipulac_syntax::Span;

use crate::failure::Failure;
use crate::report::Reporter;

fn explained(error: LiteralError) -> String {
    format!("{}; {}", error.message, error.help)
}

pub fn time(text: &str) -> Result<i64, String> {
    typed::time(text).map_err(explained)
}

/// A bare number counts seconds.
pub fn pause(text: &str) -> Result<Duration, String> {
    typed::pause(text).map_err(explained)
}

/// In wei. A bare number counts gwei.
pub fn fee(text: &str) -> Result<u128, String> {
    typed::fee(text).map_err(explained)
}

/// The moment that `--expires` names.
pub fn expiry(text: &str, now: i64) -> Result<i64, Failure> {
    let refuse = |cause: String| {
        Failure::usage(format!("--expires takes a duration such as \"7 days\", or a time to come: {cause}"))
    };
    let expiry = match typed::duration(text) {
        Ok(length) => {
            let doubt = typed::doubt("--expires", text, &Value::Duration(length), Span::new(0, text.len()));
            Reporter::default().report(Path::new("--expires"), text, doubt.as_slice())?;
            now + length
        }
        Err(_) if typed::resembles_time(text) => time(text).map_err(refuse)?,
        Err(error) => return Err(refuse(explained(error))),
    };
    match expiry {
        _ if expiry <= now => Err(refuse(format!("the chain's time is already {}", Value::Time(now)))),
        ..=MAX_TIME => Ok(expiry),
        _ => Err(refuse("this is past the year 9999".into())),
    }
}
