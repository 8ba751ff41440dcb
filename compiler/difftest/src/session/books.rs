//! Who should own what, by the interpreter's account, and whether the chain agrees.

use std::collections::BTreeMap;

use alloy::primitives::{Address, U256};
use alloy::sol_types::SolCall;
use stipulac_deal::binding::{IAgreement, IToken, Status, to_units};
use stipulac_interpreter::{Action, Effect, Happening};
use stipulac_sema::{Contract, Kind};

use super::{Session, Stop, differ};
use crate::deployment::{Deployment, FORTUNE};

#[derive(Default)]
pub struct Books {
    /// By fungible kind and account; an entry that is missing is the whole fortune.
    balances: BTreeMap<(Kind, Address), U256>,
    /// By kind and id.
    pub owners: BTreeMap<(Kind, U256), Address>,
}

impl Books {
    pub fn record(&mut self, contract: &Contract, deployment: &Deployment, action: &Action, trace: &[Happening]) {
        let parties = &deployment.agreed.parties;
        if let Action::Call(call) = action {
            for (&kind, offered) in contract[call.operation].assets.iter().zip(&call.assets) {
                let units = to_units(contract, kind, offered);
                match kind {
                    Kind::Nft(_) => drop(self.owners.insert((kind, units), deployment.address)),
                    _ => *self.balances.entry((kind, parties[call.party.0])).or_insert(FORTUNE) -= units,
                }
            }
        }
        for happening in trace {
            let Effect::Paid { to, kind, ref content, .. } = happening.effect else { continue };
            let units = to_units(contract, kind, content);
            match kind {
                Kind::Nft(_) => drop(self.owners.insert((kind, units), parties[to.0])),
                _ => *self.balances.entry((kind, parties[to.0])).or_insert(FORTUNE) += units,
            }
        }
    }
}

/// Ether, and each ERC-20.
pub fn fungible_kinds(contract: &Contract) -> impl Iterator<Item = Kind> {
    let tokens = contract.token_ids().filter(|&token| contract[token].decimals.is_some());
    [Kind::Ether].into_iter().chain(tokens.map(Kind::Erc20))
}

impl Session<'_> {
    fn holding(&mut self, kind: Kind, account: Address) -> Result<U256, Stop> {
        match self.deployment.agreed.token(kind) {
            None => Ok(self.node.balance(account)?),
            Some(token) => self.ask(token, &IToken::balanceOfCall { holder: account }),
        }
    }

    /// Unless a recipient rejects payments, anything owed would show as a balance that is short.
    pub(super) fn owed(&mut self, kind: Kind, party: Address) -> Result<U256, Stop> {
        let (address, binding) = (self.deployment.address, &self.subject.binding);
        match self.deployment.agreed.token(kind) {
            _ if !self.conditions.rejecting => Ok(U256::ZERO),
            None if binding.has_function("owed") => self.ask(address, &IAgreement::owedCall { party }),
            Some(token) if binding.has_function("owedToken") => {
                self.ask(address, &IAgreement::owedTokenCall { token, party })
            }
            _ => Ok(U256::ZERO),
        }
    }

    pub(super) fn owner(&mut self, kind: Kind, id: U256) -> Result<Address, Stop> {
        self.ask(self.deployment.agreed.token(kind).unwrap_or_default(), &IToken::ownerOfCall { id })
    }

    /// The party that an NFT in the contract's hands is owed to.
    pub(super) fn nft_creditor(&mut self, kind: Kind, id: U256) -> Result<Option<Address>, Stop> {
        if !self.conditions.rejecting || !self.subject.binding.has_function("owedNft") {
            return Ok(None);
        }
        let token = self.deployment.agreed.token(kind).unwrap_or_default();
        let party = self.ask(self.deployment.address, &IAgreement::owedNftCall { token, id })?;
        Ok(Some(party).filter(|party| !party.is_zero()))
    }

    /// Solvency holds at all times. The parties have their due only once the chain has caught up.
    pub(super) fn audit(&mut self, status: &Status, caught_up: bool) -> Result<(), Stop> {
        let (binding, address) = (&self.subject.binding, self.deployment.address);
        let contract = binding.contract;
        let held = |kind: Kind| {
            let assets = contract.assets.iter().zip(&status.assets).filter(move |(asset, _)| asset.kind == kind);
            assets.filter_map(move |(_, content)| Some(to_units(contract, kind, content.as_ref()?)))
        };
        for kind in fungible_kinds(contract) {
            let name = contract.kind_text(kind);
            let mut liabilities: U256 = held(kind).sum();
            for account in self.deployment.accounts.clone() {
                let owed = self.owed(kind, account)?;
                liabilities += owed;
                let expected = self.books.balances.get(&(kind, account)).copied().unwrap_or(FORTUNE);
                let real = if caught_up { self.holding(kind, account)? + owed } else { expected };
                if real != expected {
                    let (who, side) =
                        (binding.who(&self.deployment.agreed, account), if real < expected { "less" } else { "more" });
                    return differ(format!(
                        "{who} has {} smallest units of {name} {side} than is due",
                        real.abs_diff(expected)
                    ));
                }
            }
            let holdings = self.holding(kind, address)?;
            if holdings != liabilities {
                return differ(format!(
                    "the contract holds {holdings} smallest units of {name}, but accounts for {liabilities}"
                ));
            }
        }
        for ((kind, id), expected) in self.books.owners.clone() {
            let (owner, creditor) = (self.owner(kind, id)?, self.nft_creditor(kind, id)?);
            let accounted_for = held(kind).filter(|&each| each == id).count() + usize::from(creditor.is_some());
            if accounted_for != usize::from(owner == address) || (caught_up && creditor.unwrap_or(owner) != expected) {
                return differ(format!("NFT {id} of {} is in the wrong hands", contract.kind_text(kind)));
            }
        }
        Ok(())
    }

    /// Turns one account into one that rejects every payment, or back; then it withdraws what it is owed.
    pub(super) fn change_willingness(&mut self) -> Result<(), Stop> {
        let account = self.deployment.accounts[self.rng.usize(..self.deployment.accounts.len())];
        let rejects = self.rng.u8(..3) > 0;
        self.set_rejecting(account, rejects)?;
        if rejects { Ok(()) } else { self.withdraw_all(account) }
    }

    pub(super) fn withdraw_all(&mut self, to: Address) -> Result<(), Stop> {
        let mut calls = Vec::new();
        for kind in fungible_kinds(self.subject.binding.contract) {
            if !self.owed(kind, to)?.is_zero() {
                calls.push(match self.deployment.agreed.token(kind) {
                    None => IAgreement::withdrawCall { to }.abi_encode(),
                    Some(token) => IAgreement::withdrawTokenCall { token, to }.abi_encode(),
                });
            }
        }
        for (kind, id) in self.books.owners.clone().into_keys() {
            if self.nft_creditor(kind, id)? == Some(to) {
                let token = self.deployment.agreed.token(kind).unwrap_or_default();
                calls.push(IAgreement::withdrawNftCall { token, id, to }.abi_encode());
            }
        }
        calls.into_iter().try_for_each(|data| self.upkeep("a withdrawal", to, data.into()))
    }
}
