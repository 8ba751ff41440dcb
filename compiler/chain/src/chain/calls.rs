//! Runs transactions on a node without sending them.

use alloy::primitives::{Address, Bytes, U64, U256, hex};
use alloy::sol;
use alloy::sol_types::{SolCall, SolError, SolValue};
use serde_json::{Value, json};

use super::{Block, Chain};
use crate::rpc::{Answer, Fault};
use crate::{Executed, NodeError, Result, Transaction};

sol! {
    /// As in `runtime-sol/tools/Probe.sol`.
    struct Query { address target; uint256 gasLimit; bytes data; }
    struct Reply { bool succeeded; bytes data; }
    error Replies(uint256 blockNumber, uint256 time, Reply[] replies);
}

/// Keeps a probe under the limit on creation code.
pub const QUERIES_PER_PROBE: usize = 200;

impl Query {
    pub fn new(target: Address, data: impl Into<Bytes>, gas: u64) -> Self {
        Self { target, gasLimit: U256::from(gas), data: data.into() }
    }

    /// What makes these calls when it is run. It always reverts, with what [`Query::replies`] reads.
    pub fn probe(queries: &[Query]) -> Result<Transaction> {
        let code = hex::decode(stipulac_runtime::PROBE).map_err(|_| NodeError::DamagedProbe)?;
        Ok(Transaction::create(Address::ZERO, [code, queries.abi_encode()].concat()))
    }

    pub fn replies(data: &[u8], count: usize) -> Option<Probed> {
        let answer = Replies::abi_decode(data).ok().filter(|answer| answer.replies.len() == count)?;
        let reply = |reply: Reply| if reply.succeeded { Ok(reply.data) } else { Err(reply.data) };
        Some(Probed { time: answer.time.saturating_to(), replies: answer.replies.into_iter().map(reply).collect() })
    }
}

/// The answers to queries, and the time that they are for. The block's number is left out, because on Arbitrum a
/// contract sees that of layer 1.
pub struct Probed {
    pub time: i64,
    pub replies: Vec<Executed<Bytes>>,
}

impl Chain {
    /// Runs a transaction on the latest block without sending it, at `time` if the node can pretend so.
    pub fn call_at(&self, transaction: &Transaction, time: Option<u64>) -> Result<Executed<Bytes>> {
        self.call_on(transaction, &self.latest()?, time)
    }

    fn call_on(&self, transaction: &Transaction, block: &Value, time: Option<u64>) -> Result<Executed<Bytes>> {
        let mut request = transaction.request();
        request["gas"] = json!(U64::from(self.gas_cap()?));
        let call = |params: Value| executed(self.rpc.request("eth_call", params));
        let Some(time) = time else { return Ok(call(json!([request, block]))?) };
        match call(json!([request, block, {}, { "time": U64::from(time) }])) {
            Ok(result) => Ok(result),
            Err(_) if self.is_idle() => Ok(call(json!([request, "pending"]))?),
            Err(_) => Ok(call(json!([request, block]))?),
        }
    }

    /// Whether the pending block is the latest one at a later time. Hardhat has no other way to pretend a time.
    fn is_idle(&self) -> bool {
        self.is_development_node() && self.block("pending").is_ok_and(|block| block.transactions.is_empty())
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

    /// `eth_estimateGas` on `latest`, `pending` or a block's number in hexadecimal.
    pub fn estimate(&self, request: &Value, block: &str) -> Answer<U64> {
        // Some nodes take no block here. After a receipt, unknown words may also be those of one that lags.
        let refuses_block = |fault| fault == Fault::Unsupported || (fault == Fault::Other && self.shown() == 0);
        let on = |block: Value| match self.rpc.request("eth_estimateGas", json!([request, block])) {
            Err(error) if error.fault().is_some_and(refuses_block) => {
                self.rpc.request::<U64>("eth_estimateGas", json!([request]))
            }
            answer => answer,
        };
        match block {
            "latest" => on(self.latest()?),
            // A node that lags has a pending block too, so that can only add to the estimate.
            "pending" if self.shown() > 0 => Ok(on(self.latest()?)?.max(on(json!(block)).unwrap_or_default())),
            _ => on(json!(block)),
        }
    }

    /// [`Chain::probe_on`] the latest block.
    pub fn probe(&self, queries: &[Query], time: Option<u64>) -> Result<Probed> {
        self.probe_on(queries, &self.block("latest")?, time)
    }

    /// Makes calls in order, 200 to a request; within a request, each sees the effects of those before.
    /// A request has [`Chain::gas_cap`] in all, so a query fails if those before it have used that up.
    pub fn probe_on(&self, queries: &[Query], block: &Block, time: Option<u64>) -> Result<Probed> {
        let time = time.filter(|&time| U64::from(time) > block.timestamp);
        let mut probed = Probed { time: 0, replies: Vec::new() };
        for queries in queries.chunks(QUERIES_PER_PROBE) {
            let data = self.call_on(&Query::probe(queries)?, &json!(block.number), time)?.err();
            let answer = data.and_then(|data| Query::replies(&data, queries.len())).ok_or(NodeError::NoBatchedReads)?;
            probed.time = answer.time;
            probed.replies.extend(answer.replies);
        }
        Ok(probed)
    }
}

/// Tells a transaction's failure from the node's.
pub(crate) fn executed<T>(answer: Answer<T>) -> Answer<Executed<T>> {
    match answer {
        Ok(result) => Ok(Ok(result)),
        Err(error) if error.fault() == Some(Fault::Halted) => Ok(Err(Bytes::new())),
        Err(error) => error.revert_data().map(Err).ok_or(error),
    }
}
