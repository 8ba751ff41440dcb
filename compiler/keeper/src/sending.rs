//! Gives ticks their nonces, and keeps the run of nonces whole until they are mined.

use std::collections::{BTreeMap, HashSet};

use alloy::primitives::{Address, Bytes, U256};
use stipulac_chain::rpc::RpcError;
use stipulac_chain::{Draft, Fees, Transaction};

use super::batch::{self, Batch};
use super::journal::{Attempt, Flight};
use super::plan::Tick;
use super::{Keeper, Note, Round, View, now};
use crate::{Error, Result};

/// Nodes limit what they hold for one account.
const MOST_IN_FLIGHT: usize = 64;
/// A stuck tick's tip is raised until it is this many times the usual one.
const MOST_TIP_MULTIPLE: u128 = 3;
/// More than 21,000, because some chains add the cost of their data.
const EMPTY: Batch = Batch { events: 0, gas: 100_000 };

/// What was signed in this round, by nonce: the line to log, and what the journal had before.
type Signed = BTreeMap<u64, (Note, Option<Flight>)>;

impl Keeper<'_> {
    pub(super) fn serve(&mut self, view: &View, round: &mut Round, log: &mut dyn FnMut(Note)) -> Result<()> {
        round.waiting = view.due.len();
        let held = self.chain.nonce(self.account(), "pending")?;
        if (view.nonce..held).any(|nonce| !self.journal.flights().contains_key(&nonce)) {
            let text = format!("waiting for a transaction of {} that is not in the state file", self.account());
            round.problems.push(Note::new(None, text));
            return Ok(());
        }
        let (mut needed, mut signed) = (self.needed(view), Signed::new());
        match self.chain.fees_under(self.wallet.fee_cap) {
            Ok(market) => self.sign_all(view, market, &mut needed, &mut signed, round)?,
            Err(error) => {
                round.problems.push(Note::new(None, format!("{error} (--max-fee)")));
                round.waiting = needed.len();
            }
        }
        self.journal.save()?;

        let end = needed.last_key_value().map_or(view.nonce, |(last, _)| last + 1);
        for nonce in view.nonce..end {
            let Some(flight) = self.journal.flights().get(&nonce) else { break };
            let note = signed.remove(&nonce).map(|(note, _)| note);
            if note.is_none() && nonce < held && !self.is_stuck(flight) {
                continue;
            }
            match self.chain.offer(&flight.signed) {
                Ok(_) => note.into_iter().for_each(&mut *log),
                Err(error @ RpcError::Unanswered(_)) => return Err(error.into()),
                Err(error) => return self.retreat(nonce, signed, &error.into(), round),
            }
        }
        Ok(())
    }

    /// The ticks in flight that would still have an effect, by nonce.
    fn needed(&self, view: &View) -> BTreeMap<u64, Tick> {
        let mut seen = HashSet::new();
        let needed = self.journal.flights().range(view.nonce..).filter_map(|(&nonce, flight)| {
            let (deal, deadline) = (flight.deal()?, flight.deadline?);
            let tick = Tick { deal, deadline, batch: Batch { events: flight.events, gas: flight.gas } };
            (view.due.get(&deal) == Some(&deadline) && seen.insert(deal)).then_some((nonce, tick))
        });
        needed.collect()
    }

    fn sign_all(
        &mut self,
        view: &View,
        market: Fees,
        needed: &mut BTreeMap<u64, Tick>,
        signed: &mut Signed,
        round: &mut Round,
    ) -> Result<()> {
        let served: HashSet<Address> = needed.values().map(|tick| tick.deal).collect();
        let mut candidates: Vec<Address> = view.due.keys().copied().filter(|deal| !served.contains(deal)).collect();
        candidates.sort_by_key(|deal| (view.due[deal], *deal));
        let room = MOST_IN_FLIGHT.saturating_sub(needed.len());
        let mut ticks = Vec::new();
        if room > 0 && !candidates.is_empty() {
            let flights = needed.keys().map(|nonce| &self.journal.flights()[nonce]);
            let promised: U256 = flights.map(|flight| U256::from(flight.gas) * U256::from(flight.max_fee)).sum();
            let funds = self.chain.balance(self.account())?.saturating_sub(promised);
            ticks = self.plan(view, (&candidates, room), (funds, market), round)?;
        }

        for (&nonce, &tick) in &*needed {
            if self.should_pay_more(&self.journal.flights()[&nonce], market) {
                self.sign(nonce, Some(tick), market, "offered a higher fee", signed)?;
            }
        }
        // A deal's outdated tick must be replaced by its new one, or both could be mined.
        let outdated = |keeper: &Self, deal| {
            let mut flights = keeper.journal.flights().range(view.nonce..);
            flights.find(|(_, flight)| flight.deal() == Some(deal)).map(|(&nonce, _)| nonce)
        };
        ticks.sort_by_key(|tick| outdated(self, tick.deal).is_none());
        for tick in ticks {
            let free = || (view.nonce..u64::MAX).find(|nonce| !needed.contains_key(nonce));
            let Some(nonce) = outdated(self, tick.deal).or_else(free) else { break };
            self.sign(nonce, Some(tick), market, &format!("sent tick({})", tick.batch.events), signed)?;
            needed.insert(nonce, tick);
        }
        // A nonce that no tick wants must still be used up if a later one is to be mined.
        let last = needed.last_key_value().map_or(view.nonce, |(&last, _)| last);
        for nonce in (view.nonce..last).filter(|nonce| !needed.contains_key(nonce)) {
            let flight = self.journal.flights().get(&nonce);
            if flight.is_none_or(|flight| flight.deal().is_some() || self.should_pay_more(flight, market)) {
                self.sign(nonce, None, market, "sent an empty transaction", signed)?;
            }
        }
        Ok(())
    }

    /// One that waits while others of the account are being mined is only queueing.
    fn is_stuck(&self, flight: &Flight) -> bool {
        // A clock that was set back must not make the wait endless.
        now().abs_diff(flight.signed_at.max(self.last_mined_at)) >= self.settings.replace_after.as_secs()
    }

    fn should_pay_more(&self, flight: &Flight, market: Fees) -> bool {
        let usual_tip = market.tip.unwrap_or(market.max);
        let is_low = flight.max_fee < market.likely || flight.tip < usual_tip.saturating_mul(MOST_TIP_MULTIPLE);
        self.is_stuck(flight) && is_low && self.wallet.fee_cap.is_none_or(|cap| flight.bid().can_be_outbid(cap))
    }

    /// Puts a tick, or else an empty transaction, in the journal, at fees that can replace what has its nonce.
    fn sign(&mut self, nonce: u64, tick: Option<Tick>, market: Fees, what: &str, signed: &mut Signed) -> Result<()> {
        let earlier = self.journal.flights().get(&nonce).cloned();
        let cap = self.wallet.fee_cap.unwrap_or(u128::MAX);
        let fees = earlier.as_ref().map_or(market, |old| market.outbidding(old.bid(), cap));

        let (deal, Batch { events, gas }) = (tick.map(|tick| tick.deal), tick.map_or(EMPTY, |tick| tick.batch));
        let data = if tick.is_some() { batch::tick(events) } else { Bytes::new() };
        let transaction = Transaction::call(self.account(), deal.unwrap_or(self.account()), data);
        let attempt = self.wallet.attempt(self.chain, &Draft { transaction, gas, fees }, nonce)?;
        let mut attempts = earlier.as_ref().map_or(Vec::new(), |earlier| earlier.attempts.clone());
        attempts.push(Attempt { hash: attempt.hash, deal });
        let flight = Flight {
            attempts,
            signed: attempt.signed,
            deadline: tick.map(|tick| tick.deadline),
            events,
            gas,
            max_fee: fees.max,
            tip: fees.tip.unwrap_or(fees.max),
            signed_at: now(),
            mined_by_block: None,
        };
        self.journal.flights_mut().insert(nonce, flight);
        signed.insert(nonce, (Note::new(deal, format!("{what} with nonce {nonce}, as {}", attempt.hash)), earlier));
        Ok(())
    }

    /// The node refuses one transaction: frees its nonce for another deal, and forgets the later ones, which never left.
    fn retreat(&mut self, nonce: u64, unsent: Signed, error: &Error, round: &mut Round) -> Result<()> {
        let flights = self.journal.flights_mut();
        for (nonce, (_, earlier)) in unsent {
            flights.remove(&nonce);
            flights.extend(earlier.map(|earlier| (nonce, earlier)));
        }
        let deal = flights.get_mut(&nonce).and_then(|flight| {
            // There is nothing to outbid, and doing so at each try would drive the fees up.
            (flight.deadline, flight.max_fee, flight.tip) = (None, 0, 0);
            flight.deal()
        });
        let reason = format!("a transaction was refused: {error}");
        round.problems.push(match deal {
            Some(deal) => self.rest(deal, reason),
            None => Note::new(None, reason),
        });
        self.journal.save()
    }
}
