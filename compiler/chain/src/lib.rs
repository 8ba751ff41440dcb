//! Ethereum nodes, the wallet, and what a party does. Internal to stipulac: nothing here is a stable API.
//!
//! Each operation has two halves. [`prepare`] needs no key: it gives a plan of transactions with its warnings, or a
//! [`Refusal`]. An [`Operator`] signs a plan and sees it into blocks, and asks and tells through a [`Front`].

mod agreement;
mod allowance;
pub mod chain;
pub mod deal_file;
mod drafting;
mod error;
pub mod files;
mod foresight;
mod front;
mod history;
mod keys;
mod limits;
mod networks;
pub mod offer;
mod operator;
mod outline;
pub mod prepare;
mod recipients;
mod requests;
pub mod rpc;
pub mod standing;
mod transaction;
mod verify;
mod wallet;

pub use agreement::Agreement;
pub use alloy::primitives::{Address, Bytes, U256, keccak256};
pub use alloy::sol_types::SolCall;
pub use chain::{Chain, Mined, Probed, QUERIES_PER_PROBE, Query, Scan, today};
pub use drafting::{Bid, Draft, Fees, Quote};
pub use error::{Error, FileError, KeyError, NodeError, Refusal, Result, Shortfall, Unfinished, Unsigned};
pub use foresight::Missed;
pub use front::{Front, Progress, Question};
pub use history::{Entry, History, action_of};
pub use keys::Key;
pub use networks::name as network_name;
pub use offer::factory_address;
pub use operator::{Deployed, FirstCall, Operator, Sender};
pub use outline::{DrawnUp, Outline, Proposed, Sound};
pub use standing::Standing;
pub use transaction::{Executed, MAX_GAS, Transaction};
pub use verify::{Rebuilt, Verified};
pub use wallet::{Fate, Patience, Wallet};
