//! A deal that is ready to be read on its chain, and acted on.

use alloy::primitives::Address;
use stipulac_deal::binding::{Agreed, Binding, Record};
use stipulac_deal::{Contents, Deal, Deployment};
use stipulac_sema::{Contract, PartyId, same_name};
use stipulac_solidity::Revision;

use crate::{Mined, Refusal, Result};

/// A deal with its source checked and its terms read.
pub struct Agreement {
    pub deal: Deal,
    pub revision: Revision,
    pub contract: Contract,
    pub agreed: Agreed,
}

impl Agreement {
    pub fn open(deal: Deal) -> Result<Self> {
        let Contents { revision, contract, agreed } = deal.contents()?;
        Ok(Self { deal, revision, contract, agreed })
    }

    pub fn binding(&self) -> Result<Binding<'_>> {
        Ok(Binding::new(&self.contract, &self.deal.abi, &self.deal.interface)?)
    }

    pub fn deployment(&self) -> Result<Deployment> {
        self.deal.deployed.ok_or_else(|| Refusal::NotDeployed.into())
    }

    pub fn party_named(&self, name: &str) -> Result<PartyId> {
        let names = || self.contract.parties.iter().map(|party| party.name.text.clone());
        let unknown = || Refusal::NoSuchParty { name: name.into(), parties: names().collect() }.into();
        let place = names().position(|each| each == name).or_else(|| names().position(|each| same_name(&each, name)));
        place.map(PartyId).ok_or_else(unknown)
    }

    /// The first of an account's roles.
    pub fn role_of(&self, account: Address) -> Option<PartyId> {
        self.agreed.parties.iter().position(|&party| party == account).map(PartyId)
    }

    pub fn require_role(&self, account: Address) -> Result<PartyId> {
        Ok(self.role_of(account).ok_or(Refusal::Stranger(account))?)
    }

    /// What the agreement logged in a transaction.
    pub fn records(&self, mined: &Mined) -> Result<Vec<Record>> {
        let binding = self.binding()?;
        let logs = mined.logs.iter().filter(|log| log.address == self.deal.address);
        let mut records = logs.map(|log| binding.record(&log.data)).collect::<stipulac_deal::Result<Vec<_>>>()?;
        records.retain(|record| !matches!(record, Record::CompiledFrom(_)));
        Ok(records)
    }
}
