//! Agreements on a real chain: their files, reading them, and sending transactions to them.

mod allowance;
pub mod chain;
mod deal;
mod drafting;
mod foresight;
mod history;
mod keys;
mod limits;
mod networks;
pub mod offer;
mod recipients;
pub mod standing;
pub mod terms;
mod verify;
mod wallet;

pub use allowance::approvals;
pub(crate) use chain::QUERIES_PER_PROBE;
pub use chain::{Chain, Probed, Query, Scan};
pub use deal::{Agreement, Compiler, Creation, Deal, Deployment};
pub use drafting::{Draft, Fees, Quote};
pub use foresight::Missed;
pub use history::{Entry, History};
pub use keys::Key;
pub use offer::{Offer, factory_address};
pub use standing::Standing;
pub use verify::Rebuilt;
pub use wallet::{Fate, Mined, Outgoing, Patience, Wallet};
