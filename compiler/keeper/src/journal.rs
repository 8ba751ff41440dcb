//! The state file: each transaction that the keeper has signed and that a reorg could still bring back.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use alloy::primitives::{Address, B256, Bytes};
use serde::{Deserialize, Serialize};
use stipulac_chain::Bid;

use crate::{Error, Result};

const FORMAT: &str = "stipulac-keeper";
const VERSION: u64 = 1;

pub struct Journal {
    path: PathBuf,
    /// On a file of its own, because saving replaces the journal's. The system frees it when the process ends.
    _lock: File,
    content: Content,
    /// The file as last written.
    saved: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Content {
    format: String,
    version: u64,
    chain_id: u64,
    account: Address,
    nonces: BTreeMap<u64, Flight>,
}

/// What was signed with one nonce. All but `attempts` is about the last transaction.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Flight {
    /// Any one of these may be mined.
    pub attempts: Vec<Attempt>,
    pub signed: Bytes,
    /// The `nextDeadline()` that it answers, unless it is empty or the node has refused it.
    pub deadline: Option<u64>,
    pub events: u64,
    pub gas: u64,
    pub max_fee: u128,
    pub tip: u128,
    /// In seconds since 1970, by this machine's clock.
    pub signed_at: u64,
    pub mined_by_block: Option<u64>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Attempt {
    pub hash: B256,
    /// None for an empty transaction, which only uses the nonce up.
    pub deal: Option<Address>,
}

impl Flight {
    pub fn bid(&self) -> Bid {
        Bid { max: self.max_fee, tip: self.tip }
    }

    pub fn deal(&self) -> Option<Address> {
        self.attempts.last()?.deal
    }
}

impl Journal {
    pub fn open(path: &Path, chain_id: u64, account: Address) -> Result<Self> {
        let fault = |what: &str| Error::State(path.into(), what.into());
        let unusable = |cause: io::Error| fault(&format!("cannot be used: {cause}; name another with --state"));
        // Saving replaces the file, which must not cut a symbolic link to it.
        let path = &fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let lock = File::options().append(true).create(true).open(beside(path, ".lock")).map_err(unusable)?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => fault("is in use by another keeper"),
            TryLockError::Error(cause) => unusable(cause),
        })?;
        let (content, saved) = match fs::read(path) {
            Ok(bytes) => (parse(&bytes).map_err(|what| fault(&what))?, bytes),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                let nonces = BTreeMap::new();
                (Content { format: FORMAT.into(), version: VERSION, chain_id, account, nonces }, Vec::new())
            }
            Err(cause) => return Err(unusable(cause)),
        };
        if (content.chain_id, content.account) != (chain_id, account) {
            return Err(fault(&format!("is for {} on chain {}", content.account, content.chain_id)));
        }
        let mut journal = Self { path: path.into(), _lock: lock, content, saved };
        journal.save()?;
        Ok(journal)
    }

    pub fn flights(&self) -> &BTreeMap<u64, Flight> {
        &self.content.nonces
    }

    pub fn flights_mut(&mut self) -> &mut BTreeMap<u64, Flight> {
        &mut self.content.nonces
    }

    /// Returns once the disk has it.
    pub fn save(&mut self) -> Result<()> {
        let mut write = || -> io::Result<()> {
            let bytes = serde_json::to_vec_pretty(&self.content)?;
            if bytes == self.saved {
                return Ok(());
            }
            // Under the lock one name will do, so kills leave no litter.
            let staged = beside(&self.path, ".new");
            let mut file = File::create(&staged)?;
            file.write_all(&bytes)?;
            file.sync_all()?;
            fs::rename(staged, &self.path)?;
            // Not every system can sync a folder.
            let _ = File::open(self.path.with_file_name(".")).and_then(|folder| folder.sync_all());
            self.saved = bytes;
            Ok(())
        };
        write().map_err(|cause| Error::Unwritable(self.path.clone(), cause))
    }
}

fn parse(bytes: &[u8]) -> std::result::Result<Content, String> {
    let damaged = |cause| format!("is damaged ({cause}); remove it once the account has no pending transaction");
    let head: serde_json::Value = serde_json::from_slice(bytes).map_err(damaged)?;
    if head["format"] != FORMAT {
        return Err("is some other kind of file".into());
    }
    if head["version"].as_u64().is_some_and(|version| version > VERSION) {
        return Err(format!("has version {}, and needs a later stipulac", head["version"]));
    }
    serde_json::from_slice(bytes).map_err(damaged)
}

fn beside(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}
