//! `stipulac agree` and `stipulac decline`.

use stipulac_chain::{Front, Progress};

use super::Target;
use super::terminal::{Acting, Terminal};
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    acting: Acting,
    #[command(flatten)]
    target: Target,
}

pub fn agree(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    let sender = terminal.sender(&agreement, &args.acting, None)?;
    let role = agreement.require_role(sender.account)?;
    let verified = agreement.verify(&chain)?;
    terminal.tell(Progress::Verified(&agreement))?;
    let Some(mut plan) = verified.prepare_agree(&chain, sender.account)? else {
        return output::print(&format!("{} has agreed already\n", agreement.contract[role].name.text));
    };
    // The warnings belong under the terms.
    plan.warnings.drain(..).try_for_each(|warning| terminal.tell(Progress::Warning(&agreement, &warning)))?;
    args.target.show_analysis(&agreement, &chain)?;
    args.target.name_explain();
    Ok(sender.send(&agreement, &plan)?)
}

pub fn decline(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    let sender = terminal.sender(&agreement, &args.acting, None)?;
    match agreement.prepare_decline(&chain, sender.account)? {
        Some(plan) => Ok(sender.send(&agreement, &plan)?),
        None => output::print("the agreement has been declined already\n"),
    }
}
