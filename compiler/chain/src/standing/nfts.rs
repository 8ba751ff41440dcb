//! Which NFTs may be owed. The contract answers for an id but keeps no list, and a scan of its logs can take minutes.

use std::collections::BTreeSet;

use alloy::primitives::{Address, U256};
use alloy::sol_types::SolCall;
use stipulac_deal::binding::{IToken, Record, Status, to_units};
use stipulac_sema::{Clause, Contract, Holder, Kind, Receiver, StateId, Statement, StatementKind, TokenId};

use super::word;
use crate::chain::Block;
use crate::{Agreement, Chain, Query, Result};

const TOKEN_GAS: u64 = 300_000;

/// A token contract and an id.
pub type Nft = (Address, U256);

impl Agreement {
    /// The NFTs in the agreement's assets, which are all that a due event can pay.
    pub(super) fn held_nfts(&self, status: &Status) -> Vec<Nft> {
        let assets = self.contract.assets.iter().zip(&status.assets);
        assets.filter_map(|(asset, content)| self.nft(asset.kind, content.as_ref()?)).collect()
    }

    fn nft(&self, kind: Kind, id: &stipulac_sema::Value) -> Option<Nft> {
        let Kind::Nft(token) = kind else { return None };
        Some((self.agreed.tokens[token.0], to_units(&self.contract, kind, id)))
    }

    /// Whether an NFT may have been paid and not delivered by `block`, at which the agreement has this `status`.
    /// Such a one still belongs to the contract, but is in none of its assets.
    pub(super) fn may_owe_nfts(&self, chain: &Chain, block: &Block, status: &Status) -> Result<bool> {
        let (deal, held) = (self.deal.address, self.held_nfts(status));
        for token in self.contract.token_ids().filter(|&token| follows_a_payout(&self.contract, token, status.state)) {
            let token = self.agreed.tokens[token.0];
            let ids = held.iter().filter(|nft| nft.0 == token).map(|&(_, id)| IToken::ownerOfCall { id }.abi_encode());
            let questions = [IToken::balanceOfCall { holder: deal }.abi_encode()].into_iter().chain(ids);
            let queries: Vec<Query> = questions.map(|data| Query::new(token, data, TOKEN_GAS)).collect();
            let replies = chain.probe_on(&queries, block, None)?.replies;
            // One that the token's issuer has taken away must not hide one that is owed.
            let in_assets = replies[1..].iter().filter(|owner| word(owner) == Some(deal.into_word().into())).count();
            if word(&replies[0]) != Some(U256::from(in_assets)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Every NFT that a call has brought, up to a block.
    pub(super) fn deposited_nfts(&self, chain: &Chain, last: u64) -> Result<Vec<Nft>> {
        let (binding, mut found) = (self.binding()?, Vec::new());
        let first = self.first_block(chain)?;
        let logs = chain.logs(self.deal.address, first, last, &mut |_| {})?;
        // A node that keeps no old logs must not hide them from the next one.
        if logs.is_empty() {
            chain.log_cache(self.deal.address, first).forget();
        }
        for log in logs {
            if let Ok(Record::Called { operation, assets, .. }) = binding.record(&log.data) {
                let offered = self.contract[operation].assets.iter().zip(&assets);
                found.extend(offered.filter_map(|(&kind, id)| self.nft(kind, id)));
            }
        }
        Ok(found)
    }
}

/// Whether some path to `state` has a step that can pay one of this token's NFTs.
fn follows_a_payout(contract: &Contract, token: TokenId, state: StateId) -> bool {
    let kind = Kind::Nft(token);
    let after = |states: Vec<StateId>, target: Option<StateId>| target.map_or(states, |target| vec![target]);
    let calls = contract.clauses.iter().filter(|clause| call_pays(contract, clause, kind));
    let events = contract.events.iter().filter(|event| pays(contract, &event.body, &[], kind));
    let mut open: Vec<StateId> = calls.flat_map(|clause| after(contract.states_of(clause), clause.target)).collect();
    open.extend(events.flat_map(|event| after(event.states.clone(), event.target)));
    let mut reached = BTreeSet::new();
    while let Some(from) = open.pop() {
        if reached.insert(from) {
            open.extend(
                contract.clauses.iter().filter(|each| each.states.contains(from)).filter_map(|each| each.target),
            );
            open.extend(contract.events.iter().filter(|each| each.waits_for(from)).filter_map(|each| each.target));
        }
    }
    reached.contains(&state)
}

/// What is left in a parameter goes back to the caller, which is a payout too.
fn call_pays(contract: &Contract, clause: &Clause, kind: Kind) -> bool {
    let params = &contract[clause.operation].assets;
    let is_emptied = |param| {
        let mut statements = clause.body.iter();
        statements.any(|each| matches!(each.kind, StatementKind::Move { from, .. } if from == Holder::Param(param)))
    };
    pays(contract, &clause.body, params, kind) || (0..params.len()).any(|at| params[at] == kind && !is_emptied(at))
}

fn pays(contract: &Contract, body: &[Statement], params: &[Kind], kind: Kind) -> bool {
    let mut found = false;
    Statement::walk(body, &mut |statement| {
        if let StatementKind::Move { from, to, .. } = statement.kind {
            let moved = match from {
                Holder::Asset(asset) => contract[asset].kind,
                Holder::Param(at) => params[at],
            };
            found |= moved == kind && !matches!(to, Receiver::Holder(Holder::Asset(_)));
        }
    });
    found
}
