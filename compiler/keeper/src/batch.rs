//! How many events one tick should fire, and with how much gas.

use alloy::primitives::{Address, Bytes, U64, U256};
use alloy::sol_types::SolCall;
use serde_json::{Value, json};
use stipulac_chain::MAX_GAS;
use stipulac_chain::rpc::{Answer, Rpc, RpcError};
use stipulac_deal::binding::IAgreement;

const MOST_EVENTS: u64 = 1024;
/// No event costs less, as each one writes a log.
const LEAST_EVENT_GAS: u64 = 1000;

#[derive(Clone, Copy)]
pub struct Batch {
    pub events: u64,
    pub gas: u64,
}

impl Batch {
    /// Doubles the batch while that fires more events and takes at most half of the execution gas that any chain allows.
    /// So under half of a batch is for events that fall due only while it waits to be mined, and twice the estimate
    /// leaves room for them. One event alone may take all of `cap`, the most that this chain allows.
    pub fn measure(rpc: &Rpc, from: Address, deal: Address, block: &Value, cap: u64) -> Answer<Self> {
        let half = MAX_GAS.min(cap) / 2;
        let estimate = |events: u64, limit: u64| {
            let call = json!({ "from": from, "to": deal, "data": tick(events), "gas": U64::from(limit) });
            rpc.request::<U64>("eth_estimateGas", json!([call, block])).map(|gas| gas.to::<u64>())
        };
        let (mut events, mut gas) = (1, estimate(1, cap)?);
        while events < MOST_EVENTS && gas <= half * 2 / 3 {
            match estimate(2 * events, half) {
                Ok(more) if more > gas + LEAST_EVENT_GAS && more <= half => (events, gas) = (2 * events, more),
                Err(error @ RpcError::Unanswered(_)) => return Err(error),
                _ => break,
            }
        }
        Ok(Self { events, gas: gas.saturating_mul(2).min(cap) })
    }
}

pub fn tick(events: u64) -> Bytes {
    IAgreement::tickCall { max: U256::from(events) }.abi_encode().into()
}
