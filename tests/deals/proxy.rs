//! A JSON-RPC proxy on loopback that gives anvil the faults of a public node.

// Each suite that includes this file uses only some of the faults.
#![allow(dead_code)]

#[path = "proxy/traits.rs"]
mod traits;

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::ops::RangeInclusive;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

pub const SEND: &str = "eth_sendRawTransaction";

/// A proxy that nobody drops stops by itself after this long.
const LIFETIME: Duration = Duration::from_secs(900);
const PATIENCE: Duration = Duration::from_secs(60);
const LARGEST_BODY: u64 = 64 << 20;
/// So that no run of bad luck outlasts a client's retries.
const MOST_FAULTS_IN_A_ROW: u32 = 3;

/// The default has none.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    /// The share of HTTP requests that is refused, with status 429 or with code -32005.
    pub rate_limit: f64,
    /// The share of HTTP requests whose connection is closed, before or after they are forwarded.
    pub drop: f64,
    /// The most blocks that `eth_getLogs` may span. More is refused with -32602 and -32005 in turn.
    pub log_range: Option<u64>,
    pub batch_size: Option<usize>,
    /// So many of the next transactions reach the node, but their replies are lost.
    pub lose_replies: usize,
    /// So many of the next transactions are acknowledged, but never reach the node.
    pub swallow: usize,
    /// So many of the next transactions are refused, as over a limit of the node's own.
    pub refuse: usize,
    /// Every connection is closed unanswered.
    pub down: bool,
    /// Reads of the latest or pending state are answered as of this block, as by a node that has fallen behind.
    pub stale_at: Option<u64>,
    /// Every HTTP request waits this long before it is looked at.
    pub latency: Duration,
    /// What `block.number` is in a call, as on Arbitrum, where it counts the blocks of layer 1.
    pub block_in_calls: Option<u64>,
    /// After a receipt, so many reads of each method reach a node that does not have its block, as behind a load balancer.
    pub lagging_reads: usize,
    /// The next calls of these methods get these errors, each so many times.
    pub errors: Vec<Canned>,
    /// `eth_getLogs` leaves out the logs of these blocks, without a word.
    pub lost_logs: Option<RangeInclusive<u64>>,
    /// Each receipt starts with a log from the system address, as when ether moves under EIP-7708.
    pub system_logs: bool,
}

#[derive(Clone, Debug)]
pub struct Canned {
    pub method: &'static str,
    pub code: i64,
    pub message: &'static str,
    pub times: usize,
}

impl Faults {
    /// A bad day at a free endpoint.
    pub fn public() -> Self {
        Self {
            rate_limit: 0.1,
            drop: 0.05,
            log_range: Some(5),
            batch_size: Some(10),
            lose_replies: 1,
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hold {
    /// The node never sees the request.
    BeforeNode,
    /// The node acts on the request, and the client waits for the reply.
    AfterNode,
}

#[derive(Clone, Debug, Default)]
pub struct Counts {
    pub http_requests: usize,
    /// JSON-RPC calls by method, refused or not. Each member of a batch is one.
    pub methods: BTreeMap<String, usize>,
    /// How often a request was refused, cut off or swallowed.
    pub faults: usize,
    /// The first block of each range of logs that was served.
    pub logs_from: Vec<u64>,
}

impl Counts {
    pub fn calls(&self) -> usize {
        self.methods.values().sum()
    }

    pub fn of(&self, method: &str) -> usize {
        self.methods.get(method).copied().unwrap_or(0)
    }
}

pub struct Proxy {
    shared: Arc<Shared>,
    url: String,
}

struct Shared {
    node: String,
    agent: ureq::Agent,
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    faults: Faults,
    counts: Counts,
    random: fastrand::Rng,
    faults_in_a_row: u32,
    long_ranges: usize,
    /// The block of the newest receipt, and how many reads of each method have lagged since.
    lag: (u64, BTreeMap<String, usize>),
    trap: Option<(String, Hold)>,
    holding: bool,
    stopped: bool,
}

enum Reply {
    Json(Value),
    TooManyRequests,
    HangUp,
}

impl Proxy {
    pub fn start(node_url: &str, seed: u64, faults: Faults) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let state = State {
            faults,
            counts: Counts::default(),
            random: fastrand::Rng::with_seed(seed),
            faults_in_a_row: 0,
            long_ranges: 0,
            lag: Default::default(),
            trap: None,
            holding: false,
            stopped: false,
        };
        let agent = ureq::Agent::config_builder().proxy(None).timeout_global(Some(PATIENCE)).build().into();
        let shared = Arc::new(Shared { node: node_url.into(), agent, state: state.into(), changed: Condvar::new() });
        let (server, started) = (shared.clone(), Instant::now());
        thread::spawn(move || {
            while !server.state().stopped && started.elapsed() < LIFETIME {
                match listener.accept() {
                    Ok((stream, _)) => {
                        let server = server.clone();
                        // A client that has been killed is no fault of the proxy's.
                        thread::spawn(move || server.serve(stream).ok());
                    }
                    Err(_) => thread::sleep(Duration::from_millis(2)),
                }
            }
        });
        Self { shared, url }
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    pub fn set(&self, change: impl FnOnce(&mut Faults)) {
        change(&mut self.shared.state().faults);
    }

    pub fn counts(&self) -> Counts {
        self.shared.state().counts.clone()
    }

    /// Also starts counting afresh.
    pub fn take_counts(&self) -> Counts {
        std::mem::take(&mut self.shared.state().counts)
    }

    /// Leaves the next request for `method` hanging until `release`.
    pub fn hold(&self, method: &str, hold: Hold) {
        self.shared.state().trap = Some((method.into(), hold));
    }

    /// Returns once a request hangs, which is the moment to kill its client.
    pub fn await_held(&self) {
        let waited = self.shared.changed.wait_timeout_while(self.shared.state(), PATIENCE, |state| !state.holding);
        let timed_out = waited.unwrap().1.timed_out();
        assert!(!timed_out, "the request to be held never came");
    }

    /// Closes the held connection, unanswered.
    pub fn release(&self) {
        self.shared.state().holding = false;
        self.shared.changed.notify_all();
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.shared.state().stopped = true;
        self.release();
    }
}

impl State {
    /// Uses up one of a number of faults.
    fn spend(&mut self, left: impl FnOnce(&mut Faults) -> &mut usize) -> bool {
        let left = left(&mut self.faults);
        let any = *left > 0;
        *left -= usize::from(any);
        self.counts.faults += usize::from(any);
        any
    }

    fn chance(&mut self, share: f64) -> bool {
        let strikes = self.random.f64() < share && self.faults_in_a_row < MOST_FAULTS_IN_A_ROW;
        self.faults_in_a_row += u32::from(strikes);
        self.counts.faults += usize::from(strikes);
        strikes
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    fn serve(&self, mut stream: TcpStream) -> io::Result<()> {
        stream.set_nonblocking(false)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let request = read_request(&stream)?;
        let latency = self.state().faults.latency;
        thread::sleep(latency);
        let (status, body) = match self.reply(&request) {
            Reply::Json(body) => ("200 OK", body.to_string()),
            Reply::TooManyRequests => ("429 Too Many Requests", "slow down".into()),
            Reply::HangUp => return Ok(()),
        };
        let headers = format!("content-type: application/json\r\ncontent-length: {}\r\nconnection: close", body.len());
        stream.write_all(format!("HTTP/1.1 {status}\r\n{headers}\r\n\r\n{body}").as_bytes())
    }

    fn reply(&self, request: &Value) -> Reply {
        let calls = request.as_array().map_or(std::slice::from_ref(request), Vec::as_slice);
        let shaped = |mut answers: Vec<Value>| if request.is_array() { answers.into() } else { answers.remove(0) };
        let has = |name: &str| calls.iter().any(|call| method(call) == name);

        let mut state = self.state();
        state.counts.http_requests += 1;
        for call in calls {
            *state.counts.methods.entry(method(call).into()).or_default() += 1;
        }
        let faults = state.faults.clone();
        if faults.down {
            state.counts.faults += 1;
            return Reply::HangUp;
        }
        if faults.batch_size.is_some_and(|most| calls.len() > most) {
            state.counts.faults += 1;
            return Reply::Json(refusal(&Value::Null, -32600, "batch too large"));
        }
        let hold = state.trap.take_if(|(name, _)| has(name)).map(|(_, hold)| hold);
        if hold.is_none() && state.chance(faults.rate_limit) {
            let refused = calls.iter().map(|call| refusal(call, -32005, "limit exceeded")).collect();
            return if state.random.bool() { Reply::TooManyRequests } else { Reply::Json(shaped(refused)) };
        }
        let dropped = hold.is_none() && state.chance(faults.drop);
        if dropped && state.random.bool() {
            return Reply::HangUp;
        }
        let lost = dropped || (has(SEND) && state.spend(|faults| &mut faults.lose_replies));
        if !lost {
            state.faults_in_a_row = 0;
        }
        drop(state);

        let forwarded = hold != Some(Hold::BeforeNode);
        let answers = forwarded.then(|| calls.iter().map(|call| self.answer(call, &faults)).collect()).flatten();
        if hold.is_some() {
            let mut state = self.state();
            state.holding = true;
            self.changed.notify_all();
            drop(self.changed.wait_timeout_while(state, PATIENCE, |state| state.holding));
        }
        answers.filter(|_| !lost && hold.is_none()).map_or(Reply::HangUp, |answers| Reply::Json(shaped(answers)))
    }

    /// None if the node is gone.
    fn answer(&self, call: &Value, faults: &Faults) -> Option<Value> {
        let result = |result: Value| Some(json!({ "jsonrpc": "2.0", "id": call["id"], "result": result }));
        if let Some(error) = self.canned(call) {
            return Some(error);
        }
        if method(call) == SEND && self.state().spend(|faults| &mut faults.swallow) {
            let raw = ethers::utils::hex::decode(call["params"][0].as_str()?).ok()?;
            return result(json!(ethers::types::H256(ethers::utils::keccak256(raw))));
        }
        if method(call) == SEND && self.state().spend(|faults| &mut faults.refuse) {
            return Some(refusal(call, -32000, "tx fee exceeds the configured cap"));
        }
        if let ("eth_getLogs", Some(most)) = (method(call), faults.log_range)
            && self.span(&call["params"][0])? > most
        {
            let mut state = self.state();
            state.counts.faults += 1;
            state.long_ranges += 1;
            return Some(match state.long_ranges % 2 {
                1 => refusal(call, -32602, &format!("eth_getLogs is limited to a {most} block range")),
                _ => refusal(call, -32005, "query returned more than 10000 results"),
            });
        }
        let mut call = call.clone();
        if let Some(block) = faults.stale_at.map(|block| json!(format!("{block:#x}"))) {
            if method(&call) == "eth_blockNumber" {
                return result(block);
            }
            let params = call["params"].as_array_mut().into_iter().flatten();
            params.filter(|param| *param == "latest" || *param == "pending").for_each(|tag| *tag = block.clone());
        }
        self.imitate(call, faults)
    }

    /// How many blocks a filter covers.
    fn span(&self, filter: &Value) -> Option<u64> {
        let number = |tag: &Value| u64::from_str_radix(tag.as_str()?.strip_prefix("0x")?, 16).ok();
        let head = self.forward(&json!({ "jsonrpc": "2.0", "id": 0, "method": "eth_blockNumber", "params": [] }))?;
        let head = number(&head["result"])?;
        let block = |tag: &Value| if tag == "earliest" { 0 } else { number(tag).unwrap_or(head) };
        Some((block(&filter["toBlock"]) + 1).saturating_sub(block(&filter["fromBlock"])))
    }

    fn forward(&self, call: &Value) -> Option<Value> {
        let request = self.agent.post(&self.node).header("content-type", "application/json");
        let mut response = request.send(call.to_string()).ok()?;
        serde_json::from_slice(&response.body_mut().with_config().limit(LARGEST_BODY).read_to_vec().ok()?).ok()
    }
}

fn read_request(stream: &TcpStream) -> io::Result<Value> {
    let mut reader = BufReader::new(stream.take(LARGEST_BODY));
    let mut length = 0;
    for line in reader.by_ref().lines() {
        match line?.to_lowercase().split_once(':') {
            Some(("content-length", value)) => length = value.trim().parse().map_err(io::Error::other)?,
            None if length > 0 => break,
            _ => {}
        }
    }
    Ok(serde_json::from_reader(reader.take(length))?)
}

fn method(call: &Value) -> &str {
    call["method"].as_str().unwrap_or_default()
}

fn refusal(call: &Value, code: i64, message: &str) -> Value {
    json!({ "jsonrpc": "2.0", "id": call["id"], "error": { "code": code, "message": message } })
}
