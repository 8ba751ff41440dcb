//! `stipulac history`: all that has happened, and whether the interpreter agrees.

use super::Target;
use crate::failure::Failure;
use crate::output;
use crate::run::view::{clock, section};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: Target,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let binding = agreement.binding()?;
    let history = agreement.history(&chain)?;

    let (mut text, mut transaction, mut present) = (String::new(), None, agreement.agreed.clone());
    for entry in &history.entries {
        if transaction.replace(entry.transaction) != Some(entry.transaction) {
            text += &format!("block {}, {}\n", entry.block, entry.transaction);
        }
        let (time, words) = (entry.record.time().unwrap_or(entry.time), binding.describe(&present, &entry.record));
        text += &format!("  {}  {}{words}\n", clock(time), if entry.record.is_act() { "" } else { "  " });
        entry.record.apply_to(&mut present);
    }
    output::print(&(text + &section("holders", super::status::holders(&agreement, &history.dealings))))?;
    match history.difference {
        None => output::print("The interpreter agrees with this history.\n"),
        Some(difference) => {
            Err(Failure::input(format!("the interpreter does not agree with this history: {difference}")))
        }
    }
}
