//! Signs transactions and sees them into a block.
//!
//! A transaction is signed once, and only ever sent again as the same bytes or replaced at the same nonce. So whatever
//! the network loses or repeats, it takes effect at most once, and leaves no gap in the account's nonces.

use std::thread::sleep;
use std::time::{Duration, Instant};

use alloy::consensus::transaction::SignerRecoverable;
use alloy::consensus::{SignableTransaction, Transaction as _, TxEip1559, TxEnvelope, TxLegacy};
use alloy::eips::eip2718::Encodable2718;
use alloy::primitives::{Bytes, TxKind, keccak256};
use serde_json::json;
use stipulac_deal::{Attempt, Outgoing};

use super::chain::{Chain, Mined};
use super::drafting::{Bid, Draft};
use super::keys::Key;
use crate::rpc::{Answer, Fault, RpcError};
use crate::{KeyError, Refusal, Result, Transaction};

const FIRST_POLL: Duration = Duration::from_millis(25);
const LONGEST_POLL: Duration = Duration::from_secs(2);
/// Nodes behind one address can disagree for a moment, so a used nonce without a receipt is looked at again.
const LOOKS_FOR_RECEIPT: usize = 5;

#[derive(Clone, Debug)]
pub enum Fate {
    Pending,
    Mined(Mined),
    /// Another transaction took its nonce, so it can never be mined.
    Superseded,
}

#[derive(Clone, Copy, Debug)]
pub struct Patience {
    /// When to offer a higher fee.
    pub replace_after: Duration,
    pub give_up_after: Duration,
}

impl Chain {
    /// Hands the node a signed transaction, which it may have already. Returns whether it pays too little.
    pub fn offer(&self, signed: &Bytes) -> Answer<bool> {
        match self.rpc.request::<serde_json::Value>("eth_sendRawTransaction", json!([signed])) {
            Ok(_) => Ok(false),
            Err(error) if matches!(error.fault(), Some(Fault::AlreadyKnown | Fault::NonceUsed)) => Ok(false),
            Err(error) if error.fault() == Some(Fault::Underpriced) => Ok(true),
            Err(error) => Err(error),
        }
    }

    /// Sends the latest attempt, which is harmless however often it is done. Returns whether it pays too little.
    /// An error means that the node will not take it for another reason.
    pub fn broadcast(&self, outgoing: &Outgoing) -> Result<bool> {
        match outgoing.attempts.last().map_or(Ok(false), |attempt| self.offer(&attempt.signed)) {
            Err(RpcError::Unanswered(_)) => Ok(false),
            Err(error) if error.fault() == Some(Fault::OverGasCap) => Err(Refusal::OverGasCap {
                chain: self.id,
                gas: latest(outgoing)?.gas_limit(),
                answer: error.to_string(),
            }
            .into()),
            answer => Ok(answer?),
        }
    }

    pub fn fate(&self, outgoing: &Outgoing) -> Result<Fate> {
        if self.nonce(outgoing.from, "latest")? <= outgoing.nonce {
            return Ok(Fate::Pending);
        }
        for look in 1..=LOOKS_FOR_RECEIPT as u32 {
            // A node that is indexing fails for each attempt that it does not find, and still finds the one that was mined.
            let mut failure = None;
            for attempt in outgoing.attempts.iter().rev() {
                match self.receipt(attempt.hash) {
                    Ok(Some(mined)) => return Ok(Fate::Mined(mined)),
                    Ok(None) => {}
                    Err(error) => failure = Some(error),
                }
            }
            failure.map_or(Ok(()), Err)?;
            sleep(Duration::from_millis(200) * look);
        }
        // The block with that nonce may have been reorganised away in the meantime.
        Ok(if self.nonce(outgoing.from, "latest")? > outgoing.nonce { Fate::Superseded } else { Fate::Pending })
    }
}

fn latest(outgoing: &Outgoing) -> Result<TxEnvelope> {
    outgoing.latest().ok_or_else(|| KeyError::DamagedTransaction.into())
}

#[derive(Clone)]
pub struct Wallet {
    pub key: Key,
    /// The most to offer for each unit of gas, in wei.
    pub fee_cap: Option<u128>,
}

impl Wallet {
    pub fn sign(&self, chain: &Chain, draft: &Draft, nonce: u64) -> Result<Outgoing> {
        Ok(Outgoing { from: self.key.address(), nonce, attempts: vec![self.attempt(chain, draft, nonce)?] })
    }

    pub fn attempt(&self, chain: &Chain, draft: &Draft, nonce: u64) -> Result<Attempt> {
        let Draft { transaction: Transaction { to, data, value, .. }, gas: gas_limit, fees } = draft.clone();
        let (to, input) = (to.map_or(TxKind::Create, TxKind::Call), data);
        let envelope: TxEnvelope = match fees.tip {
            Some(tip) => {
                let unsigned = TxEip1559 {
                    chain_id: chain.id,
                    max_fee_per_gas: fees.max,
                    max_priority_fee_per_gas: tip,
                    access_list: Default::default(),
                    nonce,
                    gas_limit,
                    to,
                    value,
                    input,
                };
                let signature = self.key.sign(unsigned.signature_hash())?;
                unsigned.into_signed(signature).into()
            }
            None => {
                let unsigned =
                    TxLegacy { chain_id: Some(chain.id), gas_price: fees.max, nonce, gas_limit, to, value, input };
                let signature = self.key.sign(unsigned.signature_hash())?;
                unsigned.into_signed(signature).into()
            }
        };
        let signed = Bytes::from(envelope.encoded_2718());
        Ok(Attempt { hash: keccak256(&signed), signed })
    }

    /// Adds an attempt that pays enough more to replace the last, unless the cap forbids it. Returns whether it did.
    pub fn raise_fees(&self, chain: &Chain, outgoing: &mut Outgoing, cap: u128) -> Result<bool> {
        let last = latest(outgoing)?;
        // A file must not be able to have this key sign what it never signed before.
        let is_ours = last.recover_signer().is_ok_and(|signer| signer == self.key.address());
        if !is_ours || last.nonce() != outgoing.nonce || last.chain_id() != Some(chain.id) {
            return Ok(false);
        }
        let max = last.max_fee_per_gas();
        let old = Bid { max, tip: last.max_priority_fee_per_gas().unwrap_or(max) };
        if !old.can_be_outbid(cap) {
            return Ok(false);
        }
        let transaction =
            Transaction { from: outgoing.from, to: last.to(), data: last.input().clone(), value: last.value() };
        let draft = Draft { transaction, gas: last.gas_limit(), fees: chain.fees()?.outbidding(old, cap) };
        outgoing.attempts.push(self.attempt(chain, &draft, outgoing.nonce)?);
        Ok(true)
    }

    /// Sends a transaction until it is mined or superseded, or patience ends. Without a cap, a replacement pays at most
    /// three times the fee first offered. `replaced` is told of each one before it is sent.
    ///
    /// Another transaction that holds the nonce is outbid only if `evicts`.
    pub fn see_through(
        &self,
        chain: &Chain,
        outgoing: &mut Outgoing,
        (patience, evicts): (Patience, bool),
        replaced: &mut dyn FnMut(&Outgoing) -> Result<()>,
    ) -> Result<Fate> {
        let cap = self.fee_cap.unwrap_or(latest(outgoing)?.max_fee_per_gas().saturating_mul(3));
        let (started, mut offered, mut pause) = (Instant::now(), Instant::now(), FIRST_POLL);
        let (mut sent, mut was_taken) = (None::<Instant>, false);
        let mut yields = false;
        loop {
            let mut underpriced = false;
            // A node may drop a transaction, or lose the request.
            if sent.is_none_or(|sent| sent.elapsed() >= LONGEST_POLL) {
                match chain.broadcast(outgoing) {
                    Ok(verdict) => {
                        (underpriced, was_taken) = (verdict, was_taken || !verdict);
                        let is_held = || chain.nonce(outgoing.from, "pending").is_ok_and(|next| next > outgoing.nonce);
                        yields = !was_taken && !evicts && is_held();
                    }
                    // Once it is mined, sending it again can fail in any way.
                    Err(error) if outgoing.attempts.len() == 1 && matches!(chain.fate(outgoing), Ok(Fate::Pending)) => {
                        return Err(error);
                    }
                    Err(_) => {}
                }
                sent = Some(Instant::now());
            }
            match chain.fate(outgoing) {
                Ok(fate @ (Fate::Mined(_) | Fate::Superseded)) => return Ok(fate),
                _ if started.elapsed() >= patience.give_up_after => return Ok(Fate::Pending),
                _ => {}
            }
            if !yields
                && (underpriced || offered.elapsed() >= patience.replace_after)
                && self.raise_fees(chain, outgoing, cap).unwrap_or(false)
            {
                replaced(outgoing)?;
                (offered, sent) = (Instant::now(), None);
            }
            sleep(pause);
            pause = (pause * 3 / 2).min(LONGEST_POLL);
        }
    }
}
