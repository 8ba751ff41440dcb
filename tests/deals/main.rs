//! The commands that act on a deal, against anvil and a proxy that makes it behave like a public node.

mod deploy;
mod explain;
mod factory;
mod fixtures;
mod keeper;
mod parties;
mod proxy;
mod rpc;
mod secrets;
mod sending;
mod tutorial;
mod verify;
mod world;
