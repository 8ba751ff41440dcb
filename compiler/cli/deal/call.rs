//! `stipulac call`: a party's call, with its ether and the approvals for its tokens.

use std::path::Path;

use stipulac_interpreter::scenario::read_call;

use super::Target;
use super::terminal::{Acting, Terminal};
use crate::failure::Failure;
use crate::report::Reporter;
use crate::secrets;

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
    let (named, text) = match args.call.split_once(':') {
        Some((party, call)) if party.trim().chars().all(stipulac_syntax::is_name_part) => {
            (Some(party.trim()), call.trim())
        }
        _ => (None, args.call.trim()),
    };
    let terminal = Terminal { chain: &chain, access: &args.target.access };
    let sender = terminal.sender(&agreement, &args.acting, named)?;
    let (call, diagnostics) = read_call(&agreement.contract, agreement.require_role(sender.account)?, text);
    Reporter::default().report(Path::new("the call"), &secrets::mask_keys(text), &diagnostics)?;
    let call = call.ok_or(Failure::REPORTED)?;
    Ok(sender.send(&agreement, &agreement.prepare_call(&chain, &call)?)?)
}
