//! `stipulac deploy`. The deal file has the signed transaction before any node does, so that a run which is cut short
//! is taken up again and not paid for twice.

use std::path::{Path, PathBuf};

use stipulac_chain::{Agreement, Chain, Error, Fate, Transaction, keccak256};
use stipulac_deal::{Deal, Deployment, terms};
use stipulac_solc::{Built, Solc};
use stipulac_solidity::Form;

use super::access::Access;
use super::sending::{Sender, refused};
use super::{about, propose, summary, verify};
use crate::failure::Failure;
use crate::files::Staged;
use crate::report::Reporter;
use crate::run::view::section;
use crate::{analyze, compile, output, source};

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
    #[command(flatten)]
    access: Access,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.template {
        let source = source::load(&args.file, &mut Reporter::default())?.ok_or(Failure::REPORTED)?;
        return output::print(&terms::template(&source.contract));
    }
    let (Some(terms), Some(path)) = (&args.terms, &args.out) else {
        if args.file.extension().is_some_and(|ending| ending == "stipula") {
            return Err(Failure::usage("give --terms and --out; --template prints a terms file to fill in"));
        }
        let deal = super::read(&args.file)?;
        return finish(deal, &args.file, true, &args.access.connect()?, &args.access);
    };
    let (deal, _, chain) = draw_up(&args.file, terms, Form::Alone, &args.access)?;
    match existing(path, &deal)? {
        Some(earlier) => finish(earlier, path, true, &chain, &args.access),
        None => finish(deal, path, false, &chain, &args.access),
    }
}

/// Compiles a contract, checks its terms against it and against the chain, and shows what an analysis finds.
pub fn draw_up(file: &Path, terms_file: &Path, form: Form, access: &Access) -> Result<(Deal, Built, Chain), Failure> {
    let mut reporter = Reporter::default();
    let source = source::load(file, &mut reporter)?.ok_or(Failure::REPORTED)?;
    let agreed = source::load_terms(terms_file, &mut reporter, |text| terms::read(&source.contract, text))?;
    let chain = access.connect()?;
    access.allow(&chain)?;
    chain.check_tokens(&source.contract, &agreed)?;
    chain.check_parties(&source.contract, &agreed, &[])?;
    let start = chain.next_time().and_then(|time| time.try_into().ok()).unwrap_or_else(analyze::today);
    let report = analyze::report(&source.contract, &source.text, start, Some(agreed.terms.clone()));
    analyze::show(file, &source.text, &source.contract, &report)?;
    output::status(section("analysis", [analyze::verdict(&report)]).trim_end());
    let solc = Solc::find()?.cached();
    let built = compile::build_unbounded(&source, form, &solc, &mut reporter)?;
    chain.check_fit(&built)?;
    let deal = Deal::new(
        (&source.text, &source.contract),
        &built.emitted,
        (solc.version(), &built.contract.abi),
        &agreed,
        chain.id,
    );
    Ok((deal, built, chain))
}

/// The deal at `path`, if it is this one from an earlier run. Anything else there is never written over.
pub fn existing(path: &Path, deal: &Deal) -> Result<Option<Deal>, Failure> {
    if !path.exists() {
        return Ok(None);
    }
    match super::read(path) {
        Ok(earlier) if earlier.is_same_agreement(deal) => Ok(Some(earlier)),
        _ => Err(about(path, &"this file exists, and is not this deal. Choose another name with --out")),
    }
}

pub fn save(deal: &Deal, path: &Path, exists: bool) -> Result<(), Failure> {
    let staged = Staged::new(path, deal.to_json().as_bytes())?;
    if exists { staged.commit() } else { staged.commit_new() }
}

fn finish(deal: Deal, path: &Path, exists: bool, chain: &Chain, access: &Access) -> Result<(), Failure> {
    chain.require_id(deal.chain_id, "the deal is on")?;
    let mut agreement = Agreement::open(deal).map_err(|error| about(path, &error))?;
    if agreement.deal.deployed.is_some() {
        agreement.check(chain)?;
        output::status(format_args!("{} is deployed already.", path.display()));
        return output::print(&format!("{}\n", agreement.deal.address));
    }
    if agreement.deal.form() == Form::Clone {
        return propose::create(agreement, path, chain, access);
    }
    access.allow(chain)?;
    let wallet = access.wallet()?;

    if let Some(outgoing) = &agreement.deal.creation.pending {
        output::status(format_args!("Taking up the deployment {}", outgoing.hash()));
        match chain.fate(outgoing)? {
            Fate::Mined(mined) if mined.succeeded() => {}
            Fate::Pending => access.confirm("Send it again, with a higher fee if need be?")?,
            // Without a receipt, only the code tells whether it was this transaction that used the nonce.
            Fate::Superseded if agreement.may_be_there(chain, &verify::rebuild(&agreement)?)? => {
                return Err(Failure::input(
                    "the contract is there, but this node has no receipt for it. Try again, or with another node",
                ));
            }
            Fate::Mined(_) | Fate::Superseded => {
                output::status("It created no contract, and now never can.");
                agreement.deal.creation.pending = None;
            }
        }
    }
    let mut outgoing = match agreement.deal.creation.pending.clone() {
        Some(outgoing) => outgoing,
        None => {
            let outgoing = sign_creation(&mut agreement, &Sender::with_key(chain, access, wallet.clone())?, access)?;
            agreement.deal.creation.pending = Some(outgoing.clone());
            save(&agreement.deal, path, exists)?;
            output::status(format_args!("Sending {}", outgoing.hash()));
            outgoing
        }
    };

    let mut deal = agreement.deal;
    let fate =
        wallet.see_through(chain, &mut outgoing, (access.patience(), access.nonce.is_some()), &mut |outgoing| {
            output::status(format_args!("Offering a higher fee, as {}", outgoing.hash()));
            deal.creation.pending = Some(outgoing.clone());
            save(&deal, path, true).map_err(|_| Error::new(format!("cannot write {}", path.display())))
        })?;
    let again = format!("`stipulac deploy {}` takes it up again", output::shell_word(path));
    let mined = match fate {
        Fate::Mined(mined) if mined.succeeded() => mined,
        Fate::Pending => return Err(Failure::input(format!("the transaction is not mined yet. {again}"))),
        Fate::Mined(_) | Fate::Superseded => {
            return Err(Failure::input(format!("the transaction created no contract. {again}")));
        }
    };
    let code = chain.code(deal.address)?;
    if code.is_empty() {
        return Err(Failure::input(format!("the node does not show the contract yet. {again}")));
    }
    deal.deployed = Some(Deployment {
        transaction: mined.transaction_hash,
        block: mined.block_number.to(),
        code_hash: keccak256(code),
    });
    deal.creation.pending = None;
    save(&deal, path, true)?;
    output::status(format_args!(
        "Deployed in block {}. Give {} to the other parties.",
        mined.block_number,
        path.display()
    ));
    output::print(&format!("{}\n", deal.address))
}

fn sign_creation(
    agreement: &mut Agreement,
    sender: &Sender,
    access: &Access,
) -> Result<stipulac_deal::Outgoing, Failure> {
    let rebuilt = verify::rebuild(agreement)?;
    let transaction = Transaction::create(sender.account, rebuilt.creation());
    let quote = sender.quote(agreement, &transaction, &|data| match data.is_empty() {
        true => sender.chain.creation_too_large(&transaction).into(),
        false => refused(agreement, data),
    })?;
    let deployer = match agreement.role_of(sender.account) {
        Some(_) => format!("{}, who agrees by deploying", agreement.binding()?.who(&agreement.agreed, sender.account)),
        None => format!("{}, which is no party", sender.account),
    };
    let details = section("deployer", [deployer]) + &section("cost", [quote.cost()]);
    output::status((summary::terms(agreement, sender.chain) + &details).trim_end());
    access.confirm("Deploy?")?;
    let outgoing = sender.sign(&quote.draft)?;
    agreement.deal.address = sender.account.create(outgoing.nonce);
    agreement.check_parties(sender.chain)?;
    Ok(outgoing)
}
