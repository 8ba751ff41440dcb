//! Ticks and usage codes.

use alloy::primitives::{Address, U256};
use alloy::sol_types::SolCall;
use stipulac_deal::binding::{IAgreement, tick_all};

use super::{Intent, Plan, Step};
use crate::{Agreement, Chain, Refusal, Result, Transaction};

/// The first size of batch to try, for a backlog that one transaction cannot hold.
const BATCH: u64 = 256;

impl Agreement {
    /// One transaction that fires at most `max` events, or else as many as fit. `None` if none is due.
    pub fn prepare_tick(&self, chain: &Chain, account: Address, max: Option<u64>) -> Result<Option<Plan>> {
        if !self.standing(chain)?.needs_tick {
            return Ok(None);
        }
        let batch = |max: u64| {
            let data = IAgreement::tickCall { max: U256::from(max) }.abi_encode();
            self.step(format!("fire up to {max} events"), account, data)
        };
        let mut step = max.map_or_else(|| self.whole_tick(account), batch);
        let mut size = max.map_or(2 * BATCH, |_| 1);
        while size > 1 && chain.dry_run(&step.transaction)?.is_err() {
            size /= 2;
            step = batch(size);
        }
        Ok(Some(Plan::new(Intent::Tick { is_last: max.is_some() || size > BATCH }, [step])))
    }

    pub(super) fn whole_tick(&self, account: Address) -> Step {
        self.step("fire the events that are due", account, tick_all())
    }

    pub fn require_grants(&self) -> Result<()> {
        if self.binding()?.has_function("mayUse") { Ok(()) } else { Err(Refusal::NoGrants.into()) }
    }

    pub fn may_use(&self, chain: &Chain, code: &str, account: Address) -> Result<bool> {
        self.require_grants()?;
        let question = IAgreement::mayUseCall { code: code.into(), account }.abi_encode();
        match chain.dry_run(&Transaction::call(Address::ZERO, self.deal.address, question))? {
            Ok(answer) => Ok(answer.last() == Some(&1)),
            Err(data) => Err(Refusal::Reverts { revert: self.revert(&data), fires_events: true }.into()),
        }
    }

    pub fn prepare_spend(&self, account: Address, code: &str) -> Result<Plan> {
        self.require_grants()?;
        let data = IAgreement::spendCall { code: code.into() }.abi_encode();
        Ok(Plan::new(Intent::Spend(code.into()), [self.step(format!("spend {code:?}"), account, data)]))
    }
}
