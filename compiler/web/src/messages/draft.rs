//! The messages about a contract that is being drafted.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Choice, Course, Field, Finding, Move, Position, Problem, Tone};

/// What is typed into the terms form, by each field's key.
pub type Entries = BTreeMap<String, String>;

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct DraftView {
    /// It changes with the file.
    pub version: String,
    pub diagnostics: Vec<Finding>,
    /// None while the file has errors.
    pub form: Option<TermsForm>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct TermsForm {
    pub name: String,
    pub terms: Vec<Field>,
    pub addresses: Vec<Field>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct TermsView {
    /// By key: how a field was read, or why it was not.
    pub remarks: BTreeMap<String, (Tone, String)>,
    /// The part of the agreement's condition that the terms break.
    pub refusal: Option<String>,
}

/// The lines of a scenario.
#[derive(Clone, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Play {
    pub opening: Vec<String>,
    pub steps: Vec<String>,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Turn {
    pub version: String,
    pub play: Play,
    pub next: Option<Move>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Simulation {
    pub play: Play,
    /// How many of its steps were played. After an edit of the contract, that may not be all.
    pub played: usize,
    pub position: Position,
    /// Each party, with what it may do.
    pub parties: Vec<(String, Vec<Choice>)>,
    pub course: Course,
    /// Why the move was not made, or the play's last step was refused.
    pub refusal: Option<Problem>,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Saving {
    pub play: Play,
    pub name: String,
}

/// For a deal file.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Order {
    pub version: String,
    pub entries: Entries,
    pub is_proposal: bool,
    pub file: String,
    /// For how long, or until when, a proposal's signatures hold.
    pub expires: String,
}
