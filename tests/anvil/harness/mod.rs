//! A node with a clock that the test moves and no gas fees, so that times and balances are exact.

mod artifacts;
mod chain;
mod contract;
mod deal;

pub use chain::Chain;
pub use contract::{Contract, Receipt, Refusal, integer};
pub use deal::Deal;

/// One ether in wei, and also the number 1.
pub const ETH: i128 = 1_000_000_000_000_000_000;
/// One whole token of six decimals.
pub const COIN: i128 = 1_000_000;
pub const HOUR: i128 = 3600;
pub const DAY: i128 = 24 * HOUR;
/// 31 January 2030, when every chain starts.
pub const START: i128 = 1_896_048_000;
