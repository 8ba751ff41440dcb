//! How an agreement stands now: as it would be after a tick, which is tried but not sent.

use alloy::primitives::{Address, Bytes, U256};
use alloy::sol_types::{SolCall, SolValue};
use stipulac_interpreter::{Machine, Setup};
use stipulac_sema::{Kind, PartyId};

use super::chain::{Chain, Query};
use super::deal::Agreement;
use crate::binding::{IAgreement, Record, Status, Transfer, tick_all};
use crate::{Error, Result};

const VIEW_GAS: u64 = 3_000_000;
const TICK_GAS: u64 = 12_000_000;
/// So many balances owed fit in a probe beside the tick.
const OWED_PER_PROBE: usize = 150;

pub struct Standing {
    pub time: i64,
    pub status: Status,
    pub next_deadline: Option<i64>,
    /// Whether events are due that no transaction has fired yet. They are included, unless `is_behind`.
    pub needs_tick: bool,
    /// Whether more events are due than one transaction can fire.
    pub is_behind: bool,
    pub owed: Vec<Transfer>,
}

impl Agreement {
    /// Checks the deal first. One that is only proposed stands as it will start, and awaits those who have not signed.
    pub fn standing_or_proposal(&self, chain: &Chain) -> Result<Standing> {
        if !self.is_only_proposed() {
            self.check(chain)?;
            return self.standing(chain);
        }
        let (contract, signed) = (&self.contract, &self.offer()?.signatures);
        let awaited = contract.party_ids().filter(|&party| !signed.contains_key(&contract[party].name.text)).collect();
        let status = Status { awaited, ..Status::at_start(contract, &self.agreed.terms) };
        let time = chain.block("latest")?.timestamp.saturating_to();
        Ok(Standing { time, status, next_deadline: None, needs_tick: false, is_behind: false, owed: Vec::new() })
    }

    pub fn standing(&self, chain: &Chain) -> Result<Standing> {
        let (address, binding, time) = (self.deal.address, self.binding()?, chain.next_time());
        let view = |data: Vec<u8>| Query::new(address, data, VIEW_GAS);
        let (next, tick) =
            (view(IAgreement::nextDeadlineCall {}.abi_encode()), Query::new(address, tick_all(), TICK_GAS));
        let probed =
            chain.probe(&[next.clone(), tick.clone(), next, view(IAgreement::statusCall {}.abi_encode())], time)?;
        let unreadable = || Error::new("the contract does not answer as an agreement does");
        let word = |reply: &std::result::Result<Bytes, Bytes>| U256::abi_decode(reply.as_ref().ok()?).ok();
        let deadline =
            |index: usize| word(&probed.replies[index]).map(|due| i64::try_from(due).ok()).ok_or_else(unreadable);
        let next_deadline = deadline(2)?;

        let mut owed = Vec::new();
        for candidates in self.creditors(chain, probed.block)?.chunks(OWED_PER_PROBE) {
            let queries = [tick.clone()].into_iter().chain(candidates.iter().map(|(_, data)| view(data.clone())));
            let replies = chain.probe(&queries.collect::<Vec<_>>(), time)?.replies;
            for (&(transfer, _), reply) in candidates.iter().zip(&replies[1..]) {
                match word(reply).ok_or_else(unreadable)? {
                    answer if answer.is_zero() => {}
                    party if transfer.party.is_zero() => {
                        owed.push(Transfer { party: Address::from_word(party.into()), ..transfer })
                    }
                    units => owed.push(Transfer { units, ..transfer }),
                }
            }
        }
        Ok(Standing {
            time: probed.time,
            status: binding.status(probed.replies[3].as_ref().map_err(|_| unreadable())?, &self.agreed.terms)?,
            needs_tick: deadline(0)?.is_some_and(|due| due <= probed.time),
            is_behind: next_deadline.is_some_and(|due| due <= probed.time),
            next_deadline,
            owed,
        })
    }

    /// All that might be owed, with the call that tells: for an amount how much, and for an NFT to whom.
    fn creditors(&self, chain: &Chain, block: u64) -> Result<Vec<(Transfer, Vec<u8>)>> {
        let (binding, agreed) = (self.binding()?, &self.agreed);
        let mut found: Vec<(Transfer, Vec<u8>)> = Vec::new();
        for &party in &agreed.parties {
            let amount = |token: Option<Address>| Transfer { party, token, units: U256::ZERO };
            if binding.has_function("owed") {
                found.push((amount(None), IAgreement::owedCall { party }.abi_encode()));
            }
            let tokens = self.contract.tokens.iter().zip(&agreed.tokens).filter(|(token, _)| token.decimals.is_some());
            for (_, &token) in tokens.filter(|_| binding.has_function("owedToken")) {
                found.push((amount(Some(token)), IAgreement::owedTokenCall { token, party }.abi_encode()));
            }
        }
        // The contract keeps no list of its NFTs, so they are taken from the calls that brought them.
        if binding.has_function("owedNft") {
            for log in chain.logs(self.deal.address, self.first_block(chain)?, block, &mut |_| {})? {
                let Ok(Record::Called { operation, assets, .. }) = binding.record(&log.data) else { continue };
                for (&kind, id) in self.contract[operation].assets.iter().zip(&assets) {
                    let Kind::Nft(token) = kind else { continue };
                    let (token, id) = (agreed.tokens[token.0], crate::binding::to_units(&self.contract, kind, id));
                    let nft = Transfer { party: Address::ZERO, token: Some(token), units: id };
                    found.push((nft, IAgreement::owedNftCall { token, id }.abi_encode()));
                }
            }
        }
        let mut seen = std::collections::HashSet::new();
        found.retain(|(_, data)| seen.insert(data.clone()));
        Ok(found)
    }

    /// The block of the creation. A reorganisation may have moved it since the deal file was written.
    pub(super) fn first_block(&self, chain: &Chain) -> Result<u64> {
        let deployment = self.deployment()?;
        let mined: Option<super::Mined> =
            chain.read("eth_getTransactionReceipt", serde_json::json!([deployment.transaction]))?;
        Ok(mined.map_or(deployment.block, |mined| mined.block_number.to()))
    }

    pub fn setup(&self, start: i64) -> Setup {
        let parties = &self.agreed.parties;
        let accounts = parties.iter().map(|account| self.role_of(*account).unwrap_or(PartyId(0))).collect();
        Setup { start, accounts, terms: self.agreed.terms.clone() }
    }

    /// The first of an account's roles.
    pub fn role_of(&self, account: Address) -> Option<PartyId> {
        self.agreed.parties.iter().position(|&party| party == account).map(PartyId)
    }

    /// The interpreter, placed where the chain stands.
    pub fn machine(&self, standing: &Standing) -> Machine<'_> {
        let Status { state, fields, assets, deadlines, .. } = &standing.status;
        Machine::resume(&self.contract, &self.setup(standing.time), *state, (fields, assets), deadlines)
    }
}
