//! Carries out what [`crate::prepare`] has planned, with a key and through a [`Front`].

mod deployment;
mod nonces;
mod sender;

use alloy::primitives::Address;
pub use deployment::{Deployed, FirstCall};
pub use sender::Sender;

use crate::{Chain, Front, Patience, Refusal, Result, Wallet};
use nonces::Nonces;

#[derive(Clone, Copy)]
pub struct Operator<'a> {
    pub chain: &'a Chain,
    pub front: &'a dyn Front,
    pub patience: Patience,
    /// Whether a chain may be used that is not known as a test network.
    pub real_money: bool,
    /// The nonce of a pending transaction that the first one is to replace.
    pub replacing: Option<u64>,
}

impl<'a> Operator<'a> {
    /// Who acts: an account that is `named`, with what to call it, or else the key's holder. The sender only hands its
    /// plans to the front if it is `keyless`, or if the account is a contract.
    pub fn sender(self, named: Option<(String, Address)>, keyless: bool) -> Result<Sender<'a>> {
        if let Some((_, account)) = named
            && (keyless || self.chain.is_contract(account)?)
        {
            return Ok(self.without_key(account));
        }
        let wallet = self.front.wallet()?;
        let key = wallet.key.address();
        match named {
            Some((party, account)) if account != key => Err(Refusal::WrongAccount { party, account, key }.into()),
            _ if keyless => Ok(self.without_key(key)),
            _ => self.with_key(wallet),
        }
    }

    fn without_key(self, account: Address) -> Sender<'a> {
        Sender { operator: self, account, wallet: None, nonces: Nonces::new(account, None) }
    }

    fn with_key(self, wallet: Wallet) -> Result<Sender<'a>> {
        self.chain.allow(self.real_money)?;
        let account = wallet.key.address();
        let nonces = Nonces::new(account, self.replacing);
        nonces.await_earlier(self.chain, self.front, self.patience.give_up_after)?;
        Ok(Sender { operator: self, account, wallet: Some(wallet), nonces })
    }
}
