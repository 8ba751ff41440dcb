//! Writes plays, calls and values in the notation of scenarios, so that they read back as they were.

use stipulac_sema::{Contract, MAX_STRING_BYTES, OperationId, Value};
use stipulac_syntax::scenario::quote;

use crate::{Action, Call, DEFAULT_START, Effect, Machine, Offer, Play, Setup};

const DAY: i64 = 86_400;

/// Replays a play, and writes it with its refusals, observations and states as expectations.
/// A wait for a time that has passed changes nothing, and is written as a wait of no length.
pub fn write(contract: &Contract, name: &str, play: &Play) -> String {
    let mut lines = vec![format!("scenario {}", quote(&name[..name.floor_char_boundary(MAX_STRING_BYTES)]))];
    lines.extend(write_opening(contract, &play.setup));
    let mut machine = Machine::new(contract, &play.setup);
    let opening = machine.opening().unwrap_or_default().iter();
    lines.extend(opening.filter_map(|each| Some(format!("expect {}", write_observation(contract, &each.effect)?))));
    for (at, action) in play.actions.iter().enumerate() {
        let (step, before) = (write_action(contract, action, machine.now()), machine.state());
        match machine.act(action) {
            Err(refusal) => lines.push(format!("refuse {} {step}", refusal.reason.word())),
            Ok(happenings) => {
                lines.push(step);
                let first = lines.len();
                let observations = happenings.iter().filter_map(|each| write_observation(contract, &each.effect));
                lines.extend(observations.map(|observation| format!("expect {observation}")));
                if lines.len() == first {
                    lines.push("expect nothing".to_owned());
                }
            }
        }
        if machine.state() != before || at + 1 == play.actions.len() {
            lines.push(format!("expect @{}", contract[machine.state()].name.text));
        }
    }
    lines.join("\n") + "\n"
}

/// The `start`, `same` and `agree` lines.
pub fn write_opening(contract: &Contract, setup: &Setup) -> Vec<String> {
    let mut lines = Vec::new();
    if setup.start != DEFAULT_START {
        lines.push(format!("start {}", Value::Time(setup.start)));
    }
    for account in contract.party_ids() {
        let roles = contract.party_ids().filter(|role| setup.accounts[role.0] == account);
        let names: Vec<&str> = roles.map(|role| contract[role].name.text.as_str()).collect();
        if names.len() > 1 {
            lines.push(format!("same {}", names.join(", ")));
        }
    }
    let terms = contract.agreement.terms.iter().zip(&setup.terms);
    let terms: Vec<String> =
        terms.map(|(&term, value)| format!(" {} = {}", contract[term].name.text, write_value(value))).collect();
    lines.push(format!("agree{}", terms.join(",")));
    lines
}

/// The line for an action that is taken at `now`.
pub fn write_action(contract: &Contract, action: &Action, now: i64) -> String {
    match action {
        Action::Call(call) => format!("{}: {}", contract[call.party].name.text, write_call(contract, call)),
        Action::WaitUntil(time) => match (time - now).max(0) {
            length if length < 3_600 || (length < 3 * DAY && length % 60 == 0) || length % DAY == 0 => {
                format!("wait {}", Value::Duration(length))
            }
            _ => format!("wait until {}", Value::Time(*time)),
        },
        Action::Spend { party, code } => format!("spend {} by {}", quote(code), contract[*party].name.text),
        Action::Retract { party, operation } => {
            format!("retract {} by {}", contract.joint_name(*operation), contract[*party].name.text)
        }
        Action::Transfer { role, to } => {
            let to = to.map(|party| format!(" to {}", contract[party].name.text));
            format!("transfer {}{}", contract[*role].name.text, to.unwrap_or_default())
        }
    }
}

/// Without its party: `offer("x", 1 hour)[2]`.
pub fn write_call(contract: &Contract, call: &Call) -> String {
    contract[call.operation].name.clone() + &bracketed('(', &call.arguments, ')') + &bracketed('[', &call.assets, ']')
}

/// As the call that joins it.
pub fn write_offer(contract: &Contract, operation: OperationId, offer: &Offer) -> String {
    contract[operation].name.clone() + &bracketed('(', &offer.arguments, ')')
}

fn bracketed(open: char, values: &[Value], close: char) -> String {
    let values: Vec<String> = values.iter().map(write_value).collect();
    if values.is_empty() { String::new() } else { format!("{open}{}{close}", values.join(", ")) }
}

/// `value -> Party` or `amount -o Party`; nothing for other effects.
pub fn write_observation(contract: &Contract, effect: &Effect) -> Option<String> {
    let (value, arrow, to) = match effect {
        Effect::Sent { to, value } => (value, "->", to),
        Effect::Paid { to, content, .. } => (content, "-o", to),
        _ => return None,
    };
    Some(format!("{} {arrow} {}", write_value(value), contract[*to].name.text))
}

/// Safe to show on a terminal, whatever a string holds.
pub fn write_value(value: &Value) -> String {
    match value {
        Value::String(text) => quote(text),
        _ => value.to_string(),
    }
}
