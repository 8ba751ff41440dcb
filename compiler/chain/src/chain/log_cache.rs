//! A contract's logs in final blocks, kept on disk.
//!
//! An entry names the hash of its last block, which stands for all the blocks before. So it is used only on the very
//! chain that it was read from, whatever was reorganised or reset. It is replaced whole, so commands can run at once.

use alloy::primitives::{Address, B256, U64};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use stipulac_solc::cache::Entry;
use stipulac_solc::places::cache_folder;

use super::{Block, Chain, Log};

const FORMAT: &str = "logs 1";

#[derive(Serialize, Deserialize)]
struct Kept {
    last: u64,
    hash: B256,
    logs: Vec<Log>,
}

pub struct LogCache<'a> {
    chain: &'a Chain,
    entry: Option<Entry>,
}

impl Chain {
    /// The logs of a contract from block `first` on.
    pub(crate) fn log_cache(&self, address: Address, first: u64) -> LogCache<'_> {
        // Local chains share their id and their addresses, but not their blocks.
        let key = self.known_block(json!(U64::from(first))).and_then(|block| block.hash);
        let key = key.map(|start| format!("{} {address} {start}", self.id));
        let entry = cache_folder("logs").zip(key).map(|(folder, key)| Entry::new(&folder, FORMAT, &key));
        LogCache { chain: self, entry }
    }

    pub(super) fn known_block(&self, which: Value) -> Option<Block> {
        self.rpc.request_as_is("eth_getBlockByNumber", json!([which, false])).ok().flatten()
    }
}

impl LogCache<'_> {
    /// The last block that is covered, and the logs.
    pub fn read(&self) -> Option<(u64, Vec<Log>)> {
        let kept: Kept = serde_json::from_str(&self.entry.as_ref()?.read()?).ok()?;
        (self.hash(kept.last)? == kept.hash).then_some((kept.last, kept.logs))
    }

    /// `logs` are all there are up to block `last`.
    pub fn write(&self, last: u64, logs: &[Log]) {
        let Some((entry, hash)) = self.entry.as_ref().zip(self.hash(last)) else { return };
        let logs = logs.iter().filter(|log| log.block_number <= U64::from(last)).cloned().collect();
        if let Ok(text) = serde_json::to_string(&Kept { last, hash, logs }) {
            entry.write(&text);
        }
    }

    /// For when a node turns out to have left logs out.
    pub fn forget(&self) {
        self.entry.iter().for_each(Entry::remove);
    }

    fn hash(&self, block: u64) -> Option<B256> {
        self.chain.known_block(json!(U64::from(block)))?.hash
    }
}
