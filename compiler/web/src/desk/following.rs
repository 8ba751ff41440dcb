//! Sees what becomes of an errand's transaction on the chain.

use stipulac_chain::prepare::Intent;
use stipulac_chain::{Chain, Fate};

use super::Desk;
use super::errand::{Errand, Work};
use crate::lock;
use crate::messages::{ErrandView, Problem, Stage};
use crate::problem::{Result, problem};

const CANCELLED: &str = "Your wallet cancelled this transaction, or replaced it with a different one. \
    It was not sent again. Look at the history before you repeat it.";
const OVERTAKEN: &str = "Another transaction of your account has been mined, and the node has not seen this one. \
    Look in your wallet whether it was cancelled, or is still on its way.";
const REVERTED: &str = "The transaction was mined, but failed. It changed nothing, and cost only its fee.";
const SPED_UP: &str = "Your wallet replaced the transaction with a faster one, which did the same. ";

impl Desk {
    pub fn follow(&self, id: u32) -> Result<ErrandView> {
        let chain = self.node.connect()?;
        self.with_errand(id, |errand| self.look(errand, &chain).map(|()| errand.view.clone()))
    }

    pub(super) fn look(&self, errand: &mut Errand, chain: &Chain) -> Result<()> {
        let (Some(requested), Work::Send { plan, .. }) = (&mut errand.requested, &errand.work) else { return Ok(()) };
        let (before, transaction) = (*requested, &plan.steps[errand.view.done].transaction);
        let (fate, after) = (chain.follow(requested)?, *requested);
        match fate {
            Fate::Pending if errand.view.stage != Stage::Sent => {}
            Fate::Pending if after.was_seen => errand.enter(Stage::Sent, ""),
            Fate::Pending if after.nonce > before.nonce => errand.enter(Stage::Sent, OVERTAKEN),
            Fate::Pending => {}
            Fate::Superseded => errand.enter(Stage::Failed, CANCELLED),
            Fate::Mined(mined) if !mined.succeeded() => {
                let data = chain.dry_run(transaction)?.err();
                let cause = data.map(|data| errand.agreement.refusal(chain, &plan.intent, transaction, &data));
                let why = cause.map(|cause| format!(" As things stand: {}", Box::<Problem>::from(cause).message));
                errand.enter(Stage::Failed, &format!("{REVERTED}{}", why.unwrap_or_default()));
            }
            Fate::Mined(mined) => {
                let is_last = errand.view.done + 1 == plan.steps.len();
                let creates = is_last && matches!(plan.intent, Intent::Deploy | Intent::CreateClone(_));
                let unrecorded = if creates { self.note_creation(errand, chain, after)? } else { None };
                let note = if before.hash.is_some_and(|hash| hash != mined.transaction_hash) { SPED_UP } else { "" };
                errand.view.done += 1;
                match unrecorded {
                    Some(words) => errand.enter(Stage::Failed, &words),
                    None if is_last => {
                        errand.enter(Stage::Done, &format!("{note}Done, in block {}.", mined.block_number))
                    }
                    None => errand.enter(Stage::Ready, note.trim_end()),
                }
                return Ok(());
            }
        }
        self.update_request(errand, Some(before));
        Ok(())
    }

    /// Forgets an errand, unless its transaction is pending, or turns out to have been mined.
    pub fn dismiss(&self, id: u32) -> Result<()> {
        let mut errands = lock(&self.errands);
        let Some(errand) = errands.values_mut().find(|errand| errand.view.id == id) else { return Ok(()) };
        if errand.requested.is_some() {
            let chain = self.node.connect()?;
            chain.require_idle(errand.account)?;
            self.look(errand, &chain)?;
            let given_up = errand.requested.take();
            given_up.ok_or_else(|| problem("the chain has just shown what became of it"))?;
            self.update_request(errand, given_up);
        }
        errands.retain(|_, errand| errand.view.id != id);
        Ok(())
    }
}
