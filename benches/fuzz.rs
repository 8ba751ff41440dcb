//! The speed of `fuzz` on the embedded EVM and on anvil, and what a long wait costs the interpreter.

use std::hint::black_box;
use std::process::{Command, ExitCode};
use std::time::Instant;

use stipulac_interpreter::random::Player;
use stipulac_interpreter::{Action, Machine};

const MIN_SPEEDUP: f64 = 20.0;
/// Two equal costs measure within this of each other.
const NOISE: f64 = 1.25;
const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/BikeRental.stipula");

/// As `fuzz` reports it: without the time of solc and of starting anvil.
fn steps_a_second(on: &str, runs: &str) -> f64 {
    let mut fuzz = Command::new(env!("CARGO_BIN_EXE_stipulac"));
    let done = fuzz.args(["fuzz", EXAMPLE, "--seed", "1", "--on", on, "--runs", runs]).output().unwrap();
    let stderr = String::from_utf8(done.stderr).unwrap();
    let rate = stderr.lines().find_map(|line| line.strip_suffix(" steps a second"));
    rate.unwrap_or_else(|| panic!("{stderr}")).parse().unwrap()
}

/// Nanoseconds for a wait during which nothing is due.
fn cost_of_waiting(machine: &Machine, seconds: i64) -> f64 {
    let once = |_| {
        let mut machines = vec![machine.clone(); 20_000];
        let (wait, started) = (Action::WaitUntil(machine.now() + seconds), Instant::now());
        machines.iter_mut().for_each(|machine| drop(black_box(machine.act(&wait))));
        started.elapsed().as_nanos() as f64 / machines.len() as f64
    };
    (0..30).map(once).fold(f64::INFINITY, f64::min)
}

fn main() -> ExitCode {
    let (evm, anvil) = (steps_a_second("evm", "1000"), steps_a_second("anvil", "20"));
    println!(
        "steps a second: {evm:.0} embedded, {anvil:.0} on anvil: {:.0} times (target: {MIN_SPEEDUP})",
        evm / anvil
    );

    let contract = stipulac_sema::check(&std::fs::read_to_string(EXAMPLE).unwrap()).contract.unwrap();
    let machine = Machine::new(&contract, &Player::new(&contract, 1).setup());
    let (minute, century) = (cost_of_waiting(&machine, 60), cost_of_waiting(&machine, 36_525 * 86_400));
    println!("waiting a minute: {minute:.0} ns; a century: {century:.0} ns");
    if evm >= MIN_SPEEDUP * anvil && century <= NOISE * minute { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
