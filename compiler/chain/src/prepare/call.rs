//! A party's call, with its ether and the approvals for its tokens.

use stipulac_deal::binding::Revert;
use stipulac_interpreter::scenario::write_call;
use stipulac_interpreter::{Action, Call, Narrator, Reason};

use super::{Intent, Plan, Step, Warning};
use crate::allowance::approvals;
use crate::{Agreement, Chain, Refusal, Result};

impl Agreement {
    pub fn prepare_call(&self, chain: &Chain, call: &Call) -> Result<Plan> {
        let (binding, intent) = (self.binding()?, Intent::Call(call.clone()));
        let offered = self.contract[call.operation].assets.iter().zip(&call.assets);
        let offered: Vec<String> = offered.map(|(&kind, content)| binding.quantity(kind, content)).collect();
        let paying = if offered.is_empty() { String::new() } else { format!(", paying in {}", offered.join(" and ")) };
        let (data, value) = binding.call(call);
        let mut step = self.step(write_call(&self.contract, call) + &paying, self.agreed.parties[call.party.0], data);
        step.transaction.value = value;

        let approvals = approvals(chain, self, call)?;
        // The contract takes the tokens last, so a call that fails only there will pass once they are approved.
        if let Err(data) = chain.dry_run(&step.transaction)?
            && (approvals.is_empty() || binding.revert(&data) != Revert::Error("DepositFailed".into()))
        {
            return Err(self.refusal(chain, &intent, &step.transaction, &data));
        }
        let steps = approvals.into_iter().map(|(purpose, transaction)| Step { purpose, transaction }).chain([step]);
        let warnings = self.missed_by_call(&self.standing(chain)?, call).into_iter().map(Warning::Missed).collect();
        Ok(Plan { warnings, ..Plan::new(intent, steps) })
    }

    /// The chain gives the reason. The interpreter, placed where the chain stands, finds the clause and the values.
    pub(super) fn refused_call(&self, chain: &Chain, call: &Call, reason: Reason) -> Option<Refusal> {
        let machine = self.machine(&self.standing(chain).ok()?);
        let refusal = machine.would_run(call).err().filter(|refusal| refusal.reason == reason)?;
        let source = &self.deal.source;
        let why = Narrator::new(&self.contract, source).why(&machine, &Action::Call(call.clone()), &refusal);
        Some(Refusal::Call { reason, why, clause: source[self.contract[refusal.clause?].span.range()].into() })
    }
}
