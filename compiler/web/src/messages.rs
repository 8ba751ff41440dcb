//! What the page and the server say to each other. A test writes it out as `page/messages.d.ts`.
//!
//! Every string is plain text, but for the three of a [`Reading`] that say otherwise.

mod deal;
mod draft;

use serde::{Deserialize, Serialize};

pub use self::deal::*;
pub use self::draft::*;

/// The names of what is open.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Files {
    pub contract: Option<String>,
    pub deal: Option<String>,
}

/// Why something was not done.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    pub message: String,
    /// Whether the node is at fault, so that the same request may work later.
    pub is_passing: bool,
    /// The key of the field at fault.
    pub field: Option<String>,
    /// The number of the paragraph that refuses a call, and its source.
    pub clause: Option<(String, String)>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Reading {
    /// HTML that `explain` has escaped, as are `articles` and `diagram`.
    pub preface: String,
    pub articles: String,
    pub diagram: Option<String>,
    pub funds: Verdict,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Verdict {
    pub tone: Tone,
    pub headline: String,
    pub detail: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Tone {
    Good,
    Doubt,
    Bad,
}

/// A diagnostic of `check` or of `analyze`.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Finding {
    pub tone: Tone,
    pub message: String,
    pub line: usize,
    pub excerpt: String,
    pub notes: Vec<String>,
    pub witness: Option<Play>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Field {
    pub key: String,
    pub label: String,
    pub hint: String,
    /// The author's comment.
    pub note: Option<String>,
    pub value: String,
}

/// Something that can be done now: a button, with its fields.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Choice {
    pub title: String,
    pub detail: String,
    pub fields: Vec<Field>,
    pub act: Act,
}

/// Parties and functions go by their places in the contract.
#[derive(Clone, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase", tag = "kind")]
pub enum Act {
    Call {
        party: usize,
        operation: usize,
    },
    /// With the offer as it was shown, so that no other is completed.
    Join {
        party: usize,
        call: String,
    },
    Retract {
        party: usize,
        operation: usize,
    },
    Spend {
        party: usize,
    },
    Transfer {
        role: usize,
    },
    // In the simulator only.
    Wait,
    NextDeadline,
    // On a chain only.
    Sign {
        safe: Option<usize>,
    },
    Create,
    Deploy,
    Agree,
    Decline,
    CancelTransfer {
        role: usize,
    },
    Accept {
        role: usize,
    },
    Tick,
    Withdraw,
}

/// A choice, with a text for each of its fields.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Move {
    pub act: Act,
    pub values: Vec<String>,
}

/// How a contract stands.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Position {
    /// Its place among the diagram's states.
    pub state: usize,
    pub state_name: String,
    /// In seconds since 1970.
    pub now: i64,
    pub time: String,
    /// Names, each with its content or value.
    pub assets: Vec<(String, String)>,
    pub values: Vec<(String, String)>,
    pub deadlines: Vec<Deadline>,
    pub offers: Vec<String>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Deadline {
    pub due: i64,
    pub time: String,
    pub paragraph: String,
    pub follows: String,
}

/// All that has happened.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Course {
    pub entries: Vec<Entry>,
    pub flows: Vec<Flow>,
    /// For a deal, whether the interpreter agrees with it.
    pub verdict: Option<Verdict>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Entry {
    pub time: String,
    pub title: String,
    pub lines: Vec<String>,
    pub transaction: Option<String>,
}

/// What each party has paid and received in one currency.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Flow {
    pub currency: String,
    pub parties: Vec<(String, Bar, Bar)>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Bar {
    pub amount: String,
    /// Of the longest in its currency, from 0 to 1.
    pub share: f64,
}
