//! A deal that a factory creates: its proposal, its signatures, and finding it on the chain.

mod deployer;
mod safe;
mod signing;

use alloy::primitives::{Address, B256, Bytes, Signature, keccak256};
use alloy::sol;
use alloy::sol_types::SolEvent;
use stipulac_deal::binding::{Proposal, clone_code, create_function};
use stipulac_deal::{Deployment, Offer};
use stipulac_solc::Built;

use super::Agreement;
use super::chain::Chain;
use crate::{NodeError, Refusal, Result};
pub use deployer::{FactoryDeployment, factory_address};
pub use safe::Safe;
pub use signing::Added;

sol! {
    event Created(address indexed agreement);
    function isValidSignature(bytes32 digest, bytes signature) returns (bytes4);
}

/// What the parties to a proposal sign: its EIP-712 hash.
pub type Digest = B256;

impl Chain {
    /// The signature as the factory takes it, if it is the account's: by its key, or else by ERC-1271.
    pub fn accepted_signature(&self, account: Address, digest: B256, signature: &[u8]) -> Result<Option<Bytes>> {
        if let Ok(parsed) = Signature::from_raw(signature)
            && parsed.recover_address_from_prehash(&digest).is_ok_and(|signer| signer == account)
        {
            return Ok(Some(parsed.as_bytes().into()));
        }
        let signature = Bytes::copy_from_slice(signature);
        let question = isValidSignatureCall { digest, signature: signature.clone() };
        let approves = !self.code(account)?.is_empty()
            && self
                .ask(account, &question)?
                .is_some_and(|answer| answer == <isValidSignatureCall as alloy::sol_types::SolCall>::SELECTOR);
        Ok(approves.then_some(signature))
    }
}

impl Agreement {
    pub fn offer(&self) -> Result<&Offer> {
        self.deal.creation.proposal.as_ref().ok_or(Refusal::TakesNoSignatures.into())
    }

    pub fn is_only_proposed(&self) -> bool {
        self.deal.creation.proposal.is_some() && self.deal.deployed.is_none()
    }

    pub fn proposal(&self, built: &Built) -> Result<Proposal<'_>> {
        let Offer { factory, salt, expiry, .. } = *self.offer()?;
        let (chain_id, source, create) =
            (self.deal.chain_id, self.deal.source.as_str(), create_function(&built.deployable().abi)?);
        Ok(Proposal { chain_id, factory, source, agreed: &self.agreed, salt, expiry, create })
    }

    /// The hash of the contract's code. A clone's is known before it exists.
    pub fn code_hash(&self) -> Result<B256> {
        match &self.deal.creation.proposal {
            Some(offer) => Ok(keccak256(clone_code(offer.factory, &self.agreed, &self.binding()?))),
            None => Ok(self.deployment()?.code_hash),
        }
    }

    /// Notes a clone's creation, which anyone may have sent, from any copy of the deal file; or a wallet's deployment.
    pub fn find_creation(&mut self, chain: &Chain) -> Result<()> {
        self.find_requested(chain)?;
        let Some(offer) = self.deal.creation.proposal.as_ref().filter(|_| self.deal.deployed.is_none()) else {
            return Ok(());
        };
        chain.require_id(self.deal.chain_id, "the deal is on")?;
        if chain.code(self.deal.address)?.is_empty() {
            return Ok(());
        }
        let (first, last) = (offer.first_block, chain.block("latest")?.number.unwrap_or_default().to());
        self.deal.deployed = Some(self.creation_between(chain, first, last)?.ok_or(NodeError::NoCreationSince(first))?);
        Ok(())
    }

    /// The clone's creation, if its factory logged it in these blocks.
    pub(super) fn creation_between(&self, chain: &Chain, first: u64, last: u64) -> Result<Option<Deployment>> {
        let (topics, code_hash) = ([Created::SIGNATURE_HASH, self.deal.address.into_word()], self.code_hash()?);
        let logs = chain.logs(self.offer()?.factory, first, last, &mut |_| {})?;
        let log = logs.iter().find(|log| log.data.topics() == topics);
        Ok(log.map(|log| Deployment { transaction: log.transaction_hash, block: log.block_number.to(), code_hash }))
    }
}
