//! What a node would not or could not tell.

use std::fmt;

use crate::rpc::{BadUrl, RpcError};

#[derive(Debug)]
pub enum NodeError {
    BadUrl,
    Rpc(RpcError),
    NoPendingBlock,
    NoBatchedReads,
    DamagedProbe,
    /// The views of an agreement fail at the deal's address.
    NoAgreement,
    /// The clone is there, but no log of its creation from this block on.
    NoCreationSince(u64),
    NoCreationIn(u64),
    /// The contract is there, but no receipt of its deployment.
    NoReceipt,
    /// Its latest block lacks what it has just told of.
    Lagging,
}

impl fmt::Display for NodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const AGAIN: &str = "Try again, or with another node";
        match self {
            Self::BadUrl => BadUrl.fmt(f),
            Self::Rpc(error) => error.fmt(f),
            Self::NoPendingBlock => f.write_str("the node has no pending block"),
            Self::NoBatchedReads => f.write_str(
                "the node could not run a batch of reads; it must follow Cancun's rules, and return revert data",
            ),
            Self::DamagedProbe => f.write_str("the probe's code is damaged"),
            Self::NoAgreement => f.write_str("the contract does not answer as an agreement does"),
            Self::NoCreationSince(block) => write!(
                f,
                "the agreement exists, but this node has no log of its creation since block {block}, the file's \
                 `firstBlock`. {AGAIN}"
            ),
            Self::NoCreationIn(block) => {
                write!(f, "this node has no log of the agreement's creation in block {block}. {AGAIN}")
            }
            Self::Lagging => write!(f, "the node is behind its own answers. {AGAIN}"),
            Self::NoReceipt => write!(f, "the contract is there, but this node has no receipt for it. {AGAIN}"),
        }
    }
}
