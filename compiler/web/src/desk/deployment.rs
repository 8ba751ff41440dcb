//! The deal file's note of a deployment that a wallet was asked for.
//!
//! The file has the note before the wallet has the request. So the contract is found whatever happens to this run, and
//! nobody is asked for a second one.

use stipulac_chain::{Agreement, Chain, Error};
use stipulac_deal::{Deal, Requested};

use super::errand::Errand;
use super::{Desk, is_undeployed};
use crate::messages::Problem;
use crate::problem::{Result, problem};

/// Whether it is for someone to deploy it, since nobody has begun to.
pub fn awaits_deployer(agreement: &Agreement) -> bool {
    let creation = &agreement.deal.creation;
    is_undeployed(agreement) && creation.pending.is_none() && creation.requested.is_none()
}

impl Desk {
    pub(super) fn note_request(&self, deal: &Deal, chain: &Chain, requested: Requested) -> Result<()> {
        let is_first = self.amend(deal, |latest| {
            let is_first = awaits_deployer(latest);
            if is_first {
                latest.note_deployer(chain, requested.from, requested.nonce)?;
                latest.deal.creation.requested = Some(requested);
            }
            Ok(is_first)
        })?;
        if is_first { Ok(()) } else { Err(problem("someone has begun to deploy this deal, so nothing was sent")) }
    }

    /// Brings the errand's own note up to date. The errand goes on even if the file cannot take that.
    pub(super) fn update_request(&self, errand: &Errand, before: Option<Requested>) {
        let Some(before) = before.filter(|_| errand.is_deployment() && before != errand.requested) else { return };
        let _ = self.amend(&errand.agreement.deal, |latest| {
            let note = &mut latest.deal.creation.requested;
            if note.is_some_and(|note| note.from == before.from) {
                *note = errand.requested;
            }
            Ok(())
        });
    }

    /// Records that the errand has put the agreement on the chain. If the file cannot take that, this says so in words.
    pub(super) fn note_creation(&self, errand: &Errand, chain: &Chain, mined: Requested) -> Result<Option<String>> {
        let deal = &errand.agreement.deal;
        let address = if errand.is_deployment() { mined.from.create(mined.nonce) } else { deal.address };
        let noted = self.amend(deal, |latest| {
            latest.deal.creation.requested = is_undeployed(latest).then_some(mined);
            latest.find_creation(chain).map(|()| latest.deal.address)
        });
        let cause = match noted {
            Ok(noted) if noted == address => return Ok(None),
            Ok(other) => format!("That has the contract at {other}, so use that one."),
            Err(error @ Error::Node(_)) => return Err(error.into()),
            Err(error) => Box::<Problem>::from(error).message,
        };
        Ok(Some(format!("The agreement was created at {address}, but is not in the deal file. {cause}")))
    }

    /// For a note that an earlier run has left.
    pub fn drop_request(&self) -> Result<()> {
        if self.is_busy() {
            return Err(problem("a wallet is still at work on this deal. See that through first"));
        }
        let chain = self.node.connect()?;
        Ok(self.amend(&self.locate(&chain)?.deal, |latest| latest.drop_request(&chain))?)
    }
}
