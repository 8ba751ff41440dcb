//! `stipulac call`: a party's call, with its ether and the approvals for its tokens.

use std::path::Path;

use stipulac_interpreter::Call;
use stipulac_interpreter::scenario::read_call;
use stipulac_sema::{Contract, PartyId};

use super::Target;
use super::terminal::{Acting, Terminal};
use crate::failure::Failure;
use crate::report::Reporter;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: Target,
    /// The call as a scenario has it, such as 'pay[2]' or 'Lender: offer("4711")'
    #[arg(help_heading = None)]
    call: String,
    #[command(flatten, next_help_heading = None)]
    acting: Acting,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let (named, text) = split(&args.call);
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    let sender = terminal.sender(&agreement, &args.acting, named)?;
    let call = read(&agreement.contract, agreement.require_role(sender.account)?, text)?;
    Ok(sender.send(&agreement, &agreement.prepare_call(&chain, &call)?)?)
}

/// The party, if the text names one, and the call.
pub fn split(text: &str) -> (Option<&str>, &str) {
    match text.split_once(':') {
        Some((party, call)) if party.trim().chars().all(stipulac_syntax::is_name_part) => {
            (Some(party.trim()), call.trim())
        }
        _ => (None, text.trim()),
    }
}

pub fn read(contract: &Contract, party: PartyId, text: &str) -> Result<Call, Failure> {
    let (call, diagnostics) = read_call(contract, party, text);
    Reporter::default().report_without_keys(Path::new("the call"), text, diagnostics)?;
    call.ok_or(Failure::REPORTED)
}
