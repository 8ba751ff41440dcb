//! Follows a transaction that someone's own wallet signs and sends.
//!
//! Such a wallet may choose another nonce than the one it is given, and may speed the transaction up or cancel it without
//! a word. So the transaction is looked for by its hash and by its nonce, and known again by its content.

use alloy::primitives::{Address, B256, U64, U256, keccak256};
use serde_json::{Value, json};
use stipulac_deal::Requested;

use crate::chain::Sent;
use crate::rpc::RpcError;
use crate::{Agreement, Chain, Fate, NodeError, Refusal, Result, Transaction};

/// How many blocks after a request are searched, where the node has forgotten the accounts' old nonces.
const SCANNED_BLOCKS: u64 = 1_000;
/// How many of an account's nonces a deployment is looked for at.
const SCANNED_NONCES: usize = 50;

fn content(to: Option<Address>, value: U256, data: &[u8]) -> B256 {
    keccak256([to.unwrap_or_default().as_slice(), &value.to_be_bytes::<32>(), data].concat())
}

impl Chain {
    /// A dry run would not see what the account has sent already, which may be the very thing that is asked for.
    pub fn require_idle(&self, account: Address) -> Result<u64> {
        let (pending, mined) = (self.nonce(account, "pending")?, self.nonce(account, "latest")?);
        if pending > mined { Err(Refusal::AccountBusy(account).into()) } else { Ok(mined) }
    }

    /// What to follow, and the parameter of `eth_sendTransaction`. The fees are the wallet's choice.
    pub fn request_for(&self, transaction: &Transaction, gas: u64) -> Result<(Requested, Value)> {
        let Transaction { from, to, data, value } = transaction;
        let (after_block, nonce) = (self.block("latest")?.height(), self.require_idle(*from)?);
        let mut request = transaction.request();
        for (key, number) in [("gas", gas), ("nonce", nonce), ("chainId", self.id)] {
            request[key] = json!(U64::from(number));
        }
        Ok((
            Requested {
                from: *from,
                nonce,
                after_block,
                content: content(*to, *value, data),
                hash: None,
                was_seen: false,
            },
            request,
        ))
    }

    /// Brings the nonce up to date, and tells what has become of the transaction.
    pub fn follow(&self, requested: &mut Requested) -> Result<Fate> {
        if let Some(hash) = requested.hash {
            if let Some(sent) = self.sent(hash)?.filter(|sent| sent.from == requested.from) {
                (requested.nonce, requested.was_seen) = (sent.nonce.to(), true);
            }
            if let Some(mined) = self.receipt(hash)? {
                return Ok(Fate::Mined(mined));
            }
        }
        while self.nonce(requested.from, "latest")? > requested.nonce {
            let Some(block) = self.block_that_took_nonce(requested)? else { return self.scan_for(requested) };
            // There is none if the nonce was spent on delegating the account's code.
            let is_taker = |sent: &Sent| sent.from == requested.from && sent.nonce == U64::from(requested.nonce);
            match self.sent_in(block)?.into_iter().find(is_taker) {
                Some(sent) if sent.is(requested) => return self.fate_of(&sent),
                _ if requested.was_seen => return Ok(Fate::Superseded),
                // The wallet may still have the request, or have given it the next nonce.
                _ => requested.nonce += 1,
            }
        }
        Ok(Fate::Pending)
    }

    fn fate_of(&self, sent: &Sent) -> Result<Fate> {
        Ok(self.receipt(sent.hash)?.map_or(Fate::Pending, Fate::Mined))
    }

    /// None if the node no longer has the state of those blocks.
    fn block_that_took_nonce(&self, Requested { from, nonce, after_block, .. }: &Requested) -> Result<Option<u64>> {
        let is_taken_by = |block: u64| {
            let next = self.rpc.request_as_is::<U64>("eth_getTransactionCount", json!([from, U64::from(block)]));
            next.map(|next| next > U64::from(*nonce))
        };
        let (mut before, mut by) = (*after_block, self.block("latest")?.height());
        if !is_taken_by(by)? {
            return Err(NodeError::Lagging.into());
        }
        while by.saturating_sub(before) > 1 {
            let middle = before.midpoint(by);
            match is_taken_by(middle) {
                Ok(is_taken) => *(if is_taken { &mut by } else { &mut before }) = middle,
                Err(RpcError::Refused { .. }) => return Ok(None),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(Some(by))
    }

    /// Reads the blocks after the request one by one. What is not found there counts as pending.
    fn scan_for(&self, requested: &mut Requested) -> Result<Fate> {
        let last = self.block("latest")?.height().min(requested.after_block.saturating_add(SCANNED_BLOCKS));
        for block in requested.after_block.saturating_add(1)..=last {
            if let Some(sent) = self.sent_in(block)?.into_iter().find(|sent| sent.is(requested)) {
                requested.nonce = sent.nonce.to();
                return self.fate_of(&sent);
            }
            requested.after_block = block;
        }
        Ok(Fate::Pending)
    }

    /// Whether any transaction of the account has created a contract since the request. This needs no old state.
    fn has_created(&self, requested: &Requested) -> Result<bool> {
        for nonce in (requested.nonce..self.nonce(requested.from, "latest")?).take(SCANNED_NONCES) {
            if !self.code(requested.from.create(nonce))?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Sent {
    fn is(&self, requested: &Requested) -> bool {
        self.from == requested.from && content(self.to, self.value, &self.input) == requested.content
    }
}

impl Agreement {
    /// Notes the deployment that a wallet was asked for, if it has been made.
    pub(crate) fn find_requested(&mut self, chain: &Chain) -> Result<()> {
        let Some(mut requested) = self.deal.creation.requested.filter(|_| self.deal.deployed.is_none()) else {
            return Ok(());
        };
        chain.require_id(self.deal.chain_id, "the deal is on")?;
        if chain.has_created(&requested)?
            && let Fate::Mined(mined) = chain.follow(&mut requested)?
            && mined.succeeded()
        {
            (self.deal.address, self.deal.creation.requested) = (requested.from.create(requested.nonce), None);
            self.note_deployment(chain, &mined)?;
        }
        Ok(())
    }

    /// Gives up on the deployment that a wallet was asked for, unless it has been made or may be on its way.
    pub fn drop_request(&mut self, chain: &Chain) -> Result<()> {
        self.deal.creation.requested.map_or(Ok(0), |requested| chain.require_idle(requested.from))?;
        self.find_requested(chain)?;
        self.deal.creation.requested = None;
        Ok(())
    }
}
