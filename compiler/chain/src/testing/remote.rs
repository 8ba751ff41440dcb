//! anvil, over JSON-RPC. It is left as it was found.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use alloy::primitives::{Address, B256, Bytes, Log, U64, U256};
use serde::Deserialize;
use serde_json::{Value, json};

use super::node::{Node, Receipt};
use crate::rpc::{Rpc, RpcError};
use crate::{Error, Executed, MAX_GAS, Result, Transaction};

/// How long to wait for a block before asking for one, in case the node does not mine by itself.
const MINING_TIME: Duration = Duration::from_millis(200);
const RECEIPT_TIME: Duration = Duration::from_secs(60);

pub struct Remote {
    rpc: Rpc,
    snapshot: Option<Value>,
    time: i64,
    impersonated: HashSet<Address>,
    fees: HashMap<Address, U256>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Mined {
    status: U64,
    gas_used: U64,
    effective_gas_price: U256,
    contract_address: Option<Address>,
    logs: Vec<Log>,
}

impl Remote {
    pub fn new(url: &str) -> Result<Self> {
        let rpc = Rpc::new(url)?;
        if let Err(error) = rpc.request_once::<Value>("anvil_nodeInfo", json!([])) {
            return Err(match error {
                RpcError::Refused { .. } => Error::new("that node is not anvil, which a test needs to move the clock"),
                unanswered => unanswered.into(),
            });
        }
        Ok(Self { rpc, snapshot: None, time: 0, impersonated: HashSet::new(), fees: HashMap::new() })
    }

    fn tell(&self, method: &str, params: Value) -> Result<Value> {
        Ok(self.rpc.request_once(method, params)?)
    }

    fn restore(&mut self) -> Result<()> {
        self.fees.clear();
        self.snapshot.take().map_or(Ok(()), |snapshot| self.tell("evm_revert", json!([snapshot])).map(drop))
    }

    fn receipt(&self, hash: B256) -> Result<Mined> {
        let (sent, mut asked_to_mine) = (Instant::now(), false);
        while sent.elapsed() < RECEIPT_TIME {
            if let Some(mined) = self.rpc.request("eth_getTransactionReceipt", json!([hash]))? {
                return Ok(mined);
            }
            if sent.elapsed() > MINING_TIME && !std::mem::replace(&mut asked_to_mine, true) {
                self.tell("evm_mine", json!([self.time]))?;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        Err(Error::new("anvil did not mine a transaction"))
    }
}

fn request(transaction: &Transaction) -> Value {
    let mut request = transaction.request();
    request["gas"] = json!(U64::from(MAX_GAS));
    request
}

impl Node for Remote {
    fn reset(&mut self, time: i64) -> Result<()> {
        self.restore()?;
        self.snapshot = Some(self.tell("evm_snapshot", json!([]))?);
        // Unlike the time of the next block, this may go back.
        self.tell("evm_setTime", json!([1]))?;
        self.set_time(time)
    }

    fn chain_id(&mut self) -> Result<u64> {
        Ok(self.rpc.request::<U64>("eth_chainId", json!([]))?.to())
    }

    fn set_time(&mut self, time: i64) -> Result<()> {
        self.time = time;
        self.tell("evm_mine", json!([time])).map(drop)
    }

    fn send(&mut self, transaction: &Transaction) -> Result<Executed<Receipt>> {
        // A receipt does not say why a transaction reverted.
        if let Err(data) = self.call(transaction)? {
            return Ok(Err(data));
        }
        if self.impersonated.insert(transaction.from) {
            self.tell("anvil_impersonateAccount", json!([transaction.from]))?;
        }
        self.tell("evm_setNextBlockTimestamp", json!([self.time]))?;
        let mined = self.receipt(self.rpc.request_once("eth_sendTransaction", json!([request(transaction)]))?)?;
        *self.fees.entry(transaction.from).or_default() += mined.effective_gas_price * U256::from(mined.gas_used);
        let receipt = Receipt { logs: mined.logs, gas: mined.gas_used.to(), created: mined.contract_address };
        Ok(if mined.status.is_zero() { Err(Bytes::new()) } else { Ok(receipt) })
    }

    fn call(&mut self, transaction: &Transaction) -> Result<Executed<Bytes>> {
        match self.rpc.request("eth_call", json!([request(transaction), "latest"])) {
            Ok(answer) => Ok(Ok(answer)),
            Err(error) if error.mentions(&["outofgas", "out of gas"]) => Ok(Err(Bytes::new())),
            Err(error) => error.revert_data().map(Err).ok_or_else(|| error.into()),
        }
    }

    fn balance(&mut self, account: Address) -> Result<U256> {
        let balance: U256 = self.rpc.request("eth_getBalance", json!([account, "latest"]))?;
        Ok(balance + self.fees.get(&account).copied().unwrap_or_default())
    }

    fn set_balance(&mut self, account: Address, balance: U256) -> Result<()> {
        self.fees.remove(&account);
        self.tell("anvil_setBalance", json!([account, balance])).map(drop)
    }

    fn set_code(&mut self, account: Address, code: Bytes) -> Result<()> {
        self.tell("anvil_setCode", json!([account, code])).map(drop)
    }
}

impl Drop for Remote {
    fn drop(&mut self) {
        // These fail only if the node has gone.
        let _ = self.restore();
        for account in &self.impersonated {
            let _ = self.tell("anvil_stopImpersonatingAccount", json!([account]));
        }
    }
}
