//! How `stipulac analyze` scales on a chain of two-way choices, whose paths double with each.

mod support;

use std::process::{Command, ExitCode};
use std::time::Instant;

const MAX_RATIO: f64 = 30.0;
const MAX_MEGABYTES: f64 = 500.0;

/// Each choice takes a deposit or pays half out. The last clause empties the pot, unless it is to `freeze`.
fn chain(choices: usize, freeze: bool) -> String {
    let choice = |n: usize| {
        let next = n + 1;
        format!(
            "@Q{n} A: fill{n}[h] (h > 0) {{ h -o pot }} => @Q{next}\n@Q{n} B: take{n} {{ pot / 2 -o B }} => @Q{next}\n"
        )
    };
    let (choices, end) = (
        (0..choices).map(choice).collect::<String>() + &format!("@Q{choices}"),
        if freeze { "pot / 2" } else { "pot" },
    );
    format!(
        "stipula Chain {{ assets pot agreement (A, B) {{}} => @Q0\n{choices} A, B: end {{ {end} -o A }} => @End }}\n"
    )
}

fn main() -> ExitCode {
    let folder = tempfile::tempdir().unwrap();
    let mut met = true;
    for (freeze, verdict) in [(false, "yes"), (true, "no")] {
        let [small, large] = [50, 500].map(|choices| {
            let file = folder.path().join("Chain.stipula");
            std::fs::write(&file, chain(choices, freeze)).unwrap();
            let once = |_| {
                let started = Instant::now();
                let done = Command::new(env!("CARGO_BIN_EXE_stipulac"))
                    .args(["analyze", "--json"])
                    .arg(&file)
                    .output()
                    .unwrap();
                let (elapsed, report) =
                    (started.elapsed(), serde_json::from_slice::<serde_json::Value>(&done.stdout).unwrap());
                assert_eq!((&report["liquid"], &report["undecided"]), (&verdict.into(), &serde_json::json!([])));
                elapsed.as_secs_f64()
            };
            (0..5).map(once).fold(f64::INFINITY, f64::min)
        });
        let (ratio, memory) = (large / small, support::peak_megabytes());
        println!(
            "liquid: {verdict:<3}  n = 50: {:.1} ms  n = 500: {:.1} ms  {ratio:.1} times  {memory:.0} MB",
            small * 1e3,
            large * 1e3
        );
        met &= ratio <= MAX_RATIO && memory <= MAX_MEGABYTES;
    }
    println!("targets: at most {MAX_RATIO} times, within {MAX_MEGABYTES} MB");
    if met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
