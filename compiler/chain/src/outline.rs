//! From a source and its terms to a new deal.

use std::path::Path;

use alloy::primitives::keccak256;
use stipulac_deal::binding::Agreed;
use stipulac_deal::{Deal, Offer, terms};
use stipulac_sema::Contract;
use stipulac_solc::{Built, Solc};
use stipulac_solidity::{Form, Revision, heavy_events};

use crate::{Agreement, Chain, Error, FileError, Refusal, Result, deal_file, factory_address};

/// A reorganisation may put the creation in a block with a lower number than the latest one now.
const REORGANISATION: u64 = 128;

/// What a deal is drawn up from.
pub struct Outline<'a> {
    pub source: &'a str,
    pub contract: &'a Contract,
    pub agreed: &'a Agreed,
    pub form: Form,
    /// The one that [`deal_file::revision_for`] gives.
    pub revision: Revision,
    /// The deal file to be.
    pub path: &'a Path,
}

/// An outline whose tokens and parties have been checked.
pub struct Sound<'a>(Outline<'a>);

/// A deal that has no address yet, and is in no file.
pub struct DrawnUp {
    pub deal: Deal,
    pub built: Built,
}

pub struct Proposed {
    pub agreement: Agreement,
    /// If not, the file had it from an earlier run.
    pub is_new: bool,
}

impl<'a> Outline<'a> {
    /// Refuses terms, tokens and parties that the agreement could not work with. This is quick, and compiling is not.
    pub fn check(self, chain: &Chain) -> Result<Sound<'a>> {
        if let Some(cause) = terms::refusal(self.contract, self.source, &self.agreed.terms) {
            return Err(Refusal::BrokenCondition(cause).into());
        }
        chain.check_tokens(self.contract, self.agreed)?;
        chain.check_parties(self.contract, self.agreed, &[])?;
        Ok(Sound(self))
    }
}

impl Sound<'_> {
    /// Compiles the contract, and refuses one that could lock its funds or does not fit on the chain.
    pub fn draw_up(self, chain: &Chain) -> Result<DrawnUp> {
        let Outline { source, contract, agreed, form, revision, path } = self.0;
        // A file that exists is either taken up or refused, so no new deal comes of it.
        if !path.exists() {
            let heavy = heavy_events(contract, Some(&agreed.terms), revision);
            if !heavy.is_empty() {
                return Err(Refusal::HeavyEvents(heavy).into());
            }
        }
        let solc = Solc::find()?.cached();
        let emitted = revision.emit(contract, source, form).map_err(Refusal::Unbuildable)?;
        let built = solc.build(&[&emitted])?.remove(0);
        chain.check_fit(&built)?;
        let compiled = (solc.version(), &built.contract.abi);
        let deal = Deal::new((source, contract), &emitted, compiled, agreed, chain.id);
        Ok(DrawnUp { deal, built })
    }
}

impl DrawnUp {
    /// Writes the deal of a contract of its own for a wallet to deploy, unless the file has it already.
    pub fn save(self, path: &Path) -> Result<()> {
        deal_file::earlier(path, &self.deal)?.map_or_else(|| deal_file::save(&self.deal, path, false), |_| Ok(()))
    }

    /// Writes the proposal of a clone, whose signatures hold until `expiry`. Nothing is sent.
    pub fn propose(self, chain: &Chain, expiry: u64, path: &Path) -> Result<Proposed> {
        let Self { mut deal, built } = self;
        chain.factory_deployment(deal.address, &built)?;
        deal.creation.proposal = Some(Offer {
            factory: factory_address(&built),
            // It only tells proposals apart, and need not be secret.
            salt: keccak256(format!("{:?} {}", std::time::SystemTime::now(), fastrand::u128(..))),
            expiry,
            first_block: chain.block("latest")?.height().saturating_sub(REORGANISATION),
            signatures: Default::default(),
            owner_signatures: Default::default(),
        });
        if let Some(earlier) = deal_file::earlier(path, &deal)? {
            let mut agreement = Agreement::open(earlier)?;
            agreement.find_creation(chain)?;
            if agreement.is_only_proposed() && agreement.offer()?.expiry < chain.now()?.unsigned_abs() {
                return Err(Error::File(path.into(), FileError::Expired));
            }
            return Ok(Proposed { agreement, is_new: false });
        }
        let mut agreement = Agreement::open(deal)?;
        agreement.deal.address = agreement.proposal(&built)?.address(&agreement.binding()?)?;
        deal_file::save(&agreement.deal, path, false)?;
        Ok(Proposed { agreement, is_new: true })
    }
}
