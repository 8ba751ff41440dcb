//! Taking what could not be delivered.

use alloy::primitives::{Address, U256};
use alloy::sol_types::SolCall;
use stipulac_deal::binding::{Binding, IAgreement, Transfer};
use stipulac_sema::Kind;

use super::{Intent, Plan, Step, Warning};
use crate::{Agreement, Chain, Error, Result};

pub struct Withdrawal {
    /// It has no steps if nothing can be taken.
    pub plan: Plan,
    pub stuck: Vec<Stuck>,
}

/// A debt that cannot be taken now.
pub struct Stuck {
    pub debt: Transfer,
    pub cause: Error,
}

impl Agreement {
    /// Takes all that is owed to `account`, to `to` or else to itself. Where a withdrawal fires no events, what they
    /// would add is left to [`Agreement::prepare_further_withdrawal`].
    pub fn prepare_withdrawal(&self, chain: &Chain, account: Address, to: Option<Address>) -> Result<Withdrawal> {
        // A former holder of a role keeps what it was owed.
        if self.contract.transferable_roles().next().is_none() {
            self.require_role(account)?;
        }
        to.map_or(Ok(()), |to| self.check_recipient(chain, to))?;
        let owed = match self.revision.withdrawals_fire_events() {
            true => self.standing(chain)?.owed,
            false => self.owed_before_tick(chain, account)?,
        };
        let (binding, mut steps, mut stuck) = (self.binding()?, Vec::new(), Vec::new());
        for debt in owed.into_iter().filter(|debt| debt.party == account) {
            let step = self.withdrawal(&binding, &debt, to);
            // One token that is still blocked must not hold up the others.
            match chain.dry_run(&step.transaction)? {
                Ok(_) => steps.push(step),
                Err(data) => {
                    stuck.push(Stuck { debt, cause: self.refusal(chain, &Intent::Withdraw, &step.transaction, &data) })
                }
            }
        }
        Ok(Withdrawal { plan: Plan::new(Intent::Withdraw, steps), stuck })
    }

    /// A tick, and then the withdrawals of what it adds to the debt, apart from what is `stuck`. There are no steps if
    /// it adds nothing, or does not fit in a transaction.
    pub fn prepare_further_withdrawal(
        &self,
        chain: &Chain,
        account: Address,
        to: Option<Address>,
        stuck: &[Stuck],
    ) -> Result<Plan> {
        let mut plan = Plan::new(Intent::Tick { is_last: true }, []);
        if self.revision.withdrawals_fire_events() {
            return Ok(plan);
        }
        let (standing, tick) = (self.standing(chain)?, self.whole_tick(account));
        if !standing.needs_tick {
            return Ok(plan);
        }
        if standing.is_behind || chain.dry_run(&tick.transaction)?.is_err() {
            plan.warnings.push(Warning::Backlog);
            return Ok(plan);
        }
        let (binding, before) = (self.binding()?, self.owed_before_tick(chain, account)?);
        for debt in standing.owed.iter().filter(|debt| debt.party == account && !before.contains(debt)) {
            let is_amount = !matches!(binding.kind_of(&self.agreed, debt.token), Some(Kind::Nft(_)));
            let is_same = |other: &Transfer| is_amount && (other.party, other.token) == (account, debt.token);
            if !stuck.iter().any(|stuck| is_same(&stuck.debt)) {
                let taken = before.iter().find(|other| is_same(other)).map_or(U256::ZERO, |other| other.units);
                let added = Transfer { units: debt.units.saturating_sub(taken), ..*debt };
                plan.steps.push(self.withdrawal(&binding, &added, to));
            }
        }
        if !plan.steps.is_empty() {
            plan.steps.insert(0, tick);
        }
        Ok(plan)
    }

    fn withdrawal(&self, binding: &Binding, debt: &Transfer, to: Option<Address>) -> Step {
        let to = to.unwrap_or(debt.party);
        let data = match (debt.token, binding.kind_of(&self.agreed, debt.token)) {
            (Some(token), Some(Kind::Nft(_))) => IAgreement::withdrawNftCall { token, id: debt.units, to }.abi_encode(),
            (Some(token), _) => IAgreement::withdrawTokenCall { token, to }.abi_encode(),
            (None, _) => IAgreement::withdrawCall { to }.abi_encode(),
        };
        self.step(format!("withdraw {} to {to}", binding.transferred(&self.agreed, debt)), debt.party, data)
    }
}
