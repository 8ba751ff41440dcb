//! Runs a checked contract on a virtual clock. Internal to stipulac: nothing here is a stable API.
//!
//! It shares no evaluation code with the back end, or comparing the two would prove nothing.

mod arithmetic;
mod builtin;
mod coverage;
mod frame;
mod machine;
mod play;
pub mod random;
pub mod scenario;
mod timeline;
mod trace;

pub use arithmetic::{add_months, apply as apply_operator, minutes, share};
pub use builtin::call as call_builtin;
pub use coverage::Coverage;
pub use machine::{MAX_FIRINGS, Machine, Offer};
pub use play::{Action, Call, DEFAULT_START, Play, Setup};
pub use timeline::{Narrator, rfc3339, value_data};
pub use trace::{Effect, Happening, Hazard, Reason, Refusal};
