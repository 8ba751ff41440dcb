//! Which questions a step of a run raises, and whether it answers them.

use stipulac_interpreter::{Action, Effect, Machine, Play, Refusal};
use stipulac_sema::{ClauseId, Contract, EventId, PartyId, StateId, Value};

use super::{Moment, Outcome, Question, Search, replay};
use crate::budget::Budget;
use crate::graph::{Graph, Rules};
use crate::liquidity::Goal;

/// The most configurations of one kind that are put to the proof, since each needs a graph.
const PROOFS_PER_KIND: usize = 24;
/// A standing deadline that fires more often than this in a day is taken to go on recurring more often than hourly.
const HOURS: usize = 24;
const UNITS_PER_PROOF: u64 = 1_500_000;

impl Search<'_> {
    /// The questions that this step may answer.
    pub(super) fn raised_by(&self, moment: &Moment) -> Vec<Question> {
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

    pub(super) fn is_worth_a_proof(&mut self, question: Question, machine: &Machine) -> bool {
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
    pub(super) fn shows(
        &self,
        question: Question,
        play: &Play,
        index: usize,
        moment: &Moment,
        budget: &Budget,
    ) -> bool {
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

    pub(super) fn is_frozen(&self, goal: Goal, machine: &Machine, budget: &Budget) -> bool {
        goal.assets(self.graph.model).iter().any(|&asset| machine.asset(asset).is_some())
            && self.explore(machine, budget, |graph, budget| !goal.hopeful(graph, budget).contains(&true))
    }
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
