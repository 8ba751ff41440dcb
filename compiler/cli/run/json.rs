//! A scenario's trace as data.

use serde_json::{Value, json};
use stipulac_interpreter::scenario::{Outcome, Step, write_action};
use stipulac_interpreter::{Action, Machine, Narrator, rfc3339, value_data};
use stipulac_sema::{Kind, PartyId};

use crate::report::Lines;

/// `lines` are those of the scenario's file, and `machine` is as the scenario left it.
pub fn trace(narrator: &Narrator, lines: &Lines, outcome: &Outcome, machine: &Machine) -> Value {
    let contract = narrator.contract();
    let step = |(action, step): (&Action, &Step)| {
        json!({
            "line": lines.position(step.span.start).0,
            "time": rfc3339(step.time),
            "step": write_action(contract, action, step.time),
            "refused": step.result.as_ref().err().map(|refusal| refusal.reason.word()),
            "happenings": step.happenings().iter().map(|happening| narrator.data(happening)).collect::<Value>(),
        })
    };
    let assets = contract.asset_ids().map(|id| {
        let empty = if matches!(contract[id].kind, Kind::Nft(_)) { Value::Null } else { "0".into() };
        (&contract[id].name.text, machine.asset(id).map_or(empty, value_data))
    });
    let fields = contract.field_ids().map(|id| (&contract[id].name.text, machine.field(id).map(value_data)));
    let pending = machine.pending().map(|(due, event, count)| {
        let (line, state) = (narrator.line(contract[event].span), &contract[machine.awaited_state(event)].name.text);
        json!({ "due": rfc3339(due), "line": line, "state": state, "count": count })
    });
    let failure = outcome.failure.as_ref().map(|failure| {
        let line = lines.position(failure.primary.span.start).0;
        json!({ "code": failure.code, "message": failure.message, "notes": failure.notes, "line": line })
    });
    json!({
        "scenario": outcome.name,
        "start": rfc3339(outcome.play.setup.start),
        "opening": outcome.opening.iter().map(|happening| narrator.data(happening)).collect::<Value>(),
        "steps": outcome.play.actions.iter().zip(&outcome.steps).map(step).collect::<Value>(),
        "failure": failure,
        "time": rfc3339(machine.now()),
        "state": contract[machine.state()].name.text,
        "assets": assets.collect::<Value>(),
        "fields": fields.collect::<Value>(),
        "pending": pending.collect::<Value>(),
        "offers": offers(machine),
    })
}

pub fn offers(machine: &Machine) -> Value {
    let contract = machine.contract();
    let name = |role: &PartyId| contract[*role].name.text.as_str();
    let offers = machine.offers().iter().map(|(&operation, offer)| {
        json!({
            "function": contract[operation].name,
            "arguments": offer.arguments.iter().map(value_data).collect::<Value>(),
            "by": offer.roles.iter().map(name).collect::<Value>(),
            "awaiting": machine.awaited_by(operation, offer).iter().map(name).collect::<Value>(),
        })
    });
    offers.collect()
}
