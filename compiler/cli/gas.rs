//! `stipulac test --gas`: what a scenario costs, for a contract deployed alone and for a clone.

use stipulac_difftest::{Life, Purpose};
use stipulac_interpreter::scenario::write_action;
use stipulac_interpreter::{Action, Play};
use stipulac_sema::Contract;

/// The longest call that is shown whole.
const LABEL: usize = 40;

pub fn table(contract: &Contract, play: &Play, alone: &Life, clone: &Life) -> String {
    let row = |label: &str, left: &dyn std::fmt::Display, right: &dyn std::fmt::Display| {
        format!("       {:<LABEL$} {left:>10} {right:>10}\n", label.chars().take(LABEL).collect::<String>())
    };
    let mut purposes = vec![("creation".to_owned(), Purpose::Creation), ("consent".into(), Purpose::Consent)];
    let calls = play.actions.iter().enumerate().filter(|(_, action)| !matches!(action, Action::WaitUntil(_)));
    purposes.extend(calls.map(|(index, action)| (write_action(contract, action, 0), Purpose::Action(index))));
    purposes.push(("ticks at the end".into(), Purpose::Keeper));

    let mut text = row("gas", &"alone", &"as a clone");
    for (label, purpose) in purposes.into_iter().filter(|(_, purpose)| alone.gas(*purpose) > 0) {
        text += &row(&label, &alone.gas(purpose), &clone.gas(purpose));
    }
    text += &row("whole life", &alone.whole(), &clone.whole());
    text += &row("floor", &alone.floor(), &clone.floor());
    text += &row("bytes of code", &alone.code_bytes, &clone.code_bytes);
    let pays = match clone.break_even(alone.whole()) {
        Some(count) => format!("pays for itself from agreement {count} on"),
        None => "never pays for itself".into(),
    };
    text + &format!("       the factory costs {} once, and {pays}\n", clone.gas(Purpose::Factory))
}
