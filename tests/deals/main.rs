//! The commands that act on a deal, against anvil and a proxy that makes it behave like a public node.

mod keeper;
mod proxy;
mod rpc;
