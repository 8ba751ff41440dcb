//! How an agreement stands now: as it would be after a tick, which is tried but not sent.

mod nfts;

use alloy::primitives::{Address, Bytes, U256};
use alloy::sol_types::{SolCall, SolValue};
use stipulac_deal::binding::{Agreed, Dealings, IAgreement, Status, Transfer, tick_all};
use stipulac_interpreter::Machine;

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
    pub dealings: Dealings,
    pub next_deadline: Option<i64>,
    /// Whether events are due that no transaction has fired yet. They are included, unless `is_behind`.
    pub needs_tick: bool,
    /// Whether more events are due than one transaction can fire.
    pub is_behind: bool,
    /// Of the accounts that have held a transferable role, only the first and the present one are asked after.
    pub owed: Vec<Transfer>,
}

pub(super) fn word(reply: &Executed<Bytes>) -> Option<U256> {
    U256::abi_decode(reply.as_ref().ok()?).ok()
}

impl Agreement {
    /// Whether it has started, so that its deadlines run.
    pub fn is_running(&self, Standing { status, .. }: &Standing) -> bool {
        status.awaited.is_empty() && !status.declined && !self.is_only_proposed()
    }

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
        let dealings = Dealings::at_start(&self.agreed);
        Ok(Standing {
            time,
            status,
            dealings,
            next_deadline: None,
            needs_tick: false,
            is_behind: false,
            owed: Vec::new(),
        })
    }

    pub fn standing(&self, chain: &Chain) -> Result<Standing> {
        self.standing_with(chain, None)
    }

    /// What is owed as the contract stands, without trying the events that are due. It also asks after `account`.
    pub fn owed_before_tick(&self, chain: &Chain, account: Address) -> Result<Vec<Transfer>> {
        Ok(self.standing_with(chain, Some(account))?.owed)
    }

    /// For a `creditor`, no tick is tried.
    fn standing_with(&self, chain: &Chain, creditor: Option<Address>) -> Result<Standing> {
        let block = chain.block("latest")?;
        let (standing, unticked) = self.standing_on(chain, &block, &[], creditor)?;
        if !self.binding()?.has_function("owedNft") || !self.may_owe_nfts(chain, &block, &unticked)? {
            return Ok(standing);
        }
        let nfts = self.deposited_nfts(chain, block.height())?;
        // After a long scan, the node may no longer have that block's state.
        chain.note_block(block.height());
        Ok(self.standing_on(chain, &chain.block("latest")?, &nfts, creditor)?.0)
    }

    /// Also the status before the tick. Of NFTs, it asks after these and those in the agreement's assets.
    fn standing_on(
        &self,
        chain: &Chain,
        block: &Block,
        nfts: &[Nft],
        creditor: Option<Address>,
    ) -> Result<(Standing, Status)> {
        let (binding, time) = (self.binding()?, chain.next_time());
        // How much gas a tick may have depends on the chain's rules, so it gets all, and the views get what it leaves.
        let tick = Query::new(self.deal.address, tick_all(), chain.gas_cap()?);
        let views = [IAgreement::nextDeadlineCall {}.abi_encode(), IAgreement::statusCall {}.abi_encode()];
        let views = views.into_iter().chain(binding.dealing_views());
        let views: Vec<Query> = views.map(|data| Query::new(self.deal.address, data, VIEW_GAS)).collect();
        let read = |replies: &[Executed<Bytes>]| {
            let status = binding.status(replies[1].as_ref().ok()?, &self.agreed.terms).ok()?;
            let answers = replies[2..].iter().map_while(|reply| reply.as_ref().ok()).map(|answer| &answer[..]);
            Some((i64::try_from(word(&replies[0])?).ok(), status, binding.dealings(&self.agreed, answers).ok()?))
        };
        let unreadable = || Error::from(NodeError::NoAgreement);
        let probed = chain.probe_on(&views, block, time)?;
        let (first_deadline, unticked, dealings) = read(&probed.replies).ok_or_else(unreadable)?;
        let is_due = |deadline: Option<i64>| deadline.is_some_and(|due| due <= probed.time);

        let accounts = [&dealings.holders[..], &self.agreed.parties, creditor.as_slice()].concat();
        let creditors = self.creditors(&accounts, &[nfts, &self.held_nfts(&unticked)].concat())?;
        let owed = |first: &[Query]| self.owed(&creditors, |asks| chain.probe_on(&[first, asks].concat(), block, time));
        let mut after_tick = None;
        if creditor.is_none() && is_due(first_deadline) {
            let tick = [tick];
            let replies = chain.probe_on(&[&tick[..], &views].concat(), block, time)?.replies;
            if let Some(ticked) = read(&replies[1..]).filter(|_| replies[0].is_ok()) {
                after_tick = owed(&tick)?.map(|owed| (ticked, owed));
            }
        }
        let ((next_deadline, status, dealings), owed) = match after_tick {
            Some(found) => found,
            None => ((first_deadline, unticked.clone(), dealings), owed(&[])?.ok_or_else(unreadable)?),
        };
        let (needs_tick, is_behind) = (is_due(first_deadline), is_due(next_deadline));
        Ok((Standing { time: probed.time, status, dealings, next_deadline, needs_tick, is_behind, owed }, unticked))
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
    fn creditors(&self, accounts: &[Address], nfts: &[Nft]) -> Result<Vec<(Transfer, Vec<u8>)>> {
        let (binding, agreed) = (self.binding()?, &self.agreed);
        let mut found: Vec<(Transfer, Vec<u8>)> = Vec::new();
        for &party in accounts {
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

    /// The interpreter, placed where the chain stands.
    pub fn machine(&self, standing: &Standing) -> Machine<'_> {
        if self.is_only_proposed() {
            return Machine::new(&self.contract, &self.agreed.setup(standing.time));
        }
        let Status { state, fields, assets, deadlines, .. } = &standing.status;
        let Dealings { holders, offers, .. } = standing.dealings.clone();
        let setup = Agreed { parties: holders, ..self.agreed.clone() }.setup(standing.time);
        Machine::resume(&self.contract, &setup, *state, (fields, assets), deadlines).with_offers(offers)
    }
}
