//! The size of real agreements' code, under the first revision and the latest.

use std::fs;
use std::path::{Path, PathBuf};

use stipulac_solc::Solc;
use stipulac_solidity::{Form, Revision};

const MAX_WORKS_BYTES: usize = 9_500;
const MAX_RATIO: f64 = 0.82;

fn total(files: &[PathBuf], revision: Revision) -> usize {
    let emit = |file: &PathBuf| {
        let source = fs::read_to_string(file).unwrap();
        revision.emit(&stipulac_deal::check(&source, revision).contract.unwrap(), &source, Form::Alone).unwrap()
    };
    let emitted: Vec<_> = files.iter().map(emit).collect();
    let built = Solc::find().unwrap().cached().build(&emitted.iter().collect::<Vec<_>>()).unwrap();
    built.iter().map(|each| each.contract.runtime_code.len()).sum()
}

/// Whether the targets are met. The agreements are not part of the project, so they may be absent.
pub fn report() -> bool {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/agreements");
    let Ok(entries) = fs::read_dir(folder.join("today")) else {
        println!("\nSizes are not measured, since there is no {}.", folder.display());
        return true;
    };
    let mut today: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    today.retain(|file| file.extension().is_some_and(|ending| ending == "stipula"));
    today.sort();
    let [works, today] = [&[folder.join("large/Works.stipula")][..], &today]
        .map(|files| [Revision::One, Revision::LATEST].map(|revision| total(files, revision)));
    let ratio = today[1] as f64 / today[0] as f64;
    println!("\n| Bytes of code | Revision 1 | Now | Target |\n|---|---|---|---|");
    println!("| Works | {} | {} | {MAX_WORKS_BYTES} |", works[0], works[1]);
    println!("| the agreements of `today` | {} | {} ({ratio:.3}) | {MAX_RATIO} |", today[0], today[1]);
    works[1] <= MAX_WORKS_BYTES && ratio <= MAX_RATIO
}
