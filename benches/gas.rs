//! The gas of the contracts in `benches/gas/` beside that of hand-written ones, and what a long queue costs.
//!
//! `cargo bench --bench gas [-- --anvil]`

#[path = "../tests/gas/meter.rs"]
mod meter;

use std::path::Path;
use std::process::ExitCode;

use meter::Meter;
use stipulac_chain::anvil::Anvil;
use stipulac_chain::testing::{Embedded, Node, Purpose, Remote};
use stipulac_interpreter::{Action, Call, DEFAULT_START, Play, Setup};
use stipulac_sema::{OperationId, PartyId, Value};
use stipulac_solidity::Form;

/// A contract, the gas of its original's deployment, and that of the calls that both have. See `docs/gas.md`.
type Baseline = (&'static str, u64, &'static [(&'static str, u64)]);

const BASELINES: [Baseline; 4] = [
    ("Escrow", 310_040, &[("deposit", 47_798), ("pay", 42_194)]),
    ("Bet", 354_792, &[("join", 47_624), ("win", 35_106)]),
    ("Vault", 248_564, &[("request", 112_601), ("finalize", 41_527)]),
    ("Purchase", 316_942, &[("confirmPurchase", 46_468), ("confirmReceived", 36_264), ("refundSeller", 38_540)]),
];
const TARGETS: [(&str, f64); 3] =
    [("calls", 0.80), ("whole life, alone", 1.6), ("whole life, through a factory", 0.50)];
const MAX_QUEUE_RATIO: f64 = 3.0;

const QUEUE: &str = "stipula Queue { agreement (A) {} => @Q
    @Q A: schedule(t) { t >> @Q { now -> A } => @Q } => @Q }";

fn baselines(meter: &Meter, node: &mut dyn Node) -> bool {
    println!(
        "| Contract | Code, bytes | Calls | Original | Alone | Clone | Original | Floor, alone | Floor, clone | Factory | Pays from |"
    );
    println!("{}|", "|---".repeat(11));
    let mut logs = [0.0; 3];
    for (name, deployment, named) in BASELINES {
        let (contract, measured) =
            meter.file(node, &Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/gas/{name}.stipula")));
        let meter::Measured { play, alone, clone, scenario } = &measured[0];
        assert_eq!(scenario, "measured");
        let is_named = |action: &Action| matches!(action, Action::Call(call) if named.iter().any(|(name, _)| *name == contract[call.operation].name));
        let calls = play.actions.iter().enumerate().filter(|(_, action)| is_named(action));
        let calls: u64 = calls.map(|(index, _)| alone.gas(Purpose::Action(index))).sum();
        let their_calls: u64 = named.iter().map(|(_, gas)| gas).sum();
        let theirs = deployment + their_calls;
        let ratios =
            [(calls, their_calls), (alone.whole(), theirs), (clone.whole(), theirs)].map(|(a, b)| a as f64 / b as f64);
        println!(
            "| {name} | {} | {calls} ({:.2}) | {their_calls} | {} ({:.2}) | {} ({:.2}) | {theirs} | {} | {} | {} | {} |",
            alone.code_bytes,
            ratios[0],
            alone.whole(),
            ratios[1],
            clone.whole(),
            ratios[2],
            alone.floor(),
            clone.floor(),
            clone.gas(Purpose::Factory),
            [alone.whole(), theirs]
                .map(|other| clone.break_even(other).map_or("never".into(), |count| count.to_string()))
                .join(" / "),
        );
        if std::env::args().any(|argument| argument == "--profile") {
            [alone, clone].iter().for_each(|life| {
                println!("  {:?}", life.expenses.iter().map(|each| (each.purpose, each.gas)).collect::<Vec<_>>())
            });
        }
        logs.iter_mut().zip(ratios).for_each(|(sum, ratio)| *sum += ratio.ln());
    }
    let means = logs.map(|sum| (sum / BASELINES.len() as f64).exp());
    for (mean, (name, target)) in means.iter().zip(TARGETS) {
        println!("{name}: {mean:.3} (target: at most {target}){}", if *mean <= target { "" } else { " MISSED" });
    }
    means.iter().zip(TARGETS).all(|(mean, (_, target))| *mean <= target)
}

/// With events pending at scattered times: the dearest of five calls that add one, and the firing of the first.
fn queue(meter: &Meter) -> bool {
    let contract = stipulac_sema::check(QUEUE).contract.unwrap();
    let play = |pending: usize| {
        let mut rng = fastrand::Rng::with_seed(1);
        let times: Vec<i64> = (0..pending + 5).map(|_| DEFAULT_START + rng.i64(1..365 * 86_400)).collect();
        let call = |&time: &i64| {
            Action::Call(Call {
                party: PartyId(0),
                operation: OperationId(0),
                arguments: vec![Value::Time(time)],
                assets: vec![],
            })
        };
        let first = Action::WaitUntil(*times.iter().min().unwrap());
        Play { setup: Setup::new(&contract, vec![]), actions: times.iter().map(call).chain([first]).collect() }
    };
    let sizes = [10, 10_000];
    let lives = meter.lives(&mut Embedded::default(), QUEUE, &contract, Form::Alone, &sizes.map(play));
    let [few, many] = [0, 1].map(|index| {
        let call = (0..5).map(|extra| lives[index].gas(Purpose::Action(sizes[index] + extra))).max().unwrap();
        [call, lives[index].gas(Purpose::Keeper)]
    });
    let ratios = [0, 1].map(|index| many[index] as f64 / few[index] as f64);
    for (index, name) in ["a call", "firing one event"].into_iter().enumerate() {
        println!(
            "{name}: {} with 10 pending, {} with 10,000: {:.2} times (target: at most {MAX_QUEUE_RATIO})",
            few[index], many[index], ratios[index]
        );
    }
    ratios.iter().all(|&ratio| ratio <= MAX_QUEUE_RATIO)
}

fn main() -> ExitCode {
    let meter = Meter::new();
    let met = match std::env::args().any(|argument| argument == "--anvil") {
        true => {
            let anvil = Anvil::start(&[]).unwrap();
            let mut node = Remote::new(anvil.url()).unwrap();
            baselines(&meter, &mut node)
        }
        false => baselines(&meter, &mut Embedded::default()),
    };
    if queue(&meter) && met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
