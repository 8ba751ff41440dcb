//! What a draft and a deal both show.

pub mod choices;
pub mod ledger;
pub mod position;
pub mod reading;
