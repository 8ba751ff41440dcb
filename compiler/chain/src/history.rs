//! An agreement's whole life, from its logs, replayed on the interpreter.

use std::collections::BTreeMap;

use alloy::primitives::{B256, U64};
use alloy::sol_types::SolCall;
use stipulac_deal::binding::{Agreed, Binding, Dealings, IAgreement, Journal, Record, Status};
use stipulac_interpreter::{Action, Call, Machine, Reason, Refusal};

use super::Agreement;
use super::chain::{Chain, Query};
use super::standing::{VIEW_GAS, word};
use crate::{NodeError, Result};

pub struct Entry {
    pub block: u64,
    /// The block's. An event's records have their own, which may be earlier.
    pub time: i64,
    pub transaction: B256,
    pub record: Record,
}

pub struct History {
    pub entries: Vec<Entry>,
    /// As they stand after the last.
    pub dealings: Dealings,
    /// How the chain differs from the interpreter, if it does.
    pub difference: Option<String>,
}

/// What the contract itself says at the last block that was read. The logs must lead to it.
struct End {
    next_deadline: Option<i64>,
    status: Status,
    dealings: Dealings,
}

impl Agreement {
    pub fn history(&self, chain: &Chain) -> Result<History> {
        let (binding, first) = (self.binding()?, self.first_block(chain)?);
        let block = chain.block("latest")?;
        let views = [IAgreement::nextDeadlineCall {}.abi_encode(), IAgreement::statusCall {}.abi_encode()];
        let views = views.into_iter().chain(binding.dealing_views());
        let queries: Vec<Query> = views.map(|data| Query::new(self.deal.address, data, VIEW_GAS)).collect();
        let replies = chain.probe_on(&queries, &block, None)?.replies;
        let (Some(next), Ok(status)) = (word(&replies[0]), &replies[1]) else {
            return Err(NodeError::NoAgreement.into());
        };
        let answers = replies[2..].iter().map_while(|reply| reply.as_ref().ok()).map(|answer| &answer[..]);
        let (status, dealings) =
            (binding.status(status, &self.agreed.terms)?, binding.dealings(&self.agreed, answers)?);
        let end = End { next_deadline: next.try_into().ok(), status, dealings };
        // A clone that nobody has called has no logs, so its factory's shows whether the node keeps any that old.
        if self.deal.creation.proposal.is_some() && self.creation_between(chain, first, first)?.is_none() {
            return Err(NodeError::NoCreationIn(first).into());
        }

        // A clone starts as it is created, and a contract of its own with the last consent.
        let created = self.deal.creation.proposal.as_ref().map(|_| chain.block(U64::from(first))).transpose()?;
        let created = created.map(|block| block.timestamp.saturating_to::<i64>());
        let cache = chain.log_cache(self.deal.address, first);
        let read = || -> Result<History> {
            let entries = self.entries(chain, &binding, first, block.height())?;
            let consents = entries.iter().filter(|entry| matches!(entry.record, Record::Agreed(_)));
            let start = created.or(consents.map(|entry| entry.time).max().filter(|_| end.status.awaited.is_empty()));
            let difference = self.replay(&binding, start, &entries, &end).err();
            if difference.is_some() {
                cache.forget();
            }
            Ok(History { entries, dealings: end.dealings.clone(), difference })
        };
        // The cache may come from another node, which left logs out.
        let was_cached = cache.read().is_some();
        let history = read()?;
        if was_cached && history.difference.is_some() { read() } else { Ok(history) }
    }

    fn entries(&self, chain: &Chain, binding: &Binding, first: u64, last: u64) -> Result<Vec<Entry>> {
        let logs = chain.logs(self.deal.address, first, last, &mut |_| {})?;
        let mut times: BTreeMap<U64, U64> =
            logs.iter().filter_map(|log| Some((log.block_number, log.block_timestamp?))).collect();
        let mut entries = Vec::new();
        for log in logs {
            let time = match times.get(&log.block_number) {
                Some(&time) => time,
                None => *times.entry(log.block_number).insert_entry(chain.block(log.block_number)?.timestamp).get(),
            };
            let record = binding.record(&log.data)?;
            if matches!(record, Record::CompiledFrom(_)) {
                continue;
            }
            entries.push(Entry {
                block: log.block_number.to(),
                time: time.saturating_to(),
                transaction: log.transaction_hash,
                record,
            });
        }
        Ok(entries)
    }

    fn replay(
        &self,
        binding: &Binding,
        start: Option<i64>,
        entries: &[Entry],
        end: &End,
    ) -> std::result::Result<(), String> {
        self.compare_consent(entries, &end.status)?;
        let Some(start) = start else {
            let acted = entries.iter().any(|entry| !matches!(entry.record, Record::Agreed(_) | Record::Declined(_)));
            return if acted { Err(unexplained("steps before its start")) } else { Ok(()) };
        };
        let mut machine = Machine::new(&self.contract, &self.agreed.setup(start));
        machine.opening().map_err(|refusal| beyond_the_interpreter(&refusal, "the terms"))?;
        let (mut journal, mut present) = (Journal::new(binding, &self.agreed, &machine), self.agreed.clone());
        for entry in entries {
            let mut take = |action: Action, present: &Agreed| {
                let trace = machine.act(&action).map_err(|refusal| {
                    beyond_the_interpreter(&refusal, &format!("`{}`", binding.describe(present, &entry.record)))
                });
                trace.map(|trace| journal.expect(binding, present, &action, &trace))
            };
            take(Action::WaitUntil(entry.time), &present)?;
            let action = action_of(&entry.record, &present)?;
            entry.record.apply_to(&mut present);
            action.into_iter().try_for_each(|action| take(action, &present))?;
            journal.confirm(binding, &present, &entry.record)?;
        }
        if present.parties != end.dealings.holders {
            return Err(unexplained("who holds its roles"));
        }
        // The interpreter has fired what the contract has yet to.
        if end.next_deadline.is_some_and(|due| due <= machine.now()) {
            return Ok(());
        }
        journal.confirm_complete(binding, &present)?;
        self.compare_ends(&machine, end)
    }

    /// A clone starts with everyone's consent, and logs none.
    fn compare_consent(&self, entries: &[Entry], status: &Status) -> std::result::Result<(), String> {
        let is_logged = |record: Record| entries.iter().any(|entry| entry.record == record);
        let mut agreed = self.contract.party_ids().filter(|party| !status.awaited.contains(party));
        let unlogged = agreed.find(|party| !is_logged(Record::Agreed(self.agreed.parties[party.0])));
        if let Some(party) = unlogged.filter(|_| self.deal.creation.proposal.is_none()) {
            return Err(unexplained(&format!("{}'s consent", self.contract[party].name.text)));
        }
        if status.declined && !self.agreed.parties.iter().any(|&party| is_logged(Record::Declined(party))) {
            return Err(unexplained("its having been declined"));
        }
        Ok(())
    }

    fn compare_ends(
        &self,
        machine: &Machine,
        End { next_deadline, status, dealings }: &End,
    ) -> std::result::Result<(), String> {
        let contract = &self.contract;
        if status.state != machine.state() {
            return Err(unexplained(&format!("its state @{}", contract[status.state].name.text)));
        }
        let asset = contract.asset_ids().find(|&id| status.assets[id.0].as_ref() != machine.asset(id));
        let field = contract.field_ids().find(|&id| status.fields[id.0].as_ref() != machine.field(id));
        if let Some(name) = asset.map(|id| &contract[id].name).or(field.map(|id| &contract[id].name)) {
            return Err(unexplained(&format!("what is in `{}`", name.text)));
        }
        if dealings.offers != *machine.offers() {
            return Err(unexplained("its offers"));
        }
        if *next_deadline == machine.next_deadline() { Ok(()) } else { Err(unexplained("its next deadline")) }
    }
}

/// What the interpreter must do for a log. `present` has the accounts that held the roles before it.
pub fn action_of(record: &Record, present: &Agreed) -> std::result::Result<Option<Action>, String> {
    let role = |account| present.role_of(account).ok_or_else(|| format!("{account} acted, but is no party"));
    Ok(Some(match record.clone() {
        Record::Called { caller, operation, arguments, assets } => {
            Action::Call(Call { party: role(caller)?, operation, arguments, assets })
        }
        Record::Offered { caller, operation, arguments } => {
            Action::Call(Call { party: role(caller)?, operation, arguments, assets: Vec::new() })
        }
        Record::Spent { party, code } => Action::Spend { party: role(party)?, code },
        Record::Retracted { party, operation } => Action::Retract { party: role(party)?, operation },
        Record::Transferred { role, to } => Action::Transfer { role, to: present.role_of(to) },
        _ => return Ok(None),
    }))
}

fn beyond_the_interpreter(refusal: &Refusal, what: &str) -> String {
    match refusal.reason {
        Reason::Limit => {
            "more than 100,000 deadlines fell due between two transactions, which is too many to replay".into()
        }
        reason => format!("the contract accepted {what}, which the interpreter refuses ({})", reason.word()),
    }
}

fn unexplained(what: &str) -> String {
    format!("the contract's logs do not account for {what}. The node may have left some out; try another")
}
