//! `stipulac test`: runs scenarios, and reports which failed and which clauses none of them reached.

use std::path::PathBuf;

use stipulac_difftest::{Fault, Life, Node, Subject, compare_under_all_keepers};
use stipulac_interpreter::scenario::{self, Outcome};
use stipulac_interpreter::{Coverage, Narrator, Play};
use stipulac_syntax::Diagnostic;
use stipulac_syntax::scenario::quote;

use crate::failure::Failure;
use crate::report::Reporter;
use crate::{gas, output, scenarios, source, stage};

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    /// Its scenarios [default: FILE with the extension .scenario]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    stage: stage::Options,
    /// Show what each scenario costs, deployed alone and through a factory
    #[arg(long)]
    gas: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.stage.validate(args.gas)?;
    let mut reporter = Reporter::default();
    let source = source::load(&args.file, &mut reporter)?.ok_or(Failure::REPORTED)?;
    let scenarios = scenarios::load(&source, args.scenario.as_deref(), &mut reporter)?;
    let mut stage = args.stage.stage(&source, args.gas, &mut reporter)?;
    let mut chain = stage.as_mut().map(|stage| stage.open(&source)).transpose()?;
    let narrator = Narrator::new(&source.contract, &source.text);
    let mut coverage = Coverage::new(&source.contract);
    let mut failed = 0;
    for scenario in &scenarios.all {
        let outcome = scenario::run(&narrator, scenario);
        coverage.record(&outcome.opening);
        outcome.steps.iter().for_each(|step| coverage.record(step.happenings()));
        let mut costs = String::new();
        let failure = match (&outcome.failure, &mut chain) {
            (None, Some((node, subjects))) => match on_chain(*node, subjects, &outcome.play, args.stage.rejecting) {
                Ok(table) => {
                    costs = table;
                    None
                }
                Err(fault) => Some(difference(fault, &outcome)?),
            },
            (failure, _) => failure.clone(),
        };
        output::print(&format!(
            "{} {}\n{costs}",
            if failure.is_some() { "FAILED" } else { "ok    " },
            quote(&outcome.name)
        ))?;
        failed += usize::from(failure.is_some());
        reporter.report(&scenarios.path, &scenarios.text, failure.as_slice())?;
    }
    output::print(&format!("\n{} passed, {failed} failed\n", scenarios.all.len() - failed))?;
    output::print(&reach(&narrator, &coverage))?;
    if failed == 0 { Ok(()) } else { Err(Failure::REPORTED) }
}

/// Compares a play on the chain. Given the contract in both forms, it returns the table of their gas.
fn on_chain(node: &mut dyn Node, subjects: &[Subject], play: &Play, rejecting: bool) -> Result<String, Fault> {
    compare_under_all_keepers(node, &subjects[0], play, rejecting)?;
    let [first, second] = subjects else { return Ok(String::new()) };
    let (alone, clone) = if first.built.factory.is_none() { (first, second) } else { (second, first) };
    let lives = (Life::measure(node, alone, play, false)?, Life::measure(node, clone, play, false)?);
    Ok(gas::table(alone.binding.contract, play, &lives.0, &lives.1))
}

fn difference(fault: Fault, passed: &Outcome) -> Result<Diagnostic, Failure> {
    match fault {
        Fault::Broken(error) => Err(error.into()),
        Fault::Difference { action, keeper, message } => {
            let span = action.map_or(passed.span, |action| passed.steps[action].span);
            let error = Diagnostic::error("difference", span, message).label(format!("here, with {keeper}"));
            Ok(error.note("this is a fault in stipulac, not in the scenario").help("do not deploy this contract"))
        }
    }
}

/// How many functions and events have run, and which have not.
pub fn reach(narrator: &Narrator, coverage: &Coverage) -> String {
    let (unreached, total) = (coverage.unreached(narrator.contract()), coverage.total());
    let mut text = format!("{} of {total} clauses reached\n", total - unreached.len());
    for span in unreached {
        let quoted = narrator.quote(span);
        let heading = quoted.split(" {").next().unwrap_or_default();
        text += &format!("  not reached: line {}: {heading}\n", narrator.line(span));
    }
    text
}
