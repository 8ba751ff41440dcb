//! `stipulac tick`, `withdraw`, `may-use` and `spend`.

use stipulac_chain::{Address, Agreement, Bytes, SolCall, Transaction, U256};
use stipulac_deal::binding::{IAgreement, Revert, tick_all};
use stipulac_deal::terms;
use stipulac_interpreter::Reason;
use stipulac_sema::Kind;

use super::Target;
use super::sending::{Acting, Sender, party_named, refused};
use crate::failure::Failure;
use crate::output;

/// The first size of batch to try, for a backlog that one transaction cannot hold.
const BATCH: u64 = 256;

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
    if !agreement.standing(&chain)?.needs_tick {
        return output::print("no event is due, so nothing was sent\n");
    }
    let sender = Sender::new(&chain, &args.target.access, (&args.acting, None), &agreement)?;
    let to_contract = |data: Bytes| Transaction::call(sender.account, agreement.deal.address, data);
    let batch = |max: u64| {
        (
            format!("fire up to {max} events"),
            to_contract(IAgreement::tickCall { max: U256::from(max) }.abi_encode().into()),
        )
    };
    loop {
        let mut step = args.max.map_or(("fire the events that are due".into(), to_contract(tick_all())), batch);
        let mut size = args.max.map_or(2 * BATCH, |_| 1);
        while size > 1 && chain.dry_run(&step.1)?.is_err() {
            size /= 2;
            step = batch(size);
        }
        sender.send(&agreement, &[step], &|data| refused(&agreement, data))?;
        if args.max.is_some() || size > BATCH || sender.only_prints() || !agreement.standing(&chain)?.needs_tick {
            return Ok(());
        }
    }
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

fn address(text: &str) -> Result<Address, Failure> {
    terms::address(text).map_err(|(cause, help)| Failure::input(format!("{cause}: {help}")))
}

pub fn withdraw(args: &WithdrawArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    let sender = Sender::new(&chain, &args.target.access, (&args.acting, None), &agreement)?;
    sender.role(&agreement)?;
    let (to, binding) = (args.to.as_deref().map_or(Ok(sender.account), address)?, agreement.binding()?);
    if args.to.is_some() {
        agreement.check_recipient(&chain, to)?;
    }
    let owed = agreement.standing(&chain)?.owed;
    let mut steps = Vec::new();
    let mut obstacle = None;
    for transfer in owed.iter().filter(|transfer| transfer.party == sender.account) {
        let data = match (transfer.token, binding.kind_of(&agreement.agreed, transfer.token)) {
            (Some(token), Some(Kind::Nft(_))) => {
                IAgreement::withdrawNftCall { token, id: transfer.units, to }.abi_encode()
            }
            (Some(token), _) => IAgreement::withdrawTokenCall { token, to }.abi_encode(),
            (None, _) => IAgreement::withdrawCall { to }.abi_encode(),
        };
        let (what, transaction) = (
            binding.transferred(&agreement.agreed, transfer),
            Transaction::call(sender.account, agreement.deal.address, data),
        );
        // One token that is still blocked must not hold up the others.
        match chain.dry_run(&transaction)? {
            Ok(_) => steps.push((format!("withdraw {what} to {to}"), transaction)),
            Err(data) => {
                output::status(format_args!("{what} stays owed."));
                obstacle = Some(refused(&agreement, &data));
            }
        }
    }
    if !steps.is_empty() {
        sender.send(&agreement, &steps, &|data| refused(&agreement, data))?;
    } else if obstacle.is_none() {
        output::print(&format!("nothing is owed to {}\n", binding.who(&agreement.agreed, sender.account)))?;
    }
    obstacle.map_or(Ok(()), Err)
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

fn require_grants(agreement: &Agreement) -> Result<(), Failure> {
    if agreement.binding()?.has_function("mayUse") {
        Ok(())
    } else {
        Err(Failure::input("this contract grants no use of anything"))
    }
}

/// Exits with 1 for a no.
pub fn may_use(args: &MayUseArgs) -> Result<(), Failure> {
    let (agreement, chain) = args.target.open()?;
    require_grants(&agreement)?;
    let account = match args.who.starts_with("0x") {
        true => address(&args.who)?,
        false => agreement.agreed.parties[party_named(&agreement, &args.who)?.0],
    };
    let question = IAgreement::mayUseCall { code: args.code.clone(), account }.abi_encode();
    let answer = chain.dry_run(&Transaction::call(Address::ZERO, agreement.deal.address, question))?;
    let may = answer.map_err(|data| refused(&agreement, &data))?.last() == Some(&1);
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
    require_grants(&agreement)?;
    let sender = Sender::new(&chain, &args.target.access, (&args.acting, None), &agreement)?;
    let (data, binding) = (IAgreement::spendCall { code: args.code.clone() }.abi_encode(), agreement.binding()?);
    let step = (format!("spend {:?}", args.code), Transaction::call(sender.account, agreement.deal.address, data));
    sender.send(&agreement, &[step], &|data| match binding.revert(data) {
        Revert::Refused(Reason::Grant) => {
            Failure::input(format!("no grant {:?} is in force for this account", args.code))
        }
        _ => refused(&agreement, data),
    })
}
