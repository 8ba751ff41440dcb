//! What the chain says of the deals and of the keeper's account, all as of one block.

use std::collections::HashMap;

use alloy::primitives::{Address, Bytes, U64, U256};
use alloy::sol_types::SolCall;
use serde::Deserialize;
use serde_json::{Value, json};
use stipulac_chain::rpc::{Fault, RpcError};
use stipulac_chain::{Chain, QUERIES_PER_PROBE, Query, Transaction};
use stipulac_deal::binding::IAgreement;

use crate::{Error, Result};

/// What `nextDeadline()` gets.
const READ_GAS: u64 = 300_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Header {
    number: U64,
    timestamp: U64,
    gas_limit: U256,
}

pub struct Head {
    pub number: u64,
    pub time: u64,
    pub gas_limit: u64,
}

impl Head {
    pub fn read(chain: &Chain) -> stipulac_chain::Result<Self> {
        let Header { number, timestamp, gas_limit } =
            chain.rpc.request_existing("eth_getBlockByNumber", json!(["latest", false]))?;
        Ok(Self { number: number.to(), time: timestamp.to(), gas_limit: gas_limit.saturating_to() })
    }

    /// Nodes behind one address differ in what they call the latest block, so each read names it.
    pub fn tag(&self) -> Value {
        json!(U64::from(self.number))
    }
}

/// Each deal's next deadline, or why it gave none.
pub type Deadlines = HashMap<Address, std::result::Result<u64, &'static str>>;

pub fn deadlines(chain: &Chain, deals: &[Address], block: &Value) -> Result<Deadlines> {
    let data = Bytes::from(IAgreement::nextDeadlineCall {}.abi_encode());
    let call = |transaction: &Transaction, gas: u64| {
        let mut request = transaction.request();
        request["gas"] = json!(U64::from(gas));
        json!([request, block])
    };
    let (mut found, mut doubtful) = (Deadlines::new(), Vec::new());
    for deals in deals.chunks(QUERIES_PER_PROBE) {
        let queries: Vec<_> = deals.iter().map(|&deal| Query::new(deal, data.clone(), READ_GAS)).collect();
        let answer = match chain.rpc.request::<Bytes>("eth_call", call(&Query::probe(&queries)?, chain.gas_cap()?)) {
            Err(error @ RpcError::Unanswered(_)) => return Err(error.into()),
            answer => answer.err().and_then(|error| error.revert_data()),
        };
        let replies = answer.and_then(|data| Query::replies(&data, deals.len())).map(|probed| probed.replies);
        for (index, &deal) in deals.iter().enumerate() {
            match replies.as_ref().map(|replies| &replies[index]) {
                Some(Ok(reply)) => drop(found.insert(deal, deadline(reply))),
                _ => doubtful.push(deal),
            }
        }
    }

    // One deal can use up the gas of those that share its probe, so a failure counts only when it is asked alone.
    let alone = |&deal| ("eth_call", call(&Transaction::call(Address::ZERO, deal, data.clone()), 2 * READ_GAS));
    let answers = chain.rpc.batch::<Bytes>(&doubtful.iter().map(alone).collect::<Vec<_>>())?;
    for (deal, answer) in doubtful.into_iter().zip(answers) {
        let deadline = match answer {
            Ok(reply) => deadline(&reply),
            Err(error) if error.revert_data().is_some() || error.fault() == Some(Fault::Halted) => {
                Err("its nextDeadline() fails")
            }
            Err(error) => return Err(Error::from(error)),
        };
        found.insert(deal, deadline);
    }
    Ok(found)
}

fn deadline(reply: &[u8]) -> std::result::Result<u64, &'static str> {
    match reply.len() {
        0 => Err("there is no agreement at its address"),
        32 => Ok(U256::from_be_slice(reply).saturating_to()),
        _ => Err("its nextDeadline() answers something else than a time"),
    }
}
