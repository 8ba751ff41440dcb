//! Addresses at which funds would be stranded.

use alloy::primitives::Address;
use stipulac_deal::binding::{Agreed, IAgreement};
use stipulac_sema::Contract;

use super::Agreement;
use super::chain::Chain;
use crate::{Refusal, Result};

impl Chain {
    /// What an address is, if it could never pass on what it receives. `own` are the deal's own contracts.
    fn dead_end(
        &self,
        contract: &Contract,
        agreed: &Agreed,
        own: &[Address],
        address: Address,
    ) -> Result<Option<String>> {
        if let Some(token) = agreed.tokens.iter().position(|&token| token == address) {
            return Ok(Some(format!("the contract of the token `{}`", contract.tokens[token].name.text)));
        }
        if own.contains(&address) {
            return Ok(Some("this agreement's own contract".into()));
        }
        let is_agreement = self.is_contract(address)?
            && self.ask(address, &IAgreement::nextDeadlineCall {})?.is_some_and(|due| !due.is_zero());
        Ok(is_agreement.then(|| "the contract of another agreement".into()))
    }

    pub fn check_parties(&self, contract: &Contract, agreed: &Agreed, own: &[Address]) -> Result<()> {
        for (party, &address) in contract.parties.iter().zip(&agreed.parties) {
            if let Some(what) = self.dead_end(contract, agreed, own, address)? {
                return Err(Refusal::StrandedParty { party: party.name.text.clone(), address, what }.into());
            }
        }
        Ok(())
    }
}

impl Agreement {
    /// The agreement itself; and for a clone its factory, and the code that the factory's clones share.
    fn own_contracts(&self) -> Vec<Address> {
        let factory = self.deal.creation.proposal.iter().flat_map(|offer| [offer.factory, offer.factory.create(1)]);
        factory.chain([self.deal.address]).collect()
    }

    /// For whoever is about to consent.
    pub fn check_parties(&self, chain: &Chain) -> Result<()> {
        chain.check_parties(&self.contract, &self.agreed, &self.own_contracts())
    }

    pub fn check_recipient(&self, chain: &Chain, to: Address) -> Result<()> {
        match chain.dead_end(&self.contract, &self.agreed, &self.own_contracts(), to)? {
            Some(what) => Err(Refusal::StrandedRecipient { address: to, what }.into()),
            None => Ok(()),
        }
    }
}
