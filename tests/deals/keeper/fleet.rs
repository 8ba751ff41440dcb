//! Many agreements on one anvil, their deal files, and keepers to watch them.

// The benchmark uses only a part.
#![allow(dead_code)]

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use stipulac_chain::keccak256;
use stipulac_chain::rpc::Rpc;
use stipulac_difftest::anvil::Anvil;
use tempfile::TempDir;

use crate::proxy::{Faults, Proxy};

/// anvil's first account holds every role, and its second is the keeper's.
pub const PARTY: &str = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
const PARTY_KEY: &str = "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";
pub const KEEPER: &str = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
pub const KEEPER_KEY: &str = "0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d";
pub const GWEI: u64 = 1_000_000_000;
const PATIENCE: Duration = Duration::from_secs(120);

/// A deal file as `deploy` writes it, and the data of the transaction that created its contract.
static MODEL: LazyLock<(Value, Value)> = LazyLock::new(|| {
    let (node, folder) = (Anvil::start(&[]).unwrap(), tempfile::tempdir().unwrap());
    let terms = ["Funder", "First", "Second"].map(|role| format!("{role} = \"{PARTY}\"\n")).concat();
    fs::write(folder.path().join("terms.toml"), format!("[parties]\n{terms}")).unwrap();
    let mut deploy = stipulac(folder.path(), node.url(), PARTY_KEY);
    deploy.args(["deploy", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/anvil/contracts/Drip.stipula")]);
    let done = deploy.args(["--terms", "terms.toml", "--out", "deal.json", "--yes"]).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    let deal: Value = serde_json::from_slice(&fs::read(folder.path().join("deal.json")).unwrap()).unwrap();
    let hash = json!([deal["deployed"]["transaction"]]);
    let creation: Value = Rpc::new(node.url()).unwrap().request("eth_getTransactionByHash", hash).unwrap();
    (deal, creation["input"].clone())
});

fn stipulac(folder: &Path, url: &str, key: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stipulac"));
    command.current_dir(folder).env("ETH_RPC_URL", url).env("ETH_PRIVATE_KEY", key).stdin(Stdio::null());
    command
}

pub fn hex(number: u64) -> String {
    format!("{number:#x}")
}

pub fn number(hex: &Value) -> u64 {
    u64::from_str_radix(&hex.as_str().unwrap()[2..], 16).unwrap()
}

pub fn until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "waited in vain until {what}");
        sleep(Duration::from_millis(50));
    }
}

/// Blocks come only from `mine`, until `mine_every_second`.
pub struct Fleet {
    _node: Anvil,
    rpc: Rpc,
    /// The keepers' way to the node.
    pub proxy: Proxy,
    folder: TempDir,
    pub deals: Vec<Value>,
}

impl Fleet {
    /// A deal in `deals/` for each entry, with that many events. They fall due at `pass_a_day`.
    pub fn new(events: &[usize]) -> Self {
        let args = ["--no-mining", "--order", "fifo", "--enable-tx-gas-limit", "--gas-limit", "60000000"];
        let node = Anvil::start(&args).unwrap();
        let (rpc, proxy) = (Rpc::new(node.url()).unwrap(), Proxy::start(node.url(), 7, Faults::default()));
        let mut fleet = Self { _node: node, rpc, proxy, folder: tempfile::tempdir().unwrap(), deals: Vec::new() };
        fs::create_dir(fleet.path("deals")).unwrap();
        events.chunks(25).for_each(|events| fleet.add(events));
        fleet
    }

    pub fn add(&mut self, events: &[usize]) {
        let creation = json!([{ "from": PARTY, "data": MODEL.1, "gas": hex(3_000_000) }]);
        let hashes: Vec<_> = events.iter().map(|_| self.ask("eth_sendTransaction", creation.clone())).collect();
        self.mine_all();
        for (hash, &events) in hashes.iter().zip(events) {
            let address = self.ask("eth_getTransactionReceipt", json!([hash]))["contractAddress"].clone();
            self.send(&address, "fund()", 1_000_000_000 * GWEI);
            (0..events).for_each(|_| self.send(&address, "schedule()", 0));
            self.write(&format!("deals/{}.json", self.deals.len()), |deal| deal["address"] = address.clone());
            self.deals.push(address);
        }
        self.mine_all();
    }

    pub fn write(&self, name: &str, change: impl FnOnce(&mut Value)) {
        let mut deal = MODEL.0.clone();
        change(&mut deal);
        fs::write(self.path(name), deal.to_string()).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn ask(&self, method: &str, params: Value) -> Value {
        self.rpc.request_once(method, params).unwrap()
    }

    /// A call of the party's.
    pub fn send(&self, to: &Value, signature: &str, wei: u64) {
        let data = &keccak256(signature).to_string()[..10];
        let call = json!({ "from": PARTY, "to": to, "data": data, "value": hex(wei), "gas": hex(400_000) });
        self.ask("eth_sendTransaction", json!([call]));
    }

    pub fn mine(&self) {
        self.ask("evm_mine", json!([]));
    }

    fn mine_all(&self) {
        while self.pooled() > 0 {
            self.mine();
        }
    }

    pub fn mine_every_second(&self) {
        self.ask("evm_setIntervalMining", json!([1]));
    }

    pub fn pass_a_day(&self) {
        self.ask("evm_increaseTime", json!([90_000]));
        self.mine();
    }

    /// The transactions that the node could mine now.
    pub fn pooled(&self) -> u64 {
        number(&self.ask("txpool_status", json!([]))["pending"])
    }

    /// How many events have fired, each with its two payouts.
    pub fn fired(&self) -> usize {
        let filter = json!({ "fromBlock": "0x0", "topics": [keccak256("EtherPaid(address,uint256,uint256)")] });
        self.ask("eth_getLogs", json!([filter])).as_array().unwrap().len() / 2
    }

    /// How many transactions the keeper has paid for.
    pub fn paid(&self) -> u64 {
        number(&self.ask("eth_getTransactionCount", json!([KEEPER, "latest"])))
    }

    /// Their receipts.
    pub fn receipts(&self) -> Vec<Value> {
        let blocks = 0..=number(&self.ask("eth_blockNumber", json!([])));
        let receipts = blocks.map(|block| self.ask("eth_getBlockReceipts", json!([hex(block)])));
        receipts.flat_map(|all| all.as_array().unwrap().clone()).filter(|receipt| receipt["from"] == KEEPER).collect()
    }

    pub fn keeper(&self, args: &str) -> Running {
        let log = tempfile::NamedTempFile::new().unwrap();
        let sink = || File::options().append(true).open(log.path()).unwrap();
        let mut command = stipulac(self.folder.path(), self.proxy.url(), KEEPER_KEY);
        let child = command.arg("keeper").args(args.split_whitespace()).stdout(sink()).stderr(sink()).spawn().unwrap();
        Running { child, log }
    }

    pub fn watch(&self, more: &str) -> Running {
        self.keeper(&format!("deals --yes --interval 0.1 {more}"))
    }

    /// Returns once a keeper has gone through at least one whole round that began after now.
    pub fn await_round(&self) {
        let looks = || self.proxy.counts().of("eth_getBlockByNumber");
        // A round asks for three blocks at most.
        let goal = looks() + 6;
        until("the keeper has looked again", || looks() >= goal);
    }
}

/// A keeper, which is killed when this is dropped.
pub struct Running {
    child: Child,
    log: tempfile::NamedTempFile,
}

impl Running {
    /// Both of its outputs.
    pub fn log(&self) -> String {
        fs::read_to_string(self.log.path()).unwrap()
    }

    pub fn await_lines(&self, count: usize, text: &str) {
        until(&format!("the keeper says `{text}` {count} times"), || self.log().matches(text).count() >= count);
    }

    /// Waits for the end, and returns the log.
    pub fn ends_with(mut self, code: i32) -> String {
        until("the keeper ends", || self.child.try_wait().unwrap().is_some());
        assert_eq!(self.child.wait().unwrap().code(), Some(code));
        self.log()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("The keeper's log:\n{}", self.log());
        }
    }
}
