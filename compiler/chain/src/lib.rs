//! solc, the embedded EVM and Ethereum nodes. Internal to stipulac: nothing here is a stable API.

pub mod anvil;
pub mod binding;
mod error;
mod places;
pub mod rpc;
pub mod solc;
pub mod testing;

pub use error::{Error, Result};
