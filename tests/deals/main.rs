//! The commands that act on a deal, against anvil and a proxy that makes it behave like a public node.

mod deploy;
mod explain;
mod factory;
mod fixtures;
mod hardhat;
mod heavy;
mod joint;
mod keeper;
mod limits;
mod nodes;
mod parties;
mod prepare;
mod proxy;
mod revisions;
mod rpc;
mod safe;
mod secrets;
mod sending;
mod standing;
mod tutorial;
mod values;
mod verify;
mod withdrawals;
mod world;
