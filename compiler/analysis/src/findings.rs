//! Words the results as diagnostics at the clauses concerned.

use std::collections::BTreeSet;

use stipulac_interpreter::{Effect, Hazard, Machine, Narrator, Play};
use stipulac_sema::{ClauseId, Contract, EventId, StateId};
use stipulac_syntax::{Diagnostic, Span};

use crate::graph::{Graph, Step};
use crate::liquidity::Goal;
use crate::report::{Finding, Report, Verdict};
use crate::search::Question;

pub struct Writer<'a> {
    pub narrator: &'a Narrator<'a>,
    pub graph: &'a Graph<'a>,
}

const WAYS_OUT: &str = "add a timeout that pays the funds out, or an authority who can decide";

fn hazard(hazard: Hazard) -> &'static str {
    match hazard {
        Hazard::Overdraft => "take more than is there, or a negative amount",
        Hazard::Occupied => "move an NFT into an asset that holds one",
        Hazard::Unset => "read a field that has no value yet",
        Hazard::OutOfRange => "overflow, by working out a value that is out of range",
        Hazard::ZeroDivisor => "divide by zero",
        Hazard::SplitMonth => "count a fraction of a month",
        Hazard::BadPower => "raise a number to a power that is negative or not whole",
    }
}

impl Writer<'_> {
    fn contract(&self) -> &Contract {
        self.narrator.contract()
    }

    /// From its states to its name.
    fn heading(&self, clause: ClauseId) -> Span {
        self.contract()[clause].span.to(self.contract()[clause].name.span)
    }

    fn span(&self, step: Step) -> Span {
        match step {
            Step::Clause(clause) => self.heading(clause),
            Step::Event(event) => self.contract()[event].span,
        }
    }

    fn state(&self, state: StateId) -> String {
        format!("@{}", self.contract()[state].name.text)
    }

    fn failure(&self, span: Span, cause: Hazard) -> Diagnostic {
        let mut events = self.contract().events.iter().map(|event| event.span);
        let (error, help) = match events.find(|event| event.range().contains(&span.range().start)) {
            Some(event) => (
                Diagnostic::warning("failing-event", span, format!("an event can {}", hazard(cause)))
                    .related(event, "then none of this happens, and the deadline is spent"),
                "guard the step with an `if`, or rule the case out in a precondition before the event is scheduled",
            ),
            None => (
                Diagnostic::warning("unsafe-step", span, format!("a call can {}", hazard(cause)))
                    .note("the call is then refused, and changes nothing"),
                "if that is meant, say so in the precondition",
            ),
        };
        error.help(if cause == Hazard::OutOfRange {
            "choose smaller terms, or divide before multiplying"
        } else {
            help
        })
    }

    /// A clause by which all the parties together empty what is frozen.
    fn joint_way_out(&self, state: StateId, goal: Goal) -> String {
        let contract = self.contract();
        let parties: Vec<&str> = contract.parties.iter().map(|party| party.name.text.as_str()).collect();
        let assets = goal.assets(self.graph.model).into_iter();
        let moves: Vec<String> =
            assets.map(|asset| format!("{} -o {}", contract[asset].name.text, parties[0])).collect();
        let what = if parties.len() > 1 { "a way out that the parties take together" } else { "a way out" };
        format!("{what}: `{} {}: release() {{ {} }} => stay`", self.state(state), parties.join(" & "), moves.join("  "))
    }

    /// Replays the witness, and words what it shows. Also returns the state in which it ends.
    pub fn shown(&self, question: Question, witness: Play) -> (Finding, StateId) {
        let contract = self.contract();
        let (mut machine, mut last) = (Machine::new(contract, &witness.setup), contract.agreement.span);
        let opening = machine.opening().unwrap_or_default().to_vec();
        for happening in
            opening.into_iter().chain(witness.actions.iter().flat_map(|action| machine.act(action).unwrap_or_default()))
        {
            match happening.effect {
                Effect::Ran(clause) => last = self.heading(clause),
                Effect::Fired(event) | Effect::Failed(event, _) => last = contract[event].span,
                _ => {}
            }
        }
        let here = self.state(machine.state());
        let diagnostic = match question {
            Question::Frozen(goal) => {
                let held = goal.assets(self.graph.model).into_iter().filter_map(|asset| {
                    Some(format!(
                        "`{}` holds {}",
                        contract[asset].name.text,
                        self.narrator.content(contract[asset].kind, machine.asset(asset)?)
                    ))
                });
                let message = match goal.assets(self.graph.model)[..] {
                    [asset] => format!("`{}` can be frozen for good", contract[asset].name.text),
                    _ => "the assets can come to where they are never all empty again".into(),
                };
                let label =
                    format!("after this the contract is in {here}, and {}", held.collect::<Vec<_>>().join(", "));
                let note = if matches!(goal, Goal::Asset(_)) { "empty it" } else { "leave the contract empty" };
                Diagnostic::error("frozen-funds", last, message)
                    .label(label)
                    .note(format!("no calls and no waiting can {note} from there"))
                    .help(format!("{WAYS_OUT}, or {}", self.joint_way_out(machine.state(), goal)))
            }
            Question::Fails(span, cause) => self.failure(span, cause),
            Question::Stale(event) => Diagnostic::warning(
                "stale-deadline",
                contract[event].span,
                "this deadline can still fire at its old time, after a later one has been set",
            )
            .note("an event keeps the time that it was scheduled for; scheduling it again adds a second one")
            .help("use a standing deadline, which follows its field: `after due >> @State { … } => @Next`"),
            Question::Late(event) => Diagnostic::warning(
                "past-deadline",
                contract[event].span,
                "this deadline can have passed before it is scheduled",
            )
            .note("it then never comes")
            .help("require in the precondition that `now` is before it, or count it from `now`"),
            Question::Backlog(event) => Diagnostic::warning(
                "backlog",
                contract[event].span,
                "this deadline can go on recurring more often than hourly",
            )
            .note("each firing must be paid for before the next call, so a backlog can make a call very dear")
            .help(
                "require a longer period in the condition on the terms, or compute what has accrued when a party calls",
            ),
            Question::Hostage(state, party) => {
                let name = &contract[party].name.text;
                let theirs = self.graph.model.choices[state.0].iter().find(|choice| choice.parties == [party]);
                let span = theirs.map_or(last, |choice| self.heading(choice.clauses[0]));
                Diagnostic::warning("hostage", span, format!("in {here}, funds move only if {name} acts"))
                    .label(format!("{name} can leave this undone for ever"))
                    .help(WAYS_OUT)
            }
            Question::Tie(first, second) => Diagnostic::warning(
                "order-matters",
                contract[first].span,
                "two events can be due at one second, and their order decides the outcome",
            )
            .label("this one fires first, only because it is written first")
            .related(contract[second].span, "this one is due too")
            .help("give them different times, or merge them"),
            Question::Overlap(first, second) => Diagnostic::warning(
                "order-matters",
                self.heading(first),
                "two clauses can fit one call, and their order decides the outcome",
            )
            .label("this one runs, only because it is written first")
            .related(self.heading(second), "this one fits too")
            .help("make their preconditions exclude each other"),
        };
        (Finding { diagnostic, witness: Some(witness) }, machine.state())
    }

    pub fn dead(&self, report: &Report) -> Vec<Finding> {
        let contract = self.contract();
        let failing: BTreeSet<Step> = self.graph.possible.failures.values().copied().collect();
        let is_reached = |state: &StateId| self.graph.by_state.contains_key(state);
        let clause = |id: ClauseId| {
            let cause = match &contract[id].precondition {
                _ if !contract.states_of(&contract[id]).iter().any(is_reached) => {
                    "the contract is never in a state that it is for"
                }
                _ if failing.contains(&Step::Clause(id)) => "whenever it is chosen, one of its steps fails",
                Some(_) => {
                    "its precondition never holds, unless an earlier clause takes the call or an event comes first"
                }
                None => "an earlier clause always takes the call, or an event always comes first",
            };
            Diagnostic::error("dead-clause", self.heading(id), format!("`{}` can never run", contract[id].name.text))
                .note(cause)
        };
        let event = |id: EventId| {
            let state = contract[id].states.iter().map(|&state| self.state(state)).collect::<Vec<_>>().join(" or ");
            let cause = match contract[id].clause().map(|clause| report.clauses[clause.0]) {
                Some(Verdict::No) => "the function that schedules it can never run".into(),
                _ if failing.contains(&Step::Event(id)) => "whenever it is due, one of its steps fails".into(),
                _ if !contract[id].states.iter().any(is_reached) => format!("the contract is never in {state}"),
                None => format!(
                    "in {state} its condition never holds, its time cannot be computed, or another deadline always comes first"
                ),
                _ if self.graph.possible.late.contains(&id) => {
                    format!("its time is already past when it is scheduled, or the contract is not in {state} then")
                }
                _ => format!(
                    "when it is due, the contract is never in {state}: it has not got there, or an earlier event has moved it on"
                ),
            };
            Diagnostic::error("dead-clause", contract[id].span, "this event can never fire").note(cause)
        };
        let clauses = contract.clause_ids().filter(|id| report.clauses[id.0] == Verdict::No).map(clause);
        let events = contract.event_ids().filter(|id| report.events[id.0] == Verdict::No).map(event);
        clauses
            .chain(events)
            .map(|diagnostic| Finding { diagnostic: diagnostic.help("mend it, or remove it"), witness: None })
            .collect()
    }

    /// What was neither shown nor ruled out.
    pub fn undecided(&self, report: &Report, open: &BTreeSet<Question>) -> Vec<Finding> {
        let contract = self.contract();
        let assets = contract.assets.iter().zip(&report.assets).filter(|(_, verdict)| **verdict == Verdict::Unknown);
        let mut doubts: Vec<(Span, String)> = assets
            .map(|(asset, _)| (asset.name.span, format!("`{}` can always be emptied", asset.name.text)))
            .collect();
        if doubts.is_empty() && report.liquid == Verdict::Unknown {
            doubts.push((contract.name.span, "all assets can always be emptied at once".into()));
        }
        let clauses = contract.clause_ids().filter(|id| report.clauses[id.0] == Verdict::Unknown).map(Step::Clause);
        let events = contract.event_ids().filter(|id| report.events[id.0] == Verdict::Unknown).map(Step::Event);
        doubts.extend(clauses.chain(events).map(|step| (self.span(step), "this can ever run".into())));
        doubts.extend(open.iter().filter_map(|question| match *question {
            Question::Fails(span, cause) => Some((span, format!("this can {}", hazard(cause)))),
            Question::Late(event) => {
                Some((contract[event].span, "this deadline can have passed before it is scheduled".into()))
            }
            // Runs in which two steps meet and their order makes no difference would be noise here.
            Question::Tie(..)
            | Question::Overlap(..)
            | Question::Hostage(..)
            | Question::Frozen(_)
            | Question::Stale(_)
            | Question::Backlog(_) => None,
        }));
        let finding = |(span, doubt): (Span, String)| Finding {
            diagnostic: Diagnostic::warning("undecided", span, format!("it is not known whether {doubt}"))
                .note("neither a proof nor a witness was found"),
            witness: None,
        };
        doubts.into_iter().map(finding).collect()
    }
}
