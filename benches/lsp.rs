//! The time from an edit of a 1,000-clause file to its diagnostics, against `stipulac check` on that file.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/lsp/client.rs"]
mod client;
#[path = "support/rentals.rs"]
mod rentals;

use std::process::ExitCode;
use std::time::Instant;

use client::Client;
use serde_json::json;

const CLAUSES: usize = 1_000;
const RUNS: usize = 21;
const MAX_RATIO: f64 = 2.0;

fn main() -> ExitCode {
    let (folder, text) = (tempfile::tempdir().unwrap(), rentals::contract(CLAUSES));
    let file = folder.path().join("Rentals.stipula");
    std::fs::write(&file, &text).unwrap();
    let (mut client, diagnostics) = Client::open(&text);
    assert!(diagnostics.is_empty());

    // The two take turns, so that they share whatever else the machine is doing.
    let times = (0..RUNS).map(|run| {
        let edited = text.replacen("now + period + 2 days", &format!("now + period + {}", run + 1), 1);
        let edit = client.edit(json!([{ "text": edited }]));
        let start = Instant::now();
        client.write(&edit);
        let diagnostics = client.diagnostics();
        let elapsed = start.elapsed();
        assert_eq!((diagnostics.len(), &diagnostics[0]["code"]), (1, &json!("unitless-time")));
        (elapsed, rentals::time_check(&file))
    });
    let (edits, checks) = times.unzip();
    let (edit, check) = (rentals::median_milliseconds(edits), rentals::median_milliseconds(checks));
    let ratio = edit / check;
    println!("{CLAUSES} clauses, median of {RUNS}: an edit is diagnosed in {edit:.1} ms, `check` takes {check:.1} ms");
    println!("ratio {ratio:.2} (target: at most {MAX_RATIO})");
    if ratio <= MAX_RATIO { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
