//! `stipulac fuzz`: random scenarios, on which the compiled contract must do what the interpreter does.

use std::path::{Path, PathBuf};
use std::time::Instant;

use stipulac_chain::files::Staged;
use stipulac_difftest::{Finding, Trial, try_random_play};
use stipulac_interpreter::random::Player;
use stipulac_interpreter::{Machine, Narrator, scenario};

use crate::failure::Failure;
use crate::progress::Progress;
use crate::report::Reporter;
use crate::source::{self, Source};
use crate::{output, stage, test};

/// How often terms are looked for before the condition on them is given up.
const SEARCHES: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    #[command(flatten)]
    stage: stage::Options,
    /// How many scenarios to make
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The most steps in one scenario
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = clap::value_parser!(u32).range(1..))]
    steps: u32,
    /// The same seed makes the same scenarios [default: a random one, which is printed]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.stage.validate(false)?;
    let mut reporter = Reporter::default();
    let source = source::load(&args.file, &mut reporter)?.ok_or(Failure::REPORTED)?;
    let mut stage = args.stage.stage(&source, false, &mut reporter)?;
    let mut chain = stage.as_mut().map(|stage| stage.open(&source)).transpose()?;
    let seed = args.seed.unwrap_or_else(|| fastrand::u32(..).into());
    output::print(&format!("seed {seed}\n"))?;

    let mut player = Player::new(&source.contract, seed);
    let mut starts = (0..SEARCHES).map(|_| Machine::new(&source.contract, &player.setup()).opening().is_ok());
    if source.contract.agreement.condition.is_some() && !starts.any(|starts| starts) {
        return Err(Failure::input(
            "no terms were found that meet the agreement's condition. Give some in a scenario, and run `stipulac test`",
        ));
    }
    let (mut progress, started) = (Progress::new(), Instant::now());
    for run in 1..=args.runs {
        match &mut chain {
            None => drop(player.play(args.steps as usize)),
            Some((node, subjects)) => {
                let trial =
                    try_random_play(*node, &subjects[0], &mut player, args.steps as usize, args.stage.rejecting)?;
                if let Trial::Different(finding) = trial {
                    drop(progress);
                    return report(&source, seed, &finding);
                }
            }
        }
        progress.show(|| format!("{run} of {} scenarios, {} steps", args.runs, player.tally.steps()));
    }
    drop(progress);
    output::status(format_args!("{:.0} steps a second", player.tally.steps() as f64 / started.elapsed().as_secs_f64()));

    let verdict = if chain.is_some() { ", and no difference from the interpreter" } else { "" };
    let reach = test::reach(&Narrator::new(&source.contract, &source.text), &player.coverage);
    output::print(&format!("{} scenarios{verdict}\n{}\n{reach}", args.runs, player.tally))
}

fn report(source: &Source, seed: u64, finding: &Finding) -> Result<(), Failure> {
    let summary = format!("With {}, {}.", finding.keeper, finding.message);
    let text = format!("// {summary}\n{}", scenario::write(&source.contract, &format!("seed {seed}"), &finding.play));
    output::print(&format!("\n{text}"))?;
    let path = unused_name(&source.path, seed);
    Staged::new(&path, text.as_bytes())?.commit()?;
    Err(Failure::input(format!(
        "the compiled contract differs from the interpreter. This is a fault in stipulac: do not deploy the contract\n\
         The scenario is saved as {}",
        path.display()
    )))
}

fn unused_name(contract: &Path, seed: u64) -> PathBuf {
    let mut path = contract.with_extension(format!("fuzz-{seed}.scenario"));
    for number in 2.. {
        if !path.exists() {
            break;
        }
        path = contract.with_extension(format!("fuzz-{seed}-{number}.scenario"));
    }
    path
}
