//! What every emitted contract promises: that assets can always leave it, and that it holds only what it needs.

mod bound;
mod comments;
mod heavy;
mod nfts;
mod parcel;
mod payouts;
mod stage;
mod unused;

use std::path::Path;
use std::process::Command;

use stipulac_sema::Contract;
use stipulac_solidity::{Emitted, Form, Revision};

fn check(source: &str) -> Contract {
    let checked = stipulac_sema::check(source);
    checked.contract.unwrap_or_else(|| panic!("{:#?}\n{source}", checked.diagnostics))
}

fn emit(source: &str, form: Form) -> Emitted {
    Revision::LATEST.emit(&check(source), source, form).unwrap()
}

/// The exit code, and both outputs.
fn run(folder: &Path, program: &str, line: &str) -> (i32, String) {
    let done = Command::new(program).current_dir(folder).args(line.split(' ')).output().unwrap();
    (done.status.code().unwrap(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}
