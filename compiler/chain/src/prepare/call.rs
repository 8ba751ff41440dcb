//! A party's call, with its ether and the approvals for its tokens.

use stipulac_deal::binding::Revert;
use stipulac_interpreter::scenario::write_call;
use stipulac_interpreter::{Action, Call, Narrator, Reason};

use super::{Intent, Plan, Step, Warning};
use crate::allowance::approvals;
use crate::{Agreement, Chain, Refusal, Result, Standing, Transaction};

impl Agreement {
    pub fn prepare_call(&self, chain: &Chain, call: &Call) -> Result<Plan> {
        let (step, approvals) = (self.call_step(call)?, approvals(chain, self, call)?);
        // The contract takes the tokens last, so a call that fails only there will pass once they are approved.
        if let Err(data) = chain.dry_run(&step.transaction)?
            && (approvals.is_empty() || self.revert(&data) != Revert::Error("DepositFailed".into()))
        {
            return Err(self.refusal(chain, &Intent::Call(call.clone()), &step.transaction, &data));
        }
        Ok(self.call_plan(&self.standing(chain)?, call, approvals, step))
    }

    /// The same for a clone that does not exist yet. Only the interpreter can try it before any approval is sent.
    pub(super) fn prepare_first_call(&self, chain: &Chain, call: &Call) -> Result<Plan> {
        if !self.revision.creates_with_a_call() {
            return Err(Refusal::NoFirstCall.into());
        }
        let standing = self.standing_or_proposal(chain)?;
        if let Some(refusal) = self.foreseen_refusal(&standing, call, None) {
            return Err(refusal.into());
        }
        Ok(self.call_plan(&standing, call, approvals(chain, self, call)?, self.call_step(call)?))
    }

    fn call_plan(&self, standing: &Standing, call: &Call, approvals: Vec<(String, Transaction)>, step: Step) -> Plan {
        let machine = self.machine(standing);
        let is_repeat =
            machine.offer_after(call).is_some_and(|offer| machine.offers().get(&call.operation) == Some(&offer));
        let steps = approvals.into_iter().map(|(purpose, transaction)| Step { purpose, transaction });
        let steps = steps.chain((!is_repeat).then_some(step));
        let warnings = self.missed_by_call(standing, call).into_iter().map(Warning::Missed).collect();
        Plan { warnings, outlook: self.joint_outlook(standing, call), ..Plan::new(Intent::Call(call.clone()), steps) }
    }

    fn call_step(&self, call: &Call) -> Result<Step> {
        let binding = self.binding()?;
        let offered = self.contract[call.operation].assets.iter().zip(&call.assets);
        let offered: Vec<String> = offered.map(|(&kind, content)| binding.quantity(kind, content)).collect();
        let paying = if offered.is_empty() { String::new() } else { format!(", paying in {}", offered.join(" and ")) };
        let (data, value) = binding.call(call);
        let mut step = self.step(write_call(&self.contract, call) + &paying, self.present.parties[call.party.0], data);
        step.transaction.value = value;
        Ok(step)
    }

    /// The chain gives the reason. The interpreter, placed where the chain stands, finds the clause and the values.
    pub(super) fn refused_call(&self, chain: &Chain, call: &Call, reason: Reason) -> Option<Refusal> {
        self.foreseen_refusal(&self.standing_or_proposal(chain).ok()?, call, Some(reason))
    }

    fn foreseen_refusal(&self, standing: &Standing, call: &Call, reason: Option<Reason>) -> Option<Refusal> {
        let machine = self.machine(standing);
        let refusal = machine.would_run(call).err().filter(|refusal| reason.is_none_or(|it| it == refusal.reason))?;
        let source = &self.deal.source;
        let why = Narrator::new(&self.contract, source).why(&machine, &Action::Call(call.clone()), &refusal);
        let clause = source[self.contract[refusal.clause?].span.range()].into();
        Some(Refusal::Call { reason: refusal.reason, why, clause })
    }
}
