//! The approvals that let a contract take what a call offers, and no more.

use std::collections::BTreeMap;

use alloy::primitives::{Address, U256};
use alloy::sol_types::SolCall;
use stipulac_deal::binding::{IToken, Transfer, to_units};
use stipulac_interpreter::Call;
use stipulac_sema::Kind;

use super::Agreement;
use super::chain::Chain;
use crate::{Refusal, Result, Transaction};

/// Each with what it does, in order. It is an error if the caller does not have what the call offers.
pub fn approvals(chain: &Chain, agreement: &Agreement, call: &Call) -> Result<Vec<(String, Transaction)>> {
    let (contract, agreed, binding) = (&agreement.contract, &agreement.present, agreement.binding()?);
    let (holder, spender) = (agreed.parties[call.party.0], agreement.deal.address);
    let approve = |token: Address, units: U256| {
        Transaction::call(holder, token, IToken::approveCall { spender, amountOrId: units }.abi_encode())
    };
    let named =
        |token: Option<Address>, units: U256| binding.transferred(agreed, &Transfer { party: holder, token, units });

    let mut approvals = Vec::new();
    let mut totals: BTreeMap<Option<Address>, U256> = BTreeMap::new();
    for (&kind, offered) in contract[call.operation].assets.iter().zip(&call.assets) {
        let units = to_units(contract, kind, offered);
        let Kind::Nft(token) = kind else {
            *totals.entry(agreed.token(kind)).or_default() += units;
            continue;
        };
        let (token, id) = (agreed.tokens[token.0], units);
        if chain.ask(token, &IToken::ownerOfCall { id })? != Some(holder) {
            return Err(Refusal::LacksNft { holder, nft: named(Some(token), id) }.into());
        }
        let for_all = chain.ask(token, &IToken::isApprovedForAllCall { holder, spender })? == Some(true);
        if !for_all && chain.ask(token, &IToken::getApprovedCall { id })? != Some(spender) {
            approvals.push((format!("allow the contract to take {}", named(Some(token), id)), approve(token, id)));
        }
    }

    for (token, needed) in totals {
        let balance = match token {
            Some(token) => chain.ask(token, &IToken::balanceOfCall { holder })?.unwrap_or_default(),
            None => chain.balance(holder)?,
        };
        if balance < needed {
            return Err(Refusal::LacksFunds { holder, has: named(token, balance), needs: named(token, needed) }.into());
        }
        let Some(token) = token else { continue };
        let allowed = chain.ask(token, &IToken::allowanceCall { holder, spender })?.unwrap_or_default();
        if allowed >= needed {
            continue;
        }
        // USDT refuses to change an allowance, except to or from zero.
        let refuses = |answer: &[u8]| !answer.is_empty() && answer.iter().all(|&byte| byte == 0);
        if !allowed.is_zero() && chain.dry_run(&approve(token, needed))?.map_or(true, |answer| refuses(&answer)) {
            approvals.push(("clear the contract's old allowance".into(), approve(token, U256::ZERO)));
        }
        approvals.push((format!("allow the contract to take {}", named(Some(token), needed)), approve(token, needed)));
    }
    Ok(approvals)
}
