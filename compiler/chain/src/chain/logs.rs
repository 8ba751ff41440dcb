//! Reads a contract's logs, within whatever limits the node sets.

use std::time::{Duration, Instant};

use alloy::primitives::{Address, B256, LogData, U64};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Chain;
use crate::Result;

/// The blocks asked for at first in one request. A node that allows fewer says so.
const WIDEST: u64 = 100_000;
/// So many of the last blocks are asked for by hash. A node that lags refuses that, but may cut a range short in silence.
const BY_HASH: u64 = 3;
/// A block this deep counts as final, if the node does not say which are.
const FINAL_DEPTH: u64 = 128;
/// So that a scan which is cut short need not start over.
const SAVE_EVERY: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Log {
    #[serde(flatten)]
    pub data: LogData,
    pub address: Address,
    pub block_number: U64,
    pub block_timestamp: Option<U64>,
    pub log_index: U64,
    pub transaction_hash: B256,
}

/// How far a scan for logs has come. Its last report, also after an error, has `read == blocks`.
#[derive(Clone, Copy, Debug)]
pub struct Scan {
    pub read: u64,
    pub blocks: u64,
    /// About how many requests are still needed.
    pub requests_left: u64,
}

/// Finds the most blocks that one request may span. Providers word their limits in many ways, so any refusal counts.
struct Width {
    served: u64,
    refused: Option<u64>,
}

impl Width {
    fn next(&self) -> u64 {
        self.refused.map_or(WIDEST, |refused| self.served.midpoint(refused).max(1))
    }

    fn refuse(&mut self, width: u64) {
        // A limit on results allows fewer blocks where there are more logs.
        if width <= self.served {
            self.served = 0;
        }
        self.refused = Some(width);
    }
}

impl Chain {
    /// Has `watcher` told how each scan for logs is going.
    pub fn watch_scans(&self, watcher: impl FnMut(Scan) + Send + 'static) {
        if let Ok(mut slot) = self.watcher.lock() {
            *slot = Some(Box::new(watcher));
        }
    }

    fn report(&self, scan: Scan) {
        if let Ok(Some(watcher)) = self.watcher.lock().as_deref_mut() {
            watcher(scan);
        }
    }

    /// A contract's logs in a range of blocks that exist. `progress` is told each block that has been reached.
    pub fn logs(&self, address: Address, first: u64, last: u64, progress: &mut dyn FnMut(u64)) -> Result<Vec<Log>> {
        let tail = first.max((last + 1).saturating_sub(BY_HASH));
        // These come first: the scan then gives a node that lags further the time to catch up.
        let mut newest = Vec::new();
        for number in tail..=last {
            let filter = json!({ "address": address, "blockHash": self.block(U64::from(number))?.hash });
            newest.extend(self.read::<Vec<Log>>("eth_getLogs", json!([filter]))?);
        }
        let mut logs = if first < tail { self.older_logs(address, first, tail - 1, progress)? } else { Vec::new() };
        logs.extend(newest);
        progress(last);
        logs.retain(|log| log.address == address);
        logs.sort_by_key(|log| (log.block_number, log.log_index));
        Ok(logs)
    }

    fn older_logs(&self, address: Address, first: u64, last: u64, progress: &mut dyn FnMut(u64)) -> Result<Vec<Log>> {
        let cache = self.log_cache(address, first);
        let (start, mut logs) = cache.read().map_or((first, Vec::new()), |(covered, logs)| (covered + 1, logs));
        logs.retain(|log| log.block_number <= U64::from(last));
        if start > last {
            return Ok(logs);
        }
        let finalized = self.known_block(json!("finalized"));
        let finalized = finalized.map_or(last.saturating_sub(FINAL_DEPTH), |block| block.height());
        let mut unsaved = start;
        let mut save = |next: u64, logs: &[Log]| {
            let next = next.min(finalized.saturating_add(1));
            if next > unsaved {
                cache.write(next - 1, logs);
                unsaved = next;
            }
        };

        let (mut from, mut width, mut saved) = (start, Width { served: 0, refused: None }, Instant::now());
        let (blocks, mut failure) = (last + 1 - start, None);
        while from <= last && failure.is_none() {
            let span = width.next().min(last + 1 - from);
            let filter =
                json!({ "address": address, "fromBlock": U64::from(from), "toBlock": U64::from(from + span - 1) });
            match self.rpc.request::<Vec<Log>>("eth_getLogs", json!([filter])) {
                Ok(found) => {
                    logs.extend(found);
                    (from, width.served) = (from + span, width.served.max(span));
                    progress(from - 1);
                    self.report(Scan { read: from - start, blocks, requests_left: (last + 1 - from).div_ceil(span) });
                }
                Err(_) if span > 1 => width.refuse(span),
                Err(error) => failure = Some(error),
            }
            if saved.elapsed() >= SAVE_EVERY {
                save(from, &logs);
                saved = Instant::now();
            }
        }
        save(from, &logs);
        failure.map_or(Ok(logs), |error| {
            self.report(Scan { read: blocks, blocks, requests_left: 0 });
            Err(error.into())
        })
    }
}
