//! Looks for runs of the interpreter that show what the graph cannot rule out.

mod evidence;
mod guided;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use stipulac_interpreter::random::{FIRINGS_PER_STEP, Player, shrink};
use stipulac_interpreter::{Action, Coverage, Happening, Hazard, Machine, Play, Refusal, Setup};
use stipulac_sema::{ClauseId, Contract, EventId, MAX_TIME, PartyId, StateId, Value};
use stipulac_syntax::Span;

use crate::budget::{Budget, step_cost};
use crate::graph::{Graph, Step};
use crate::liquidity::Goal;
use crate::options::Options;
use crate::stale::Staleness;
pub use evidence::hold_of;

const MAX_PLAYS: usize = 600;
/// With given terms there are at least so many, since a run can overflow where the graph has lost count.
const PLAYS_WITH_TERMS: usize = 24;
/// Now and then a play is long enough for thirty years of instalments.
const LONG_PLAY: usize = 800;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Question {
    Frozen(Goal),
    Fails(Span, Hazard),
    Stale(EventId),
    Late(EventId),
    Backlog(EventId),
    Hostage(StateId, PartyId),
    Tie(EventId, EventId),
    Overlap(ClauseId, ClauseId),
}

/// The first so many actions of a play, which many witnesses may share.
pub struct Witness(Rc<Play>, usize);

pub struct Search<'a> {
    pub graph: &'a Graph<'a>,
    pub open: BTreeSet<Question>,
    pub found: BTreeMap<Question, Witness>,
    pub coverage: Coverage,
    /// The states in which a run has been at rest.
    pub visited: BTreeSet<StateId>,
    /// For each goal, the states in which it is not proved.
    pub doubtful: BTreeMap<Goal, BTreeSet<StateId>>,
    /// The hostage questions that hold for every configuration of their state.
    pub certain: BTreeSet<Question>,
    /// Whether a run has overflowed where the graph did not foresee it, so that what the graph proves is in doubt.
    pub has_overflowed: bool,
    pub staleness: Staleness,
    step_cost: usize,
    proofs: BTreeMap<(Question, StateId, Vec<bool>), usize>,
}

type Outcome = Result<Vec<Happening>, Refusal>;

/// One step of a run, as questions see it.
struct Moment<'m, 'c> {
    before: &'m Machine<'c>,
    action: &'m Action,
    outcome: &'m Outcome,
    after: &'m Machine<'c>,
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph<'a>, open: BTreeSet<Question>) -> Self {
        let coverage = Coverage::new(graph.model.contract());
        let (found, visited, doubtful, certain, proofs) = Default::default();
        let (staleness, step_cost) = (Staleness::new(graph.model.contract()), step_cost(graph.model.contract()));
        Self {
            graph,
            open,
            found,
            coverage,
            visited,
            doubtful,
            certain,
            has_overflowed: false,
            staleness,
            step_cost,
            proofs,
        }
    }

    fn contract(&self) -> &'a Contract {
        self.graph.model.contract()
    }

    pub fn has_run(&self, step: Step) -> bool {
        match step {
            Step::Clause(clause) => self.coverage.clauses[clause.0],
            Step::Event(event) => self.coverage.events[event.0],
        }
    }

    /// The steps that the graph has, and no run so far.
    pub fn unreached(&self) -> impl Iterator<Item = Step> {
        self.graph.possible.runs.iter().copied().filter(|&step| !self.has_run(step))
    }

    pub fn run(&mut self, options: &Options, budget: &Budget) {
        let contract = self.contract();
        let (mut player, length) = (Player::new(contract, 1).without_extremes(), 30 + 3 * contract.states.len());
        for number in 0..MAX_PLAYS {
            let is_settled = self.open.is_empty() && self.unreached().next().is_none();
            if budget.is_spent() || (is_settled && (options.terms.is_none() || number >= PLAYS_WITH_TERMS)) {
                break;
            }
            let mut setup = player.plain_setup(options.start);
            setup.terms = options.terms.clone().unwrap_or(setup.terms);
            let is_negative = |term: &Value| matches!(term, Value::Number(..0)) && options.terms.is_none();
            budget.spend(self.step_cost * usize::from(contract.agreement.condition.is_some()) * 20);
            if setup.terms.iter().any(is_negative) || started(contract, &setup).opening().is_err() {
                continue;
            }
            // Short plays end where funds are still held, and a long wait ends the rest of what is pending.
            let is_long = number % 21 == 18 && (options.terms.is_some() || self.unreached().next().is_some());
            let length = if is_long { LONG_PLAY.max(length) } else { length };
            let play = player.play_from(setup, if number % 3 == 0 { length } else { 1 + number / 3 % length.min(12) });
            budget.spend(4 * play.actions.len() * self.step_cost);
            self.finish(play, number % 2 == 0, budget);
        }
    }

    /// Examines a play, after it has let all that is pending come, if it `waits`.
    fn finish(&mut self, mut play: Play, waits: bool, budget: &Budget) {
        let contract = self.contract();
        if waits {
            let last = replay(contract, &play, |_, _| ()).pending().last().map(|(due, ..)| due);
            play.actions.extend(last.map(|due| Action::WaitUntil((due + 1).min(MAX_TIME))));
        }
        // What fires at the start is seen as part of a first step.
        if !started(contract, &play.setup).opening().unwrap_or_default().is_empty() {
            play.actions.insert(0, Action::WaitUntil(play.setup.start));
        }
        self.examine(&Rc::new(play), budget);
    }

    /// With given terms, an overflow is a finding wherever it is met, and may freeze funds.
    fn note_overflow(&mut self, question: Question, state: StateId) {
        let Question::Fails(span, Hazard::OutOfRange) = question else { return };
        let is_foreseen = self.graph.possible.failures.contains_key(&(span, Hazard::OutOfRange));
        if self.graph.model.program.watches_ranges && !is_foreseen && !self.found.contains_key(&question) {
            let frozen = Question::Frozen(Goal::All);
            self.open
                .extend([question].into_iter().chain(Some(frozen).filter(|frozen| !self.found.contains_key(frozen))));
            self.doubtful.entry(Goal::All).or_default().insert(state);
            self.has_overflowed = true;
        }
    }

    fn examine(&mut self, play: &Rc<Play>, budget: &Budget) {
        let end = replay(self.contract(), play, |index, moment| {
            self.visited.insert(moment.before.state());
            self.coverage.record(moment.outcome.as_deref().unwrap_or_default());
            for question in self.raised_by(moment) {
                self.note_overflow(question, moment.after.state());
                if self.open.contains(&question)
                    && self.is_worth_a_proof(question, moment.after)
                    && self.shows(question, play, index, moment, budget)
                {
                    self.open.remove(&question);
                    self.found.insert(question, Witness(play.clone(), index + 1));
                }
            }
        });
        // What is frozen at any time is frozen at the end.
        let goals = self.doubtful.iter().filter(|(_, states)| states.contains(&end.state())).map(|(&goal, _)| goal);
        for goal in goals.collect::<Vec<_>>() {
            let question = Question::Frozen(goal);
            if self.open.contains(&question)
                && self.is_worth_a_proof(question, &end)
                && self.is_frozen(goal, &end, budget)
            {
                self.open.remove(&question);
                self.found.insert(question, Witness(play.clone(), play.actions.len()));
            }
        }
    }

    /// The witness, made as short as the budget allows. Every play that this accepts is run on the interpreter afresh.
    pub fn witness(&mut self, question: Question, options: &Options, budget: &Budget) -> Play {
        let Witness(play, length) = &self.found[&question];
        let play = Play { setup: play.setup.clone(), actions: play.actions[..*length].to_vec() };
        if budget.is_spent() {
            return play;
        }
        self.open.insert(question);
        let setup = play.setup.clone();
        let shorter = shrink(play, |play| {
            let mut holds = false;
            let keeps_premises = play.setup.start == setup.start
                && (play.setup.terms == setup.terms || options.terms.is_none())
                && started(self.contract(), &play.setup).opening().is_ok();
            if keeps_premises && budget.spend((1 + play.actions.len()) * self.step_cost) {
                replay(self.contract(), play, |index, moment| {
                    let is_raised =
                        || matches!(question, Question::Frozen(_)) || self.raised_by(moment).contains(&question);
                    holds = index + 1 == play.actions.len()
                        && is_raised()
                        && self.shows(question, play, index, moment, budget);
                });
            }
            holds
        });
        self.open.remove(&question);
        shorter
    }
}

fn started<'c>(contract: &'c Contract, setup: &Setup) -> Machine<'c> {
    Machine::with_limit(contract, setup, FIRINGS_PER_STEP)
}

fn replay<'c>(contract: &'c Contract, play: &Play, mut look: impl FnMut(usize, &Moment)) -> Machine<'c> {
    let mut machine = started(contract, &play.setup);
    for (index, action) in play.actions.iter().enumerate() {
        let before = machine.clone();
        let mut outcome = machine.act(action);
        if let (0, Ok(trace)) = (index, &mut outcome) {
            trace.splice(..0, before.opening().unwrap_or_default().iter().cloned());
        }
        look(index, &Moment { before: &before, action, outcome: &outcome, after: &machine });
    }
    machine
}
