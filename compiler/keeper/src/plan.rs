//! Which deals get a new tick in this round.

use alloy::primitives::{Address, Bytes, U256, keccak256};
use serde_json::json;
use stipulac_chain::rpc::{Fault, RpcError};
use stipulac_chain::{Draft, Fees, Transaction};

use super::batch::{self, Batch};
use super::{Keeper, Note, Round, View, now, survey};
use crate::Result;

/// In seconds.
const LONGEST_YIELD: u64 = 60;

#[derive(Clone, Copy)]
pub struct Tick {
    pub deal: Address,
    pub deadline: u64,
    pub batch: Batch,
}

impl Keeper<'_> {
    /// Ticks for the first `room` of the candidates that can be ticked and paid for, out of `funds`.
    pub(super) fn plan(
        &mut self,
        view: &View,
        (candidates, room): (&[Address], usize),
        (mut funds, fees): (U256, Fees),
        round: &mut Round,
    ) -> Result<Vec<Tick>> {
        let (mut ticks, mut unaffordable) = (Vec::new(), 0);
        for &deal in candidates {
            if ticks.len() + unaffordable == room {
                break;
            }
            match self.measure(view, deal)? {
                Ok(batch) => match funds.checked_sub(self.price(deal, batch, fees)?) {
                    Some(left) => {
                        funds = left;
                        ticks.push(Tick { deal, deadline: view.due[&deal], batch });
                    }
                    None => unaffordable += 1,
                },
                Err(reason) => {
                    round.problems.push(self.rest(deal, reason));
                    round.waiting -= 1;
                }
            }
        }
        // What the ticks in flight do not spend comes back.
        if unaffordable > 0 && ticks.is_empty() && round.waiting <= candidates.len() {
            round.problems.push(Note::new(None, format!("{} has too little ether for a tick", self.account())));
            round.waiting = 0;
        }
        self.still_needed(ticks)
    }

    /// The most that a tick can cost.
    fn price(&self, deal: Address, batch: Batch, fees: Fees) -> Result<U256> {
        let transaction = Transaction::call(self.account(), deal, batch::tick(batch.events));
        let layer_1_fee = self.chain.layer_1_fee(&Draft { transaction, gas: batch.gas, fees })?;
        Ok(layer_1_fee.saturating_add(U256::from(batch.gas) * U256::from(fees.max)))
    }

    /// The inner error holds up only this deal.
    fn measure(&self, view: &View, deal: Address) -> Result<std::result::Result<Batch, String>> {
        let code_hash = keccak256(self.chain.rpc.request::<Bytes>("eth_getCode", json!([deal, view.head.tag()]))?);
        if !view.deals.iter().any(|watched| (watched.address, watched.code_hash) == (deal, code_hash)) {
            return Ok(Err("the code at its address is not the deal's".into()));
        }
        let block = if view.due[&deal] > view.head.time { json!("pending") } else { view.head.tag() };
        match Batch::measure(
            &self.chain.rpc,
            self.account(),
            deal,
            &block,
            self.chain.gas_cap()?.min(view.head.gas_limit),
        ) {
            Err(error @ RpcError::Unanswered(_)) => Err(error.into()),
            measured => Ok(measured.map_err(|error| match error.fault() {
                Some(Fault::Reverted | Fault::Halted) => format!("a tick would fail: {error}"),
                _ => format!("the node would not try a tick: {error}"),
            })),
        }
    }

    /// A last look, which also sees what others have sent. Their transaction may never be mined, so the keeper yields
    /// to it only for a while.
    fn still_needed(&mut self, mut ticks: Vec<Tick>) -> Result<Vec<Tick>> {
        let deals: Vec<Address> = ticks.iter().map(|tick| tick.deal).collect();
        let look = |tag: &str| survey::deadlines(self.chain, &deals, &json!(tag));
        let deadlines = look("pending").or_else(|_| look("latest"))?;
        ticks.retain(|tick| {
            deadlines[&tick.deal] == Ok(tick.deadline)
                || now().abs_diff(*self.yielding.entry((tick.deal, tick.deadline)).or_insert_with(now)) > LONGEST_YIELD
        });
        Ok(ticks)
    }
}
