//! A released revision of the emitted code never changes, and later ones keep its ABI.

mod abi;
mod corpus;
mod pins;
