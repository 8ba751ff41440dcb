//! A deal that is ready to be read on its chain, and acted on.

use stipulac_deal::binding::{Agreed, Binding};
use stipulac_deal::{Contents, Deal, Deployment};
use stipulac_sema::Contract;
use stipulac_solidity::Revision;

use crate::{Error, Result};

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
        self.deal.deployed.ok_or_else(|| Error::new("this deal is not deployed yet; `stipulac deploy DEAL` does that"))
    }
}
