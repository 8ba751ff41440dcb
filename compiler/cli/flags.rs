//! The values that flags take.

use stipulac_sema::{MAX_TIME, literal};

use crate::failure::Failure;

/// The moment that `--expires` names.
pub fn expiry(text: &str, now: i64) -> Result<i64, Failure> {
    let expiry = literal::time(text).or_else(|_| literal::duration(text).map(|length| now + length));
    let expiry = expiry.ok().filter(|expiry| (now + 1..=MAX_TIME).contains(expiry));
    expiry.ok_or_else(|| Failure::usage("--expires takes a duration such as \"7 days\", or a time to come"))
}
