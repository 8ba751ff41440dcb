//! Runs a contract on sets of values at once.
//!
//! Every value is an integer: a number's scaled digits, seconds, 0 or 1, or the code of a string or an id. A [`World`]
//! gives each variable as a linear [`Form`] over symbols, with inequalities on those. It may stand for more than can
//! really happen, and never for less, as long as nothing overflows that `range` does not look for.

mod arithmetic;
mod builtin;
mod execute;
mod expression;
mod form;
mod program;
mod range;
mod shape;
mod solver;
mod world;

pub use execute::{Ending, Executor, Path};
pub use form::{Form, Symbol};
pub use program::{Codes, NOW, Program, Sort, Variable, sort};
pub use shape::{Shape, Space};
pub use world::{Effect, World};
