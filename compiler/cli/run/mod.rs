//! `stipulac run`: a scenario's trace, or a prompt that takes the same lines.

mod complete;
pub mod json;
mod prompt;
mod session;
pub mod view;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use stipulac_interpreter::{Machine, Narrator, scenario};
use stipulac_syntax::scenario::quote;

use self::view::Timeline;
use crate::failure::Failure;
use crate::report::{Lines, Reporter};
use crate::{output, scenarios, source};

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    /// The scenarios to trace. Without them, steps are taken at a prompt, or from standard input
    scenario: Option<PathBuf>,
    /// Print each scenario's trace as one JSON object on a line
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.json && args.scenario.is_none() && io::stdin().is_terminal() {
        return Err(Failure::usage("--json needs a SCENARIO, or one on standard input"));
    }
    let mut reporter = Reporter::default();
    let source = source::load(&args.file, &mut reporter)?.ok_or(Failure::REPORTED)?;
    let narrator = Narrator::new(&source.contract, &source.text);
    let scenarios = match &args.scenario {
        Some(path) => scenarios::load(&source, Some(path), &mut reporter)?,
        None if args.json => scenarios::check(&source, prompt::STDIN.into(), prompt::read_all(), &mut reporter)?,
        None => return prompt::run(&narrator),
    };
    let lines = Lines::new(&scenarios.text);
    for (at, scenario) in scenarios.all.iter().enumerate() {
        let outcome = scenario::run(&narrator, scenario);
        let mut machine = Machine::new(&source.contract, &outcome.play.setup);
        outcome.play.actions.iter().for_each(|action| drop(machine.act(action)));
        if args.json {
            output::print(&format!("{}\n", json::trace(&narrator, &lines, &outcome, &machine)))?;
        } else {
            let mut timeline = Timeline::new(&narrator);
            timeline.play(&outcome.play, &outcome.steps);
            let (gap, name, holdings) =
                (if at > 0 { "\n" } else { "" }, quote(&outcome.name), view::holdings(&narrator, &machine));
            output::print(&format!("{gap}scenario {name}\n{}\n{holdings}", timeline.text))?;
        }
        reporter.report(&scenarios.path, &scenarios.text, outcome.failure.as_slice())?;
    }
    if reporter.errors == 0 { Ok(()) } else { Err(Failure::REPORTED) }
}
