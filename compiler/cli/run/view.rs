//! Lays out a run for people: its timeline, and how the contract stands.

use stipulac_interpreter::scenario::{Step, write_action, write_offer, write_opening, write_value};
use stipulac_interpreter::{Action, Machine, Narrator, Play, rfc3339};
use stipulac_sema::{PartyId, StateId, Value};

/// The status lists at most this many deadlines.
const MAX_DEADLINES: usize = 10;

pub fn clock(time: i64) -> String {
    rfc3339(time).replace('T', " ").replace('Z', "")
}

/// Steps with what they led to, beside the time wherever it changes.
pub struct Timeline<'c> {
    narrator: &'c Narrator<'c>,
    shown: Option<i64>,
    pub text: String,
}

impl<'c> Timeline<'c> {
    pub fn new(narrator: &'c Narrator<'c>) -> Self {
        Timeline { narrator, shown: None, text: String::new() }
    }

    pub fn play(&mut self, play: &Play, steps: &[Step]) {
        let (contract, start) = (self.narrator.contract(), play.setup.start);
        write_opening(contract, &play.setup).iter().for_each(|line| self.row(start, line));
        self.row(start, &format!("  the state is @{}", contract[StateId::INITIAL].name.text));
        for happening in Machine::new(contract, &play.setup).opening().unwrap_or_default() {
            self.row(start, &format!("  {}", self.narrator.words(happening)));
        }
        play.actions.iter().zip(steps).for_each(|(action, step)| self.step(action, step));
    }

    pub fn step(&mut self, action: &Action, step: &Step) {
        self.row(step.time, &write_action(self.narrator.contract(), action, step.time));
        if let Err(refusal) = &step.result {
            self.row(step.time, &format!("  refused for the reason `{}`", refusal.reason.word()));
        }
        for happening in step.happenings() {
            self.row(happening.time, &format!("  {}", self.narrator.words(happening)));
        }
    }

    fn row(&mut self, time: i64, text: &str) {
        let time = if self.shown.replace(time) == Some(time) { String::new() } else { clock(time) };
        self.text += &format!("{time:19}  {text}\n");
    }
}

/// Rows under one heading, which stands where a timeline has its times.
pub fn section(heading: &str, rows: impl IntoIterator<Item = String>) -> String {
    let headings = [heading].into_iter().chain(std::iter::repeat(""));
    headings.zip(rows).map(|(heading, row)| format!("{heading:>19}  {row}\n")).collect()
}

/// The time, the state, the balances, the fields and the deadlines.
pub fn holdings(narrator: &Narrator, machine: &Machine) -> String {
    let contract = narrator.contract();
    let assets = contract.asset_ids().map(|id| {
        let content = machine.asset(id).map(|content| narrator.content(contract[id].kind, content));
        format!("{}: {}", contract[id].name.text, content.as_deref().unwrap_or("empty"))
    });
    let fields = contract
        .field_ids()
        .map(|id| format!("{}: {}", contract[id].name.text, machine.field(id).map_or("unset".to_owned(), write_value)));
    let definitions = contract.definitions.iter().map(|definition| {
        let value = machine.evaluate(&definition.value, None).map(|value| write_value(&value));
        format!("{}: {}", definition.name.text, value.as_deref().unwrap_or("cannot be computed"))
    });
    let joined = |items: Vec<String>| (!items.is_empty()).then(|| items.join(", "));
    let deadlines = machine.pending().take(MAX_DEADLINES).map(|(due, event, count)| {
        let times = if count > 1 { format!(", {count} times") } else { String::new() };
        let (wait, state) = (Value::Duration(due - machine.now()), &contract[machine.awaited_state(event)].name.text);
        format!("{}, in {wait}: {}{times}, if in @{state}", clock(due), narrator.event(event))
    });
    let offers = machine.offers().iter().map(|(&operation, offer)| {
        let (by, awaited) = (narrator.parties(&offer.roles), narrator.parties(&machine.awaited_by(operation, offer)));
        format!("{} by {by}, waiting for {awaited}", write_offer(contract, operation, offer))
    });
    let unlisted = Some(machine.pending().skip(MAX_DEADLINES).count()).filter(|&count| count > 0);
    [
        section("state", [format!("@{} at {}", contract[machine.state()].name.text, clock(machine.now()))]),
        section("assets", joined(assets.collect())),
        section("fields", joined(fields.collect())),
        section("definitions", joined(definitions.collect())),
        section("deadlines", deadlines.chain(unlisted.map(|count| format!("and {count} more")))),
        section("offers", offers),
    ]
    .concat()
}

/// The holdings, and who may call what.
pub fn status(narrator: &Narrator, machine: &Machine) -> String {
    let contract = narrator.contract();
    let open = contract.clause_ids().filter(|&id| contract[id].states.contains(machine.state()));
    let calls = open.map(|id| {
        let joint = &contract[contract[id].operation].joint;
        let may_call =
            |party: &PartyId| if joint.is_empty() { machine.may_call(*party, id) } else { joint.contains(party) };
        let callers = contract.party_ids().filter(may_call);
        let callers: Vec<&str> = callers.map(|party| contract[party].name.text.as_str()).collect();
        let condition = contract[id].precondition.as_ref().map(|condition| narrator.quote(condition.span));
        let condition = condition.map_or(String::new(), |condition| format!(" if {condition}"));
        format!("{}: {}{condition}", callers.join(if joint.is_empty() { ", " } else { " & " }), contract.signature(id))
    });
    let mut calls: Vec<String> = calls.collect();
    if calls.is_empty() {
        calls.push("nobody".to_owned());
    }
    holdings(narrator, machine) + &section("may call", calls)
}
