//! The deal commands and the keeper on Hardhat, under both forks.
