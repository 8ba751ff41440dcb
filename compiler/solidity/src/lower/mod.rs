//! The blocks of clauses and events as the bodies of Solidity functions.

mod arithmetic;
mod assets;
mod builtin;
mod call;
mod event;
mod expression;
mod formula;
mod observations;
mod statement;
mod vocabulary;

use stipulac_sema::{self as sema, Kind, StateId};

use crate::names::Names;
use crate::plan::{Context, Facts, Plan, Timer, Variable};
use crate::scope::Scope;
use crate::tree::{Expr, ExprKind, Failure, Function, Own, Spill, Statement, Ty, stack};

pub use call::{Dispatch, argument_checks, clause, range_check};
pub use event::event;
pub use formula::{definition, due, review, terms_check};
pub use vocabulary::{roles, state_test};

use assets::AssetParameter;
use observations::Observations;

/// How many slots of the stack an operand may pile up before it is computed into a variable: by choice, and at need.
const ROOMY: usize = 10;
const TIGHT: usize = 2;

/// What becomes of a statement that fails.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// In a call, it reverts.
    Call,
    /// In an event, it is noted. So nothing can be observed yet, and all that changes must be possible to put back.
    Trial,
    /// In the rest of an event, nothing can fail.
    Certain,
}

/// The writer of one function's body.
struct Writer<'a> {
    plan: &'a Plan<'a>,
    names: &'a Names,
    context: Context<'a>,
    mode: Mode,
    facts: Facts,
    now: Expr,
    params: Vec<Expr>,
    asset_params: Vec<AssetParameter>,
    scope: Scope<'a>,
    operand_height: usize,
    observations: Observations,
    /// What a trial has written, each with a name for its old value.
    written: Vec<(Expr, String)>,
    /// How many `if`s surround the statement at hand.
    nesting: usize,
    /// The declarations that go ahead of the outermost of them.
    hoisted: Vec<Statement>,
    lines: Vec<Statement>,
}

/// Gives `header` the body that `write` makes, in the plainest form that fits the EVM's stack.
fn fitted(plan: &Plan, names: &Names, kinds: &[Kind], header: Function, write: impl Fn(&mut Writer)) -> Function {
    let attempt = |spills: bool, operand_height: usize| {
        let mut scope = names.scope.inner();
        header.parameters.iter().filter(|each| !each.name.is_empty()).for_each(|each| drop(scope.take(&each.name)));
        let spill = spills.then(|| Spill { variable: scope.take("locals") });
        let mut writer = Writer {
            plan,
            names,
            context: plan.context(kinds),
            mode: Mode::Call,
            facts: Facts::default(),
            now: Expr::block_time(),
            params: Vec::new(),
            asset_params: Vec::new(),
            scope,
            operand_height,
            observations: Observations::default(),
            written: Vec::new(),
            nesting: 0,
            hoisted: Vec::new(),
            lines: Vec::new(),
        };
        write(&mut writer);
        let function = Function { body: writer.finish(), ..header.clone() };
        Function { spill: spill.filter(|_| !function.locals().is_empty()), ..function }
    };
    let mut plainer = [(false, ROOMY), (true, ROOMY)].into_iter().map(|(spills, height)| attempt(spills, height));
    plainer.find(stack::fits).unwrap_or_else(|| attempt(true, TIGHT))
}

impl Writer<'_> {
    fn line(&mut self, statement: Statement) {
        self.lines.push(statement);
    }

    /// Separates what follows from what precedes.
    fn paragraph(&mut self) {
        if self.lines.last().is_some_and(|last| *last != Statement::Blank) {
            self.line(Statement::Blank);
        }
    }

    /// Runs `write`, and returns its statements instead of keeping them.
    fn aside<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Statement>, T) {
        let outer = std::mem::take(&mut self.lines);
        let result = write(self);
        (std::mem::replace(&mut self.lines, outer), result)
    }

    /// Fails the step where `condition` holds.
    fn fail_if(&mut self, condition: Expr, failure: Failure) {
        let failing = match self.mode {
            Mode::Call => Statement::Revert(failure.error()),
            Mode::Trial | Mode::Certain => Statement::call(failure.function(), []),
        };
        self.line(failing.only_if(condition));
    }

    /// Notes that a statement changes something in storage, which `word` names.
    fn changes(&mut self, place: &Expr, word: &str) {
        if self.mode == Mode::Trial && self.written.iter().all(|(other, _)| other != place) {
            self.written.push((place.clone(), format!("{}Before", word.trim_matches('_'))));
        }
    }

    /// A variable in storage, which the statement at hand changes.
    fn changed(&mut self, variable: Variable) -> Expr {
        let place = self.plan.stored(variable);
        self.changes(&place, self.names.of(Own::Stored(variable)));
        place
    }

    fn store(&mut self, variable: Variable, value: Expr) {
        let place = self.changed(variable);
        self.line(Statement::assign(place, value));
    }

    fn local(&mut self, ty: Ty, wanted: &str, value: Expr) -> (Statement, Expr) {
        let name = self.scope.take_numbered(wanted);
        (Statement::Declare(ty, name.clone(), value), Expr::new(ExprKind::Local(name), ty))
    }

    fn declare(&mut self, ty: Ty, wanted: &str, value: Expr) -> Expr {
        let (declaration, local) = self.local(ty, wanted, value);
        self.line(declaration);
        local
    }

    /// `None` is the current state.
    fn enter(&mut self, state: Option<StateId>) {
        self.line(Statement::call(Own::Enter, [state.map_or_else(Expr::current_state, Expr::state), self.now.clone()]));
    }

    /// Stores the times that a block may have changed.
    fn review_after(&mut self, block: &[sema::Statement]) {
        let followers = self.plan.contract.standing_deadlines().filter(|(_, standing)| standing.follows(block));
        let reviewed = followers.filter(|(id, _)| self.plan.timers[id.0] == Timer::Reviewed);
        self.lines.extend(reviewed.map(|(id, _)| Statement::call(Own::Review(id), [])));
    }

    /// solc warns of a variable that nothing mentions, so such a one is only computed, for the checks in that.
    fn finish(mut self) -> Vec<Statement> {
        let mut mentioned = std::collections::HashSet::new();
        Statement::each_expression(&self.lines, &mut |expr| {
            if let ExprKind::Local(name) = &expr.kind {
                mentioned.insert(name.clone());
            }
        });
        self.lines.retain_mut(|statement| match statement {
            Statement::Declare(_, name, value) if !mentioned.contains(name) => {
                let is_checked = matches!(value.kind, ExprKind::Call(..));
                *statement = Statement::Do(value.clone());
                is_checked
            }
            _ => true,
        });
        while self.lines.last() == Some(&Statement::Blank) {
            self.lines.pop();
        }
        self.lines
    }
}
