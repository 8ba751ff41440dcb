//! Runs what `stipulac build` emits on anvil, through a client that knows only the ABI.

mod examples;
mod guarantees;
mod harness;
