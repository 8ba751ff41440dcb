//! Matches a contract's logs against the interpreter's trace, which may be ahead of them.

use std::collections::VecDeque;

use stipulac_interpreter::{Action, Effect, Happening, Machine};
use stipulac_sema::{StateId, Value};

use super::values::to_units;
use super::{Agreed, Binding, Record, Transfer};

/// What the chain has yet to log. Where in a step its state is logged is left open, so states are matched apart.
#[derive(Default)]
pub struct Journal {
    states: VecDeque<Record>,
    others: VecDeque<Record>,
    /// The interpreter's, unless it is still the first.
    state: Option<StateId>,
}

impl Journal {
    /// With what the interpreter did at the start.
    pub fn new(binding: &Binding, agreed: &Agreed, machine: &Machine) -> Self {
        let mut journal = Self::default();
        journal.expect(binding, agreed, &Action::WaitUntil(machine.now()), machine.opening().unwrap_or_default());
        journal
    }

    /// Notes what the interpreter did on an action. `agreed` has the accounts that hold the roles after it.
    pub fn expect(&mut self, binding: &Binding, agreed: &Agreed, action: &Action, trace: &[Happening]) {
        let contract = binding.contract;
        for &Happening { time, ref effect } in trace {
            let record = match (effect, action) {
                (Effect::Ran(clause), Action::Call(call)) => {
                    let clause = &contract[*clause];
                    let target = clause.target.filter(|_| clause.can_change_state());
                    self.states.extend(target.map(|state| Record::Entered { state, time }));
                    let (caller, operation) = (agreed.parties[call.party.0], call.operation);
                    Record::Called { caller, operation, arguments: call.arguments.clone(), assets: call.assets.clone() }
                }
                (Effect::Fired(event), _) => {
                    Record::Entered { state: contract[*event].target.or(self.state).unwrap_or(StateId::INITIAL), time }
                }
                (Effect::Entered(state), _) => {
                    self.state = Some(*state);
                    continue;
                }
                (Effect::Failed(event, refusal), _) => Record::Failed { event: *event, reason: refusal.reason, time },
                (Effect::Sent { to, value }, _) => {
                    Record::Sent { to: agreed.parties[to.0], value: value.clone(), time }
                }
                (Effect::Paid { to, kind, content, .. }, _) => {
                    let units = to_units(contract, *kind, content);
                    Record::Paid {
                        transfer: Transfer { party: agreed.parties[to.0], token: agreed.token(*kind), units },
                        time,
                    }
                }
                (Effect::Spent { party, code }, _) => {
                    Record::Spent { party: agreed.parties[party.0], code: code.clone() }
                }
                (Effect::Offered { .. }, Action::Call(call)) => {
                    let (caller, operation) = (agreed.parties[call.party.0], call.operation);
                    Record::Offered { caller, operation, arguments: call.arguments.clone() }
                }
                (&Effect::Retracted { party, operation }, _) => {
                    Record::Retracted { party: agreed.parties[party.0], operation }
                }
                (&Effect::Transferred(role), _) => Record::Transferred { role, to: agreed.parties[role.0] },
                _ => continue,
            };
            self.queue(&record).push_back(record);
        }
    }

    /// Ticks off a log, or says how it differs.
    pub fn confirm(&mut self, binding: &Binding, agreed: &Agreed, logged: &Record) -> Result<(), String> {
        if matches!(
            logged,
            Record::CompiledFrom(_)
                | Record::Agreed(_)
                | Record::Declined(_)
                | Record::Named { .. }
                | Record::Owed(_)
                | Record::Withdrawn(_)
        ) {
            return Ok(());
        }
        match self.queue(logged).pop_front() {
            Some(expected) if expected == *logged => Ok(()),
            expected => Err(format!(
                "the contract logged {}, where the interpreter has {}",
                quote(binding, agreed, logged),
                expected.map_or("nothing".into(), |expected| quote(binding, agreed, &expected)),
            )),
        }
    }

    /// For when the chain has nothing left that is due.
    pub fn confirm_complete(&self, binding: &Binding, agreed: &Agreed) -> Result<(), String> {
        match self.others.front().or(self.states.front()) {
            Some(missing) => Err(format!("the contract did not log {}", quote(binding, agreed, missing))),
            None => Ok(()),
        }
    }

    /// How many logs are still to come.
    pub fn outstanding(&self) -> usize {
        self.states.len() + self.others.len()
    }

    fn queue(&mut self, record: &Record) -> &mut VecDeque<Record> {
        if matches!(record, Record::Entered { .. }) { &mut self.states } else { &mut self.others }
    }
}

fn quote(binding: &Binding, agreed: &Agreed, record: &Record) -> String {
    let time = record.time().map_or(String::new(), |time| format!(" at {}", Value::Time(time)));
    format!("`{}`{time}", binding.describe(agreed, record))
}
