//! Consent off the chain: `stipulac propose`, `stipulac sign`, and the one transaction that creates the agreement.

use std::path::{Path, PathBuf};

use stipulac_chain::live::{Agreement, Chain, Offer, factory_address};
use stipulac_chain::{Bytes, Transaction, keccak256};
use stipulac_sema::{MAX_TIME, Value};
use stipulac_solidity::Form;

use super::access::Access;
use super::deploy::{draw_up, existing, save};
use super::sending::{Sender, party_named};
use super::{Target, about, summary, verify};
use crate::failure::Failure;
use crate::{explain, flags, output};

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
    });
    if let Some(earlier) = existing(&args.out, &deal)? {
        let mut earlier = earlier.open()?;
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
    let mut agreement = deal.open()?;
    agreement.deal.address = agreement.proposal(&built)?.address(&agreement.binding()?)?;
    output::status(summary::terms(&agreement, &chain).trim_end());
    save(&agreement.deal, &args.out, false)?;
    output::status(format_args!(
        "Each party now runs `stipulac sign {}`, but for one who deploys it.",
        args.out.display()
    ));
    output::print(&format!("{}\n", agreement.deal.address))
}

#[derive(clap::Args)]
pub struct SignArgs {
    /// Print what is signed as EIP-712 JSON, for a wallet, a Safe or `cast wallet sign --data`
    #[arg(long, conflicts_with = "signature")]
    typed_data: bool,
    /// Add a signature that was made elsewhere, in place of signing
    #[arg(long, value_name = "HEX")]
    signature: Option<Bytes>,
    /// The party that signs, where the key or the signature does not tell
    #[arg(long = "as", value_name = "PARTY")]
    party: Option<String>,
    #[command(flatten)]
    target: Target,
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

pub fn sign(args: &SignArgs) -> Result<(), Failure> {
    let (access, path) = (&args.target.access, &args.target.deal);
    let (mut agreement, chain) = args.target.locate()?;
    agreement.offer()?;
    if agreement.deal.deployed.is_some() {
        return Err(Failure::input("this agreement has been created, so there is nothing left to sign"));
    }
    access.allow(&chain)?;
    let (text, rebuilt) = verify::verified(&agreement, &chain)?;
    require_unexpired(&agreement, &chain)?;
    output::status(text.trim_end());
    let proposal = agreement.proposal(&rebuilt.built)?;
    args.target.name_explain();
    if args.typed_data {
        return output::print(&format!("{:#}\n", proposal.typed_data()));
    }

    let (digest, named) =
        (proposal.digest()?, args.party.as_deref().map(|name| party_named(&agreement, name)).transpose()?);
    let parties = agreement.contract.party_ids().filter(|&party| named.is_none_or(|named| named == party));
    let signature = match &args.signature {
        Some(signature) => signature.clone(),
        None => {
            let key = access.wallet()?.key;
            if named.is_none() && agreement.role_of(key.address()).is_none() {
                let hint = "To sign for a contract that it owns, give --as PARTY";
                return Err(Failure::input(format!("{} is no party to this agreement. {hint}", key.address())));
            }
            let question = "Sign? Anyone can then create the agreement with your consent, until it expires.";
            access.confirm_offering(question, Some(&|| explain::before_consent(&agreement, chain.next_time())))?;
            key.sign(digest)?.as_bytes().into()
        }
    };
    let mut accepted = Vec::new();
    for party in parties {
        let valid = chain.accepted_signature(agreement.agreed.parties[party.0], digest, &signature)?;
        accepted.extend(valid.map(|signature| (agreement.contract[party].name.text.clone(), signature)));
    }
    if accepted.is_empty() {
        let whose = args.party.as_deref().unwrap_or("any party");
        return Err(Failure::input(format!("that is no signature of {whose} for this proposal")));
    }

    // Another party may have signed the same file while the question stood.
    let signers: Vec<String> = accepted.iter().map(|(name, _)| name.clone()).collect();
    let latest = super::read(path)?.creation.proposal.map(|offer| offer.signatures).unwrap_or_default();
    if let Some(offer) = &mut agreement.deal.creation.proposal {
        offer.signatures.extend(latest.into_iter().chain(accepted));
    }
    save(&agreement.deal, path, true)?;
    let waiting = match unsigned(&agreement, &agreement.signatures(&chain, digest)?) {
        names if names.is_empty() => {
            format!("All have signed: `stipulac deploy {}` creates the agreement", path.display())
        }
        names => format!("Yet to sign, or to deploy: {}", names.join(", ")),
    };
    output::print(&format!("Signed by {}. {waiting}\n", signers.join(", ")))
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
        let mut signatures = agreement.signatures(chain, proposal.digest()?)?;
        for (signature, _) in
            signatures.iter_mut().zip(&agreement.agreed.parties).filter(|(_, party)| **party == sender.account)
        {
            *signature = Some(Bytes::new());
        }
        let missing = unsigned(&agreement, &signatures);
        if !missing.is_empty() {
            let (names, file) = (missing.join(", "), path.display());
            return Err(Failure::input(format!(
                "the file has no valid signature of {names}. `stipulac sign {file}` adds one"
            )));
        }
        output::status(text.trim_end());
        let factory = chain.factory_deployment(sender.account, &rebuilt.built)?;
        let mut steps: Vec<_> = factory
            .map(|transaction| ("deploy the factory, once for this chain".into(), transaction))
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
    save(&agreement.deal, path, true)?;
    output::print(&format!("{}\n", agreement.deal.address))
}
