//! Ethereum nodes, the wallet, and what a party does. Internal to stipulac: nothing here is a stable API.

mod agreement;
mod allowance;
pub mod chain;
mod drafting;
mod error;
mod foresight;
mod history;
mod keys;
mod limits;
mod networks;
pub mod offer;
mod recipients;
pub mod rpc;
pub mod standing;
mod transaction;
mod verify;
mod wallet;

pub use agreement::Agreement;
pub use allowance::approvals;
pub use alloy::primitives::{Address, Bytes, U256, keccak256};
pub use alloy::sol_types::SolCall;
pub use chain::{Chain, Probed, QUERIES_PER_PROBE, Query, Scan};
pub use drafting::{Draft, Fees, Quote};
pub use error::{Error, Result};
pub use foresight::Missed;
pub use history::{Entry, History};
pub use keys::Key;
pub use offer::factory_address;
pub use standing::Standing;
pub use transaction::{Executed, MAX_GAS, Transaction};
pub use verify::Rebuilt;
pub use wallet::{Fate, Mined, Patience, Wallet};
