//! A party's transactions: tried, confirmed and seen into a block; or handed over, where there is no key.

use std::time::{Duration, Instant};

use alloy::primitives::Address;

use super::Operator;
use super::nonces::Nonces;
use crate::prepare::{Intent, Plan, Step, Stuck, Withdrawal};
use crate::{Agreement, Fate, Progress, Question, Quote, Result, Unfinished, Wallet};

pub struct Sender<'a> {
    pub account: Address,
    pub(super) operator: Operator<'a>,
    pub(super) wallet: Option<Wallet>,
    pub(super) nonces: Nonces,
}

impl Sender<'_> {
    /// Tries the first transaction, asks once, and sends them all, each after a dry run of its own.
    pub fn send(&self, agreement: &Agreement, plan: &Plan) -> Result<()> {
        self.warn(agreement, plan)?;
        let [first, rest @ ..] = &plan.steps[..] else { return Ok(()) };
        let Some(wallet) = &self.wallet else { return self.hand_over(agreement, plan, first) };
        let quote = self.confirm(wallet, agreement, plan, first)?;
        self.carry_out(wallet, agreement, &plan.intent, first, &quote)?;
        self.send_confirmed(wallet, agreement, &plan.intent, rest)
    }

    /// Fires at most `max` events, or else all, in as many transactions as it takes. Returns whether any was due.
    pub fn tick(&self, agreement: &Agreement, max: Option<u64>) -> Result<bool> {
        let mut was_due = false;
        while let Some(plan) = agreement.prepare_tick(self.operator.chain, self.account, max)? {
            was_due = true;
            self.send(agreement, &plan)?;
            if self.wallet.is_none() || matches!(plan.intent, Intent::Tick { is_last: true }) {
                break;
            }
        }
        Ok(was_due)
    }

    /// Takes what is owed, and only then offers a tick that would add to it. Returns whether anything was owed.
    /// It is an error if something stays owed.
    pub fn withdraw(&self, agreement: &Agreement, to: Option<Address>) -> Result<bool> {
        let Operator { chain, front, .. } = self.operator;
        let Withdrawal { plan, mut stuck } = agreement.prepare_withdrawal(chain, self.account, to)?;
        stuck.iter().try_for_each(|stuck| front.tell(Progress::StaysOwed(agreement, &stuck.debt)))?;
        self.send(agreement, &plan)?;

        let mut was_owed = !plan.steps.is_empty();
        match self.offer_tick(agreement, to, &stuck) {
            Ok(None) => {}
            Ok(Some((further, quote))) => {
                was_owed = true;
                stuck.extend(self.withdraw_further(agreement, to, &further, quote, &stuck)?);
            }
            Err(error) if was_owed => front.tell(Progress::TickSkipped(&error))?,
            Err(error) => return Err(error),
        }
        stuck.pop().map_or(Ok(was_owed), |stuck| Err(stuck.cause))
    }

    /// The plan of a further withdrawal if there is one. With a key it is confirmed, and has a quote for its tick.
    fn offer_tick(
        &self,
        agreement: &Agreement,
        to: Option<Address>,
        stuck: &[Stuck],
    ) -> Result<Option<(Plan, Option<Quote>)>> {
        let plan = agreement.prepare_further_withdrawal(self.operator.chain, self.account, to, stuck)?;
        self.warn(agreement, &plan)?;
        let Some(tick) = plan.steps.first() else { return Ok(None) };
        let quote = self.wallet.as_ref().map(|wallet| self.confirm(wallet, agreement, &plan, tick)).transpose()?;
        Ok(Some((plan, quote)))
    }

    /// Returns what is stuck beside the debts that were `known` to be.
    fn withdraw_further(
        &self,
        agreement: &Agreement,
        to: Option<Address>,
        plan: &Plan,
        quote: Option<Quote>,
        known: &[Stuck],
    ) -> Result<Vec<Stuck>> {
        let (Operator { chain, front, .. }, tick) = (self.operator, &plan.steps[0]);
        let Some((wallet, quote)) = self.wallet.as_ref().zip(quote) else {
            return self.hand_over(agreement, plan, tick).map(|()| Vec::new());
        };
        self.carry_out(wallet, agreement, &plan.intent, tick, &quote)?;
        // Only now can each withdrawal be tried, so that one which is blocked does not hold up the others.
        let Withdrawal { plan, mut stuck } = agreement.prepare_withdrawal(chain, self.account, to)?;
        stuck.retain(|stuck| known.iter().all(|known| known.debt != stuck.debt));
        stuck.iter().try_for_each(|stuck| front.tell(Progress::StaysOwed(agreement, &stuck.debt)))?;
        self.send_confirmed(wallet, agreement, &plan.intent, &plan.steps)?;
        Ok(stuck)
    }

    pub(super) fn warn(&self, agreement: &Agreement, plan: &Plan) -> Result<()> {
        plan.warnings.iter().try_for_each(|warning| self.operator.front.tell(Progress::Warning(agreement, warning)))?;
        if plan.outlook.is_empty() { Ok(()) } else { self.operator.front.tell(Progress::Outlook(&plan.outlook)) }
    }

    fn hand_over(&self, agreement: &Agreement, plan: &Plan, Step { transaction, .. }: &Step) -> Result<()> {
        let Operator { chain, front, .. } = self.operator;
        chain.dry_run(transaction)?.map_err(|data| agreement.refusal(chain, &plan.intent, transaction, &data))?;
        front.tell(Progress::Unsent(self.account, plan))
    }

    fn confirm(&self, wallet: &Wallet, agreement: &Agreement, plan: &Plan, first: &Step) -> Result<Quote> {
        let quote = self.quote(wallet, agreement, &plan.intent, first)?;
        let asked = Instant::now();
        self.operator.front.confirm(Question::Send { agreement, plan, quote: &quote })?;
        // A deadline may have passed while the question stood.
        match asked.elapsed() > Duration::from_secs(1) {
            true => self.quote(wallet, agreement, &plan.intent, first),
            false => Ok(quote),
        }
    }

    pub(super) fn quote(&self, wallet: &Wallet, agreement: &Agreement, intent: &Intent, step: &Step) -> Result<Quote> {
        let Operator { chain, patience, .. } = self.operator;
        // The pending block has the effect of the transaction that is to be replaced.
        let block = if self.nonces.replaces() { "latest" } else { "pending" };
        let gas = agreement.gas_for(chain, intent, &step.transaction, block, patience.give_up_after)?;
        chain.quote(&step.transaction, gas, wallet.fee_cap)
    }

    fn send_confirmed(&self, wallet: &Wallet, agreement: &Agreement, intent: &Intent, steps: &[Step]) -> Result<()> {
        steps.iter().try_for_each(|step| {
            self.carry_out(wallet, agreement, intent, step, &self.quote(wallet, agreement, intent, step)?)
        })
    }

    fn carry_out(
        &self,
        wallet: &Wallet,
        agreement: &Agreement,
        intent: &Intent,
        step: &Step,
        quote: &Quote,
    ) -> Result<()> {
        let Operator { chain, front, patience, .. } = self.operator;
        let manner = (patience, self.nonces.replaces());
        let mut outgoing = wallet.sign(chain, &quote.draft, self.nonces.take(chain)?)?;
        front.tell(Progress::Sending(outgoing.hash()))?;
        let fate = wallet.see_through(chain, &mut outgoing, manner, &mut |outgoing| {
            front.tell(Progress::Replacing(outgoing.hash()))
        })?;
        match fate {
            Fate::Mined(mined) if mined.succeeded() => {
                front.tell(Progress::Done { agreement, step, mined: &mined, records: &agreement.records(&mined)? })
            }
            Fate::Mined(_) => {
                let data = chain.dry_run(&step.transaction)?.err();
                let cause = data.map(|data| agreement.refusal(chain, intent, &step.transaction, &data));
                front.tell(Progress::Reverted)?;
                Err(cause.unwrap_or(Unfinished::Reverted.into()))
            }
            Fate::Superseded => Err(Unfinished::Superseded.into()),
            Fate::Pending => Err(Unfinished::Pending { hash: outgoing.hash(), nonce: outgoing.nonce }.into()),
        }
    }
}
