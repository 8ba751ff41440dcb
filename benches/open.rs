//! The time that the page's server takes for a step of the simulator on 1,000 clauses, against `stipulac check` on that file.

#[path = "support/rentals.rs"]
mod rentals;

use std::io::{BufRead, BufReader};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

const CLAUSES: usize = 1_000;
/// Four for each rental. Each step is played after all those before it.
const STEPS: usize = 100;
const MAX_RATIO: f64 = 2.0;

fn main() -> ExitCode {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("Rentals.stipula");
    std::fs::write(&file, rentals::contract(CLAUSES)).unwrap();
    let mut open = Command::new(env!("CARGO_BIN_EXE_stipulac"));
    open.args(["open", "--no-browser"]).arg(&file).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut server = open.spawn().unwrap();
    let address = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let origin = address.rsplitn(3, '/').last().unwrap();
    let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
    let ask = |route: &str, question: Value| {
        let request = agent.post(format!("{address}api/{route}")).header("origin", origin);
        let reply = request.content_type("application/json").send(question.to_string()).unwrap();
        serde_json::from_reader::<_, Value>(reply.into_body().into_reader()).unwrap()["Ok"].take()
    };

    let version = ask("draft", Value::Null)["version"].take();
    let mut play = ask("begin", json!({ "terms.cost": "2", "terms.period": "1 day" }));
    // The two take turns, so that they share whatever else the machine is doing.
    let times = (0..STEPS).map(|step| {
        let (party, value) = [(0, "1"), (1, "2"), (0, "late"), (2, "0.75")][step % 4];
        let next = json!({ "act": { "kind": "call", "party": party, "operation": step }, "values": [value] });
        let start = Instant::now();
        let mut simulation = ask("simulate", json!({ "version": version, "play": play, "next": next }));
        let elapsed = start.elapsed();
        assert_eq!((&simulation["played"], &simulation["refusal"]), (&json!(step + 1), &Value::Null));
        play = simulation["play"].take();
        (elapsed, rentals::time_check(&file))
    });
    let (steps, checks): (Vec<_>, Vec<_>) = times.unzip();
    server.kill().and_then(|()| server.wait()).unwrap();

    let late = rentals::median_milliseconds(steps[STEPS - 10..].to_vec());
    let (step, check) = (rentals::median_milliseconds(steps), rentals::median_milliseconds(checks));
    println!("{CLAUSES} clauses, median of {STEPS}: a step takes {step:.1} ms, `check` takes {check:.1} ms");
    println!("the last ten steps take {late:.1} ms: ratio {:.2} (target: at most {MAX_RATIO})", late / check);
    if late.max(step) / check <= MAX_RATIO { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
