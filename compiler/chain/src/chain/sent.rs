//! Transactions as a node shows them.

use alloy::primitives::{Address, B256, Bytes, U64, U256};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Chain;
use crate::Result;

#[derive(Deserialize)]
pub(crate) struct Sent {
    pub hash: B256,
    pub from: Address,
    pub to: Option<Address>,
    pub nonce: U64,
    pub input: Bytes,
    #[serde(default)]
    pub value: U256,
}

impl Chain {
    /// Mined or pending.
    pub(crate) fn sent(&self, hash: B256) -> Result<Option<Sent>> {
        self.read("eth_getTransactionByHash", json!([hash]))
    }

    /// Those of a chain's own kinds, which cannot be read, are left out.
    pub(crate) fn sent_in(&self, block: u64) -> Result<Vec<Sent>> {
        let block: Value = self.read("eth_getBlockByNumber", json!([U64::from(block), true]))?;
        let transactions = block["transactions"].as_array().into_iter().flatten();
        Ok(transactions.filter_map(|each| Sent::deserialize(each).ok()).collect())
    }
}
