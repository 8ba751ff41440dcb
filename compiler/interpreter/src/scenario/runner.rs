//! Takes a scenario's lines one by one, and says what happened where an expectation is not met.

use stipulac_sema::scenario::{Act, Expectation, Line, LineKind};
use stipulac_sema::{Contract, Expr, PartyId, Value};
use stipulac_syntax::{Diagnostic, Span};

use super::{call_by, write_observation, write_value};
use crate::{Action, Effect, Happening, Machine, Narrator, Play, Reason, Refusal, Setup};

type Result<T = ()> = std::result::Result<T, Box<Diagnostic>>;

/// A failure lists at most this many of a step's observations.
const MAX_LISTED: usize = 20;

/// What came of one action.
#[derive(Clone, Debug)]
pub struct Step {
    /// Its line.
    pub span: Span,
    /// When it began.
    pub time: i64,
    pub result: std::result::Result<Vec<Happening>, Refusal>,
}

impl Step {
    pub fn happenings(&self) -> &[Happening] {
        self.result.as_deref().unwrap_or_default()
    }
}

pub struct Runner<'c> {
    narrator: &'c Narrator<'c>,
    machine: Machine<'c>,
    play: Play,
    steps: Vec<Step>,
    /// The observations of the latest step.
    observed: Vec<Effect>,
    /// How many of them have been expected, and the last line that did so.
    expected: Option<(usize, Span)>,
}

fn unmet(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("unmet-expectation", span, message)
}

fn over_the_limit(span: Span) -> Diagnostic {
    Diagnostic::error("limit", span, "standing deadlines would fire more than 100,000 times in this step")
        .help("wait in shorter steps, or give the deadline a longer period")
}

fn observations(happenings: &[Happening]) -> Vec<Effect> {
    happenings.iter().map(|each| &each.effect).filter(|each| each.is_observation()).cloned().collect()
}

impl<'c> Runner<'c> {
    pub fn new(narrator: &'c Narrator<'c>, setup: Setup) -> Self {
        let machine = Machine::new(narrator.contract(), &setup);
        let play = Play { setup, actions: Vec::new() };
        let observed = observations(machine.opening().unwrap_or_default());
        Runner { narrator, machine, play, steps: Vec::new(), observed, expected: None }
    }

    /// An error at the `agree` line, if the agreement could not start.
    pub fn check_start(&self, span: Span) -> Result {
        let Err(refusal) = self.machine.opening() else { return Ok(()) };
        let error = match refusal.reason {
            Reason::Limit => over_the_limit(span),
            _ => Diagnostic::error("refused-terms", span, "the contract refuses these terms"),
        };
        Err(error.note(self.narrator.why_not_started(&self.play.setup, &refusal)).into())
    }

    pub fn machine(&self) -> &Machine<'c> {
        &self.machine
    }

    pub fn play(&self) -> &Play {
        &self.play
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn finish(self) -> (Play, Vec<Step>) {
        (self.play, self.steps)
    }

    /// A call that was accepted or refused against expectation is kept as a step.
    pub fn line(&mut self, Line { span, kind }: &Line) -> Result {
        match kind {
            LineKind::Act(act, reason) => {
                self.end_step()?;
                self.act(act, reason.map(|at| Reason::ALL[at]), *span)
            }
            LineKind::Wait(time) => {
                self.end_step()?;
                self.wait(time, *span)
            }
            LineKind::Expect(expectation) => self.expect(expectation, *span),
        }
    }

    /// If any of a step's observations were expected, all of them must have been.
    pub fn end_step(&mut self) -> Result {
        let Some((count, span)) = self.expected.take() else { return Ok(()) };
        let Some(next) = self.observed.get(count) else { return Ok(()) };
        let message = format!("the step also has `{}`, which is not expected", self.observation(next));
        let error = unmet(span, message).label("this is the last one that is");
        Err(self.with_observations(error).help("expect all of a step's observations, in order, or none").into())
    }

    /// Takes back the latest step, and returns its action.
    pub fn undo(&mut self) -> Option<Action> {
        let undone = self.play.actions.pop()?;
        let (play, steps) = std::mem::replace(self, Runner::new(self.narrator, self.play.setup.clone())).finish();
        play.actions.into_iter().zip(steps).for_each(|(action, step)| self.step(action, step.span));
        Some(undone)
    }

    fn contract(&self) -> &'c Contract {
        self.narrator.contract()
    }

    fn step(&mut self, action: Action, span: Span) {
        let step = Step { span, time: self.machine.now(), result: self.machine.act(&action) };
        self.observed = observations(step.happenings());
        self.play.actions.push(action);
        self.steps.push(step);
    }

    /// A step that passes the limit is not kept, since a chain would not refuse it.
    fn limited_step(&mut self, action: Action, span: Span) -> Result {
        self.step(action, span);
        let Some(step) = self.steps.pop_if(|step| matches!(step.result, Err(Refusal { reason: Reason::Limit, .. })))
        else {
            return Ok(());
        };
        let notes = self.play.actions.pop().zip(step.result.err());
        let notes = notes.map(|(action, refusal)| self.narrator.why(&self.machine, &action, &refusal));
        Err(Diagnostic { notes: notes.unwrap_or_default(), ..over_the_limit(span) }.into())
    }

    fn act(&mut self, act: &Act, expected: Option<Reason>, span: Span) -> Result {
        let (action, noun) = match act.clone() {
            Act::Call(party, invocation) => (Action::Call(call_by(party, invocation)), "call"),
            Act::Spend(party, code) => (Action::Spend { party, code }, "use"),
            Act::Retract(party, operation) => (Action::Retract { party, operation }, "retraction"),
            Act::Transfer(role, to) => (Action::Transfer { role, to }, "transfer"),
        };
        self.limited_step(action.clone(), span)?;
        let step = &self.steps[self.steps.len() - 1];
        let mut error = match (&step.result, expected) {
            (Ok(_), None) => return Ok(()),
            (Err(refusal), Some(reason)) if refusal.reason == reason => return Ok(()),
            (Ok(_), Some(reason)) => {
                unmet(span, format!("this {noun} was accepted, and not refused for the reason `{}`", reason.word()))
            }
            (Err(refusal), _) => {
                let instead = expected.map_or(String::new(), |reason| format!(", not `{}`", reason.word()));
                let message = format!("this {noun} was refused for the reason `{}`{instead}", refusal.reason.word());
                let help = format!("if it should be, start the line with `refuse {}`", refusal.reason.word());
                unmet(span, message).help(help)
            }
        };
        error.notes = match &step.result {
            Ok(happenings) => happenings.iter().take(1).map(|first| self.narrator.words(first)).collect(),
            Err(refusal) => self.narrator.why(&self.machine, &action, refusal),
        };
        Err(error.into())
    }

    fn wait(&mut self, until: &Expr, span: Span) -> Result {
        let now = self.machine.now();
        let error = match self.machine.evaluate(until, None) {
            Ok(Value::Time(time)) if time >= now => return self.limited_step(Action::WaitUntil(time), span),
            Ok(time) => Diagnostic::error("past-time", until.span, "the clock cannot go back")
                .label(format!("the wait would end at {time}"))
                .note(format!("it is already {}", Value::Time(now))),
            Err(Refusal { reason: Reason::Arithmetic, .. }) => {
                Diagnostic::error("out-of-range", until.span, "the end of this wait cannot be computed")
                    .help("a time lies in the years 1970 to 9999, and months are whole")
            }
            Err(refusal) => uncomputable(&refusal, span),
        };
        Err(error.into())
    }

    fn expect(&mut self, expectation: &Expectation, span: Span) -> Result {
        let contract = self.contract();
        let error = match expectation {
            Expectation::Observations { readings, is_payment, currency, to } => {
                let before = self.expected.map_or(0, |(count, _)| count);
                let is_in_currency = |effect: &Effect| {
                    currency.is_none_or(|named| matches!(effect, Effect::Paid { kind, .. } if *kind == named))
                };
                let differs = |&(at, &role): &(usize, &PartyId)| {
                    !self.observed.get(at).is_some_and(|effect| {
                        is_in_currency(effect) && self.matches(effect, readings, *is_payment, role)
                    })
                };
                let Some((at, _)) = (before..).zip(to).find(differs) else {
                    self.expected = Some((before + to.len(), span));
                    return Ok(());
                };
                self.with_observations(match self.observed.get(at) {
                    Some(effect) => unmet(span, format!("`{}` was observed instead", self.observation(effect))),
                    None if at == 0 => unmet(span, "nothing was observed"),
                    None => unmet(span, "nothing more was observed"),
                })
            }
            Expectation::Nothing => {
                let Some(first) = self.observed.first() else { return Ok(()) };
                self.with_observations(unmet(span, format!("`{}` was observed", self.observation(first))))
            }
            Expectation::State(state) if *state == self.machine.state() => return Ok(()),
            Expectation::State(state) => {
                let [found, wanted] = [self.machine.state(), *state].map(|state| &contract[state].name.text);
                self.with_failures(unmet(span, format!("the state is `@{found}`, not `@{wanted}`")))
            }
            Expectation::MayUse { party, code, may } if self.machine.may_use(*party, code) == *may => return Ok(()),
            Expectation::MayUse { party, code, may } => {
                let (party, code) = (&contract[*party].name.text, write_value(&Value::String(code.clone())));
                unmet(span, format!("{party} may {}use {code}", if *may { "not " } else { "" }))
            }
            Expectation::Holds(condition) => {
                let mut error = match self.machine.evaluate(condition, None) {
                    Ok(Value::Bool(true)) => return Ok(()),
                    Ok(_) => unmet(condition.span, "this condition is false"),
                    Err(refusal) => uncomputable(&refusal, span),
                };
                error.notes.extend(self.narrator.values(&self.machine, condition, None));
                self.with_failures(error)
            }
        };
        Err(error.into())
    }

    /// Recipients are compared by role, but a refund goes to the caller's account in whatever role.
    fn matches(&self, effect: &Effect, readings: &[Value], is_payment: bool, role: PartyId) -> bool {
        match effect {
            Effect::Sent { to, value } => !is_payment && *to == role && readings.contains(value),
            Effect::Paid { to, content, is_refund, .. } => {
                let is_recipient = *to == role || (*is_refund && self.machine.same_account(*to, role));
                is_payment && is_recipient && readings.contains(content)
            }
            _ => false,
        }
    }

    fn observation(&self, effect: &Effect) -> String {
        write_observation(self.contract(), effect).unwrap_or_default()
    }

    fn with_observations(&self, mut error: Diagnostic) -> Diagnostic {
        if self.observed.len() > 1 || (self.observed.len() == 1 && self.expected.is_some()) {
            let mut list = "the step's observations are:".to_owned();
            list.extend(self.observed.iter().take(MAX_LISTED).map(|each| format!("\n  {}", self.observation(each))));
            if let Some(more @ 1..) = self.observed.len().checked_sub(MAX_LISTED) {
                list += &format!("\n  and {more} more");
            }
            error = error.note(list);
        }
        self.with_failures(error)
    }

    /// An event that failed or lapsed in the latest step is the likely cause of a surprise.
    fn with_failures(&self, mut error: Diagnostic) -> Diagnostic {
        let happenings = self.steps.last().map_or(self.machine.opening().unwrap_or_default(), Step::happenings);
        let missed = happenings.iter().filter(|each| matches!(each.effect, Effect::Failed(..) | Effect::Lapsed(_)));
        error.notes.extend(missed.take(3).map(|happening| self.narrator.words(happening)));
        error
    }
}

fn uncomputable(refusal: &Refusal, line: Span) -> Diagnostic {
    let cause = if refusal.reason == Reason::Unset { "this field is unset" } else { "this cannot be computed" };
    unmet(refusal.span.unwrap_or(line), cause)
}
