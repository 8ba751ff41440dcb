//! `stipulac history`: all that has happened, and whether the interpreter agrees.

use stipulac_deal::binding::Record;

use super::Target;
use crate::failure::Failure;
use crate::output;
use crate::run::view::clock;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: Target,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let binding = agreement.binding()?;
    let history = agreement.history(&chain)?;

    let (mut text, mut transaction) = (String::new(), None);
    for entry in &history.entries {
        if transaction.replace(entry.transaction) != Some(entry.transaction) {
            text += &format!("block {}, {}\n", entry.block, entry.transaction);
        }
        let is_act = matches!(
            entry.record,
            Record::Called { .. }
                | Record::Agreed(_)
                | Record::Declined(_)
                | Record::Spent { .. }
                | Record::Withdrawn(_)
        );
        let (time, words) =
            (entry.record.time().unwrap_or(entry.time), binding.describe(&agreement.agreed, &entry.record));
        text += &format!("  {}  {}{words}\n", clock(time), if is_act { "" } else { "  " });
    }
    output::print(&text)?;
    match history.difference {
        None => output::print("The interpreter agrees with this history.\n"),
        Some(difference) => {
            Err(Failure::input(format!("the interpreter does not agree with this history: {difference}")))
        }
    }
}
