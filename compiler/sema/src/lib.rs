//! Syntax tree to checked contract. Internal to stipulac: nothing here is a stable API.

mod code;
mod contract;
mod value;

pub use code::*;
pub use contract::*;
pub use value::*;
