//! `stipulac sign`: adds a signature to a proposal's deal file.

use std::path::Path;

use stipulac_chain::offer::{Added, Digest};
use stipulac_chain::prepare::Signing;
use stipulac_chain::{Agreement, Bytes, Chain, Front, Progress, deal_file};
use stipulac_sema::PartyId;

use super::terminal::Terminal;
use super::{Target, summary};
use crate::explain;
use crate::failure::Failure;
use crate::output::{self, shell_word};

#[derive(clap::Args)]
pub struct Args {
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

pub fn run(args: &Args) -> Result<(), Failure> {
    let (access, path) = (&args.target.access, &args.target.deal);
    let (agreement, chain) = args.target.locate()?;
    agreement.require_proposal()?;
    let named = args.party.as_deref().map(|name| agreement.party_named(name)).transpose()?;
    chain.allow(access.mainnet)?;
    let Signing { proposal, digest, warnings } = agreement.verify(&chain)?.prepare_signing(&chain)?;
    let terminal = Terminal { chain: &chain, access };
    terminal.tell(Progress::Verified(&agreement))?;
    warnings.iter().try_for_each(|warning| terminal.tell(Progress::Warning(&agreement, warning)))?;
    args.target.show_analysis(&agreement, &chain)?;
    args.target.name_explain();
    if args.typed_data {
        return output::print(&format!("{:#}\n", agreement.typed_data_for(&chain, &proposal, named)?));
    }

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
        deal_file::amend(&agreement.deal, path, |latest| latest.add_signature(&chain, digest, named, &signature))?;
    if added.parties.is_empty() && args.signature.is_none() {
        let file = shell_word(path);
        output::status(format_args!("`stipulac sign {file} --signature {signature}` adds this to another copy."));
    }
    output::print(&outcome(&agreement, &chain, digest, &added, path)?)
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
    let unsigned = agreement.unsigned(chain, digest, &agreement.signatures(chain, digest)?)?;
    text += &match unsigned.parties.is_empty() {
        true => format!("All have signed: `stipulac deploy {}` creates the agreement", shell_word(path)),
        false => format!("Yet to sign, or to deploy: {}", unsigned.parties.join(", ")),
    };
    Ok(text + &summary::shortfalls(&unsigned, path) + "\n")
}
