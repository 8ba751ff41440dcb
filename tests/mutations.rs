//! Damaged copies of the examples must be answered with diagnostics, never with a panic or a hang.

use std::panic::catch_unwind;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{fs, thread};

use fastrand::Rng;
use stipulac_interpreter::{Narrator, scenario};
use stipulac_syntax::Diagnostic;

const MUTANTS_PER_EXAMPLE: u64 = 600;
/// A mutant takes about a millisecond, so only a hang comes near this.
const PATIENCE: Duration = Duration::from_secs(60);

const FRAGMENTS: &[&str] = &[
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    ",",
    ":",
    "@",
    "~",
    "_",
    "\"",
    "/*",
    "//",
    "\\",
    "\n",
    "-",
    "!",
    "*",
    "^",
    "-o",
    "->",
    "=>",
    ">>",
    "==",
    "&&",
    "if",
    "else",
    "now",
    "uses(",
    "1 month",
    "0,5",
    "1,000",
    "\"2030-01-31\"",
    ": nft",
    "fields",
    "agreement",
    "é",
    "⊸",
    "“",
    "\u{202E}",
    "99999999999999999999999999999999999999999",
];

fn mutate(original: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..=3) {
        if bytes.is_empty() {
            break;
        }
        let (at, other) = (rng.usize(..bytes.len()), rng.usize(..bytes.len()));
        let stretch = at..bytes.len().min(at + rng.usize(1..30));
        match rng.u8(..12) {
            0 => bytes.truncate(at),
            1 | 2 => drop(bytes.drain(stretch)),
            3 => bytes.swap(at, other),
            4 => bytes[at] = rng.u8(..),
            5 => bytes[stretch].fill_with(|| rng.u8(1..)),
            6 => drop(bytes.splice(other..other, bytes[stretch].to_vec())),
            7 | 8 => drop(bytes.splice(at..at, rng.choice(FRAGMENTS).unwrap().bytes())),
            // Whole words and lines mostly keep the syntax, so these mutants reach the later stages.
            9 | 10 => bytes = swap_pieces(&bytes, b' ', rng),
            _ => bytes = swap_pieces(&bytes, b'\n', rng),
        }
    }
    bytes
}

fn swap_pieces(bytes: &[u8], separator: u8, rng: &mut Rng) -> Vec<u8> {
    let mut pieces: Vec<&[u8]> = bytes.split(|&byte| byte == separator).collect();
    let count = pieces.len();
    pieces.swap(rng.usize(..count), rng.usize(..count));
    pieces.join(&separator)
}

fn assert_inside(text: &str, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        let labels = diagnostic.related.iter().chain([&diagnostic.primary]).map(|label| label.span);
        for span in labels.chain(diagnostic.fix.iter().map(|fix| fix.span)) {
            assert!(text.get(span.range()).is_some(), "{diagnostic:?} points outside the text");
        }
    }
}

/// Returns whether the mutant is a valid contract.
fn compile(bytes: &[u8]) -> bool {
    let Ok(text) = stipulac_syntax::decode(bytes) else { return false };
    let checked = stipulac_sema::check(&text);
    assert_eq!(checked.contract.is_none(), checked.diagnostics.iter().any(Diagnostic::is_error));
    assert_inside(&text, &checked.diagnostics);
    checked
        .contract
        .is_some_and(|contract| stipulac_solidity::emit(&contract, &text, stipulac_solidity::Form::Clone).is_ok())
}

/// Returns whether the mutant is a valid file of scenarios, whether or not they pass.
fn play(narrator: &Narrator, bytes: &[u8]) -> bool {
    let Ok(text) = stipulac_syntax::decode(bytes) else { return false };
    let (scenarios, mut diagnostics) = scenario::read(narrator.contract(), &text);
    assert_eq!(scenarios.is_none(), diagnostics.iter().any(Diagnostic::is_error));
    diagnostics.extend(scenarios.iter().flatten().filter_map(|each| scenario::run(narrator, each).failure));
    assert_inside(&text, &diagnostics);
    scenarios.is_some()
}

fn examples(ending: &str) -> Vec<Vec<u8>> {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == ending));
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

#[test]
fn mutants_never_panic_or_hang() {
    let (to_worker, mutants) = mpsc::channel::<Vec<u8>>();
    let (to_test, outcomes) = mpsc::channel();
    thread::spawn(move || mutants.iter().try_for_each(|mutant| to_test.send(catch_unwind(|| compile(&mutant)).ok())));

    let (mut valid, mut invalid) = (0, 0);
    for example in examples("stipula") {
        assert!(compile(&example), "{}", String::from_utf8_lossy(&example));
        for seed in 0..MUTANTS_PER_EXAMPLE {
            let mutant = mutate(&example, &mut Rng::with_seed(seed));
            to_worker.send(mutant.clone()).unwrap();
            let fault = match outcomes.recv_timeout(PATIENCE) {
                Ok(Some(is_valid)) => {
                    *(if is_valid { &mut valid } else { &mut invalid }) += 1;
                    continue;
                }
                Ok(None) | Err(RecvTimeoutError::Disconnected) => "panics",
                Err(RecvTimeoutError::Timeout) => "hangs",
            };
            panic!("the mutant with seed {seed} {fault}:\n{}", String::from_utf8_lossy(&mutant));
        }
    }
    assert!(valid > 100 && invalid > 100, "the mutants are one-sided: {valid} valid, {invalid} invalid");
}

#[test]
fn scenario_mutants_never_panic() {
    let mut counts = [0, 0];
    for (source, original) in examples("stipula").into_iter().zip(examples("scenario")) {
        let source = String::from_utf8(source).unwrap();
        let contract = stipulac_sema::check(&source).contract.unwrap();
        let narrator = Narrator::new(&contract, &source);
        assert!(play(&narrator, &original));
        for seed in 0..MUTANTS_PER_EXAMPLE {
            let mutant = mutate(&original, &mut Rng::with_seed(seed));
            let is_valid = catch_unwind(|| play(&narrator, &mutant));
            counts[usize::from(is_valid.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&mutant))))] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "the mutants are one-sided: {counts:?}");
}
