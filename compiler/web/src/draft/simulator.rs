//! A trial of the contract on the interpreter. The page keeps the play, and each request runs it from its start.

use stipulac_explain::{Teller, plain, plain_time};
use stipulac_interpreter::scenario::{self, Line, Runner, Step, write_action, write_opening};
use stipulac_interpreter::{self as interpreter, Action, Machine, Narrator, Setup, add_months};
use stipulac_sema::typed::Length;
use stipulac_sema::{MAX_TIME, PartyId, StateId, typed};

use super::{Checked, form};
use crate::messages::{Act, Choice, Course, Entries, Entry, Move, Play, Problem, Simulation, Turn};
use crate::problem::{Result, in_field, problem, unreadable};
use crate::views::choices::{self, party_at};
use crate::views::ledger::Ledger;
use crate::views::position::position;

/// Reads a length of time from `now`, or a time after it.
pub fn moment(key: &str, text: &str, now: i64) -> Result<i64> {
    let help = "write a length of time such as 30 days, or a date such as 2030-01-31";
    let time = match typed::length(text) {
        _ if text.trim().is_empty() => return Err(in_field(key, ("this is still blank".into(), help))),
        Ok(_) if !text.contains(char::is_alphabetic) => return Err(in_field(key, ("this has no unit".into(), help))),
        Ok(Length { months, seconds }) => add_months(now, months.unwrap_or(0)).unwrap_or(MAX_TIME + 1) + seconds,
        Err(_) if typed::resembles_time(text) => typed::time(text).map_err(unreadable(key))?,
        Err(error) => return Err(unreadable(key)(error)),
    };
    match time {
        _ if time <= now => Err(in_field(key, (format!("it is already {}", plain_time(now)), "give a later time"))),
        ..=MAX_TIME => Ok(time),
        _ => Err(in_field(key, ("this is past the year 9999".into(), "give an earlier time"))),
    }
}

/// A play as far as it could be run.
struct Run<'c> {
    play: interpreter::Play,
    steps: Vec<Step>,
    machine: Machine<'c>,
}

impl Checked<'_> {
    pub fn begin(self, entries: &Entries) -> Result<Play> {
        let setup = Setup { start: form::start(entries)?, ..Setup::new(self.contract, self.terms(entries)?) };
        Ok(Play { opening: write_opening(self.contract, &setup), steps: Vec::new() })
    }

    pub fn simulate(self, Turn { mut play, next, .. }: Turn) -> Result<Simulation> {
        let (narrator, teller) = (Narrator::new(self.contract, self.source), Teller::new(self.contract));
        let mut run = self.replay(&narrator, &play)?;
        let refusal = match next.map(|chosen| self.take(&teller, &mut run, &chosen)) {
            Some(Ok(line)) => {
                play.steps.truncate(run.steps.len() - 1);
                play.steps.push(line);
                None
            }
            Some(Err(refusal)) => Some(*refusal),
            None => self.last_refusal(&teller, &run),
        };
        let party = |party: PartyId| (teller.party(party).to_owned(), self.choices(&teller, &run.machine, party));
        Ok(Simulation {
            play,
            played: run.steps.len(),
            position: position(&teller, &run.machine),
            parties: self.contract.party_ids().map(party).collect(),
            course: course(&teller, &run),
            refusal,
        })
    }

    /// As a scenario file, with what was observed as its expectations.
    pub fn scenario(self, name: &str, play: &Play) -> Result<String> {
        let narrator = Narrator::new(self.contract, self.source);
        Ok(scenario::write(self.contract, name, &self.replay(&narrator, play)?.play))
    }

    /// Stops before a step that the contract, since it was edited, no longer takes as it did.
    fn replay<'c>(self, narrator: &'c Narrator<'c>, play: &Play) -> Result<Run<'c>> {
        let (read, diagnostics) = scenario::read(self.contract, &play.opening.join("\n"));
        let Some(opening) = read.and_then(|mut all| all.pop()) else {
            let cause = diagnostics.iter().find(|each| each.is_error()).map_or("", |error| &error.message);
            return Err(problem(format!("this trial no longer fits the contract: {cause}. Start again")));
        };
        let mut runner = Runner::new(narrator, scenario::setup(&opening));
        runner.check_start(opening.agreement).map_err(|error| problem(error.notes.join("; ")))?;
        for line in self.lines(&play.steps) {
            let before = runner.steps().len();
            if runner.line(&line).is_err() {
                if runner.steps().len() > before {
                    runner.undo();
                }
                break;
            }
        }
        let machine = runner.machine().clone();
        let (play, steps) = runner.finish();
        Ok(Run { play, steps, machine })
    }

    /// Up to the first that cannot be read.
    fn lines(self, steps: &[String]) -> Vec<Line> {
        let read = |text: &str| scenario::read_lines(self.contract, text).0;
        read(&steps.join("\n")).unwrap_or_else(|| steps.iter().map_while(|step| read(step)).flatten().collect())
    }

    /// Makes a move, and returns its line.
    fn take(self, teller: &Teller, run: &mut Run, chosen: &Move) -> Result<String> {
        let (time, machine) = (run.machine.now(), &mut run.machine);
        let action = match chosen.act {
            Act::Wait => Action::WaitUntil(moment("0", chosen.value(0)?, time)?),
            Act::NextDeadline => {
                let next = teller.deadlines(machine).first().map(|first| first.due);
                // One that is due in another state lapses only as its second passes.
                Action::WaitUntil(next.ok_or_else(|| problem("no deadline is running"))?.max(time + 1).min(MAX_TIME))
            }
            Act::Transfer { role } => Action::Transfer { role: party_at(self.contract, role)?, to: None },
            _ => choices::action(self.contract, chosen)?,
        };
        let result = machine.act(&action);
        if let Err(cause) = &result {
            return Err(choices::refusal(teller, self.source, (machine, &action), cause));
        }
        let line = write_action(self.contract, &action, time);
        run.steps.push(Step { span: Default::default(), time, result });
        run.play.actions.push(action);
        Ok(line)
    }

    /// A witness may end in a call that fails.
    fn last_refusal(self, teller: &Teller, run: &Run) -> Option<Problem> {
        let (action, cause) = (run.play.actions.last()?, run.steps.last()?.result.as_ref().err()?);
        Some(*choices::refusal(teller, self.source, (&run.machine, action), cause))
    }

    fn choices(self, teller: &Teller, machine: &Machine, party: PartyId) -> Vec<Choice> {
        let mut all = choices::choices(teller, machine, party, machine.grants_issued() > 0);
        all.extend(self.contract[party].transferable.as_ref().map(|_| {
            Choice::new(Act::Transfer { role: party.0 }, "Hand the role on", "Someone else takes this party’s place.")
        }));
        all
    }
}

fn course(teller: &Teller, Run { play, steps, machine }: &Run) -> Course {
    let (contract, opening, mut ledger) = (teller.contract, machine.opening().unwrap_or_default(), Ledger::default());
    let entry = |time: i64, title: String, lines| Entry { time: plain_time(time), title, lines, transaction: None };
    let terms = contract.agreement.terms.iter().zip(&play.setup.terms);
    let terms: Vec<String> =
        terms.map(|(&id, value)| format!("{} = {}", contract[id].name.text, plain(value))).collect();
    let mut lines = Vec::from_iter((!terms.is_empty()).then(|| format!("The terms are {}.", terms.join(", "))));
    lines.push(format!("The state is {}.", contract[StateId::INITIAL].name.text));
    lines.extend(teller.sentences(opening));
    let mut entries = vec![entry(play.setup.start, "The parties agree".into(), lines)];

    for (action, step) in play.actions.iter().zip(steps) {
        let lines = match &step.result {
            Err(_) => vec!["The contract refuses this.".into()],
            Ok(happenings) => teller.sentences(happenings),
        };
        if let (Ok(_), Action::Call(call)) = (&step.result, action) {
            ledger.note_call(contract, call);
        }
        entries.push(entry(step.time, teller.deed(action), lines));
    }
    opening.iter().chain(steps.iter().flat_map(Step::happenings)).for_each(|each| ledger.note_effect(&each.effect));
    Course { entries, flows: ledger.flows(teller), verdict: None }
}
