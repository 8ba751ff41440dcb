//! `stipulac tick`, `withdraw`, `may-use` and `spend`.

use super::terminal::{Acting, Terminal};
use super::{Target, address};
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct TickArgs {
    /// Fire at most this many events, in one transaction [default: all, in as many as it takes]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    max: Option<u64>,
    #[command(flatten)]
    acting: Acting,
    #[command(flatten)]
    target: Target,
}

pub fn tick(args: &TickArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    // Only a tick that is due needs a key.
    let was_due = agreement.standing(&chain)?.needs_tick
        && terminal.sender(&agreement, &args.acting, None)?.tick(&agreement, args.max)?;
    if was_due { Ok(()) } else { output::print("no event is due, so nothing was sent\n") }
}

#[derive(clap::Args)]
pub struct WithdrawArgs {
    /// Where to send it [default: the party's own account]
    #[arg(long, value_name = "ADDRESS")]
    to: Option<String>,
    #[command(flatten)]
    acting: Acting,
    #[command(flatten)]
    target: Target,
}

pub fn withdraw(args: &WithdrawArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    let sender = terminal.sender(&agreement, &args.acting, None)?;
    if sender.withdraw(&agreement, args.to.as_deref().map(address).transpose()?)? {
        return Ok(());
    }
    output::print(&format!("nothing is owed to {}\n", agreement.binding()?.who(&agreement.present, sender.account)))
}

#[derive(clap::Args)]
pub struct MayUseArgs {
    #[command(flatten)]
    target: Target,
    /// The usage code, such as use-1
    #[arg(help_heading = None)]
    code: String,
    /// A party's name, or an address
    #[arg(help_heading = None)]
    who: String,
}

/// Exits with 1 for a no.
pub fn may_use(args: &MayUseArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    agreement.require_grants()?;
    let account = match args.who.starts_with("0x") {
        true => address(&args.who)?,
        false => agreement.present.parties[agreement.party_named(&args.who)?.0],
    };
    let may = agreement.may_use(&chain, &args.code, account)?;
    output::print(&format!("{} may {}use {:?}\n", args.who, if may { "" } else { "not " }, args.code))?;
    if may { Ok(()) } else { Err(Failure::REPORTED) }
}

#[derive(clap::Args)]
pub struct SpendArgs {
    #[command(flatten)]
    target: Target,
    /// The usage code, such as use-1
    #[arg(help_heading = None)]
    code: String,
    #[command(flatten, next_help_heading = None)]
    acting: Acting,
}

pub fn spend(args: &SpendArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    agreement.require_grants()?;
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    let sender = terminal.sender(&agreement, &args.acting, None)?;
    Ok(sender.send(&agreement, &agreement.prepare_spend(sender.account, &args.code)?)?)
}
