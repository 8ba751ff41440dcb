//! The gas of the contracts in `benches/gas/` beside that of hand-written ones, and what a long queue costs,
//! under each hardfork.
//!
//! `cargo bench --bench gas [-- --anvil]`

#[path = "../tests/gas/meter.rs"]
mod meter;

#[path = "support/sizes.rs"]
mod sizes;

use std::path::Path;
use std::process::ExitCode;

use stipulac_difftest::anvil::Anvil;
use stipulac_difftest::{Embedded, Hardfork, Node, Purpose, Remote};
use stipulac_interpreter::{Action, Call, DEFAULT_START, Play, Setup};
use stipulac_sema::{OperationId, PartyId, Value};
use stipulac_solidity::Form;

use meter::Meter;

/// A contract, and what its original costs. See `docs/gas.md`.
struct Baseline {
    name: &'static str,
    /// The calls that both have.
    calls: &'static [&'static str],
    /// The gas of the original's deployment, and of those calls.
    osaka: (u64, u64),
    amsterdam: (u64, u64),
}

const BASELINES: [Baseline; 4] = [
    Baseline {
        name: "Escrow",
        calls: &["deposit", "pay"],
        osaka: (310_040, 47_798 + 42_194),
        amsterdam: (1_845_962, 181_912),
    },
    Baseline {
        name: "Bet",
        calls: &["join", "win"],
        osaka: (354_792, 47_624 + 35_106),
        amsterdam: (1_967_958, 167_450),
    },
    Baseline {
        name: "Vault",
        calls: &["request", "finalize"],
        osaka: (248_564, 112_601 + 41_527),
        amsterdam: (1_245_722, 498_663),
    },
    Baseline {
        name: "Purchase",
        calls: &["confirmPurchase", "confirmReceived", "refundSeller"],
        osaka: (316_942, 46_468 + 36_264 + 38_540),
        amsterdam: (1_810_022, 216_292),
    },
];
/// Under Osaka, and under Amsterdam.
const TARGETS: [(&str, [Option<f64>; 2]); 3] = [
    ("calls", [Some(0.80), None]),
    ("whole life, alone", [Some(1.75), Some(2.05)]),
    ("whole life, through a factory", [Some(0.48), Some(0.31)]),
];
const MAX_QUEUE_RATIO: f64 = 3.0;

const QUEUE: &str = "stipula Queue { agreement (A) {} => @Q
    @Q A: schedule(t) { t >> @Q { now -> A } => @Q } => @Q }";

/// Prints a ratio, and says whether it meets its target.
fn judge(label: &str, ratio: f64, target: Option<f64>) -> bool {
    let Some(target) = target else {
        println!("{label}: {ratio:.3}");
        return true;
    };
    println!("{label}: {ratio:.3} (target: at most {target}){}", if ratio <= target { "" } else { " MISSED" });
    ratio <= target
}

fn baselines(meter: &Meter, node: &mut dyn Node) -> bool {
    println!(
        "| Contract | Code, bytes | Calls | Original | Alone | Clone | Original | Floor, alone | Floor, clone | Factory | Pays from |"
    );
    println!("{}|", "|---".repeat(11));
    let mut logs = [0.0; 3];
    for Baseline { name, calls: named, osaka, amsterdam } in BASELINES {
        let (deployment, their_calls) = match node.hardfork() {
            Hardfork::Osaka => osaka,
            Hardfork::Amsterdam => amsterdam,
        };
        let (contract, measured) =
            meter.file(node, &Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/gas/{name}.stipula")));
        let meter::Measured { play, alone, clone, scenario } = &measured[0];
        assert_eq!(scenario, "measured");
        let is_named = |action: &Action| matches!(action, Action::Call(call) if named.iter().any(|name| *name == contract[call.operation].name));
        let calls = play.actions.iter().enumerate().filter(|(_, action)| is_named(action));
        let calls: u64 = calls.map(|(index, _)| alone.gas(Purpose::Action(index))).sum();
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
    let mut met = true;
    for (mean, (name, target)) in means.into_iter().zip(TARGETS) {
        met &= judge(name, mean, target[usize::from(node.hardfork() == Hardfork::Amsterdam)]);
    }
    met
}

/// With events pending at scattered times: the dearest of five calls that add one, and the firing of the first.
fn queue(meter: &Meter, hardfork: Hardfork) -> bool {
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
    let lives = meter.lives(&mut Embedded::new(hardfork), QUEUE, &contract, Form::Alone, &sizes.map(play));
    let [few, many] = [0, 1].map(|index| {
        let call = (0..5).map(|extra| lives[index].gas(Purpose::Action(sizes[index] + extra))).max().unwrap();
        [call, lives[index].gas(Purpose::Keeper)]
    });
    let mut met = true;
    for (name, (few, many)) in ["a call", "firing one event"].into_iter().zip(few.into_iter().zip(many)) {
        let label = format!("{name}, {many} with 10,000 pending over {few} with 10");
        met &= judge(&label, many as f64 / few as f64, Some(MAX_QUEUE_RATIO));
    }
    met
}

fn main() -> ExitCode {
    let (meter, mut met) = (Meter::new(), true);
    for hardfork in Hardfork::ALL {
        println!("\n{hardfork}\n");
        // anvil does not have Amsterdam's rules.
        met &= if hardfork == Hardfork::Osaka && std::env::args().any(|argument| argument == "--anvil") {
            let anvil = Anvil::start(&["--hardfork", hardfork.name()]).unwrap();
            baselines(&meter, &mut Remote::new(anvil.url()).unwrap())
        } else {
            baselines(&meter, &mut Embedded::new(hardfork))
        };
        met &= queue(&meter, hardfork);
    }
    met &= sizes::report();
    if met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
