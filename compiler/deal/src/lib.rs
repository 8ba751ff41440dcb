//! Terms, deal files, and values to and from the ABI, with no I/O. Internal to stipulac: nothing here is a stable API.

pub mod binding;
mod creation;
mod error;
mod file;
mod settings;
pub mod terms;

pub use creation::{Attempt, Creation, Deployment, Offer, Outgoing, OwnerSignatures, Requested};
pub use error::{Error, Result};
pub use file::{Compiler, Contents, Deal, check};
pub use settings::{Metadata, Optimizer, Settings};
