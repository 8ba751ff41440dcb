//! What can be done once the agreement runs.

use stipulac_chain::prepare::{Plan, complete};
use stipulac_chain::{Address, Standing, Verified};
use stipulac_deal::terms;
use stipulac_explain::plain;
use stipulac_interpreter::{Action, Call, Machine};
use stipulac_sema::PartyId;

use super::Preview;
use crate::desk::errand::Snapshot;
use crate::messages::{Act, Move};
use crate::problem::{Result, in_field, out_of_date, problem};
use crate::views::choices::{action, party_at, refusal};

impl Preview<'_> {
    pub(super) fn while_running(&mut self, verified: &Verified, standing: &Standing, chosen: &Move) -> Result<Plan> {
        let (agreement, chain, account) = (self.agreement, self.chain, self.account);
        let (contract, machine) = (&agreement.contract, agreement.machine(standing));
        // These two change how things stand themselves, and do no harm if that has changed.
        self.seen = (!matches!(chosen.act, Act::Tick | Act::Withdraw)).then(|| Snapshot::of(standing));
        self.outlook.otherwise = self.idle(&machine);
        if self.outlook.otherwise.is_empty() {
            self.outlook.otherwise.push("No deadline is running, so nothing changes until a party acts.".into());
        }
        let role = |place: usize| -> Result<PartyId> {
            Ok(agreement.transferable_named(&contract[party_at(contract, place)?].name.text)?)
        };
        let (title, follows, plan) = match chosen.act {
            Act::Tick => {
                let plan =
                    agreement.prepare_tick(chain, account, None)?.ok_or_else(|| problem("no deadline is due"))?;
                self.outlook.otherwise =
                    vec!["They count as passed all the same. Their payments wait for the next action.".into()];
                (
                    "Carry out the deadlines",
                    vec!["The payments of the deadlines that have passed are made.".into()],
                    plan,
                )
            }
            Act::Withdraw => {
                self.outlook.otherwise = vec!["It stays owed to you.".into()];
                ("Withdraw", vec!["What is owed to you is sent.".into()], self.withdraw(chosen.value(0)?)?)
            }
            Act::Transfer { role: place } => {
                let (role, to) = (role(place)?, address(chosen.value(0)?)?);
                let name = self.teller.party(role);
                let follows = format!("Once {to} accepts the role, only that account can act and be paid as {name}.");
                ("Transfer a role", vec![follows], agreement.prepare_transfer(chain, role, Some(to))?)
            }
            Act::CancelTransfer { role: place } => (
                "Cancel the transfer",
                vec!["The role stays yours.".into()],
                agreement.prepare_transfer(chain, role(place)?, None)?,
            ),
            Act::Accept { role: place } => {
                let plan = verified.prepare_acceptance(standing, account, role(place)?)?;
                ("Accept a role", plan.outlook.clone(), plan)
            }
            _ => return self.act(&machine, &action(contract, chosen)?),
        };
        (self.outlook.title, self.outlook.follows) = (title.into(), follows);
        Ok(plan)
    }

    fn act(&mut self, machine: &Machine, action: &Action) -> Result<Plan> {
        let (agreement, chain, account) = (self.agreement, self.chain, self.account);
        self.outlook.title = self.teller.deed(action);
        match action {
            Action::Call(call) => {
                let refuse = |cause| refusal(&self.teller, &agreement.deal.source, (machine, action), &cause);
                machine.would_run(call).map_err(refuse)?;
                let mut plan = agreement.prepare_call(chain, call)?;
                let lead = plan.outlook.drain(..).filter(|line| !line.starts_with(' '));
                self.outlook.follows = lead.chain(self.outcome(machine, call)).collect();
                Ok(plan)
            }
            Action::Retract { operation, .. } => {
                self.outlook.follows = vec!["The offer can no longer be accepted.".into()];
                self.outlook.otherwise.insert(0, "The offer stands, and the others can accept it.".into());
                Ok(agreement.prepare_retraction(chain, account, *operation)?)
            }
            Action::Spend { code, .. } => {
                self.outlook.follows = vec!["The use is recorded. A code for one use ends with it.".into()];
                Ok(agreement.prepare_spend(account, code)?)
            }
            Action::WaitUntil(_) | Action::Transfer { .. } => Err(out_of_date()),
        }
    }

    /// What a call does now. For a joint one, what it does once the others have made it too.
    fn outcome(&self, before: &Machine, call: &Call) -> Vec<String> {
        let mut after = before.clone();
        let Ok(trace) = complete(&mut after, call) else { return vec!["It would be refused.".into()] };
        let (contract, mut follows) = (self.teller.contract, self.teller.sentences(&trace));
        follows.extend(
            contract
                .field_ids()
                .filter(|&id| before.field(id) != after.field(id))
                .filter_map(|id| Some(format!("`{}` becomes {}.", contract[id].name.text, plain(after.field(id)?)))),
        );
        follows.extend(self.idle(&after).into_iter().map(|each| format!("If nobody then acts: {each}")));
        follows
    }

    fn withdraw(&mut self, to: &str) -> Result<Plan> {
        let (agreement, chain, account) = (self.agreement, self.chain, self.account);
        let to = (!to.trim().is_empty()).then(|| address(to)).transpose()?;
        let mut withdrawal = agreement.prepare_withdrawal(chain, account, to)?;
        if withdrawal.plan.steps.is_empty() {
            withdrawal.plan = agreement.prepare_further_withdrawal(chain, account, to, &withdrawal.stuck)?;
        }
        if withdrawal.plan.steps.is_empty() {
            return Err(withdrawal
                .stuck
                .pop()
                .map_or_else(|| problem("nothing is owed to you"), |stuck| stuck.cause.into()));
        }
        for stuck in &withdrawal.stuck {
            let what = agreement.binding()?.transferred(&agreement.agreed, &stuck.debt);
            self.outlook.warnings.push(format!("{what} cannot be sent now, and stays owed."));
        }
        Ok(withdrawal.plan)
    }
}

fn address(text: &str) -> Result<Address> {
    terms::address(text).map_err(|(cause, _)| in_field("0", (cause, "copy it again from the wallet that holds it")))
}
