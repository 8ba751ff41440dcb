//! A deal that is ready to be read on its chain, and acted on.

use alloy::primitives::{Address, Bytes};
use stipulac_deal::binding::{Agreed, Binding, Dealings, Record};
use stipulac_deal::{Contents, Deal, Deployment};
use stipulac_sema::{Contract, PartyId, same_name};
use stipulac_solidity::Revision;

use crate::{Chain, Mined, Refusal, Result, Transaction};

/// A deal with its source checked and its terms read.
pub struct Agreement {
    pub deal: Deal,
    pub revision: Revision,
    pub contract: Contract,
    /// As it was agreed, which is what is signed and verified.
    pub agreed: Agreed,
    /// The same with the accounts that hold the roles now, once [`Agreement::find_holders`] has asked.
    pub present: Agreed,
}

impl Agreement {
    pub fn open(deal: Deal) -> Result<Self> {
        let Contents { revision, contract, agreed } = deal.contents()?;
        Ok(Self { deal, revision, contract, present: agreed.clone(), agreed })
    }

    pub fn binding(&self) -> Result<Binding<'_>> {
        Ok(Binding::new(&self.contract, &self.deal.abi, &self.deal.interface)?)
    }

    /// What tells it from every other agreement.
    pub fn label(&self) -> String {
        format!("eip155:{}:{}", self.deal.chain_id, self.deal.address)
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
        self.present.role_of(account)
    }

    /// A role's name and account, as [`crate::Operator::sender`] takes them.
    pub fn holder(&self, role: PartyId) -> Option<(String, Address)> {
        Some((self.contract[role].name.text.clone(), self.present.parties[role.0]))
    }

    /// A deal file has only the first holders, so that every copy of it stays good.
    pub fn find_holders(&mut self, chain: &Chain) -> Result<()> {
        if self.deal.deployed.is_some() && self.contract.transferable_roles().next().is_some() {
            self.check(chain)?;
            self.present.parties = self.dealings(chain)?.holders;
        }
        Ok(())
    }

    /// As last settled, without the events that are due.
    pub fn dealings(&self, chain: &Chain) -> Result<Dealings> {
        let binding = self.binding()?;
        let ask = |data: Vec<u8>| chain.call_at(&Transaction::call(Address::ZERO, self.deal.address, data), None);
        let answers = binding.dealing_views().into_iter().map(|data| Ok(ask(data)?.unwrap_or_default()));
        let answers: Vec<Bytes> = answers.collect::<Result<_>>()?;
        Ok(binding.dealings(&self.agreed, answers.iter().map(|answer| &answer[..]))?)
    }

    pub fn require_role(&self, account: Address) -> Result<PartyId> {
        let refusal = || match self.agreed.role_of(account) {
            Some(role) => {
                let (role, holder) = (self.contract[role].name.text.clone(), self.present.parties[role.0]);
                Refusal::FormerHolder { account, role, holder }
            }
            None => Refusal::Stranger(account),
        };
        Ok(self.role_of(account).ok_or_else(refusal)?)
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
