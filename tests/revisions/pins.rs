//! Deals are verified against the very bytes of their revision, so those bytes are pinned.
//!
//! `pins/N.txt` has revision N's solc settings on its first line. Each other line has a contract's name, and the
//! Keccak-256 hashes of its Solidity alone and with a factory. The binary of commit bb8c237 wrote the Solidity behind
//! `pins/1.txt`. A pin is NEVER rewritten: if it fails, undo the change or make it in a new revision.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ethers::utils::{hex, keccak256};
use serde_json::Value;
use stipulac_solidity::{Emitted, Revision};

use crate::corpus::{CASES, Case, with_deep_stack};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Two tests read this, and emitting is the slow part.
static FIRST: LazyLock<Vec<Output>> = LazyLock::new(|| Pin::read(Revision::One).emit());

pub struct Pin {
    revision: Revision,
    settings: Value,
    rows: Vec<String>,
}

struct Output {
    name: &'static str,
    forms: [Emitted; 2],
}

impl Pin {
    fn path(revision: Revision) -> PathBuf {
        Path::new(ROOT).join(format!("tests/revisions/pins/{revision}.txt"))
    }

    pub fn read(revision: Revision) -> Self {
        let text = fs::read_to_string(Self::path(revision));
        let text = text.unwrap_or_else(|error| panic!("revision {revision} has no pin: {error}"));
        let (settings, rows) = text.split_once('\n').unwrap();
        Self {
            revision,
            settings: serde_json::from_str(settings).unwrap(),
            rows: rows.lines().map(Into::into).collect(),
        }
    }

    /// The corpus may have gained others since, in a language that the revision lacks.
    pub fn cases(&self) -> Vec<&'static Case> {
        self.rows.iter().map(|row| Case::named(row.split('\t').next().unwrap())).collect()
    }

    fn emit(&self) -> Vec<Output> {
        outputs(self.cases().into_iter(), self.revision)
    }

    fn assert_holds(&self, outputs: &[Output]) {
        let revision = self.revision;
        assert!(self.rows.len() >= 363, "the pin of revision {revision} has lost rows");
        assert_eq!(settings(revision), self.settings, "the solc settings of revision {revision} have changed");
        let changed = outputs.iter().zip(&self.rows).filter(|(output, row)| output.row() != **row);
        let changed: Vec<&str> = changed.map(|(output, _)| output.name).collect();
        assert!(changed.is_empty(), "revision {revision} emits other code for {}: {changed:?}", changed.len());
    }
}

impl Output {
    fn row(&self) -> String {
        let [alone, clone] = self.forms.each_ref().map(|emitted| hex::encode(keccak256(&emitted.solidity)));
        format!("{}\t{alone}\t{clone}", self.name)
    }
}

fn outputs(cases: impl Iterator<Item = &'static Case> + Send, revision: Revision) -> Vec<Output> {
    with_deep_stack(|| cases.map(|case| Output { name: case.name, forms: case.emit(revision) }).collect())
}

fn settings(revision: Revision) -> Value {
    serde_json::from_str(revision.solc_settings()).unwrap()
}

#[test]
fn revision_1_emits_what_was_released() {
    Pin::read(Revision::One).assert_holds(&FIRST);
}

/// The latest may change until it is pinned. Every other must have a pin.
#[test]
fn later_revisions_emit_what_was_pinned() {
    let is_pinned = |revision: &Revision| *revision != Revision::LATEST || Pin::path(*revision).exists();
    for pin in Revision::ALL.into_iter().skip(1).filter(is_pinned).map(Pin::read) {
        pin.assert_holds(&pin.emit());
    }
    let pins = fs::read_dir(Path::new(ROOT).join("tests/revisions/pins")).unwrap().count();
    assert_eq!(pins, Revision::ALL.into_iter().filter(is_pinned).count(), "a pinned revision is gone");
}

#[test]
fn the_corpus_uses_every_line_of_revision_1_s_runtime() {
    let emitted: HashSet<&str> =
        FIRST.iter().flat_map(|output| &output.forms).flat_map(|emitted| emitted.solidity.lines()).collect();
    let modules = fs::read_dir(Path::new(ROOT).join("compiler/revisions/1/runtime")).unwrap();
    let runtime: String = modules.map(|module| fs::read_to_string(module.unwrap().path()).unwrap()).collect();
    let code = runtime.lines().filter(|line| line.starts_with("    ") && !line.trim_start().starts_with("//"));
    let mut unused: Vec<&str> = code.filter(|line| !emitted.contains(line.replace(" override", "").as_str())).collect();
    unused.sort_unstable();
    // Their implementations always take their place.
    let hooks = [
        "    function _beginStep() internal virtual;",
        "    function _endStep() internal virtual;",
        "    function _requireConsent() internal view virtual;",
    ];
    assert_eq!(unused, hooks);
}

#[test]
#[ignore = "it writes a pin, before a release: PIN=2 cargo test --test revisions write_a_pin -- --ignored"]
fn write_a_pin() {
    let number = std::env::var("PIN").ok().and_then(|number| number.parse().ok());
    let revision = number.and_then(Revision::from_number).expect("PIN must be the number of a revision");
    let path = Pin::path(revision);
    assert!(!path.exists(), "revision {revision} is pinned already, and a pin is never rewritten");
    let rows: Vec<String> = outputs(CASES.iter(), revision).iter().map(Output::row).collect();
    let text = format!("{}\n{}\n", settings(revision), rows.join("\n"));
    File::create_new(path).unwrap().write_all(text.as_bytes()).unwrap();
}
