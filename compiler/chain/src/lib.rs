//! Internal to stipulac: solc, the embedded EVM and Ethereum nodes.

pub mod anvil;
mod places;
pub mod solc;
