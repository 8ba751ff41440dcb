//! Reads a chain through a node.

use std::sync::OnceLock;

use alloy::primitives::{Address, B256, Bytes, LogData, U64, U256, hex};
use alloy::sol;
use alloy::sol_types::{SolCall, SolError, SolValue};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::networks;
use super::wallet::Mined;
use crate::rpc::{Answer, Fault, Rpc};
use crate::{Error, Executed, Result, Transaction};

sol! {
    /// As in `runtime-sol/tools/Probe.sol`.
    struct Query { address target; uint256 gasLimit; bytes data; }
    struct Reply { bool succeeded; bytes data; }
    error Replies(uint256 blockNumber, uint256 time, Reply[] replies);
}

/// Keeps a probe under the limit on creation code.
pub(crate) const QUERIES_PER_PROBE: usize = 200;
/// The blocks asked for at first in one request for logs. A node that allows fewer says so.
const LOG_RANGE: u64 = 100_000;

impl Query {
    pub fn new(target: Address, data: impl Into<Bytes>, gas: u64) -> Self {
        Self { target, gasLimit: U256::from(gas), data: data.into() }
    }

    /// What makes these calls when it is run. It always reverts, with what [`Query::replies`] reads.
    pub(crate) fn probe(queries: &[Query]) -> Result<Transaction> {
        let code = hex::decode(stipulac_runtime::PROBE).map_err(|_| Error::new("the probe's code is damaged"))?;
        Ok(Transaction::create(Address::ZERO, [code, queries.abi_encode()].concat()))
    }

    pub(crate) fn replies(data: &[u8], count: usize) -> Option<Probed> {
        let answer = Replies::abi_decode(data).ok().filter(|answer| answer.replies.len() == count)?;
        let reply = |reply: Reply| if reply.succeeded { Ok(reply.data) } else { Err(reply.data) };
        let replies = answer.replies.into_iter().map(reply).collect();
        Some(Probed { block: answer.blockNumber.saturating_to(), time: answer.time.saturating_to(), replies })
    }
}

/// The answers to queries, and the block and time that they are for.
pub struct Probed {
    pub block: u64,
    pub time: i64,
    pub replies: Vec<Executed<Bytes>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Block {
    pub number: Option<U64>,
    pub timestamp: U64,
    pub gas_limit: U256,
    pub base_fee_per_gas: Option<U256>,
}

#[derive(Clone, Debug, Deserialize)]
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

pub struct Chain {
    pub rpc: Rpc,
    pub id: u64,
    pub(super) gas_cap: OnceLock<u64>,
}

impl Chain {
    pub fn connect(url: &str) -> Result<Self> {
        let rpc = Rpc::new(url)?;
        Ok(Self { id: rpc.request::<U64>("eth_chainId", json!([]))?.to(), rpc, gas_cap: OnceLock::new() })
    }

    pub fn name(&self) -> String {
        networks::name(self.id)
    }

    pub fn require_id(&self, id: u64, whose: &str) -> Result<()> {
        match self.id == id {
            true => Ok(()),
            false => Err(Error::new(format!("the node is on {}, but {whose} {}", self.name(), networks::name(id)))),
        }
    }

    /// A chain that is not listed counts as a test one only if its node is a development tool.
    pub fn is_for_testing(&self) -> bool {
        networks::is_test(self.id).unwrap_or_else(|| self.is_development_node())
    }

    pub(crate) fn is_development_node(&self) -> bool {
        let client = self.rpc.request::<String>("web3_clientVersion", json!([])).unwrap_or_default().to_lowercase();
        client.starts_with("anvil") || client.starts_with("hardhat")
    }

    pub(super) fn read<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<T> {
        Ok(self.rpc.request(method, params)?)
    }

    pub fn block(&self, which: impl serde::Serialize) -> Result<Block> {
        let block: Option<Block> = self.read("eth_getBlockByNumber", json!([which, false]))?;
        block.ok_or_else(|| Error::new("the node does not have a block that it should; try again"))
    }

    pub fn code(&self, account: Address) -> Result<Bytes> {
        self.read("eth_getCode", json!([account, "latest"]))
    }

    /// Whether no key can send from this account. One that delegates its code (EIP-7702) still has its key.
    pub fn is_contract(&self, account: Address) -> Result<bool> {
        Ok(self.code(account)?.first().is_some_and(|&first| first != 0xef))
    }

    pub fn balance(&self, account: Address) -> Result<U256> {
        self.read("eth_getBalance", json!([account, "latest"]))
    }

    /// `tag` is `latest`, or `pending` to count what the node has yet to mine.
    pub fn nonce(&self, account: Address, tag: &str) -> Result<u64> {
        Ok(self.read::<U64>("eth_getTransactionCount", json!([account, tag]))?.to())
    }

    pub fn receipt(&self, transaction: B256) -> Result<Option<Mined>> {
        self.read("eth_getTransactionReceipt", json!([transaction]))
    }

    /// The time that the next block would have, if the node tells. An idle local chain's latest block can be old.
    pub fn next_time(&self) -> Option<u64> {
        self.block("pending").ok().map(|block| block.timestamp.to())
    }

    /// Runs a transaction on the latest block without sending it, at `time` if the node can pretend so.
    pub fn call_at(&self, transaction: &Transaction, time: Option<u64>) -> Result<Executed<Bytes>> {
        let mut request = transaction.request();
        request["gas"] = json!(U64::from(self.gas_cap()?));
        let pretended =
            time.map(|time| self.rpc.request("eth_call", json!([request, "latest", {}, { "time": U64::from(time) }])));
        match pretended.map(executed) {
            Some(Ok(result)) => Ok(result),
            _ => Ok(executed(self.rpc.request("eth_call", json!([request, "latest"])))?),
        }
    }

    /// Runs a transaction as of now without sending it.
    pub fn dry_run(&self, transaction: &Transaction) -> Result<Executed<Bytes>> {
        self.call_at(transaction, self.next_time())
    }

    /// `None` if the call reverts, or answers something else than it should.
    pub fn ask<C: SolCall>(&self, to: Address, call: &C) -> Result<Option<C::Return>> {
        let answer = self.call_at(&Transaction::call(Address::ZERO, to, call.abi_encode()), None)?;
        Ok(answer.ok().and_then(|data| C::abi_decode_returns(&data).ok()))
    }

    /// Makes calls in order, 200 to a request; within a request, each sees the effects of those before.
    /// A request has [`Chain::gas_cap`] in all, so a query fails if those before it have used that up.
    pub fn probe(&self, queries: &[Query], time: Option<u64>) -> Result<Probed> {
        let mut probed = Probed { block: 0, time: 0, replies: Vec::new() };
        for queries in queries.chunks(QUERIES_PER_PROBE) {
            let data = self.call_at(&Query::probe(queries)?, time)?.err();
            let answer = data.and_then(|data| Query::replies(&data, queries.len())).ok_or_else(|| {
                Error::new(
                    "the node could not run a batch of reads; it must follow Cancun's rules, and return revert data",
                )
            })?;
            (probed.block, probed.time) = (answer.block, answer.time);
            probed.replies.extend(answer.replies);
        }
        Ok(probed)
    }

    /// A contract's logs in a range of blocks. Providers limit a request in different ways and with different errors,
    /// so any refusal halves the range.
    pub fn logs(&self, address: Address, first: u64, last: u64, progress: &mut dyn FnMut(u64)) -> Result<Vec<Log>> {
        let (mut logs, mut from, mut range) = (Vec::<Log>::new(), first, LOG_RANGE);
        while from <= last {
            let to = last.min(from + range - 1);
            let filter = json!({ "address": address, "fromBlock": U64::from(from), "toBlock": U64::from(to) });
            match self.rpc.request::<Vec<Log>>("eth_getLogs", json!([filter])) {
                Ok(found) => {
                    logs.extend(found);
                    from = to + 1;
                    progress(to);
                }
                Err(_) if to > from => range = (to - from).div_ceil(2),
                Err(error) => return Err(error.into()),
            }
        }
        logs.sort_by_key(|log| (log.block_number, log.log_index));
        Ok(logs)
    }
}

/// Tells a transaction's failure from the node's.
pub(super) fn executed<T>(answer: Answer<T>) -> Answer<Executed<T>> {
    match answer {
        Ok(result) => Ok(Ok(result)),
        Err(error) if error.fault() == Some(Fault::Halted) => Ok(Err(Bytes::new())),
        Err(error) => error.revert_data().map(Err).ok_or(error),
    }
}
