//! solc, the embedded EVM and Ethereum nodes. Internal to stipulac: nothing here is a stable API.

pub mod anvil;
pub mod binding;
mod built;
mod error;
pub mod keeper;
pub mod live;
mod places;
pub mod rpc;
pub mod solc;
pub mod testing;
mod transaction;

pub use alloy::primitives::{Address, Bytes, U256, keccak256};
pub use alloy::sol_types::SolCall;
pub use built::Built;
pub use error::{Error, Result};
pub use transaction::{Executed, MAX_GAS, Transaction};
