//! A small typed Solidity tree. It refers to every member by a [`Symbol`], so what a contract uses can be read off it.

mod expression;
mod member;
pub mod stack;
mod statement;
mod symbol;

pub use expression::{Expr, ExprKind, Operator, Ty};
pub use member::{Function, Member, Mutability, Parameter, Spill, Storage, Visibility};
pub use statement::Statement;
pub use symbol::{Failure, Own, Symbol};
