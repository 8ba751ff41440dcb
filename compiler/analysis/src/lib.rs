//! Verdicts on a checked contract. Internal to stipulac: nothing here is a stable API.
//!
//! `graph` covers all that can happen, and so proves what cannot. `liquidity` proves what the parties can always do.
//! `search` looks for runs of the interpreter that refute the rest, at random and as `guide` solves for them.
//! What neither settles stays unknown.

mod analyze;
mod averting;
mod budget;
mod config;
mod equiv;
mod findings;
mod graph;
mod guide;
mod liquidity;
mod model;
mod moves;
mod options;
mod report;
mod search;
mod stale;
mod symbolic;

pub use analyze::analyze;
pub use equiv::{Equivalence, equivalence};
pub use options::{Assumption, DEFAULT_BUDGET, Options, assumptions};
pub use report::{Finding, Report, Verdict};
