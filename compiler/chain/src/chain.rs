//! Reads a chain through a node.
//!
//! One address often stands for several nodes, and any request may reach one that lags. So once a receipt has shown a
//! block, each read names that block or a later one by its number, which such a node must refuse, and is then repeated.

mod calls;
mod log_cache;
mod logs;
mod sent;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};
use std::thread::sleep;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use alloy::primitives::{Address, B256, Bytes, U64, U256};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Value, json};
use stipulac_sema::MAX_TIME;

use super::networks;
use crate::rpc::{Answer, Rpc};
use crate::{NodeError, Refusal, Result};
pub(super) use calls::executed;
pub use calls::{Probed, QUERIES_PER_PROBE, Query};
pub use logs::{Log, Scan};
pub(crate) use sent::Sent;

/// In milliseconds, between looks at a node that should catch up at any moment.
const PAUSES: [u64; 5] = [100, 200, 400, 600, 800];

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Block {
    pub number: Option<U64>,
    pub hash: Option<B256>,
    pub timestamp: U64,
    pub gas_limit: U256,
    pub base_fee_per_gas: Option<U256>,
    #[serde(default)]
    transactions: Vec<IgnoredAny>,
}

impl Block {
    /// Its number, which only a pending block may lack.
    pub fn height(&self) -> u64 {
        self.number.unwrap_or_default().to()
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Mined {
    pub transaction_hash: B256,
    pub block_number: U64,
    pub status: U64,
    pub gas_used: U64,
    pub logs: Vec<Log>,
}

impl Mined {
    pub fn succeeded(&self) -> bool {
        !self.status.is_zero()
    }
}

type Watcher = Box<dyn FnMut(Scan) + Send>;

pub struct Chain {
    pub rpc: Rpc,
    pub id: u64,
    pub(super) gas_cap: OnceLock<u64>,
    pub(super) layer_1_oracle: OnceLock<Option<Address>>,
    /// The highest block that a receipt has shown, or 0.
    shown: AtomicU64,
    watcher: Mutex<Option<Watcher>>,
}

impl Chain {
    pub fn connect(url: &str) -> Result<Self> {
        let rpc = Rpc::new(url)?;
        let id = rpc.request::<U64>("eth_chainId", json!([]))?.to();
        Ok(Self {
            id,
            rpc,
            gas_cap: OnceLock::new(),
            layer_1_oracle: OnceLock::new(),
            shown: AtomicU64::new(0),
            watcher: Mutex::new(None),
        })
    }

    pub fn name(&self) -> String {
        networks::name(self.id)
    }

    pub fn require_id(&self, id: u64, whose: &'static str) -> Result<()> {
        match self.id == id {
            true => Ok(()),
            false => Err(Refusal::WrongChain { node: self.id, wanted: id, whose }.into()),
        }
    }

    /// Whatever signs or sends calls this first.
    pub fn allow(&self, real_money: bool) -> Result<()> {
        if real_money || self.is_for_testing() { Ok(()) } else { Err(Refusal::RealMoney(self.id).into()) }
    }

    /// A chain that is not listed counts as a test one only if its node is a development tool.
    pub fn is_for_testing(&self) -> bool {
        networks::is_test(self.id).unwrap_or_else(|| self.is_development_node())
    }

    pub fn is_development_node(&self) -> bool {
        let client = self.rpc.request::<String>("web3_clientVersion", json!([])).unwrap_or_default().to_lowercase();
        client.starts_with("anvil") || client.starts_with("hardhat")
    }

    pub(super) fn read<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<T> {
        Ok(self.rpc.request(method, params)?)
    }

    /// No later read is served from an earlier block than this.
    pub fn note_block(&self, number: u64) {
        self.shown.fetch_max(number, Ordering::Relaxed);
    }

    pub fn shown(&self) -> u64 {
        self.shown.load(Ordering::Relaxed)
    }

    /// How a read names the latest block.
    fn latest(&self) -> Answer<Value> {
        Ok(match self.shown() {
            0 => json!("latest"),
            shown => json!(self.rpc.request::<U64>("eth_blockNumber", json!([]))?.max(U64::from(shown))),
        })
    }

    /// `which` is a tag, or the number of a block that exists.
    pub fn block(&self, which: impl serde::Serialize) -> Result<Block> {
        let (which, method) = (json!(which), "eth_getBlockByNumber");
        if which == "pending" {
            let block: Option<Block> = self.rpc.request_as_is(method, json!([which, false]))?;
            return block.ok_or_else(|| NodeError::NoPendingBlock.into());
        }
        let block: Block = self.rpc.request_existing(method, json!([which, false]))?;
        if which == "latest" && block.height() < self.shown() { self.block(U64::from(self.shown())) } else { Ok(block) }
    }

    pub fn code(&self, account: Address) -> Result<Bytes> {
        self.read("eth_getCode", json!([account, self.latest()?]))
    }

    /// Whether no key can send from this account. One that delegates its code (EIP-7702) still has its key.
    pub fn is_contract(&self, account: Address) -> Result<bool> {
        Ok(self.code(account)?.first().is_some_and(|&first| first != 0xef))
    }

    pub fn balance(&self, account: Address) -> Result<U256> {
        self.read("eth_getBalance", json!([account, self.latest()?]))
    }

    /// `tag` is `latest`, or `pending` to count what the node has yet to mine.
    pub fn nonce(&self, account: Address, tag: &str) -> Result<u64> {
        let count = |tag: Value| self.read::<U64>("eth_getTransactionCount", json!([account, tag])).map(|n| n.to());
        match tag {
            "latest" => count(self.latest()?),
            // The pending block has no number to name it by.
            "pending" if self.shown() > 0 => Ok(u64::max(count(self.latest()?)?, count(json!(tag))?)),
            _ => count(json!(tag)),
        }
    }

    /// From then on, reads are served from the receipt's block or a later one.
    pub fn receipt(&self, transaction: B256) -> Result<Option<Mined>> {
        let mined: Option<Mined> = self.read("eth_getTransactionReceipt", json!([transaction]))?;
        if let Some(block) = mined.as_ref().map(|mined| mined.block_number).filter(|&at| at > U64::from(self.shown())) {
            self.note_block(block.to());
            // For the sake of the next command, which knows of no receipt.
            let head = || self.rpc.request_once::<U64>("eth_blockNumber", json!([]));
            let _ = look_again(|| Ok(head().ok().filter(|&head| head >= block)));
        }
        Ok(mined)
    }

    /// The time of the next block, or else of the latest.
    pub fn now(&self) -> Result<i64> {
        let time = self.next_time().map_or_else(|| self.block("latest").map(|block| block.timestamp.to()), Ok)?;
        Ok(time.min(MAX_TIME as u64) as i64)
    }

    /// The time that the next block would have, if the node tells. An idle local chain's latest block can be old.
    pub fn next_time(&self) -> Option<u64> {
        let pending = self.block("pending").ok()?.timestamp;
        Some(if self.shown() == 0 { pending } else { pending.max(self.block("latest").ok()?.timestamp) }.to())
    }
}

/// The time to go by where no chain tells it. It is midnight, so that output stays the same all day.
pub fn today() -> i64 {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs() as i64);
    (now - now % 86_400).max(1)
}

/// Gives a node that lags two seconds to show something.
pub fn look_again<T>(mut look: impl FnMut() -> Result<Option<T>>) -> Result<Option<T>> {
    for pause in PAUSES {
        if let Some(found) = look()? {
            return Ok(Some(found));
        }
        sleep(Duration::from_millis(pause));
    }
    look()
}
