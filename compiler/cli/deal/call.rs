//! `stipulac call`: a party's call, with its ether and the approvals for its tokens.

use std::path::Path;

use stipulac_chain::{Agreement, Bytes, Chain, Transaction, approvals};
use stipulac_deal::binding::Revert;
use stipulac_interpreter::scenario::{read_call, write_call};
use stipulac_interpreter::{Action, Call, Narrator};

use super::sending::{Acting, Sender, refused};
use super::{Target, summary};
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
    let sender = Sender::new(&chain, &args.target.access, (&args.acting, named), &agreement)?;
    let (call, diagnostics) = read_call(&agreement.contract, sender.role(&agreement)?, text);
    Reporter::default().report(Path::new("the call"), &secrets::mask_keys(text), &diagnostics)?;
    let call = call.ok_or(Failure::REPORTED)?;

    let binding = agreement.binding()?;
    let (data, value) = binding.call(&call);
    let transaction = Transaction { from: sender.account, to: Some(agreement.deal.address), data, value };
    let explain = |data: &Bytes| explain(&agreement, &chain, &call, data);
    let mut steps = approvals(&chain, &agreement, &call)?;
    // The contract takes the tokens last, so a call that fails only there will pass once they are approved.
    match chain.dry_run(&transaction)? {
        Err(data) if steps.is_empty() || binding.revert(&data) != Revert::Error("DepositFailed".into()) => {
            return Err(explain(&data));
        }
        _ => {}
    }
    summary::warn(&agreement, &agreement.missed_by_call(&agreement.standing(&chain)?, &call));
    let offered = agreement.contract[call.operation].assets.iter().zip(&call.assets);
    let offered: Vec<String> = offered.map(|(&kind, content)| binding.quantity(kind, content)).collect();
    let paying = if offered.is_empty() { String::new() } else { format!(", paying in {}", offered.join(" and ")) };
    steps.push((format!("{}{paying}", write_call(&agreement.contract, &call)), transaction));
    sender.send(&agreement, &steps, &explain)
}

/// The chain gives the reason. The interpreter, placed where the chain stands, finds the clause and the values.
fn explain(agreement: &Agreement, chain: &Chain, call: &Call, data: &Bytes) -> Failure {
    let in_the_contracts_terms = || {
        let Revert::Refused(reason) = agreement.binding().ok()?.revert(data) else { return None };
        let machine = agreement.machine(&agreement.standing(chain).ok()?);
        let refusal = machine.would_run(call).err().filter(|refusal| refusal.reason == reason)?;
        let source = &agreement.deal.source;
        let why = Narrator::new(&agreement.contract, source).why(&machine, &Action::Call(call.clone()), &refusal);
        let quoted =
            source[agreement.contract[refusal.clause?].span.range()].lines().map(|line| format!("\n  | {line}"));
        let heading = format!("the contract would refuse this call ({}), so it was not sent", reason.word());
        Some(Failure::input(format!("{heading}\n{}{}", why.join("\n"), quoted.collect::<String>())))
    };
    in_the_contracts_terms().unwrap_or_else(|| refused(agreement, data))
}
