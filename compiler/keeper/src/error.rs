//! Why a round, or the keeper itself, cannot go on.

use std::path::PathBuf;
use std::{fmt, io};

use stipulac_chain::rpc::RpcError;

#[derive(Debug)]
pub enum Error {
    Chain(stipulac_chain::Error),
    /// The state file cannot be taken up, for this reason.
    State(PathBuf, String),
    Unwritable(PathBuf, io::Error),
    /// The node has shown this block before, and now lacks it.
    NodeWentBack(u64),
    /// The node's latest block is older than so many seconds.
    NodeLags(u64),
    /// These two end a run that was to settle what is due.
    NotAllKept,
    TimedOut,
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Chain(error) => error.fmt(f),
            Self::State(path, what) => write!(f, "the state file {} {what}", path.display()),
            Self::Unwritable(path, cause) => write!(f, "cannot write {}: {cause}", path.display()),
            Self::NodeWentBack(shown) => write!(f, "the node is behind: it has shown block {shown} before"),
            Self::NodeLags(lag) => {
                write!(f, "the node is behind: its latest block is over {lag} seconds old (--max-lag)")
            }
            Self::NotAllKept => f.write_str("not every deal could be kept"),
            Self::TimedOut => f.write_str("no tick was mined within --timeout; the next run goes on from here"),
        }
    }
}

impl std::error::Error for Error {}

impl From<stipulac_chain::Error> for Error {
    fn from(error: stipulac_chain::Error) -> Self {
        Self::Chain(error)
    }
}

impl From<RpcError> for Error {
    fn from(error: RpcError) -> Self {
        Self::Chain(error.into())
    }
}
