//! Follows a transaction that someone's own wallet signs and sends.
//!
//! Such a wallet may choose another nonce than the one it is given, and may speed the transaction up or cancel it without
//! a word. So the transaction is looked for by its hash and by its nonce, and known again by its content.

use alloy::primitives::{Address, B256, U64, U256, keccak256};
use serde_json::{Value, json};
use stipulac_deal::Requested;

use crate::chain::Sent;
use crate::{Agreement, Chain, Fate, NodeError, Refusal, Result, Transaction};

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
        Ok((Requested { from: *from, nonce, after_block, content: content(*to, *value, data), hash: None }, request))
    }

    /// Brings the nonce up to date, and tells what has become of the transaction.
    pub fn follow(&self, requested: &mut Requested) -> Result<Fate> {
        if let Some(hash) = requested.hash {
            let sent = self.sent(hash)?.filter(|sent| sent.from == requested.from);
            requested.nonce = sent.map_or(requested.nonce, |sent| sent.nonce.to());
            if let Some(mined) = self.receipt(hash)? {
                return Ok(Fate::Mined(mined));
            }
        }
        while self.nonce(requested.from, "latest")? > requested.nonce {
            match self.taker_of_nonce(requested)? {
                Some(sent) if content(sent.to, sent.value, &sent.input) == requested.content => {
                    return Ok(self.receipt(sent.hash)?.map_or(Fate::Pending, Fate::Mined));
                }
                _ if requested.hash.is_some() => return Ok(Fate::Superseded),
                // The wallet still has the request, and would give it the next nonce.
                _ => requested.nonce += 1,
            }
        }
        Ok(Fate::Pending)
    }

    /// None if no transaction of the account took it, as when it was spent on delegating the account's code.
    fn taker_of_nonce(&self, Requested { from, nonce, after_block, .. }: &Requested) -> Result<Option<Sent>> {
        let is_taken_by = |block: u64| {
            self.read::<U64>("eth_getTransactionCount", json!([from, U64::from(block)]))
                .map(|next| next > U64::from(*nonce))
        };
        let (mut before, mut by) = (*after_block, self.block("latest")?.height());
        if !is_taken_by(by)? {
            return Err(NodeError::Lagging.into());
        }
        while by.saturating_sub(before) > 1 {
            let middle = before.midpoint(by);
            *(if is_taken_by(middle)? { &mut by } else { &mut before }) = middle;
        }
        Ok(self.sent_in(by)?.into_iter().find(|sent| sent.from == *from && sent.nonce == U64::from(*nonce)))
    }
}

impl Agreement {
    /// Notes what has become of a deployment that a wallet was asked for.
    pub(crate) fn find_requested(&mut self, chain: &Chain) -> Result<()> {
        let Some(mut requested) = self.deal.creation.requested.filter(|_| self.deal.deployed.is_none()) else {
            return Ok(());
        };
        chain.require_id(self.deal.chain_id, "the deal is on")?;
        let fate = chain.follow(&mut requested)?;
        if let Fate::Mined(mined) = &fate
            && mined.succeeded()
        {
            self.deal.address = requested.from.create(requested.nonce);
            self.note_deployment(chain, mined)?;
        }
        self.deal.creation.requested = matches!(fate, Fate::Pending).then_some(requested);
        Ok(())
    }

    /// Refuses a second deployment while a wallet's may be on its way.
    pub fn require_no_request(&self, chain: &Chain) -> Result<()> {
        self.deal.creation.requested.map_or(Ok(()), |requested| chain.require_idle(requested.from).map(drop))
    }
}
