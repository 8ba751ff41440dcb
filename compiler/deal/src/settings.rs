//! solc's settings, which a deal file records.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use stipulac_solidity::Revision;

/// All that decides the bytecode, beside the source and the version. It serialises as solc's `settings`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    #[serde(rename = "viaIR")]
    pub via_ir: bool,
    pub optimizer: Optimizer,
    pub evm_version: String,
    pub metadata: Metadata,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Optimizer {
    pub enabled: bool,
    pub runs: u32,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub details: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Metadata {
    #[serde(rename = "appendCBOR")]
    pub append_cbor: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self::of(Revision::LATEST)
    }
}

impl Settings {
    /// Those that every deal of this revision is compiled with.
    pub fn of(revision: Revision) -> Self {
        serde_json::from_str(revision.solc_settings()).expect("each revision has valid settings")
    }

    /// No optimizer and no IR pipeline, as `solc` and `forge build` have by default: the quickest by far.
    pub fn plain() -> Self {
        Self {
            via_ir: false,
            optimizer: Optimizer { enabled: false, runs: 200, details: Value::Null },
            ..Self::default()
        }
    }
}
