//! Looks for runs of the interpreter that show what the graph cannot rule out.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use stipulac_interpreter::random::{FIRINGS_PER_STEP, Player, shrink};
use stipulac_interpreter::{Action, Coverage, Effect, Happening, Hazard, Machine, Play, Refusal, Setup};
use stipulac_sema::{ClauseId, Contract, EventId, MAX_TIME, PartyId, StateId, Value};
use stipulac_syntax::Span;

use crate::budget::{Budget, step_cost};
use crate::config::Config;
use crate::graph::{Graph, Rules, Step};
use crate::guide::{Guide, Quest};
use crate::liquidity::Goal;
use crate::options::Options;
use crate::stale::Staleness;
use crate::symbolic::{self, Ending, Path};

const MAX_PLAYS: usize = 600;
/// With given terms there are at least so many, since a run can overflow where the graph has lost count.
const PLAYS_WITH_TERMS: usize = 24;
/// Now and then a play is long enough for thirty years of instalments.
const LONG_PLAY: usize = 800;
/// The most configurations of one kind that are put to the proof, since each needs a graph.
const PROOFS_PER_KIND: usize = 24;
/// A standing deadline that fires more often than this in a day is taken to go on recurring more often than hourly.
const HOURS: usize = 24;
const UNITS_PER_PROOF: u64 = 1_500_000;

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

    /// Solves for the runs that random play has not come upon.
    pub fn follow_paths(&mut self, starts: Vec<Config>, options: &Options, budget: &Budget) {
        let is_aimed_at =
            |question: &Question| matches!(question, Question::Frozen(_) | Question::Fails(..) | Question::Late(_));
        if self.unreached().next().is_some() || self.open.iter().any(is_aimed_at) {
            let (model, mut player) = (self.graph.model, Player::new(self.contract(), 2).without_extremes());
            let mut quest =
                Guided { player: Player::new(self.contract(), 3).without_extremes(), search: self, options, budget };
            Guide { model, player: &mut player, budget }.explore(starts, &mut quest);
        }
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

    /// The questions that this step may answer.
    fn raised_by(&self, moment: &Moment) -> Vec<Question> {
        let (contract, state) = (self.contract(), moment.after.state());
        let failure = |refusal: &Refusal| Some(Question::Fails(refusal.span?, refusal.hazard?));
        let mut questions: Vec<Question> = moment.outcome.as_ref().err().and_then(failure).into_iter().collect();
        for happening in moment.outcome.iter().flatten() {
            match happening.effect {
                Effect::Failed(_, ref refusal) => questions.extend(failure(refusal)),
                Effect::Lapsed(event) if matches!(moment.action, Action::Call(_)) => {
                    questions.push(Question::Late(event))
                }
                Effect::Fired(event) => {
                    let ties =
                        self.open.range(Question::Tie(event, EventId(0))..=Question::Tie(event, EventId(usize::MAX)));
                    questions.extend(ties.filter(|question| matches!(question, Question::Tie(_, other) if is_due(moment, *other, happening.time))));
                }
                Effect::Ran(clause) => {
                    questions.extend(self.open.range(
                        Question::Overlap(clause, ClauseId(0))..=Question::Overlap(clause, ClauseId(usize::MAX)),
                    ))
                }
                _ => {}
            }
        }
        if self.open.range(Question::Stale(EventId(0))..=Question::Stale(EventId(usize::MAX))).next().is_some() {
            let stale = self.staleness.shown_by(moment.before, moment.outcome.as_deref().unwrap_or_default());
            questions.extend(stale.map(Question::Stale));
        }
        let coming = moment.after.pending().filter(|&(_, event, _)| contract[event].standing().is_some());
        questions.extend(coming.map(|(_, event, _)| Question::Backlog(event)));
        if moment.outcome.is_ok()
            && moment.after.next_deadline().is_none()
            && contract.asset_ids().any(|asset| moment.after.asset(asset).is_some())
        {
            questions.extend(
                self.open.range(Question::Hostage(state, PartyId(0))..=Question::Hostage(state, PartyId(usize::MAX))),
            );
        }
        questions
    }

    fn is_worth_a_proof(&mut self, question: Question, machine: &Machine) -> bool {
        if !matches!(question, Question::Frozen(_) | Question::Hostage(..)) {
            return true;
        }
        let held = self.contract().asset_ids().map(|asset| machine.asset(asset).is_some());
        let kind = (question, machine.state(), held.chain([machine.next_deadline().is_some()]).collect());
        let tried = self.proofs.entry(kind).or_default();
        *tried += 1;
        *tried
            <= if machine.next_deadline().is_some() || matches!(question, Question::Hostage(..)) {
                PROOFS_PER_KIND / 4
            } else {
                4 * PROOFS_PER_KIND
            }
    }

    /// For a question that the step has raised.
    fn shows(&self, question: Question, play: &Play, index: usize, moment: &Moment, budget: &Budget) -> bool {
        let contract = self.contract();
        let differs_on = |other: Contract| {
            budget.spend(8 * (contract.clauses.len() + contract.events.len()) + index * self.step_cost);
            let mut differs = false;
            replay(
                &other,
                &Play { setup: play.setup.clone(), actions: play.actions[..=index].to_vec() },
                |_, theirs| {
                    differs = result(theirs.outcome, theirs.after) != result(moment.outcome, moment.after);
                },
            );
            differs
        };
        match question {
            Question::Fails(..) | Question::Stale(_) | Question::Late(_) => true,
            Question::Backlog(event) => {
                budget.spend(self.step_cost) && recurs_often(moment.after, event, self.step_cost, budget)
            }
            Question::Frozen(goal) => self.is_frozen(goal, moment.after, budget),
            Question::Hostage(_, party) => {
                self.certain.contains(&question)
                    || self.explore(moment.after, budget, |graph, _| {
                        let [without, others] =
                            hold_of(graph, party).map(|nodes| nodes[..graph.starts].contains(&true));
                        !without && others
                    })
            }
            Question::Tie(first, second) => differs_on(contract.with_events_swapped(first, second)),
            Question::Overlap(first, second) => {
                let Action::Call(call) = moment.action else { return false };
                let holds = |condition| moment.before.evaluate(condition, Some(call)) == Ok(Value::Bool(true));
                let later = &contract[second];
                later.states.contains(moment.before.state())
                    && later.callers.contains(call.party)
                    && later.precondition.as_ref().is_none_or(holds)
                    && {
                        let mut other = contract.clone();
                        let order = &mut other.operations[call.operation.0].clauses;
                        order.iter_mut().for_each(|id| {
                            *id = if *id == first {
                                second
                            } else if *id == second {
                                first
                            } else {
                                *id
                            }
                        });
                        differs_on(other)
                    }
            }
        }
    }

    /// Judges all that can happen from where the interpreter stands.
    fn explore(&self, machine: &Machine, budget: &Budget, judge: impl FnOnce(&Graph, &Budget) -> bool) -> bool {
        let model = self.graph.model;
        let units = UNITS_PER_PROOF + 4_000 * model.contract().clauses.len() as u64;
        budget.lend(units, |budget| {
            Graph::explore(model, vec![model.at(machine)], Rules::Everything, budget)
                .is_some_and(|graph| judge(&graph, budget))
        })
    }

    fn is_frozen(&self, goal: Goal, machine: &Machine, budget: &Budget) -> bool {
        goal.assets(self.graph.model).iter().any(|&asset| machine.asset(asset).is_some())
            && self.explore(machine, budget, |graph, budget| !goal.hopeful(graph, budget).contains(&true))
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

/// Whether it fires more often than hourly for a day, from when it is next due, if nobody acts.
fn recurs_often(machine: &Machine, event: EventId, step_cost: usize, budget: &Budget) -> bool {
    let Some((first, ..)) = machine.pending().find(|&(_, pending, _)| pending == event) else { return false };
    let (mut machine, mut count) = (machine.clone(), 0);
    for _ in 0..4 * HOURS {
        let next = machine.next_deadline().filter(|&due| due < first + 86_400 && budget.spend(step_cost));
        let Some(trace) = next.and_then(|due| machine.act(&Action::WaitUntil(due)).ok()) else { break };
        count += trace.iter().filter(|each| each.effect == Effect::Fired(event)).count();
    }
    count > HOURS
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

/// Whether an instance of the event was due at that time, from before the step or scheduled in it.
fn is_due(moment: &Moment, event: EventId, time: i64) -> bool {
    let is_served = |machine: &Machine| machine.served(event);
    is_served(moment.before) != is_served(moment.after)
        || moment.before.pending().any(|(due, pending, _)| (due, pending) == (time, event))
        || moment.outcome.iter().flatten().any(|each| each.effect == Effect::Scheduled { event, due: time })
}

/// What a step came to, in whatever order within a second.
fn result(outcome: &Outcome, machine: &Machine) -> (bool, Vec<String>, StateId, Vec<Option<Value>>) {
    let contract = machine.contract();
    let observed = outcome.iter().flatten().filter(|each| each.effect.is_observation());
    let mut observed: Vec<String> = observed.map(|each| format!("{each:?}")).collect();
    observed.sort();
    let store =
        contract.field_ids().map(|id| machine.field(id)).chain(contract.asset_ids().map(|id| machine.asset(id)));
    (outcome.is_ok(), observed, machine.state(), store.map(Option::<&Value>::cloned).collect())
}

/// For each node: whether anyone may ever be paid from there if this party never acts, and whether another party may
/// if it does. A party who only leaves its own money lying holds nobody hostage.
pub fn hold_of(graph: &Graph, party: PartyId) -> [Vec<bool>; 2] {
    let own = 1 << party.0;
    [(own, u64::MAX), (0, !own)].map(|(idle, payees): (u64, u64)| {
        let is_taken = |edge: &crate::graph::Edge| edge.needs & idle == 0;
        let paying = graph.edges.iter().filter(|edge| edge.pays & payees != 0 && is_taken(edge));
        graph.leading_to(paying.map(|edge| edge.from), is_taken)
    })
}

/// The search, as the guide sees it.
struct Guided<'s, 'a> {
    search: &'s mut Search<'a>,
    player: Player<'a>,
    options: &'s Options,
    budget: &'s Budget,
}

impl Quest for Guided<'_, '_> {
    fn wants(&self, step: Step, path: &Path, target: StateId) -> bool {
        let Search { open, doubtful, .. } = &*self.search;
        let is_late = |effect: &symbolic::Effect| matches!(effect, symbolic::Effect::Scheduled(event, _) if open.contains(&Question::Late(*event)));
        match path.ending {
            Ending::Failed(hazard, span) if open.contains(&Question::Fails(span, hazard)) => true,
            Ending::Ran if !self.search.has_run(step) || path.world.effects.iter().any(is_late) => true,
            _ => doubtful
                .iter()
                .any(|(&goal, states)| open.contains(&Question::Frozen(goal)) && states.contains(&target)),
        }
    }

    /// As it is, and with a few random steps more.
    fn try_out(&mut self, mut play: Play) {
        play.setup.terms = self.options.terms.clone().unwrap_or(play.setup.terms);
        let length = play.actions.len() + 4;
        if started(self.search.contract(), &play.setup).opening().is_ok()
            && self.budget.spend(12 * length * self.search.step_cost)
        {
            self.search.finish(play.clone(), false, self.budget);
            self.search.finish(self.player.play_on(play, length), true, self.budget);
        }
    }
}
