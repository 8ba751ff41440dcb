//! Roles that change hands, and what the chain shows of them and of offers.

use alloy::primitives::{Address, keccak256};
use alloy::sol_types::SolCall;
use stipulac_chain::Transaction;
use stipulac_deal::binding::Revert;
use stipulac_interpreter::Reason;
use stipulac_sema::PartyId;

use super::books::fungible_kinds;
use super::{Session, Stop, differ, fate};
use crate::deployment::{FORTUNE, IStandIn, STRANGER, must};

impl Session<'_> {
    /// An account as rich as those that the parties start with.
    fn fresh_account(&mut self) -> Result<Address, Stop> {
        let account =
            Address::from_word(keccak256(format!("stipulac test successor {}", self.deployment.accounts.len())));
        self.node.set_balance(account, FORTUNE)?;
        let supply = IStandIn::supplyCall { holders: vec![account], amount: FORTUNE, spender: self.deployment.address };
        for token in fungible_kinds(self.subject.binding.contract).filter_map(|kind| self.deployment.agreed.token(kind))
        {
            must(self.node, "a test token", &Transaction::call(STRANGER, token, supply.abi_encode()))?;
        }
        self.deployment.accounts.push(account);
        Ok(account)
    }

    /// The holder names the account of a party, or else a fresh one.
    pub(super) fn name(&mut self, index: usize, role: PartyId, to: Option<PartyId>) -> Result<(), Stop> {
        let parties = self.deployment.agreed.parties.clone();
        let successor = to.map_or_else(|| self.fresh_account(), |party| Ok(parties[party.0]))?;
        self.successors.insert(role, successor);
        self.by_right(index, parties[role.0], self.subject.binding.naming(role, Some(successor)))
    }

    /// The deployment has the new holder already.
    pub(super) fn accept(&mut self, index: usize, role: PartyId) -> Result<(), Stop> {
        let (holder, data) = (self.deployment.agreed.parties[role.0], self.subject.binding.acceptance(role));
        self.by_right(index, holder, data.clone())?;
        self.check_others_are_refused(&Transaction::call(holder, self.deployment.address, data), &[])
    }

    /// Sends what only this account may.
    fn by_right(&mut self, index: usize, from: Address, data: Vec<u8>) -> Result<(), Stop> {
        let transaction = Transaction::call(from, self.deployment.address, data);
        self.check_others_are_refused(&transaction, &[from])?;
        self.attempt(index, &transaction, Ok(()))
    }

    /// A stranger's, and that of every account but those that are `entitled`, former holders included.
    pub(super) fn check_others_are_refused(
        &mut self,
        transaction: &Transaction,
        entitled: &[Address],
    ) -> Result<(), Stop> {
        // With a backlog, a call can run out of gas before it is refused.
        if self.is_behind()? {
            return Ok(());
        }
        let others = self.deployment.accounts.iter().copied().filter(|account| !entitled.contains(account));
        for from in others.chain([STRANGER]).collect::<Vec<_>>() {
            let real = self.node.call(&Transaction { from, ..transaction.clone() })?;
            match real.map(drop).map_err(|data| self.subject.binding.revert(&data)) {
                Err(Revert::Refused(Reason::Caller)) => {}
                other => {
                    return differ(format!("from an account that has no right to it, the contract {}", fate(&other)));
                }
            }
        }
        Ok(())
    }

    pub(super) fn check_dealings(&mut self) -> Result<(), Stop> {
        let (binding, address) = (&self.subject.binding, self.deployment.address);
        let answers = binding.dealing_views().into_iter().map(|data| self.view(address, data));
        let answers = answers.collect::<Result<Vec<_>, _>>()?;
        let real = binding.dealings(&self.deployment.agreed, answers.iter().map(|answer| &answer[..]));
        let real = real.or_else(|error| differ(error.to_string()))?;
        if real.holders != self.deployment.agreed.parties || real.successors != self.successors {
            return differ("a role is in the wrong hands".into());
        }
        if real.offers != *self.machine.offers() {
            return differ(format!(
                "the offers are {:?} on the chain, but {:?} in the interpreter",
                real.offers,
                self.machine.offers()
            ));
        }
        Ok(())
    }
}
