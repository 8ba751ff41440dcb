//! Varied contracts, stored as text so that no change to the generator or to an example reaches them.
//!
//! In the files of `corpus/`, a line `=== NAME` starts each contract. Add new ones at will, but never edit one: its
//! output is pinned.

use std::sync::LazyLock;
use std::thread;

use stipulac_sema::Contract;
use stipulac_solidity::{Emitted, Form, Revision};

pub const FORMS: [Form; 2] = [Form::Alone, Form::Clone];

const FILES: [&str; 4] = [
    include_str!("corpus/written.txt"),
    include_str!("corpus/corners.txt"),
    include_str!("corpus/generated.txt"),
    // These use what revision 1 cannot express.
    include_str!("corpus/second.txt"),
];

pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let entries = FILES.iter().flat_map(|file| file.split("=== ").skip(1));
    entries.map(|entry| entry.split_once('\n').unwrap()).map(|(name, source)| Case { name, source }).collect()
});

pub struct Case {
    pub name: &'static str,
    pub source: &'static str,
}

impl Case {
    pub fn named(name: &str) -> &'static Case {
        CASES.iter().find(|case| case.name == name).unwrap_or_else(|| panic!("the corpus has lost {name}"))
    }

    pub fn check(&self, revision: Revision) -> Contract {
        let checked = stipulac_deal::check(self.source, revision);
        checked.contract.unwrap_or_else(|| panic!("{} no longer checks: {:#?}", self.name, checked.diagnostics))
    }

    /// In each of the `FORMS`.
    pub fn emit(&self, revision: Revision) -> [Emitted; 2] {
        let contract = self.check(revision);
        FORMS.map(|form| {
            let emitted = revision.emit(&contract, self.source, form);
            emitted.unwrap_or_else(|error| panic!("revision {revision} refuses {}: {}", self.name, error.message))
        })
    }
}

/// The deepest contracts need more stack than a test has.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}
