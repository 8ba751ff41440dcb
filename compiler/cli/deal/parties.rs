//! `stipulac retract`, `transfer` and `accept`.

use std::path::Path;

use stipulac_chain::{Front, Progress};
use stipulac_interpreter::Narrator;
use stipulac_interpreter::scenario::read_joint_name;

use super::terminal::{Acting, Terminal};
use super::{Target, address};
use crate::failure::Failure;
use crate::output;
use crate::report::Reporter;
use crate::run::view;

#[derive(clap::Args)]
pub struct RetractArgs {
    #[command(flatten)]
    target: Target,
    /// The joint function whose offer is taken back
    #[arg(help_heading = None)]
    function: String,
    #[command(flatten, next_help_heading = None)]
    acting: Acting,
}

pub fn retract(args: &RetractArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let (operation, diagnostics) = read_joint_name(&agreement.contract, &args.function);
    Reporter::default().report_without_keys(Path::new("the function"), &args.function, diagnostics)?;
    let operation = operation.ok_or(Failure::REPORTED)?;
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    let sender = terminal.sender(&agreement, &args.acting, None)?;
    Ok(sender.send(&agreement, &agreement.prepare_retraction(&chain, sender.account, operation)?)?)
}

/// The role says who acts, so there is no `--as`.
#[derive(clap::Args)]
pub struct RoleArgs {
    #[command(flatten)]
    target: Target,
    /// A transferable role
    #[arg(help_heading = None)]
    role: String,
    /// Print the transaction as a JSON line, and send nothing. For a Safe, that is always so
    #[arg(long, help_heading = None)]
    print: bool,
}

#[derive(clap::Args)]
pub struct TransferArgs {
    #[command(flatten)]
    role: RoleArgs,
    /// The account that may then accept the role
    #[arg(long, value_name = "ADDRESS", required_unless_present = "cancel", help_heading = None)]
    to: Option<String>,
    /// Withdraw the naming of an account that has not accepted yet
    #[arg(long, conflicts_with = "to", help_heading = None)]
    cancel: bool,
}

pub fn transfer(TransferArgs { role: args, to, .. }: &TransferArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let role = agreement.transferable_named(&args.role)?;
    let plan = agreement.prepare_transfer(&chain, role, to.as_deref().map(address).transpose()?)?;
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    Ok(terminal.operator().sender(agreement.holder(role), args.print)?.send(&agreement, &plan)?)
}

/// Whoever takes a role is new to the deal, so it is verified first.
pub fn accept(args: &RoleArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let role = agreement.transferable_named(&args.role)?;
    let (account, terminal) =
        (agreement.successor(&chain, role)?, Terminal { chain: &chain, access: &args.target.access });
    let named = format!("the account that may accept {}", agreement.contract[role].name.text);
    let sender = terminal.operator().sender(Some((named, account)), args.print)?;
    let (verified, standing) = (agreement.verify(&chain)?, agreement.standing(&chain)?);
    let plan = verified.prepare_acceptance(&standing, account, role)?;
    terminal.tell(Progress::Verified(&agreement))?;
    let narrator = Narrator::new(&agreement.contract, &agreement.deal.source);
    output::status(view::holdings(&narrator, &agreement.machine(&standing)).trim_end());
    args.target.name_explain();
    Ok(sender.send(&agreement, &plan)?)
}
