//! The time of `stipulac build` on each example, beside the time of solc on its output.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use stipulac_solc::{Settings, Solc};

const MIN_RATIO: f64 = 50.0;

fn best_of(runs: usize, mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    (0..runs).map(time).min().unwrap_or(Duration::ZERO).as_secs_f64()
}

fn main() -> ExitCode {
    let (solc, folder) = (Solc::find().unwrap(), tempfile::tempdir().unwrap());
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
    let mut examples: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    examples.retain(|file| file.extension().is_some_and(|ending| ending == "stipula"));
    examples.sort();

    let mut least = f64::INFINITY;
    for example in examples {
        let ours = best_of(9, || {
            let mut build = Command::new(env!("CARGO_BIN_EXE_stipulac"));
            assert!(build.arg("build").arg(&example).arg("-o").arg(folder.path()).output().unwrap().status.success());
        });
        let name = example.with_extension("sol").file_name().unwrap().to_string_lossy().into_owned();
        let solidity = std::fs::read_to_string(folder.path().join(&name)).unwrap();
        let theirs = best_of(2, || drop(solc.compile(&[(&name, &solidity)], &Settings::default()).unwrap()));
        println!("{name:<20} build {:5.1} ms   solc {:5.0} ms   1/{:.0}", ours * 1e3, theirs * 1e3, theirs / ours);
        least = least.min(theirs / ours);
    }
    println!("at worst 1/{least:.0} of the time of solc {} (target: at most 1/{MIN_RATIO})", solc.version());
    if least >= MIN_RATIO { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
