//! `stipulac test`: runs scenarios, and reports which failed and which clauses none of them reached.

use std::path::PathBuf;

use stipulac_chain::testing::{Fault, Node, Subject, compare_under_all_keepers};
use stipulac_interpreter::scenario::{self, Outcome};
use stipulac_interpreter::{Coverage, Narrator};
use stipulac_syntax::Diagnostic;
use stipulac_syntax::scenario::quote;

use crate::failure::Failure;
use crate::report::Reporter;
use crate::{output, scenarios, source, stage};

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    /// Its scenarios [default: FILE with the extension .scenario]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    stage: stage::Options,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.stage.validate()?;
    let mut reporter = Reporter::default();
    let source = source::load(&args.file, &mut reporter)?.ok_or(Failure::REPORTED)?;
    let scenarios = scenarios::load(&source, args.scenario.as_deref(), &mut reporter)?;
    let mut stage = args.stage.stage(&source, &mut reporter)?;
    let mut chain = stage.as_mut().map(|stage| stage.open(&source)).transpose()?;
    let narrator = Narrator::new(&source.contract, &source.text);
    let mut coverage = Coverage::new(&source.contract);
    let mut failed = 0;
    for scenario in &scenarios.all {
        let outcome = scenario::run(&narrator, scenario);
        outcome.steps.iter().for_each(|step| coverage.record(step.happenings()));
        let failure = match (&outcome.failure, &mut chain) {
            (None, Some((node, subject))) => difference(*node, subject, &outcome, args.stage.rejecting)?,
            (failure, _) => failure.clone(),
        };
        output::print(&format!("{} {}\n", if failure.is_some() { "FAILED" } else { "ok    " }, quote(&outcome.name)))?;
        failed += usize::from(failure.is_some());
        reporter.report(&scenarios.path, &scenarios.text, failure.as_slice())?;
    }
    output::print(&format!("\n{} passed, {failed} failed\n", scenarios.all.len() - failed))?;
    output::print(&reach(&narrator, &coverage))?;
    if failed == 0 { Ok(()) } else { Err(Failure::REPORTED) }
}

/// Plays a scenario that passed in the interpreter on the chosen chain, and returns the first difference.
fn difference(
    node: &mut dyn Node,
    subject: &Subject,
    passed: &Outcome,
    rejecting: bool,
) -> Result<Option<Diagnostic>, Failure> {
    match compare_under_all_keepers(node, subject, &passed.play, rejecting) {
        Ok(_) => Ok(None),
        Err(Fault::Broken(error)) => Err(error.into()),
        Err(Fault::Difference { action, keeper, message }) => {
            let span = action.map_or(passed.span, |action| passed.steps[action].span);
            let error = Diagnostic::error("difference", span, message).label(format!("here, with {keeper}"));
            Ok(Some(error.note("this is a fault in stipulac, not in the scenario").help("do not deploy this contract")))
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
