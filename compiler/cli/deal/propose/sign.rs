//! `stipulac sign`: adds a signature to a proposal's deal file.

use std::path::Path;

use stipulac_chain::offer::{Added, Digest};
use stipulac_chain::{Agreement, Bytes, Chain};
use stipulac_sema::PartyId;

use super::{require_unexpired, shortfalls, unsigned};
use crate::deal::deploy::save;
use crate::deal::sending::party_named;
use crate::deal::{Target, about, open_file, verify};
use crate::failure::Failure;
use crate::output::{self, shell_word};
use crate::{explain, files};

#[derive(clap::Args)]
pub struct SignArgs {
    /// Print what is signed as EIP-712 JSON, for a wallet or `cast wallet sign --data`. With --as a Safe, what its owners sign
    #[arg(long, conflicts_with = "signature")]
    typed_data: bool,
    /// Add a signature that was made elsewhere, in place of signing
    #[arg(long, value_name = "HEX")]
    signature: Option<Bytes>,
    /// The party that signs, where the key or the signature does not tell, as for an owner of a Safe
    #[arg(long = "as", value_name = "PARTY")]
    party: Option<String>,
    #[command(flatten)]
    target: Target,
}

pub fn sign(args: &SignArgs) -> Result<(), Failure> {
    let (access, path) = (&args.target.access, &args.target.deal);
    let (agreement, chain) = args.target.locate()?;
    agreement.offer()?;
    if agreement.deal.deployed.is_some() {
        return Err(Failure::input("this agreement has been created, so there is nothing left to sign"));
    }
    let named = args.party.as_deref().map(|name| party_named(&agreement, name)).transpose()?;
    access.allow(&chain)?;
    let (text, rebuilt) = verify::verified(&agreement, &chain)?;
    require_unexpired(&agreement, &chain)?;
    output::status(text.trim_end());
    let proposal = agreement.proposal(&rebuilt.built)?;
    args.target.name_explain();
    if args.typed_data {
        return output::print(&format!("{:#}\n", agreement.typed_data_for(&chain, &proposal, named)?));
    }

    let digest = proposal.digest()?;
    let signature = match &args.signature {
        Some(signature) => signature.clone(),
        None => {
            let key = access.wallet()?.key;
            let hash = agreement.hash_to_sign(&chain, digest, key.address(), named)?;
            let question = match hash == digest {
                true => "Sign? Anyone can then create the agreement with your consent, until it expires.",
                false => {
                    "Sign for the Safe? Once enough owners have, anyone can create the agreement, until it expires."
                }
            };
            access.confirm_offering(question, Some(&|| explain::before_consent(&agreement, chain.next_time())))?;
            key.sign(hash)?.as_bytes().into()
        }
    };
    let (agreement, added) =
        record(&agreement, path, |latest| latest.add_signature(&chain, digest, named, &signature))?;
    if added.parties.is_empty() && args.signature.is_none() {
        let file = shell_word(path);
        output::status(format_args!("`stipulac sign {file} --signature {signature}` adds this to another copy."));
    }
    output::print(&outcome(&agreement, &chain, digest, &added, path)?)
}

/// Changes the file as it is now, since others may have signed it while the question stood, or be signing it.
fn record(
    signed: &Agreement,
    path: &Path,
    add: impl FnOnce(&mut Agreement) -> stipulac_chain::Result<Added>,
) -> Result<(Agreement, Added), Failure> {
    let _turn = files::take_turn(path);
    let mut latest = open_file(path)?;
    if latest.deal.address != signed.deal.address || !latest.deal.is_same_agreement(&signed.deal) {
        return Err(about(path, &"this file now holds another deal, and is left as it is"));
    }
    let added = add(&mut latest)?;
    save(&latest.deal, path, true)?;
    Ok((latest, added))
}

fn outcome(
    agreement: &Agreement,
    chain: &Chain,
    digest: Digest,
    added: &Added,
    path: &Path,
) -> Result<String, Failure> {
    let owner = |(owner, again): &(_, bool)| match again {
        true => format!("The owner {owner} had signed already, and counts once.\n"),
        false => format!("Signed by the owner {owner}.\n"),
    };
    let mut text: String = added.owners.iter().map(owner).collect();
    let name = |&party: &PartyId| agreement.contract[party].name.text.as_str();
    if !added.parties.is_empty() {
        text += &format!("Signed by {}. ", added.parties.iter().map(name).collect::<Vec<_>>().join(", "));
    }
    let signatures = agreement.signatures(chain, digest)?;
    text += &match unsigned(agreement, &signatures) {
        names if names.is_empty() => {
            format!("All have signed: `stipulac deploy {}` creates the agreement", shell_word(path))
        }
        names => format!("Yet to sign, or to deploy: {}", names.join(", ")),
    };
    Ok(text + &shortfalls(agreement, chain, digest, &signatures, path)? + "\n")
}
