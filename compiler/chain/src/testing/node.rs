//! A chain under a test's control.

use alloy::primitives::{Address, Bytes, Log, U256};

use crate::Result;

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

    pub fn create(from: Address, code: impl Into<Bytes>) -> Self {
        Self { from, to: None, data: code.into(), value: U256::ZERO }
    }
}

pub struct Receipt {
    pub logs: Vec<Log>,
    pub gas: u64,
    pub created: Option<Address>,
}

/// The error is the data of a revert, which is empty if the gas ran out.
pub type Executed<T> = std::result::Result<T, Bytes>;

/// It signs for any account, and its clock moves only when told.
pub trait Node {
    /// Forgets everything, and sets the clock.
    fn reset(&mut self, time: i64) -> Result<()>;
    fn chain_id(&mut self) -> Result<u64>;
    fn set_time(&mut self, time: i64) -> Result<()>;
    fn send(&mut self, transaction: &Transaction) -> Result<Executed<Receipt>>;
    /// Runs a transaction without keeping its effects.
    fn call(&mut self, transaction: &Transaction) -> Result<Executed<Bytes>>;
    /// As if gas were free.
    fn balance(&mut self, account: Address) -> Result<U256>;
    fn set_balance(&mut self, account: Address, balance: U256) -> Result<()>;
    fn set_code(&mut self, account: Address, code: Bytes) -> Result<()>;
}
