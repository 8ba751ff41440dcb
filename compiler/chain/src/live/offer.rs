//! A deal that a factory creates: its proposal, its signatures, and finding it on the chain.

use std::collections::BTreeMap;

use alloy::primitives::{Address, B256, Bytes, Signature, address, keccak256};
use alloy::sol;
use alloy::sol_types::SolEvent;
use serde::{Deserialize, Serialize};
use stipulac_sema::PartyId;

use super::chain::Chain;
use super::deal::{Agreement, Deployment};
use crate::binding::{Proposal, clone_code, create_function};
use crate::{Built, Error, Result, Transaction};

sol! {
    event Created(address indexed agreement);
    function isValidSignature(bytes32 digest, bytes signature) returns (bytes4);
}

/// The CREATE2 deployer that Foundry uses too. It has this address on nearly every chain, and so has each factory its own.
const DEPLOYER: Address = address!("4e59b44847b379578588920cA78FbF26c0B4956C");

/// Deal files store this, so its serialised form can only be added to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Offer {
    pub factory: Address,
    pub salt: B256,
    /// The last second at which the signatures hold.
    pub expiry: u64,
    /// No earlier block can have the creation.
    pub first_block: u64,
    /// By party.
    pub signatures: BTreeMap<String, Bytes>,
}

pub fn factory_address(built: &Built) -> Address {
    DEPLOYER.create2_from_code(B256::ZERO, &built.deployable().creation_code)
}

impl Chain {
    /// The transaction that deploys a factory, unless it is there.
    pub fn factory_deployment(&self, from: Address, built: &Built) -> Result<Option<Transaction>> {
        if !self.code(factory_address(built))?.is_empty() {
            return Ok(None);
        }
        if self.code(DEPLOYER)?.is_empty() {
            let cause = format!("{} lacks the CREATE2 deployer {DEPLOYER}, which a factory needs", self.name());
            return Err(Error::new(format!("{cause}. `stipulac deploy FILE` works without one")));
        }
        Ok(Some(Transaction::call(from, DEPLOYER, [B256::ZERO.as_slice(), &built.deployable().creation_code].concat())))
    }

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
        let alone = || {
            Error::new("this deal is a contract of its own, which takes no signatures; `stipulac agree` agrees to it")
        };
        self.deal.creation.proposal.as_ref().ok_or_else(alone)
    }

    pub fn is_only_proposed(&self) -> bool {
        self.deal.creation.proposal.is_some() && self.deal.deployed.is_none()
    }

    pub fn proposal(&self, built: &Built) -> Result<Proposal<'_>> {
        let Offer { factory, salt, expiry, .. } = *self.offer()?;
        let (chain_id, source, create) =
            (self.deal.chain_id, self.deal.source.as_str(), create_function(built.deployable())?);
        Ok(Proposal { chain_id, factory, source, agreed: &self.agreed, salt, expiry, create })
    }

    /// Each party's valid signature, which any role of the same account may have given.
    pub fn signatures(&self, chain: &Chain, digest: B256) -> Result<Vec<Option<Bytes>>> {
        let (given, parties) = (&self.offer()?.signatures, &self.agreed.parties);
        let valid = |party: PartyId| {
            let roles = self.contract.party_ids().filter(|role| parties[role.0] == parties[party.0]);
            let mut candidates = roles.filter_map(|role| given.get(&self.contract[role].name.text));
            candidates
                .find_map(|signature| chain.accepted_signature(parties[party.0], digest, signature).transpose())
                .transpose()
        };
        self.contract.party_ids().map(valid).collect()
    }

    /// The hash of the contract's code. A clone's is known before it exists.
    pub fn code_hash(&self) -> Result<B256> {
        match &self.deal.creation.proposal {
            Some(offer) => Ok(keccak256(clone_code(offer.factory, &self.agreed, &self.binding()?))),
            None => Ok(self.deployment()?.code_hash),
        }
    }

    /// Notes a clone's creation, which anyone may have sent, from any copy of the deal file.
    pub fn find_creation(&mut self, chain: &Chain) -> Result<()> {
        let Some(offer) = self.deal.creation.proposal.as_ref().filter(|_| self.deal.deployed.is_none()) else {
            return Ok(());
        };
        chain.require_id(self.deal.chain_id, "the deal is on")?;
        if chain.code(self.deal.address)?.is_empty() {
            return Ok(());
        }
        let (first, last) = (offer.first_block, chain.block("latest")?.number.unwrap_or_default().to());
        let unlogged = || {
            Error::new(format!(
                "the agreement exists, but this node has no log of its creation since block {first}, the file's \
                 `firstBlock`. Try again, or with another node"
            ))
        };
        self.deal.deployed = Some(self.creation_between(chain, first, last)?.ok_or_else(unlogged)?);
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
