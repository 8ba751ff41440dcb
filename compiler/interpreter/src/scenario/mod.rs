//! Scenarios: reading them against a contract, running them with their expectations, and writing them.

mod runner;
mod write;

use std::sync::LazyLock;

use stipulac_sema::scenario::{Invocation, Reader};
pub use stipulac_sema::scenario::{Line, LineKind, Scenario};
use stipulac_sema::{Contract, OperationId, PartyId};
use stipulac_syntax::{Diagnostic, Span};

pub use self::runner::{Runner, Step};
pub use self::write::{write, write_action, write_call, write_observation, write_offer, write_opening, write_value};
use crate::{Call, DEFAULT_START, Happening, Narrator, Play, Reason, Setup};

/// A result exactly when no diagnostic is an error.
pub type Read<T> = (Option<T>, Vec<Diagnostic>);

fn reader(contract: &Contract) -> Reader<'_> {
    static REASONS: LazyLock<[&str; Reason::ALL.len()]> = LazyLock::new(|| Reason::ALL.map(Reason::word));
    Reader::new(contract, &*REASONS)
}

/// Reads a decoded scenario file, which holds at least one scenario.
pub fn read(contract: &Contract, text: &str) -> Read<Vec<Scenario>> {
    reader(contract).scenarios(text)
}

/// Reads steps and expectations for a [`Runner`] that has already started.
pub fn read_lines(contract: &Contract, text: &str) -> Read<Vec<Line>> {
    reader(contract).lines(text)
}

/// Reads a call such as `pay[2]` or `offer("x", 1 hour)`.
pub fn read_call(contract: &Contract, party: PartyId, text: &str) -> Read<Call> {
    let (invocation, diagnostics) = reader(contract).call(text);
    (invocation.map(|invocation| call_by(party, invocation)), diagnostics)
}

/// Reads the name of a joint function, as `retract` takes it.
pub fn read_joint_name(contract: &Contract, text: &str) -> Read<OperationId> {
    reader(contract).joint_name(text)
}

fn call_by(party: PartyId, Invocation { operation, arguments, assets }: Invocation) -> Call {
    Call { party, operation, arguments, assets }
}

pub fn setup(scenario: &Scenario) -> Setup {
    let start = scenario.start.unwrap_or(DEFAULT_START);
    Setup { start, accounts: scenario.accounts.clone(), terms: scenario.terms.clone() }
}

/// How a scenario went. After a failure, its steps stop there.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// `unnamed` for the lines before any `scenario` line.
    pub name: String,
    /// The scenario's first line.
    pub span: Span,
    pub play: Play,
    /// What happened at the start.
    pub opening: Vec<Happening>,
    /// One for each action of the play.
    pub steps: Vec<Step>,
    /// The first expectation that was not met. It points into the scenario's file.
    pub failure: Option<Diagnostic>,
}

impl Outcome {
    pub fn trace(&self) -> impl Iterator<Item = &Happening> {
        self.opening.iter().chain(self.steps.iter().flat_map(Step::happenings))
    }
}

pub fn run(narrator: &Narrator, scenario: &Scenario) -> Outcome {
    let mut runner = Runner::new(narrator, setup(scenario));
    let result = (runner.check_start(scenario.agreement))
        .and_then(|()| scenario.lines.iter().try_for_each(|line| runner.line(line)))
        .and_then(|()| runner.end_step());
    let opening = runner.machine().opening().unwrap_or_default().to_vec();
    let (play, steps) = runner.finish();
    let name = scenario.name.clone().unwrap_or_else(|| "unnamed".to_owned());
    Outcome { name, span: scenario.span, play, opening, steps, failure: result.err().map(|failure| *failure) }
}
