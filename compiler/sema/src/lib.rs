//! Syntax tree to checked contract. Internal to stipulac: nothing here is a stable API.

mod annotation;
mod builtin;
mod check;
mod code;
mod contract;
mod declare;
mod display;
mod format;
pub mod index;
mod infer;
mod kinds;
mod lints;
pub mod literal;
mod lower;
mod rewrite;
pub mod scenario;
mod scope;
mod shape;
pub mod suggest;
pub mod typed;
mod value;

pub use builtin::{BUILTINS, Builtin};
pub use check::{Checked, check, check_as};
pub use code::*;
pub use contract::*;
pub use format::format;
pub use stipulac_syntax::{Edition, same_name};
pub use value::*;
