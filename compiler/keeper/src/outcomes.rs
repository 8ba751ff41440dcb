//! What became of the transactions in the journal.

use serde_json::json;
use stipulac_chain::Mined;
use stipulac_chain::chain::look_again;
use stipulac_chain::rpc::Fault;

use super::journal::{Attempt, Flight};
use super::survey::Head;
use super::{Keeper, Note, now};
use crate::Result;

/// A mined transaction is remembered for so many blocks. Ethereum's are final after at most 96.
const REORG_DEPTH: u64 = 128;
/// A longer run of unknown nonces before the journal's means that the chain has been reset.
const LONGEST_GAP: u64 = 16;

impl Keeper<'_> {
    /// Brings the journal in line with a block at which `nonce` is the account's next.
    pub(super) fn follow_up(&mut self, head: &Head, nonce: u64, log: &mut dyn FnMut(Note)) -> Result<()> {
        let landed = self.journal.flights().range(..nonce).filter(|(_, flight)| flight.mined_by_block.is_none());
        for (used, flight) in landed.map(|(&used, flight)| (used, flight.clone())).collect::<Vec<_>>() {
            log(match look_again(|| self.receipt(&flight))? {
                Some((attempt, mined)) => self.outcome(attempt, mined),
                None => Note::new(
                    flight.deal(),
                    format!("nonce {used} is used up, by no transaction of the keeper's that the node knows"),
                ),
            });
            self.last_mined_at = now();
            self.journal.flights_mut().insert(used, Flight { mined_by_block: Some(head.number), ..flight });
        }

        let mut expected = nonce;
        self.journal.flights_mut().retain(|&own, flight| {
            if own < nonce {
                return flight.mined_by_block.is_some_and(|block| head.number.saturating_sub(block) < REORG_DEPTH);
            }
            if own - expected > LONGEST_GAP {
                return false;
            }
            if flight.mined_by_block.take().is_some() {
                log(Note::new(flight.deal(), format!("a reorg undid the transaction with nonce {own}")));
            }
            expected = own.saturating_add(1);
            true
        });
        self.journal.save()
    }

    fn receipt(&self, flight: &Flight) -> stipulac_chain::Result<Option<(Attempt, Mined)>> {
        for &attempt in flight.attempts.iter().rev() {
            match self.chain.rpc.request_as_is::<Option<Mined>>("eth_getTransactionReceipt", json!([attempt.hash])) {
                Ok(Some(mined)) => {
                    self.chain.note_block(mined.block_number.to());
                    return Ok(Some((attempt, mined)));
                }
                // A node can be indexing for hours, and says so of every transaction that it does not find.
                Err(error) if !error.fault().is_some_and(Fault::passes) => return Err(error.into()),
                _ => {}
            }
        }
        Ok(None)
    }

    fn outcome(&mut self, attempt: Attempt, mined: Mined) -> Note {
        let place = format!("in block {} for {} gas, by {}", mined.block_number, mined.gas_used, attempt.hash);
        let Some(deal) = attempt.deal else { return Note::new(None, format!("used up a nonce {place}")) };
        // Every event writes a log, even one that fails. The chain writes logs too, for ether that moves (EIP-7708).
        if mined.succeeded() && mined.logs.iter().any(|log| log.address == deal) {
            self.rests.remove(&deal);
            return Note { deal: Some(deal), text: format!("ticked {place}"), mined: Some(mined) };
        }
        let what = if mined.succeeded() { "had no effect" } else { "reverted" };
        // Once is bad luck, such as a party's call in the same block.
        if self.rests.contains_key(&deal) {
            self.rest(deal, format!("its last tick {what}"));
        }
        self.rests.entry(deal).or_default();
        Note::new(deal, format!("the tick {what} {place}"))
    }
}
