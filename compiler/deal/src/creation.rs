//! How far a deal's creation has got, as its file records it.

use std::collections::BTreeMap;

use alloy::consensus::TxEnvelope;
use alloy::eips::eip2718::Decodable2718;
use alloy::primitives::{Address, B256, Bytes};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Creation {
    /// From the moment it is signed until it is mined.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pending: Option<Outgoing>,
    /// For an agreement that a factory creates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proposal: Option<Offer>,
    /// From the moment that a browser's wallet is asked to deploy, until that is mined.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub requested: Option<Requested>,
}

/// A transaction that a wallet signs and sends by itself. Deal files store this, so it can only be added to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Requested {
    pub from: Address,
    /// The one that it is expected to take.
    pub nonce: u64,
    /// It is in a later block than this.
    pub after_block: u64,
    /// The hash of its recipient, value and data, which a higher fee leaves as they are.
    pub content: B256,
    /// Once the wallet has told it.
    pub hash: Option<B256>,
    /// Whether a node has shown the transaction, so that its nonce is certain.
    pub was_seen: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Deployment {
    pub transaction: B256,
    pub block: u64,
    pub code_hash: B256,
}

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
    /// By party. A Safe has one only once enough owners have signed.
    pub signatures: BTreeMap<String, Bytes>,
    /// By Safe, those of its owners.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub owner_signatures: BTreeMap<Address, OwnerSignatures>,
}

/// By owner, and so in the order in which a Safe wants them.
pub type OwnerSignatures = BTreeMap<Address, Bytes>;

/// A signed transaction and its replacements. Files store this, so its serialised form can only be added to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outgoing {
    pub from: Address,
    pub nonce: u64,
    /// Oldest first, and never empty.
    pub attempts: Vec<Attempt>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attempt {
    pub hash: B256,
    pub signed: Bytes,
}

impl Outgoing {
    /// The hash of the latest attempt.
    pub fn hash(&self) -> B256 {
        self.attempts.last().map(|attempt| attempt.hash).unwrap_or_default()
    }

    /// `None` if it is damaged.
    pub fn latest(&self) -> Option<TxEnvelope> {
        self.attempts.last().and_then(|attempt| TxEnvelope::decode_2718_exact(&attempt.signed).ok())
    }
}
