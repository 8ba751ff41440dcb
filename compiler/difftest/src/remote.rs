//! anvil, over JSON-RPC. It is left as it was found.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use alloy::primitives::{Address, B256, Bytes, Log, U64, U256};
use serde::Deserialize;
use serde_json::{Value, json};
use stipulac_chain::rpc::{Fault, Rpc, RpcError};
use stipulac_chain::{Executed, MAX_GAS, Transaction};

use super::Hardfork;
use super::node::{Node, Receipt};
use crate::Error;
use crate::error::Result;

const MINING_TIME: Duration = Duration::from_secs(60);

pub struct Remote {
    rpc: Rpc,
    /// The name that anvil gives its rules.
    rules: String,
    /// Whether anvil makes a block for each transaction without being asked.
    automines: bool,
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
        let info = rpc.request_once::<Value>("anvil_nodeInfo", json!([])).map_err(|error| match error {
            RpcError::Refused { .. } => Error::NotAnvil,
            unanswered => unanswered.into(),
        })?;
        let rules = info["hardFork"].as_str().unwrap_or("an unknown hardfork").to_owned();
        let automines = rpc.request("anvil_getAutomine", json!([]))?;
        Ok(Self { rpc, rules, automines, snapshot: None, time: 0, impersonated: HashSet::new(), fees: HashMap::new() })
    }

    /// Fails if anvil was started with other rules.
    pub fn require(&self, hardfork: Hardfork) -> Result<()> {
        if self.rules.parse() == Ok(hardfork) {
            return Ok(());
        }
        Err(Error::OtherRules { rules: self.rules.clone(), wanted: hardfork })
    }

    fn tell(&self, method: &str, params: Value) -> Result<Value> {
        Ok(self.rpc.request_once(method, params)?)
    }

    fn restore(&mut self) -> Result<()> {
        self.fees.clear();
        let Some(snapshot) = self.snapshot.take() else { return Ok(()) };
        // anvil gives a receipt before it clears the nonce from its pool. After a revert, that would drop a new
        // transaction with the same nonce.
        let cleared = poll(|| Ok((self.tell("txpool_status", json!([]))?["pending"] == "0x0").then_some(())));
        self.tell("evm_revert", json!([snapshot]))?;
        cleared
    }

    fn receipt(&self, hash: B256) -> Result<Mined> {
        if !self.automines {
            self.tell("evm_mine", json!([self.time]))?;
        }
        poll(|| Ok(self.rpc.request("eth_getTransactionReceipt", json!([hash]))?))
    }
}

fn poll<T>(mut ask: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let started = Instant::now();
    while started.elapsed() < MINING_TIME {
        if let Some(answer) = ask()? {
            return Ok(answer);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    Err(Error::NotMined)
}

fn request(transaction: &Transaction) -> Value {
    let mut request = transaction.request();
    request["gas"] = json!(U64::from(MAX_GAS));
    request
}

impl Node for Remote {
    fn hardfork(&self) -> Hardfork {
        // Earlier rules have the same floor as Osaka.
        self.rules.parse().unwrap_or_default()
    }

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
            Err(error) if error.fault() == Some(Fault::Halted) => Ok(Err(Bytes::new())),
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
