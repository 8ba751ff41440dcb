//! Agreeing, declining and signing. Consent is given only to a deal that has been [`Verified`].

use alloy::primitives::Address;
use alloy::sol_types::SolCall;
use stipulac_deal::binding::{IAgreement, Proposal};
use stipulac_sema::MAX_TIME;
use stipulac_solidity::{Revision, heavy_events};

use super::{Intent, Plan, Warning};
use crate::offer::Digest;
use crate::{Agreement, Chain, Refusal, Result, Standing, Verified};

/// A proposal that may be signed. [`Agreement::typed_data_for`] gives it to a wallet.
pub struct Signing<'a> {
    pub proposal: Proposal<'a>,
    pub digest: Digest,
    pub warnings: Vec<Warning>,
}

impl<'a> Verified<'a> {
    /// `None` if the account has agreed already.
    pub fn prepare_agree(&self, chain: &Chain, account: Address) -> Result<Option<Plan>> {
        let agreement = self.agreement();
        let role = agreement.require_role(account)?;
        let Standing { status, time, .. } = agreement.standing(chain)?;
        if status.declined {
            return Err(Refusal::Declined.into());
        }
        if !status.awaited.contains(&role) {
            return Ok(None);
        }
        agreement.check_parties(chain)?;
        let mut warnings = agreement.weigh_events()?;
        warnings.extend(agreement.missed_by_terms(time).into_iter().map(Warning::Missed));
        let step = agreement.step("agree", account, IAgreement::agreeCall {}.abi_encode());
        Ok(Some(Plan { warnings, ..Plan::new(Intent::Agree, [step]) }))
    }

    pub fn prepare_signing(&self, chain: &Chain) -> Result<Signing<'a>> {
        let agreement = self.agreement();
        agreement.require_proposal()?;
        let expiry = agreement.offer()?.expiry.min(MAX_TIME as u64) as i64;
        if chain.now()? > expiry {
            return Err(Refusal::Expired(expiry).into());
        }
        let proposal = agreement.proposal(&self.rebuilt().built)?;
        Ok(Signing { digest: proposal.digest()?, proposal, warnings: agreement.weigh_events()? })
    }
}

impl Agreement {
    /// `None` if the agreement has been declined already.
    pub fn prepare_decline(&self, chain: &Chain, account: Address) -> Result<Option<Plan>> {
        self.require_role(account)?;
        let status = self.standing(chain)?.status;
        if status.declined {
            return Ok(None);
        }
        if status.awaited.is_empty() {
            return Err(Refusal::TooLateToDecline.into());
        }
        let step = self.step("decline, for good", account, IAgreement::declineCall {}.abi_encode());
        Ok(Some(Plan::new(Intent::Decline, [step])))
    }

    /// Refuses a deal that is not, or no longer, a proposal.
    pub fn require_proposal(&self) -> Result<()> {
        self.offer()?;
        if self.deal.deployed.is_some() { Err(Refusal::CreatedAlready.into()) } else { Ok(()) }
    }

    /// Refuses consent to an event that may be too heavy to run. Deals of the first revision were made without this
    /// rule, and their parties can still join them.
    pub(super) fn weigh_events(&self) -> Result<Vec<Warning>> {
        let heavy = heavy_events(&self.contract, Some(&self.agreed.terms), self.revision);
        if self.revision > Revision::One && !heavy.is_empty() {
            return Err(Refusal::HeavyEvents(heavy).into());
        }
        Ok(heavy.into_iter().map(|error| Warning::HeavyEvent(error.into())).collect())
    }
}
