//! Deals of earlier releases, which every later one must open, verify, join, play, keep and replay.
//!
//! The files in `tests/fixtures` are NEVER rewritten: they stand for deals that hold real money. If a test here fails,
//! mend the program. A new revision or file format gets fixtures of its own.

mod annuity;
mod locker;

use crate::world::ROOT;

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/tests/fixtures/{name}")).unwrap()
}
