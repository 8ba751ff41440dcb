//! Compares output with a stored file. `BLESS=1` accepts the output and rewrites the file.

use std::path::Path;

use snapbox::assert::Action;
use snapbox::data::DataFormat;
use snapbox::{Assert, Data};

pub fn is_blessing() -> bool {
    std::env::var_os("BLESS").is_some_and(|value| value == "1")
}

/// Fails with a diff. The stored text is taken literally, with no wildcards.
#[track_caller]
pub fn assert_matches(path: &Path, found: &str) {
    let action = if is_blessing() { Action::Overwrite } else { Action::Verify };
    let stored = Data::read_from(path, Some(DataFormat::Text)).raw();
    if let Err(diff) = Assert::new().action(action).try_eq(Some(&"found"), Data::text(found), stored) {
        panic!("{diff}\nBLESS=1 accepts what was found.");
    }
}
