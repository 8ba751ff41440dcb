//! `stipulac test`: runs scenarios, and reports which failed and which clauses none of them reached.

use std::path::PathBuf;

use stipulac_interpreter::scenario::{self, Outcome};
use stipulac_interpreter::{Coverage, Narrator};
use stipulac_syntax::Diagnostic;
use stipulac_syntax::scenario::quote;

use crate::failure::Failure;
use crate::report::Reporter;
use crate::{output, scenarios, source};

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    /// Its scenarios [default: FILE with the extension .scenario]
    scenario: Option<PathBuf>,
    /// Where to run them. On a chain, each step is also compared with the interpreter
    #[arg(long, value_enum, default_value_t = Engine::Evm)]
    on: Engine,
    /// An anvil that is already running, for `--on anvil`
    #[arg(long, value_name = "URL")]
    rpc_url: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Engine {
    /// The interpreter alone
    Interpreter,
    /// An embedded EVM
    Evm,
    /// A local anvil node
    Anvil,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.rpc_url.is_some() && args.on != Engine::Anvil {
        return Err(Failure::usage("--rpc-url needs --on anvil"));
    }
    let mut reporter = Reporter::default();
    let source = source::load(&args.file, &mut reporter)?.ok_or(Failure::REPORTED)?;
    let scenarios = scenarios::load(&source, args.scenario.as_deref(), &mut reporter)?;
    let narrator = Narrator::new(&source.contract, &source.text);
    let mut coverage = Coverage::new(&source.contract);
    let mut failed = 0;
    for scenario in &scenarios.all {
        let outcome = scenario::run(&narrator, scenario);
        outcome.steps.iter().for_each(|step| coverage.record(step.happenings()));
        let failure = match &outcome.failure {
            Some(failure) => Some(failure.clone()),
            None => on_chain(args, &outcome)?,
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
fn on_chain(args: &Args, _passed: &Outcome) -> Result<Option<Diagnostic>, Failure> {
    match args.on {
        Engine::Interpreter => Ok(None),
        Engine::Evm | Engine::Anvil => Err(Failure::usage("scenarios cannot run on a chain yet: use --on interpreter")),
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
