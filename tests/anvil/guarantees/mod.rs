//! What must hold of every emitted contract, against parties and tokens that misbehave.

mod backlog;
mod consent;
mod escrow;
mod gas_limits;
mod grants;
mod operands;
mod recipients;
mod reentry;
mod solvency;
mod timing;
mod upkeep;
