//! `stipulac deploy`: a contract of its own, or the clone that a signed proposal is for.

use std::path::{Path, PathBuf};

use stipulac_chain::{Address, Deployed, Error, FirstCall, Refusal, Unfinished, deal_file};
use stipulac_deal::terms;
use stipulac_sema::PartyId;
use stipulac_solidity::Form;

use super::access::Access;
use super::outline::draw_up;
use super::terminal::Terminal;
use super::{call, summary};
use crate::failure::Failure;
use crate::report::Reporter;
use crate::{output, source};

#[derive(clap::Args)]
pub struct Args {
    /// A contract; or a deal file that is signed, or whose deployment was cut short
    file: PathBuf,
    /// The parties, tokens and terms, as TOML
    #[arg(long, value_name = "T.toml", requires = "out")]
    terms: Option<PathBuf>,
    /// The deal file to write
    #[arg(short, long, value_name = "DEAL.json", requires = "terms")]
    out: Option<PathBuf>,
    /// Print a terms file to fill in, and deploy nothing
    #[arg(long, conflicts_with = "terms")]
    template: bool,
    /// For a signed proposal: make this call, such as 'deposit[1]', in the transaction that creates the agreement
    #[arg(long, value_name = "CALL", conflicts_with_all = ["terms", "template"])]
    call: Option<String>,
    #[command(flatten)]
    access: Access,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.template {
        let source = source::load(&args.file, &mut Reporter::default())?.ok_or(Failure::REPORTED)?;
        return output::print(&terms::template(&source.contract));
    }
    let access = &args.access;
    let (Some(terms), Some(path)) = (&args.terms, &args.out) else {
        if args.file.extension().is_some_and(|ending| ending == "stipula") {
            return Err(Failure::usage("give --terms and --out; --template prints a terms file to fill in"));
        }
        if let Some(call) = &args.call {
            return create_and_call(&args.file, call, access);
        }
        let (deal, chain) = (deal_file::read(&args.file)?, access.connect()?);
        return conclude(Terminal { chain: &chain, access }.operator().take_up(deal, &args.file), &args.file);
    };
    let (drawn_up, chain) = draw_up(&args.file, terms, path, Form::Alone, access)?;
    conclude(Terminal { chain: &chain, access }.operator().deploy(drawn_up.deal, path), path)
}

fn create_and_call(path: &Path, text: &str, access: &Access) -> Result<(), Failure> {
    let agreement = deal_file::open_as(deal_file::read(path)?, path)?;
    if agreement.deal.form() == Form::Alone {
        return Err(Failure::usage("--call needs a deal from `stipulac propose`, since all must have agreed first"));
    }
    let (named, text) = call::split(text);
    let party = named.map(|name| agreement.party_named(name)).transpose()?;
    let call = call::read(&agreement.contract, party.unwrap_or(PartyId(0)), text)?;
    let (first, chain) = (FirstCall { call, names_party: party.is_some() }, access.connect()?);
    match (Terminal { chain: &chain, access }).operator().create_and_call(agreement.deal, path, &first) {
        Ok((_, deployed)) if deployed != Deployed::Cloned => Err(Failure::input(format!(
            "the agreement exists already, and this run made no call. `stipulac history {file}` shows the calls so \
             far, and `stipulac call {file}` makes one",
            file = output::shell_word(path)
        ))),
        outcome => conclude(outcome, path),
    }
}

fn conclude(outcome: Result<(Address, Deployed), Error>, path: &Path) -> Result<(), Failure> {
    let (address, deployed) = outcome.map_err(|error| with_advice(error, path))?;
    match deployed {
        Deployed::Already => output::status(format_args!("{} is deployed already.", path.display())),
        Deployed::InBlock(block) => {
            output::status(format_args!("Deployed in block {block}. Give {} to the other parties.", path.display()))
        }
        Deployed::Cloned => {}
        Deployed::ClonedEarlier => output::status("The agreement has been created already."),
        Deployed::ClonedByAnother => output::status("Another transaction has created this very agreement."),
    }
    output::print(&format!("{address}\n"))
}

/// Adds the command that goes on from an error.
fn with_advice(error: Error, path: &Path) -> Failure {
    let file = output::shell_word(path);
    match &error {
        Error::Unfinished(
            Unfinished::DeploymentPending | Unfinished::DeploymentFailed | Unfinished::DeploymentUnseen,
        ) => Failure::input(format!("{error}. `stipulac deploy {file}` takes it up again")),
        Error::Refused(Refusal::Unsigned(unsigned)) => {
            Failure::input(format!("{error}. `stipulac sign {file}` adds one{}", summary::shortfalls(unsigned, path)))
        }
        _ => error.into(),
    }
}
