//! A deal's logs as a timeline and a ledger.

use alloy::primitives::U64;
use stipulac_chain::{History, action_of};
use stipulac_deal::binding::{Agreed, Binding, Record, from_units};
use stipulac_explain::{Teller, plain_time};
use stipulac_interpreter::{Action, Effect};
use stipulac_solidity::Form;

use super::Desk;
use crate::messages::{Course, Entry, Tone, Verdict};
use crate::problem::{Result, sentence};
use crate::views::ledger::Ledger;

impl Desk {
    pub fn history(&self) -> Result<Course> {
        let chain = self.node.connect()?;
        let agreement = self.locate(&chain)?;
        let Some(deployment) = agreement.deal.deployed else {
            return Ok(Course { entries: Vec::new(), flows: Vec::new(), verdict: None });
        };
        agreement.require_running(&chain)?;
        let History { entries: logged, difference, .. } = agreement.history(&chain)?;
        let (binding, teller) = (agreement.binding()?, Teller::new(&agreement.contract));
        let (mut entries, mut ledger, mut present) = (Vec::<Entry>::new(), Ledger::default(), agreement.agreed.clone());
        // A clone logs nobody's consent.
        if agreement.deal.form() == Form::Clone {
            let time = plain_time(chain.block(U64::from(deployment.block))?.timestamp.saturating_to());
            let (title, transaction) = ("The agreement starts".into(), Some(deployment.transaction.to_string()));
            entries.push(Entry { time, title, lines: vec!["Every party has consented.".into()], transaction });
        }
        for each in &logged {
            let (action, effect) =
                (action_of(&each.record, &present).ok().flatten(), effect(&binding, &present, &each.record));
            let time = plain_time(each.record.time().unwrap_or(each.time));
            let (transaction, otherwise) =
                (Some(each.transaction.to_string()), || binding.describe(&present, &each.record));
            if each.record.is_act() {
                // The record of a transfer names the new holder.
                let deed = action.as_ref().filter(|action| !matches!(action, Action::Transfer { .. }));
                let title = deed.map_or_else(otherwise, |action| teller.deed(action));
                entries.push(Entry { time, title, lines: Vec::new(), transaction });
            } else {
                let line =
                    effect.as_ref().and_then(|effect| teller.sentence(effect)).unwrap_or_else(|| otherwise() + ".");
                let is_same_moment = |last: &Entry| last.time == time || each.record.time().is_none();
                match entries.last_mut().filter(|last| last.transaction == transaction && is_same_moment(last)) {
                    Some(last) => last.lines.push(line),
                    None => {
                        entries.push(Entry { time, title: "A deadline passes".into(), lines: vec![line], transaction })
                    }
                }
            }
            if let Some(Action::Call(call)) = &action {
                ledger.note_call(&agreement.contract, call);
            }
            effect.iter().for_each(|effect| ledger.note_effect(effect));
            each.record.apply_to(&mut present);
        }
        let verdict = difference.map(|cause| Verdict {
            tone: Tone::Bad,
            headline: "This history is not what the contract’s text would give".into(),
            detail: sentence(&cause),
        });
        Ok(Course { entries, flows: ledger.flows(&teller), verdict })
    }
}

fn effect(binding: &Binding, present: &Agreed, record: &Record) -> Option<Effect> {
    Some(match record {
        Record::Entered { state, .. } => Effect::Entered(*state),
        Record::Sent { to, value, .. } => Effect::Sent { to: present.role_of(*to)?, value: value.clone() },
        Record::Paid { transfer, .. } => {
            let kind = binding.kind_of(present, transfer.token)?;
            let content = from_units(binding.contract, kind, transfer.units)?;
            Effect::Paid { to: present.role_of(transfer.party)?, kind, content, is_refund: false }
        }
        _ => return None,
    })
}
