//! A checked contract in plain English, and as a diagram. Internal to stipulac: nothing here is a stable API.
//!
//! `text` words the contract as a `Document`, which `markdown` and `html` lay out.

mod claim;
mod course;
mod diagram;
mod document;
mod escape;
mod html;
mod markdown;
mod text;

pub use claim::Claim;
pub use diagram::Diagram;
pub use document::Document;
pub use text::{Particulars, explain};
