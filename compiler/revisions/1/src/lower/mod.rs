//! Statements and expressions as lines of Solidity.

mod arithmetic;
mod assets;
mod call;
mod code;
mod event;
mod expression;
mod locals;
mod payouts;
mod statement;

use std::collections::HashMap;

use stipulac_sema::{Kind, StateId};

use crate::names::Names;
use crate::plan::{Context, Facts, Plan, Variable};
use crate::text::type_name;

pub use call::{Arguments, Dispatch, clause, range_check, state_test};
pub use event::event;
pub use locals::Body;

use assets::AssetParameter;
use locals::Locals;
use payouts::Payouts;

/// What becomes of a step that may fail.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// In a call, it reverts.
    Call,
    /// An event cannot revert, so it is first tried on copies, and gives up before anything has changed.
    Trial { number: usize },
    /// After the trial nothing can fail.
    Commit,
}

#[derive(Clone, Copy)]
enum Failure {
    Overdraft,
    Occupied,
    Unset,
    Arithmetic,
}

/// The writer of one function's body.
struct Writer<'a> {
    plan: &'a Plan<'a>,
    names: &'a Names,
    context: Context<'a>,
    mode: Mode,
    facts: Facts,
    /// The expression for `now`.
    now: String,
    params: Vec<String>,
    asset_params: Vec<AssetParameter>,
    locals: Locals<'a>,
    /// A trial's copies of storage variables, by the variable's name.
    copies: HashMap<String, String>,
    payouts: Payouts,
    /// How many `if`s surround the statement at hand.
    nesting: usize,
    lines: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(plan: &'a Plan, names: &'a Names, kinds: &'a [Kind], locals: Locals<'a>, now: &str) -> Self {
        Self {
            plan,
            names,
            context: plan.context(kinds),
            mode: Mode::Call,
            facts: Facts::default(),
            now: now.into(),
            params: Vec::new(),
            asset_params: Vec::new(),
            locals,
            copies: HashMap::new(),
            payouts: Payouts::default(),
            nesting: 0,
            lines: Vec::new(),
        }
    }

    fn in_trial(&self) -> bool {
        matches!(self.mode, Mode::Trial { .. })
    }

    fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    /// Separates what follows from what precedes.
    fn paragraph(&mut self) {
        if self.lines.last().is_some_and(|last| !last.is_empty()) {
            self.line("");
        }
    }

    /// Runs `write`, and returns its lines instead of keeping them.
    fn aside<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<String>, T) {
        let outer = std::mem::take(&mut self.lines);
        let result = write(self);
        (std::mem::replace(&mut self.lines, outer), result)
    }

    fn indented(&mut self, lines: Vec<String>) {
        self.lines.extend(lines.into_iter().map(|line| if line.is_empty() { line } else { format!("    {line}") }));
    }

    fn block(&mut self, header: &str, lines: Vec<String>) {
        self.line(format!("{header}{{"));
        self.indented(lines);
        self.line("}");
    }

    /// Fails the step where `condition` holds.
    fn fail_if(&mut self, condition: &str, failure: Failure) {
        let (error, reason) = match failure {
            Failure::Overdraft => ("Overdraft", "Overdraft"),
            Failure::Occupied => ("Occupied", "Occupied"),
            Failure::Unset => ("FieldUnset", "Unset"),
            Failure::Arithmetic => ("OutOfRange", "Arithmetic"),
        };
        match self.mode {
            Mode::Call => self.line(format!("if ({condition}) revert {error}();")),
            Mode::Trial { number } => {
                self.line(format!("if ({condition}) return _fail({number}, Failure.{reason}, {});", self.now));
            }
            Mode::Commit => {}
        }
    }

    fn read(&self, variable: Variable) -> String {
        let name = self.names.variable(variable);
        match (self.copies.get(name), variable) {
            (Some(copy), _) => copy.clone(),
            (None, Variable::Field(field)) => self.names.field(field),
            (None, _) => name.into(),
        }
    }

    /// The left side of an assignment to a variable.
    fn write(&mut self, variable: Variable) -> String {
        let contract = self.plan.contract;
        let ty = match variable {
            Variable::Asset(asset) if matches!(contract[asset].kind, Kind::Nft(_)) => "uint256",
            Variable::Asset(_) => "int128",
            Variable::Field(field) => type_name(contract[field].ty),
            Variable::Held(_) | Variable::IsSet(_) | Variable::Timer(_) | Variable::Queue(_) => "bool",
        };
        self.writable(ty, self.names.variable(variable))
    }

    fn writable(&mut self, ty: &'static str, name: &str) -> String {
        if !self.in_trial() {
            return name.into();
        }
        let copy = || self.locals.hoist(ty, &format!("{}Copy", name.trim_matches('_')), name);
        self.copies.entry(name.into()).or_insert_with(copy).clone()
    }

    fn declare(&mut self, ty: &'static str, wanted: &str, value: &str) -> String {
        let (name, line) = self.locals.declare(ty, wanted, value);
        self.line(line);
        name
    }

    /// A variable for the rest of the statement at hand.
    fn temporary(&mut self, ty: &'static str, wanted: &str, value: &str) -> String {
        let (name, line) = self.locals.temporary(ty, wanted, value);
        self.line(line);
        name
    }

    fn enter(&mut self, state: StateId) {
        self.line(format!("_enter({}, {});", self.names.state(state), self.now));
    }

    fn finish(mut self) -> Option<Body> {
        while self.lines.last().is_some_and(String::is_empty) {
            self.lines.pop();
        }
        self.locals.finish(self.lines)
    }
}
