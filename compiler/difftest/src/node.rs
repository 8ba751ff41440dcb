//! A chain under a test's control.

use alloy::primitives::{Address, Bytes, Log, U256};
use stipulac_chain::{Executed, Transaction};

use super::Hardfork;
use crate::error::Result;

pub struct Receipt {
    pub logs: Vec<Log>,
    pub gas: u64,
    pub created: Option<Address>,
}

/// It signs for any account, and its clock moves only when told.
pub trait Node {
    fn hardfork(&self) -> Hardfork;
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
