//! The faults that change what a node answers.

use serde_json::{Value, json};

use super::{Faults, SEND, Shared, method, refusal};

const RECEIPT: &str = "eth_getTransactionReceipt";
const SYSTEM: &str = "0xfffffffffffffffffffffffffffffffffffffffe";

fn number(word: &Value) -> Option<u64> {
    u64::from_str_radix(word.as_str()?.strip_prefix("0x")?, 16).ok()
}

fn hex(number: u64) -> Value {
    json!(format!("{number:#x}"))
}

fn result(call: &Value, result: Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": call["id"], "result": result })
}

impl Shared {
    pub(super) fn canned(&self, call: &Value) -> Option<Value> {
        let mut state = self.state();
        let error = state.faults.errors.iter_mut().find(|error| error.method == method(call) && error.times > 0)?;
        error.times -= 1;
        let answer = refusal(call, error.code, error.message);
        state.counts.faults += 1;
        Some(answer)
    }

    pub(super) fn imitate(&self, mut call: Value, faults: &Faults) -> Option<Value> {
        if let (Some(block), "eth_call", Some(params)) =
            (faults.block_in_calls, method(&call).to_owned().as_str(), call["params"].as_array_mut())
        {
            params.resize(4, json!({}));
            params[3]["number"] = hex(block);
        }
        let mut answer = match self.lagging_head(&call, faults) {
            Some(head) => self.as_of(head, call.clone())?,
            None => self.forward(&call)?,
        };
        if let (RECEIPT, Some(block)) = (method(&call), number(&answer["result"]["blockNumber"])) {
            let mut state = self.state();
            if block > state.lag.0 {
                state.lag = (block, Default::default());
            }
            if faults.system_logs {
                let receipt = &mut answer["result"];
                let log = json!({
                    "address": SYSTEM, "topics": [], "data": "0x", "logIndex": "0x0",
                    "blockNumber": receipt["blockNumber"], "transactionHash": receipt["transactionHash"],
                });
                receipt["logs"].as_array_mut()?.insert(0, log);
            }
        }
        if let ("eth_getLogs", Some(logs)) = (method(&call), answer.get_mut("result").and_then(Value::as_array_mut)) {
            self.state().counts.logs_from.extend(number(&call["params"][0]["fromBlock"]));
            if let Some(lost) = &faults.lost_logs {
                logs.retain(|log| number(&log["blockNumber"]).is_some_and(|block| !lost.contains(&block)));
            }
        }
        Some(answer)
    }

    /// The latest block of the node that lags, if this call goes to it.
    fn lagging_head(&self, call: &Value, faults: &Faults) -> Option<u64> {
        let mut state = self.state();
        let head = state.lag.0.checked_sub(1).filter(|_| ![SEND, RECEIPT].contains(&method(call)))?;
        let reads = state.lag.1.entry(method(call).into()).or_default();
        *reads += 1;
        (*reads <= faults.lagging_reads).then_some(head)
    }

    /// Answers as a geth whose latest block is `head`. Like older ones, it cuts a range of logs short in silence.
    fn as_of(&self, head: u64, mut call: Value) -> Option<Value> {
        let name = method(&call).to_owned();
        let at = match name.as_str() {
            "eth_blockNumber" => return Some(result(&call, hex(head))),
            "eth_getLogs" => {
                let mut answer = self.forward(&call)?;
                let Some(logs) = answer.get_mut("result").and_then(Value::as_array_mut) else { return Some(answer) };
                let all = logs.len();
                logs.retain(|log| number(&log["blockNumber"]) <= Some(head));
                let unknown = logs.len() < all && call["params"][0].get("blockHash").is_some();
                return Some(if unknown { refusal(&call, -32000, "unknown block") } else { answer });
            }
            "eth_getBlockByNumber" => 0,
            "eth_call" | "eth_estimateGas" | "eth_getCode" | "eth_getBalance" | "eth_getTransactionCount" => 1,
            _ => return self.forward(&call),
        };
        let params = call["params"].as_array_mut()?;
        params.resize(params.len().max(at + 1), json!("latest"));
        match number(&params[at]) {
            Some(block) if block > head && at == 0 => return Some(result(&call, Value::Null)),
            Some(block) if block > head => return Some(refusal(&call, -32000, "header not found")),
            None if params[at] == "latest" || params[at] == "pending" => params[at] = hex(head),
            _ => {}
        }
        self.forward(&call)
    }
}
