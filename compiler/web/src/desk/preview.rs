//! From a party's choice to an errand: what its wallet will be asked, what will follow, and what would without it.

mod consent;
mod running;

use std::collections::BTreeSet;

use stipulac_chain::prepare::{Intent, Warning};
use stipulac_chain::{Address, Agreement, Chain, Error, Refusal};
use stipulac_deal::binding::Agreed;
use stipulac_explain::{Teller, plain_time};
use stipulac_interpreter::Machine;

use super::errand::{Errand, PATIENCE, Snapshot, Work};
use super::{Desk, identity};
use crate::messages::{Act, ErrandView, Move, Outlook, Tone, Wish};
use crate::problem::{Result, out_of_date, problem, sentence};
use crate::views::choices::party_at;

/// So many deadlines are told under "if you do nothing".
const MAX_DEADLINES: usize = 3;

struct Preview<'a> {
    agreement: &'a Agreement,
    chain: &'a Chain,
    teller: Teller<'a>,
    account: Address,
    outlook: Outlook,
    seen: Option<Snapshot>,
}

impl Desk {
    pub fn preview(&self, wish: &Wish) -> Result<ErrandView> {
        let chain = self.node.connect()?;
        let agreement = self.locate(&chain)?;
        if identity(&agreement.deal) != wish.identity {
            return Err(out_of_date());
        }
        let account = self.admit(&agreement, &chain, &wish.caller)?;
        let (teller, outlook) = (Teller::new(&agreement.contract), Outlook::default());
        let mut preview = Preview { agreement: &agreement, chain: &chain, teller, account, outlook, seen: None };
        let work = preview.prepare(&wish.chosen)?;
        preview.describe(&work)?;

        let Preview { mut outlook, seen, .. } = preview;
        if matches!(wish.chosen.act, Act::Sign { .. } | Act::Create | Act::Deploy | Act::Agree | Act::Accept { .. }) {
            let reading = self.reading_of(&agreement).reading;
            outlook.warnings.extend((reading.funds.tone != Tone::Good).then(|| sentence(&reading.funds.headline)));
            let Agreed { parties, .. } = &agreement.present;
            if parties.iter().collect::<BTreeSet<_>>().len() < parties.len() {
                outlook
                    .warnings
                    .push("Some parties have the same account, which the analysis does not allow for.".into());
            }
            let findings = reading.findings.into_iter().map(|each| format!("The analysis found: {}", each.message));
            outlook.warnings.extend(findings);
        }
        self.begin(Errand::new(agreement, account, work, outlook, seen))
    }
}

impl Preview<'_> {
    /// Whatever is asked for, the deal is verified first.
    fn prepare(&mut self, chosen: &Move) -> Result<Work> {
        let (agreement, chain, account) = (self.agreement, self.chain, self.account);
        if !matches!(chosen.act, Act::Sign { .. }) {
            chain.require_idle(account)?;
        }
        if matches!(chosen.act, Act::Deploy) {
            return self.deploy();
        }
        let verified = agreement.verify(chain)?;
        let plan = match chosen.act {
            Act::Sign { safe } => {
                return self.sign(&verified, safe.map(|place| party_at(&agreement.contract, place)).transpose()?);
            }
            Act::Create => return self.create(&verified),
            Act::Agree => self.agree(&verified)?,
            Act::Decline => self.decline()?,
            _ if agreement.is_only_proposed() => return Err(Error::from(Refusal::OnlyProposed).into()),
            _ => self.while_running(&verified, &agreement.standing(chain)?, chosen)?,
        };
        Ok(Work::Send { plan, needs_deployer: false })
    }

    fn warn(&mut self, warnings: &[Warning]) {
        self.outlook.warnings.extend(warnings.iter().map(|each| sentence(&self.agreement.describe_warning(each))));
    }

    /// The first deadlines that come if nobody acts.
    fn idle(&self, machine: &Machine) -> Vec<String> {
        let coming = self.teller.deadlines(machine).into_iter().filter(|each| each.is_coming);
        let mut told: Vec<String> = coming
            .map(|each| {
                let (time, paragraph) = (plain_time(each.due), self.teller.event(each.event));
                format!("At {time}, the deadline of {paragraph} comes. {}", each.follows.join(" "))
            })
            .collect();
        if told.len() > MAX_DEADLINES {
            told.splice(MAX_DEADLINES.., ["More deadlines follow.".into()]);
        }
        told
    }

    /// Lists the requests to the wallet, and tries the first.
    fn describe(&mut self, work: &Work) -> Result<()> {
        let Work::Send { plan, needs_deployer } = work else {
            self.outlook.steps = vec!["Sign the proposal. This sends nothing, and costs nothing.".into()];
            return Ok(());
        };
        let first = plan.steps.first().ok_or_else(|| problem("you have made this very offer already"))?;
        if plan.steps.iter().any(|step| step.transaction.from != self.account) {
            return Err(problem("this is for another account than the one that your wallet has chosen"));
        }
        self.warn(&plan.warnings);
        self.outlook.steps = plan.steps.iter().map(|step| sentence(&step.purpose)).collect();
        if let (Intent::Call(call), Some(last)) = (&plan.intent, self.outlook.steps.last_mut()) {
            *last = format!("Take the action {}.", self.teller.action(call.operation, &[]));
        }
        if *needs_deployer {
            self.outlook
                .warnings
                .push("This development node lacks the CREATE2 deployer, which is installed first.".into());
            return Ok(());
        }
        let gas = self.agreement.gas_for(self.chain, &plan.intent, &first.transaction, "pending", PATIENCE)?;
        let which = if plan.steps.len() > 1 { "the first request" } else { "this" };
        let cost = self.chain.quote(&first.transaction, gas, None)?.likely_cost();
        self.outlook.cost = Some(format!("The network’s fee for {which} is up to about {cost}."));
        Ok(())
    }
}
