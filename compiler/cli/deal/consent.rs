//! `stipulac agree` and `stipulac decline`.

use stipulac_chain::{SolCall, Standing, Transaction};
use stipulac_deal::binding::IAgreement;

use super::sending::{Acting, Sender, refused};
use super::{Target, summary, verify};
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
    let mut sender = Sender::new(&chain, &args.target.access, (&args.acting, None), &agreement)?;
    let role = sender.role(&agreement)?;
    output::status(verify::verified(&agreement, &chain)?.0.trim_end());
    let Standing { status, time, .. } = agreement.standing(&chain)?;
    if status.declined {
        return Err(Failure::input("a party has declined this agreement, which is final"));
    }
    if !status.awaited.contains(&role) {
        return output::print(&format!("{} has agreed already\n", agreement.contract[role].name.text));
    }
    agreement.check_parties(&chain)?;
    summary::warn(&agreement, &agreement.missed_by_terms(time));
    args.target.name_explain();
    sender.offers_text = true;
    let transaction = Transaction::call(sender.account, agreement.deal.address, IAgreement::agreeCall {}.abi_encode());
    sender.send(&agreement, &[("agree".into(), transaction)], &|data| refused(&agreement, data))
}

pub fn decline(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let sender = Sender::new(&chain, &args.target.access, (&args.acting, None), &agreement)?;
    sender.role(&agreement)?;
    let status = agreement.standing(&chain)?.status;
    if status.declined {
        return output::print("the agreement has been declined already\n");
    }
    if status.awaited.is_empty() {
        return Err(Failure::input("every party has agreed, so it is too late to decline"));
    }
    let transaction =
        Transaction::call(sender.account, agreement.deal.address, IAgreement::declineCall {}.abi_encode());
    sender.send(&agreement, &[("decline, for good".into(), transaction)], &|data| refused(&agreement, data))
}
