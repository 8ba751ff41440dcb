//! The messages about a deal, and about what a wallet does for it.

use serde::{Deserialize, Serialize};

use super::{Choice, Move, Position, Reading, Verdict};

/// A wallet's account and chain id, as it gives them.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Caller {
    pub account: String,
    pub chain: String,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct DealView {
    /// It changes if the file comes to hold another agreement.
    pub identity: String,
    pub verdict: Verdict,
    pub chain_id: String,
    /// The history can only have changed if this has.
    pub block: u64,
    /// None unless the deal verifies.
    pub progress: Option<Progress>,
    /// For the caller.
    pub seat: Option<Seat>,
    /// One of the caller's that is under way.
    pub errand: Option<ErrandView>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    pub phase: String,
    /// Each party, its account, and how it stands.
    pub parties: Vec<(String, String, String)>,
    /// None until it has started.
    pub position: Option<Position>,
    pub notices: Vec<String>,
    /// Whether a wallet has been asked to deploy it, and no errand follows that.
    pub has_stray_request: bool,
}

/// Who the connected account is, and what it may do.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Seat {
    pub who: String,
    /// What keeps it from acting.
    pub obstacle: Option<String>,
    pub is_on_wrong_chain: bool,
    pub choices: Vec<Choice>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct DealReading {
    pub identity: String,
    pub name: String,
    pub reading: Reading,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Download {
    pub name: String,
    pub text: String,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Wish {
    /// That of the reading which the page shows.
    pub identity: String,
    pub caller: Caller,
    pub chosen: Move,
}

/// One thing that a party does, which may take several requests to its wallet.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct ErrandView {
    pub id: u32,
    pub stage: Stage,
    pub outlook: Outlook,
    /// How many of the steps are done.
    pub done: usize,
    pub message: Option<String>,
}

#[derive(Clone, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Outlook {
    pub title: String,
    /// One for each request to the wallet.
    pub steps: Vec<String>,
    pub cost: Option<String>,
    pub follows: Vec<String>,
    /// If the party does nothing.
    pub otherwise: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Stage {
    /// For its next step.
    Ready,
    /// The wallet has the request, and has not answered.
    Asked,
    /// The wallet has sent a transaction.
    Sent,
    Done,
    Failed,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Ticket {
    pub id: u32,
    pub caller: Caller,
}

/// For EIP-1193's `request`.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct WalletRequest {
    pub method: String,
    #[cfg_attr(test, ts(type = "unknown[]"))]
    pub params: serde_json::Value,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Report {
    pub id: u32,
    /// How many steps were done when the wallet was asked, so that a late answer is not taken for the next one's.
    pub step: usize,
    pub outcome: Outcome,
}

/// What a wallet has answered.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase", tag = "kind")]
pub enum Outcome {
    /// A transaction's hash, or a signature.
    Result {
        text: String,
    },
    Error {
        code: Option<i64>,
        message: String,
    },
    /// The user cancelled before the wallet was asked.
    Unasked,
}
