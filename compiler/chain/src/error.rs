//! Why something could not be done. A front matches on the variants; their text is for the command line.

mod node;
mod refusal;

use std::path::PathBuf;
use std::{fmt, io};

use alloy::primitives::B256;
pub use node::NodeError;
pub use refusal::{GWEI, Refusal, Shortfall, Unsigned, describe_diagnostic, ether};

use crate::rpc::{BadUrl, RpcError};

#[derive(Debug)]
pub enum Error {
    Deal(stipulac_deal::Error),
    File(PathBuf, FileError),
    Solc(stipulac_solc::Error),
    Key(KeyError),
    /// Another try, or another node, may do.
    Node(NodeError),
    /// The deal does not verify, for this reason.
    Untrusted(String),
    /// What was asked is not to be done.
    Refused(Refusal),
    /// A transaction was sent, and has not had its effect.
    Unfinished(Unfinished),
    /// A [`crate::Front`]'s own reason for stopping, handed back to it.
    Front(Box<dyn std::error::Error + Send + Sync>),
}

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub enum FileError {
    Unreadable(String),
    Unwritable(io::Error),
    Invalid(stipulac_deal::Error),
    /// A new deal was to be written there.
    Taken,
    /// It has the same proposal from an earlier run, which has expired.
    Expired,
    /// It was swapped for another deal since it was read.
    Swapped,
}

/// None repeats a key or a password.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyError {
    Invalid,
    NotAKeystore,
    Locked,
    SigningFailed,
    /// The signed transaction in a deal file cannot be read.
    DamagedTransaction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfinished {
    Pending {
        hash: B256,
        nonce: u64,
    },
    Superseded,
    /// It was mined and reverted, and a dry run no longer shows why.
    Reverted,
    /// The deal file has the transaction, so these three can be taken up again.
    DeploymentPending,
    DeploymentFailed,
    DeploymentUnseen,
    CloneUnseen,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Deal(error) => error.fmt(f),
            Self::File(path, error @ FileError::Unwritable(_)) => write!(f, "cannot write {}: {error}", path.display()),
            Self::File(path, error) => write!(f, "{}: {error}", path.display()),
            Self::Solc(error) => error.fmt(f),
            Self::Key(error) => error.fmt(f),
            Self::Node(error) => error.fmt(f),
            Self::Untrusted(cause) => write!(f, "this deal cannot be trusted: {cause}"),
            Self::Refused(refusal) => refusal.fmt(f),
            Self::Unfinished(unfinished) => unfinished.fmt(f),
            Self::Front(error) => error.fmt(f),
        }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(cause) => f.write_str(cause),
            Self::Unwritable(cause) => cause.fmt(f),
            Self::Invalid(cause) => cause.fmt(f),
            Self::Taken => f.write_str("this file exists, and is not this deal. Choose another name with --out"),
            Self::Expired => f.write_str("this file holds a proposal that has expired. Choose another name with --out"),
            Self::Swapped => f.write_str("this file now holds another deal, and is left as it is"),
        }
    }
}

impl fmt::Display for KeyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Invalid => "the private key is not valid: it must be 64 hexadecimal digits",
            Self::NotAKeystore => "the keystore is not a file of Web3 Secret Storage, as `cast wallet import` writes",
            Self::Locked => "the keystore cannot be opened: the password is wrong, or the file is damaged",
            Self::SigningFailed => "signing failed",
            Self::DamagedTransaction => "the signed transaction is damaged",
        })
    }
}

impl fmt::Display for Unfinished {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pending { hash, nonce } => write!(
                f,
                "{hash} is not mined yet, and still may be. Do not simply repeat the command: with `--nonce {nonce}` \
                 it replaces this one"
            ),
            Self::Superseded => f.write_str(
                "another transaction of this account took its nonce, so this one was not carried out. \
                 See `stipulac history` before you repeat it",
            ),
            Self::Reverted => f.write_str("the transaction was mined, but reverted"),
            Self::DeploymentPending => f.write_str("the transaction is not mined yet"),
            Self::DeploymentFailed => f.write_str("the transaction created no contract"),
            Self::DeploymentUnseen => f.write_str("the node does not show the contract yet"),
            Self::CloneUnseen => f.write_str("the node does not show the agreement yet; repeat this command"),
        }
    }
}

impl std::error::Error for Error {}

macro_rules! wraps {
    ($($variant:ident($cause:ty)),*) => {$(
        impl From<$cause> for Error {
            fn from(cause: $cause) -> Self {
                Self::$variant(cause)
            }
        }
    )*};
}

wraps! {
    Deal(stipulac_deal::Error),
    Solc(stipulac_solc::Error),
    Key(KeyError),
    Node(NodeError),
    Refused(Refusal),
    Unfinished(Unfinished)
}

impl From<RpcError> for Error {
    fn from(error: RpcError) -> Self {
        Self::Node(NodeError::Rpc(error))
    }
}

impl From<BadUrl> for Error {
    fn from(_: BadUrl) -> Self {
        Self::Node(NodeError::BadUrl)
    }
}
