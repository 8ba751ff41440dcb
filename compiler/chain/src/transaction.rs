//! A transaction before it has gas, a nonce or a signature.

use alloy::primitives::{Address, Bytes, U256};
use serde_json::{Value, json};

/// The cap of EIP-7825.
pub const MAX_GAS: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub struct Transaction {
    pub from: Address,
    /// None creates a contract.
    pub to: Option<Address>,
    pub data: Bytes,
    pub value: U256,
}

impl Transaction {
    pub fn call(from: Address, to: Address, data: impl Into<Bytes>) -> Self {
        Self { from, to: Some(to), data: data.into(), value: U256::ZERO }
    }

    /// As JSON-RPC takes it.
    pub fn request(&self) -> Value {
        let mut request = json!({ "from": self.from, "data": self.data, "value": self.value });
        if let Some(to) = self.to {
            request["to"] = json!(to);
        }
        request
    }

    pub fn create(from: Address, code: impl Into<Bytes>) -> Self {
        Self { from, to: None, data: code.into(), value: U256::ZERO }
    }
}

/// The error is the data of a revert, which is empty if the gas ran out.
pub type Executed<T> = std::result::Result<T, Bytes>;
