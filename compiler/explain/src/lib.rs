//! A checked contract in plain English, and as a diagram. Internal to stipulac: nothing here is a stable API.
//!
//! `text` words the contract as a `Document`, which `markdown` and `html` lay out. A `Teller` words what happens
//! as it runs.

mod calendar;
mod claim;
mod course;
mod deadlines;
mod diagram;
mod document;
mod escape;
mod html;
mod markdown;
mod teller;
mod text;

pub use claim::Claim;
pub use deadlines::Deadline;
pub use diagram::Diagram;
pub use document::Document;
pub use teller::{Teller, plain, plain_time};
pub use text::{Particulars, explain};
