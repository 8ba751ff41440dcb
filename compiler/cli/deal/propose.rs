//! Consent off the chain: `stipulac propose`, and the one transaction that creates the agreement.

mod sign;

use std::path::{Path, PathBuf};

use stipulac_chain::offer::{Digest, Shortfall};
use stipulac_chain::{Address, Agreement, Bytes, Chain, Transaction, factory_address, keccak256};
use stipulac_deal::Offer;
use stipulac_sema::{MAX_TIME, Value};
use stipulac_solidity::Form;

use super::access::Access;
use super::deploy::{draw_up, existing, save};
use super::sending::Sender;
use super::{about, summary, verify};
use crate::failure::Failure;
use crate::output::{self, shell_word};
use crate::{files, flags};
pub use sign::{SignArgs, sign};

/// A reorganisation may put the creation in a block with a lower number than the latest one now.
const REORGANISATION: u64 = 128;

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    /// The parties, tokens and terms, as TOML
    #[arg(long, value_name = "T.toml")]
    terms: PathBuf,
    /// The deal file to write
    #[arg(short, long, value_name = "DEAL.json")]
    out: PathBuf,
    /// For how long, or until when, the signatures hold. A signature cannot be taken back before
    #[arg(long, value_name = "DURATION|TIME", default_value = "7 days")]
    expires: String,
    #[command(flatten)]
    access: Access,
}

fn now(chain: &Chain) -> Result<i64, Failure> {
    let time = chain.next_time().map_or_else(|| chain.block("latest").map(|block| block.timestamp.to()), Ok)?;
    Ok(time.min(MAX_TIME as u64) as i64)
}

pub fn propose(args: &Args) -> Result<(), Failure> {
    let (mut deal, built, chain) = draw_up(&args.file, &args.terms, Form::Clone, &args.access)?;
    let now = now(&chain)?;
    let expiry = flags::expiry(&args.expires, now)?;
    chain.factory_deployment(deal.address, &built)?;
    deal.creation.proposal = Some(Offer {
        factory: factory_address(&built),
        // It only tells proposals apart, and need not be secret.
        salt: keccak256(format!("{:?} {}", std::time::SystemTime::now(), fastrand::u128(..))),
        expiry: expiry.unsigned_abs(),
        first_block: chain.block("latest")?.number.unwrap_or_default().to::<u64>().saturating_sub(REORGANISATION),
        signatures: Default::default(),
        owner_signatures: Default::default(),
    });
    if let Some(earlier) = existing(&args.out, &deal)? {
        let mut earlier = Agreement::open(earlier)?;
        earlier.find_creation(&chain)?;
        if earlier.is_only_proposed() && earlier.offer()?.expiry < now.unsigned_abs() {
            return Err(about(
                &args.out,
                &"this file holds a proposal that has expired. Choose another name with --out",
            ));
        }
        output::status(format_args!("{} holds this proposal already, and is left as it is.", args.out.display()));
        return output::print(&format!("{}\n", earlier.deal.address));
    }
    let mut agreement = Agreement::open(deal)?;
    agreement.deal.address = agreement.proposal(&built)?.address(&agreement.binding()?)?;
    output::status(summary::terms(&agreement, &chain).trim_end());
    save(&agreement.deal, &args.out, false)?;
    output::status(format_args!(
        "Each party now runs `stipulac sign {}`, but for one who deploys it.",
        shell_word(&args.out)
    ));
    output::print(&format!("{}\n", agreement.deal.address))
}

fn require_unexpired(agreement: &Agreement, chain: &Chain) -> Result<(), Failure> {
    let expiry = agreement.offer()?.expiry.min(MAX_TIME as u64) as i64;
    match now(chain)? <= expiry {
        true => Ok(()),
        false => Err(Failure::input(format!("this proposal expired at {} UTC; make a new one", Value::Time(expiry)))),
    }
}

fn unsigned<'a>(agreement: &'a Agreement, signatures: &[Option<Bytes>]) -> Vec<&'a str> {
    let parties = agreement.contract.parties.iter().zip(signatures);
    parties.filter(|(_, signature)| signature.is_none()).map(|(party, _)| party.name.text.as_str()).collect()
}

/// A further line for each Safe that lacks owners' signatures.
fn shortfalls(
    agreement: &Agreement,
    chain: &Chain,
    digest: Digest,
    signatures: &[Option<Bytes>],
    path: &Path,
) -> Result<String, Failure> {
    let mut text = String::new();
    for Shortfall { party, signed, threshold, others } in agreement.shortfalls(chain, digest, signatures)? {
        let (name, file) = (&agreement.contract[party].name.text, shell_word(path));
        let others = others.iter().map(Address::to_string).collect::<Vec<_>>().join(", ");
        text += &format!(
            "\n{name} is a Safe, with {signed} of {threshold} signatures. \
             These owners can run `stipulac sign {file} --as {name}`: {others}"
        );
    }
    Ok(text)
}

/// All of these were checked a moment ago, so the chain has moved on since.
fn refused_creation(data: &Bytes) -> Failure {
    let causes = [
        ("ProposalExpired()", "the proposal has expired; make a new one"),
        ("ConsentMissing(address)", "the factory does not accept a party's signature"),
        ("AlreadyCreated()", "the agreement has been created already"),
        ("WrongToken(address)", "a token does not answer as the source says"),
    ];
    let cause = causes.iter().find(|(error, _)| data.starts_with(&keccak256(error)[..4])).map_or(
        "it reverts, as it does if someone else has just deployed the factory; repeat this command",
        |(_, cause)| cause,
    );
    Failure::input(format!("the creation fails: {cause}"))
}

/// A proposal can be used only once, so a run that was cut short can simply be repeated.
pub fn create(mut agreement: Agreement, path: &Path, chain: &Chain, access: &Access) -> Result<(), Failure> {
    agreement.find_creation(chain)?;
    let sender = agreement.is_only_proposed().then(|| Sender::with_key(chain, access, access.wallet()?)).transpose()?;
    // The sender has waited for its pending transactions, and the creation may have been among them.
    agreement.find_creation(chain)?;
    let (text, rebuilt) = verify::verified(&agreement, chain)?;
    if let Some(sender) = sender.filter(|_| agreement.is_only_proposed()) {
        require_unexpired(&agreement, chain)?;
        let proposal = agreement.proposal(&rebuilt.built)?;
        let digest = proposal.digest()?;
        let mut signatures = agreement.signatures(chain, digest)?;
        for (signature, _) in
            signatures.iter_mut().zip(&agreement.agreed.parties).filter(|(_, party)| **party == sender.account)
        {
            *signature = Some(Bytes::new());
        }
        let missing = unsigned(&agreement, &signatures);
        if !missing.is_empty() {
            let (names, file) = (missing.join(", "), shell_word(path));
            let safes = shortfalls(&agreement, chain, digest, &signatures, path)?;
            return Err(Failure::input(format!(
                "the file has no valid signature of {names}. `stipulac sign {file}` adds one{safes}"
            )));
        }
        output::status(text.trim_end());
        let factory = chain.factory_deployment(sender.account, &rebuilt.built)?;
        if factory.as_ref().is_some_and(|factory| factory.needs_deployer) {
            // No cost can be worked out without it, so this question comes before the one about sending.
            access.confirm("This development node lacks the CREATE2 deployer, which a factory needs. Install it?")?;
            chain.install_deployer()?;
            output::status("Installed the CREATE2 deployer on this development node.");
        }
        let mut steps: Vec<_> = factory
            .map(|factory| ("deploy the factory, once for this chain".into(), factory.transaction))
            .into_iter()
            .collect();
        let creation = Transaction::call(
            sender.account,
            proposal.factory,
            proposal.creation(signatures.into_iter().flatten().collect()),
        );
        let consent = if agreement.role_of(sender.account).is_some() { ", and so agree to it" } else { "" };
        steps.push((format!("create the agreement{consent}"), creation));
        let sent = sender.send(&agreement, &steps, &refused_creation);
        // Someone else may have got there first, which comes to the same.
        agreement.find_creation(chain)?;
        if agreement.deal.deployed.is_none() {
            return sent.and(Err(Failure::input("the node does not show the agreement yet; repeat this command")));
        }
        if sent.is_err() {
            output::status("Another transaction has created this very agreement.");
        }
    } else {
        output::status("The agreement has been created already.");
    }
    let _turn = files::take_turn(path);
    save(&agreement.deal, path, true)?;
    output::print(&format!("{}\n", agreement.deal.address))
}
