//! How an agreement stands now: as it would be after a tick, which is tried but not sent.

mod nfts;

use alloy::primitives::{Address, Bytes, U256};
use alloy::sol_types::{SolCall, SolValue};
use stipulac_deal::binding::{IAgreement, Status, Transfer, tick_all};
use stipulac_interpreter::{Machine, Setup};
use stipulac_sema::PartyId;

use super::Agreement;
use super::chain::{Block, Chain, Query};
use crate::rpc::RpcError;
use crate::{Error, Executed, NodeError, Result};
use nfts::Nft;

pub(super) const VIEW_GAS: u64 = 3_000_000;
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

pub(super) fn word(reply: &Executed<Bytes>) -> Option<U256> {
    U256::abi_decode(reply.as_ref().ok()?).ok()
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
        self.standing_with(chain, true)
    }

    /// What is owed as the contract stands, without trying the events that are due.
    pub fn owed_before_tick(&self, chain: &Chain) -> Result<Vec<Transfer>> {
        Ok(self.standing_with(chain, false)?.owed)
    }

    fn standing_with(&self, chain: &Chain, ticks: bool) -> Result<Standing> {
        let block = chain.block("latest")?;
        let (standing, unticked) = self.standing_on(chain, &block, &[], ticks)?;
        if !self.binding()?.has_function("owedNft") || !self.may_owe_nfts(chain, &block, &unticked)? {
            return Ok(standing);
        }
        let nfts = self.deposited_nfts(chain, block.height())?;
        // After a long scan, the node may no longer have that block's state.
        chain.note_block(block.height());
        Ok(self.standing_on(chain, &chain.block("latest")?, &nfts, ticks)?.0)
    }

    /// Also the status before the tick. Of NFTs, it asks after these and those in the agreement's assets.
    fn standing_on(&self, chain: &Chain, block: &Block, nfts: &[Nft], ticks: bool) -> Result<(Standing, Status)> {
        let (binding, time) = (self.binding()?, chain.next_time());
        // How much gas a tick may have depends on the chain's rules, so it gets all, and the views get what it leaves.
        let tick = Query::new(self.deal.address, tick_all(), chain.gas_cap()?);
        let views = [IAgreement::nextDeadlineCall {}.abi_encode(), IAgreement::statusCall {}.abi_encode()];
        let views = views.map(|data| Query::new(self.deal.address, data, VIEW_GAS));
        let read = |replies: &[Executed<Bytes>]| {
            let status = binding.status(replies[1].as_ref().ok()?, &self.agreed.terms).ok()?;
            Some((i64::try_from(word(&replies[0])?).ok(), status))
        };
        let unreadable = || Error::from(NodeError::NoAgreement);
        let probed = chain.probe_on(&views, block, time)?;
        let (first_deadline, unticked) = read(&probed.replies).ok_or_else(unreadable)?;
        let is_due = |deadline: Option<i64>| deadline.is_some_and(|due| due <= probed.time);

        let creditors = self.creditors(&[nfts, &self.held_nfts(&unticked)].concat())?;
        let owed = |first: &[Query]| self.owed(&creditors, |asks| chain.probe_on(&[first, asks].concat(), block, time));
        let mut after_tick = None;
        if ticks && is_due(first_deadline) {
            let tick = [tick];
            let replies = chain.probe_on(&[&tick[..], &views].concat(), block, time)?.replies;
            if let Some(ticked) = read(&replies[1..]).filter(|_| replies[0].is_ok()) {
                after_tick = owed(&tick)?.map(|owed| (ticked, owed));
            }
        }
        let ((next_deadline, status), owed) = match after_tick {
            Some(found) => found,
            None => ((first_deadline, unticked.clone()), owed(&[])?.ok_or_else(unreadable)?),
        };
        let (needs_tick, is_behind) = (is_due(first_deadline), is_due(next_deadline));
        Ok((Standing { time: probed.time, status, next_deadline, needs_tick, is_behind, owed }, unticked))
    }

    /// `None` if a view fails. The last replies of `probe` are those to the queries that it is given.
    fn owed(
        &self,
        creditors: &[(Transfer, Vec<u8>)],
        probe: impl Fn(&[Query]) -> Result<super::Probed>,
    ) -> Result<Option<Vec<Transfer>>> {
        let mut owed = Vec::new();
        for creditors in creditors.chunks(OWED_PER_PROBE) {
            let queries = creditors.iter().map(|(_, data)| Query::new(self.deal.address, data.clone(), VIEW_GAS));
            let replies = probe(&queries.collect::<Vec<_>>())?.replies;
            for (&(transfer, _), reply) in creditors.iter().zip(&replies[replies.len() - creditors.len()..]) {
                match word(reply) {
                    None => return Ok(None),
                    Some(answer) if answer.is_zero() => {}
                    Some(party) if transfer.party.is_zero() => {
                        owed.push(Transfer { party: Address::from_word(party.into()), ..transfer })
                    }
                    Some(units) => owed.push(Transfer { units, ..transfer }),
                }
            }
        }
        Ok(Some(owed))
    }

    /// All that might be owed, with the call that tells: for an amount how much, and for an NFT to whom.
    fn creditors(&self, nfts: &[Nft]) -> Result<Vec<(Transfer, Vec<u8>)>> {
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
        for &(token, id) in nfts.iter().filter(|_| binding.has_function("owedNft")) {
            let nft = Transfer { party: Address::ZERO, token: Some(token), units: id };
            found.push((nft, IAgreement::owedNftCall { token, id }.abi_encode()));
        }
        let mut seen = std::collections::HashSet::new();
        found.retain(|(_, data)| seen.insert(data.clone()));
        Ok(found)
    }

    /// The block of the creation. A reorganisation may have moved it since the deal file was written.
    pub(super) fn first_block(&self, chain: &Chain) -> Result<u64> {
        let deployment = self.deployment()?;
        let params = serde_json::json!([deployment.transaction]);
        match chain.rpc.request_as_is::<Option<super::Mined>>("eth_getTransactionReceipt", params) {
            Ok(Some(mined)) => Ok(mined.block_number.to()),
            // Nodes forget old transactions, and take hours to index them.
            Ok(None) | Err(RpcError::Refused { .. }) => Ok(deployment.block),
            Err(error) => Err(error.into()),
        }
    }

    pub fn setup(&self, start: i64) -> Setup {
        let parties = &self.agreed.parties;
        let accounts = parties.iter().map(|account| self.role_of(*account).unwrap_or(PartyId(0))).collect();
        Setup { start, accounts, terms: self.agreed.terms.clone() }
    }

    /// The interpreter, placed where the chain stands.
    pub fn machine(&self, standing: &Standing) -> Machine<'_> {
        if self.is_only_proposed() {
            return Machine::new(&self.contract, &self.setup(standing.time));
        }
        let Status { state, fields, assets, deadlines, .. } = &standing.status;
        Machine::resume(&self.contract, &self.setup(standing.time), *state, (fields, assets), deadlines)
    }
}
