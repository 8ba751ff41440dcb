//! Which nonce a party's next transaction takes, so that nothing is done twice.

use std::cell::Cell;
use std::thread::sleep;
use std::time::{Duration, Instant};

use alloy::primitives::Address;

use crate::{Chain, Front, Progress, Refusal, Result};

pub(super) struct Nonces {
    account: Address,
    /// That of a pending transaction which the first one is to replace.
    named: Option<u64>,
    /// That of the transaction signed last.
    last: Cell<Option<u64>>,
}

impl Nonces {
    pub(super) fn new(account: Address, named: Option<u64>) -> Self {
        Self { account, named, last: Cell::new(None) }
    }

    /// A dry run would not see what the account has sent already, such as this very call from a run that was cut short.
    pub(super) fn await_earlier(&self, chain: &Chain, front: &dyn Front, patience: Duration) -> Result<()> {
        if let Some(nonce) = self.named {
            return self.require_unused(chain, nonce);
        }
        let (pending, started) = (chain.nonce(self.account, "pending")?, Instant::now());
        let mut told = false;
        while chain.nonce(self.account, "latest")? < pending {
            if !std::mem::replace(&mut told, true) {
                front.tell(Progress::Waiting(self.account))?;
            }
            if started.elapsed() > patience {
                return Err(Refusal::EarlierPending(chain.nonce(self.account, "latest")?).into());
            }
            sleep(Duration::from_millis(500));
        }
        Ok(())
    }

    /// Whether the next transaction is to replace a pending one.
    pub(super) fn replaces(&self) -> bool {
        self.named.is_some() && self.last.get().is_none()
    }

    pub(super) fn take(&self, chain: &Chain) -> Result<u64> {
        let nonce = match self.named.filter(|_| self.replaces()) {
            Some(nonce) => self.require_unused(chain, nonce).map(|()| nonce)?,
            // A node that lags may not have seen the last one yet.
            None => chain.nonce(self.account, "pending")?.max(self.last.get().map_or(0, |last| last + 1)),
        };
        self.last.set(Some(nonce));
        Ok(nonce)
    }

    /// To move on to another nonce would repeat the very transaction that was to be replaced.
    fn require_unused(&self, chain: &Chain, nonce: u64) -> Result<()> {
        if nonce < chain.nonce(self.account, "latest")? {
            return Err(Refusal::NonceUsed(nonce).into());
        }
        match chain.nonce(self.account, "pending")? {
            next if nonce > next => Err(Refusal::NonceGap { nonce, next }.into()),
            _ => Ok(()),
        }
    }
}
