//! An agreement's whole life, from its logs, replayed on the interpreter.

use std::collections::BTreeMap;

use alloy::primitives::{B256, U64};
use stipulac_interpreter::{Action, Call, Machine};

use super::chain::Chain;
use super::deal::Agreement;
use crate::Result;
use crate::binding::{Binding, IAgreement, Journal, Record};

pub struct Entry {
    pub block: u64,
    /// The block's. An event's records have their own, which may be earlier.
    pub time: i64,
    pub transaction: B256,
    pub record: Record,
}

pub struct History {
    pub entries: Vec<Entry>,
    /// How the chain differs from the interpreter, if it does.
    pub difference: Option<String>,
}

impl Agreement {
    /// `progress` is told how many blocks have been read, and of how many.
    pub fn history(&self, chain: &Chain, progress: &mut dyn FnMut(u64, u64)) -> Result<History> {
        let binding = self.binding()?;
        let query = super::Query::new(
            self.deal.address,
            alloy::sol_types::SolCall::abi_encode(&IAgreement::nextDeadlineCall {}),
            3_000_000,
        );
        let head = chain.probe(&[query], None)?;
        let first = self.first_block(chain)?;
        let logs = chain
            .logs(self.deal.address, first, head.block, &mut |block| progress(block - first, head.block - first))?;

        let mut times: BTreeMap<U64, U64> =
            logs.iter().filter_map(|log| Some((log.block_number, log.block_timestamp?))).collect();
        let mut entries = Vec::new();
        for log in logs {
            let time = match times.get(&log.block_number) {
                Some(&time) => time,
                None => *times.entry(log.block_number).insert_entry(chain.block(log.block_number)?.timestamp).get(),
            };
            let record = binding.record(&log.data)?;
            entries.push(Entry {
                block: log.block_number.to(),
                time: time.saturating_to(),
                transaction: log.transaction_hash,
                record,
            });
        }
        let next = head.replies[0]
            .as_ref()
            .ok()
            .and_then(|word| alloy::primitives::U256::try_from_be_slice(word)?.try_into().ok());
        Ok(History { difference: self.replay(&binding, &entries, next).err(), entries })
    }

    fn replay(
        &self,
        binding: &Binding,
        entries: &[Entry],
        next_deadline: Option<i64>,
    ) -> std::result::Result<(), String> {
        // Nothing that happens depends on when the agreement started.
        let mut machine = Machine::new(&self.contract, &self.setup(0));
        let mut journal = Journal::default();
        for entry in entries {
            let role = |account| self.role_of(account).ok_or_else(|| format!("{account} acted, but is no party"));
            let action = match entry.record.clone() {
                Record::Called { caller, operation, arguments, assets } => {
                    Some(Action::Call(Call { party: role(caller)?, operation, arguments, assets }))
                }
                Record::Spent { party, code } => Some(Action::Spend { party: role(party)?, code }),
                _ => None,
            };
            for action in [Action::WaitUntil(entry.time)].into_iter().chain(action) {
                let trace = machine.act(&action).map_err(|refusal| {
                    let call = binding.describe(&self.agreed, &entry.record);
                    format!("the contract accepted `{call}`, which the interpreter refuses ({})", refusal.reason.word())
                })?;
                journal.expect(binding, &self.agreed, &action, &trace);
            }
            journal.confirm(binding, &self.agreed, &entry.record)?;
        }
        if next_deadline.is_some_and(|due| due <= machine.now()) {
            return Ok(());
        }
        journal.confirm_complete(binding, &self.agreed)?;
        if next_deadline == machine.next_deadline() {
            Ok(())
        } else {
            Err("the two have different next deadlines".into())
        }
    }
}
