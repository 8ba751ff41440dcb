//! One play, on the interpreter and on a chain in step.

mod books;
mod parties;

use std::collections::BTreeMap;

use alloy::primitives::{Address, Bytes, U256};
use alloy::sol_types::SolCall;
use fastrand::Rng;
use stipulac_chain::Transaction;
use stipulac_deal::binding::{IAgreement, Journal, Record, Revert, Status, tick_all, to_units};
use stipulac_interpreter::{Action, Call, Machine, Play, Reason, Refusal};
use stipulac_sema::{Kind, PartyId, Value};

use self::books::{Books, fungible_kinds};
use super::deployment::{self, Deployment, IStandIn, Opening, STRANGER, Subject, must};
use super::node::Node;
use super::{Conditions, Expense, Fault, Keeper, Purpose, Report};
use crate::Error;

/// How many events are fired at a time when all of them would not fit in one transaction.
const BATCH: u8 = 8;
/// How many of the latest usage codes are asked about after each step.
const CODES_ASKED: u64 = 3;

pub enum Stop {
    Differs(String),
    Broken(Error),
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Stop::Broken(error.into())
    }
}

pub fn differ<T>(message: String) -> Result<T, Stop> {
    Err(Stop::Differs(message))
}

pub struct Session<'a> {
    pub node: &'a mut dyn Node,
    pub subject: &'a Subject<'a>,
    pub conditions: Conditions,
    pub deployment: Deployment,
    pub books: Books,
    pub rng: Rng,
    machine: Machine<'a>,
    journal: Journal,
    /// The accounts that have been named for a role, and have yet to accept.
    successors: BTreeMap<PartyId, Address>,
    /// The chain's clock, which is the interpreter's between actions.
    time: i64,
    rejecting_code: Bytes,
    report: Report,
}

pub fn run(node: &mut dyn Node, subject: &Subject, play: &Play, conditions: Conditions) -> Result<Report, Fault> {
    let machine = Machine::new(subject.binding.contract, &play.setup);
    match machine.opening() {
        Ok(_) => {}
        Err(Refusal { reason: Reason::Limit, .. }) => return Ok(Report::default()),
        Err(_) => return check_terms_are_refused(node, subject, play, conditions),
    }
    let first = match play.actions.first() {
        Some(Action::Call(call)) if conditions.opens => Some(call),
        _ => None,
    };
    let mut deployment = deployment::deploy(node, subject, &play.setup, first)?;
    let mut session = Session {
        rejecting_code: if conditions.rejecting {
            deployment::rejecting_code(node, subject.stand_ins)?
        } else {
            Bytes::new()
        },
        report: Report { expenses: std::mem::take(&mut deployment.expenses), owed: 0 },
        journal: Journal::new(&subject.binding, &deployment.agreed, &machine),
        machine,
        books: Books::default(),
        successors: BTreeMap::new(),
        rng: Rng::with_seed(conditions.seed),
        time: play.setup.start,
        node,
        subject,
        conditions,
        deployment,
    };
    let (start, opening) = (Action::WaitUntil(play.setup.start), session.machine.opening().unwrap_or_default());
    session.books.record(subject.binding.contract, &session.deployment, &start, opening);
    let at = |action: Option<usize>| {
        move |stop: Stop| match stop {
            Stop::Differs(message) => Fault::Difference { action, keeper: conditions.keeper, message },
            Stop::Broken(error) => Fault::Broken(error),
        }
    };
    if session.deployment.opening.is_none() {
        session.check_start().map_err(at(None))?;
    }
    for (index, action) in play.actions.iter().enumerate() {
        // So an event can fall due between a naming and its acceptance.
        if let (Action::WaitUntil(_), Some(&Action::Transfer { role, to })) = (action, play.actions.get(index + 1)) {
            session.name(index + 1, role, to).map_err(at(Some(index + 1)))?;
        }
        session.step(index, action).map_err(at(Some(index)))?;
    }
    session.catch_up().and_then(|()| session.check()).map_err(at(play.actions.len().checked_sub(1)))?;
    Ok(session.report)
}

fn check_terms_are_refused(
    node: &mut dyn Node,
    subject: &Subject,
    play: &Play,
    conditions: Conditions,
) -> Result<Report, Fault> {
    let message = match deployment::deploy(node, subject, &play.setup, None) {
        Err(Error::Reverted(_, data)) if !data.is_empty() => return Ok(Report::default()),
        Err(error) => return Err(error.into()),
        Ok(_) => "the contract accepts terms that the interpreter refuses".into(),
    };
    Err(Fault::Difference { action: None, keeper: conditions.keeper, message })
}

impl Session<'_> {
    fn step(&mut self, index: usize, action: &Action) -> Result<(), Stop> {
        let (binding, address) = (&self.subject.binding, self.deployment.address);
        if self.conditions.rejecting && self.deployment.opening.is_none() && self.rng.u8(..4) == 0 {
            self.change_willingness()?;
        }
        if let Action::Call(call) = action {
            self.hand_out_nfts(call)?;
        }
        let verdict = self.machine.act(action);
        // A step that is too long for the interpreter is left out on the chain too.
        if matches!(verdict, Err(Refusal { reason: Reason::Limit, .. })) && self.deployment.opening.is_none() {
            return Ok(());
        }
        if let Action::Transfer { role, to } = *action {
            if !self.successors.contains_key(&role) {
                self.name(index, role, to)?;
            }
            self.deployment.agreed.parties[role.0] = self.successors.remove(&role).unwrap_or_default();
        }
        let parties = self.deployment.agreed.parties.clone();
        if let Ok(trace) = &verdict {
            self.journal.expect(binding, &self.deployment.agreed, action, trace);
            self.books.record(binding.contract, &self.deployment, action, trace);
        }
        let verdict = verdict.map(drop);
        match action {
            Action::WaitUntil(_) => self.wait()?,
            Action::Call(_) if let Some(Opening { with_call, plain }) = self.deployment.opening.take() => {
                let is_refused = verdict.is_err();
                self.attempt(index, &with_call, verdict)?;
                if is_refused && self.transact(Purpose::Creation, &plain)?.is_err() {
                    return differ("a first call that was refused has used up the proposal".into());
                }
            }
            Action::Call(call) => {
                let (data, value) = binding.call(call);
                let transaction =
                    Transaction { from: self.deployment.agreed.parties[call.party.0], to: Some(address), data, value };
                if verdict.is_ok() && self.conditions.keeper == Keeper::Punctual {
                    self.check_others_are_refused(&transaction, &parties)?;
                }
                self.attempt(index, &transaction, verdict)?;
            }
            Action::Spend { party, code } if binding.has_function("spend") => {
                let data = IAgreement::spendCall { code: code.clone() }.abi_encode();
                self.attempt(
                    index,
                    &Transaction::call(self.deployment.agreed.parties[party.0], address, data),
                    verdict,
                )?;
            }
            Action::Spend { .. } => {}
            Action::Retract { party, operation } => {
                self.attempt(
                    index,
                    &Transaction::call(parties[party.0], address, binding.retraction(*operation)),
                    verdict,
                )?;
            }
            Action::Transfer { role, .. } => self.accept(index, *role)?,
        }
        match self.conditions.keeper {
            Keeper::Punctual => self.catch_up()?,
            Keeper::Late if self.rng.u8(..4) == 0 => self.tick_a_little()?,
            Keeper::Late | Keeper::Absent => {}
        }
        self.check()
    }

    fn wait(&mut self) -> Result<(), Stop> {
        let end = self.machine.now();
        match self.conditions.keeper {
            Keeper::Punctual => {
                while let Some(due) = self.next_deadline()?.filter(|&due| due < end) {
                    self.set_time(due)?;
                    self.catch_up()?;
                }
            }
            Keeper::Late => {
                for _ in 0..self.rng.u8(..3) {
                    let time = self.rng.i64(self.time..=end);
                    self.set_time(time)?;
                    self.tick_a_little()?;
                }
            }
            Keeper::Absent => {}
        }
        self.set_time(end)
    }

    fn set_time(&mut self, time: i64) -> Result<(), Stop> {
        if time > self.time {
            self.time = time;
            self.node.set_time(time)?;
        }
        Ok(())
    }

    /// Sends a party's transaction, and compares its fate with the interpreter's.
    fn attempt(&mut self, index: usize, transaction: &Transaction, expected: Result<(), Refusal>) -> Result<(), Stop> {
        let mut real = self.transact(Purpose::Action(index), transaction)?;
        if real.as_ref().is_err_and(is_out_of_gas) {
            self.catch_up()?;
            real = self.transact(Purpose::Action(index), transaction)?;
        }
        let expected = expected.map_err(|refusal| match refusal.reason {
            Reason::Ownership => Revert::Error("DepositFailed".into()),
            reason => Revert::Refused(reason),
        });
        if real == expected {
            return Ok(());
        }
        differ(format!("the contract {}, but the interpreter {}", fate(&real), fate(&expected)))
    }

    fn transact(&mut self, purpose: Purpose, transaction: &Transaction) -> Result<Result<(), Revert>, Stop> {
        let binding = &self.subject.binding;
        let receipt = match self.node.send(transaction)? {
            Ok(receipt) => receipt,
            Err(data) => return Ok(Err(binding.revert(&data))),
        };
        let mut paid = Vec::new();
        // Tokens log too, and under EIP-7708 so does every transfer of ether.
        for log in receipt.logs.iter().filter(|log| log.address == self.deployment.address) {
            let record = binding.record(&log.data).or_else(|error| differ(error.to_string()))?;
            self.journal.confirm(binding, &self.deployment.agreed, &record).or_else(differ)?;
            match record {
                Record::Owed(_) => self.report.owed += 1,
                Record::Paid { transfer, .. } if transfer.token.is_none() && !paid.contains(&transfer.party) => {
                    paid.push(transfer.party);
                }
                _ => {}
            }
        }
        let carries_ether = !transaction.value.is_zero();
        self.report.expenses.push(Expense { purpose, gas: receipt.gas, carries_ether, transfers: paid.len() });
        Ok(Ok(()))
    }

    /// Sends a transaction that the interpreter knows nothing of, and that must succeed.
    pub(super) fn upkeep(&mut self, what: &str, from: Address, data: Bytes) -> Result<(), Stop> {
        let fate_of = self.transact(Purpose::Keeper, &Transaction::call(from, self.deployment.address, data))?;
        if fate_of.is_ok() { Ok(()) } else { differ(format!("at {what}, the contract {}", fate(&fate_of))) }
    }

    fn tick(&mut self, max: u8) -> Result<(), Stop> {
        let before = self.journal.outstanding();
        let due = self.is_behind()?;
        self.upkeep("a tick", STRANGER, IAgreement::tickCall { max: U256::from(max) }.abi_encode().into())?;
        if due && self.journal.outstanding() == before {
            differ("an event is due, but a tick does not fire it".into())
        } else {
            Ok(())
        }
    }

    fn tick_a_little(&mut self) -> Result<(), Stop> {
        let max = self.rng.u8(1..=3);
        self.tick(max)
    }

    fn catch_up(&mut self) -> Result<(), Stop> {
        if !self.is_behind()? {
            return Ok(());
        }
        match self.transact(Purpose::Keeper, &Transaction::call(STRANGER, self.deployment.address, tick_all()))? {
            Ok(()) if self.is_behind()? => differ("tick() left an event that is due".into()),
            Err(revert) if !is_out_of_gas(&revert) => differ(format!("at a tick, the contract {}", fate(&Err(revert)))),
            _ => {
                while self.is_behind()? {
                    self.tick(BATCH)?;
                }
                Ok(())
            }
        }
    }

    fn next_deadline(&mut self) -> Result<Option<i64>, Stop> {
        Ok(self.ask(self.deployment.address, &IAgreement::nextDeadlineCall {})?.try_into().ok())
    }

    fn is_behind(&mut self) -> Result<bool, Stop> {
        Ok(self.next_deadline()?.is_some_and(|due| due <= self.time))
    }

    fn view(&mut self, to: Address, data: Vec<u8>) -> Result<Bytes, Stop> {
        let answer = self.node.call(&Transaction::call(STRANGER, to, data))?;
        answer.or_else(|data| differ(format!("a view reverted, with the data {data}")))
    }

    pub(super) fn ask<C: SolCall>(&mut self, to: Address, call: &C) -> Result<C::Return, Stop> {
        let answer = self.view(to, call.abi_encode())?;
        C::abi_decode_returns(&answer).or_else(|_| differ(format!("the answer of {} cannot be read", C::SIGNATURE)))
    }

    /// Gives the caller the NFTs that the call offers, unless the interpreter has them in the contract.
    fn hand_out_nfts(&mut self, call: &Call) -> Result<(), Stop> {
        let (contract, address) = (self.subject.binding.contract, self.deployment.address);
        let to = self.deployment.agreed.parties[call.party.0];
        for (&kind, offered) in contract[call.operation].assets.iter().zip(&call.assets) {
            let Kind::Nft(token) = kind else { continue };
            if self.machine.holds_nft(kind, offered) {
                continue;
            }
            let id = to_units(contract, kind, offered);
            // The chain may not have paid it out yet, or may not have been able to.
            if self.owner(kind, id)? == address {
                self.catch_up()?;
                if let Some(creditor) = self.nft_creditor(kind, id)? {
                    self.set_rejecting(creditor, false)?;
                    self.withdraw_all(creditor)?;
                }
                if self.owner(kind, id)? == address {
                    return differ(format!("the contract has kept NFT {id}"));
                }
            }
            let give = IStandIn::giveCall { to, id, spender: address }.abi_encode();
            must(
                self.node,
                "a test token",
                &Transaction::call(STRANGER, self.deployment.agreed.tokens[token.0], give),
            )?;
            self.books.owners.insert((kind, id), to);
        }
        Ok(())
    }

    pub(super) fn set_rejecting(&mut self, account: Address, rejects: bool) -> Result<(), Stop> {
        self.node.set_code(account, if rejects { self.rejecting_code.clone() } else { Bytes::new() })?;
        let block = IStandIn::setBlockedCall { holder: account, isBlocked: rejects }.abi_encode();
        for token in fungible_kinds(self.subject.binding.contract).filter_map(|kind| self.deployment.agreed.token(kind))
        {
            must(self.node, "a test token", &Transaction::call(STRANGER, token, block.clone()))?;
        }
        Ok(())
    }

    fn check_start(&mut self) -> Result<(), Stop> {
        let answer = self.view(self.deployment.address, IAgreement::termsCall {}.abi_encode())?;
        // A deadline that is overdue at the start has not fired yet.
        if self.subject.binding.terms(&answer)? != self.deployment.agreed {
            return differ("terms() does not give the parties and terms that were agreed".into());
        }
        self.check()
    }

    fn check(&mut self) -> Result<(), Stop> {
        let (binding, address) = (&self.subject.binding, self.deployment.address);
        let answer = self.view(address, IAgreement::statusCall {}.abi_encode())?;
        let status =
            binding.status(&answer, &self.deployment.agreed.terms).or_else(|error| differ(error.to_string()))?;
        let next = self.next_deadline()?;
        let caught_up = next.is_none_or(|due| due > self.time);
        if caught_up {
            self.journal.confirm_complete(binding, &self.deployment.agreed).or_else(differ)?;
            self.check_status(&status, next)?;
            self.check_dealings()?;
        }
        self.audit(&status, caught_up)?;
        if caught_up || self.journal.outstanding() <= usize::from(BATCH) { self.check_grants() } else { Ok(()) }
    }

    fn check_status(&self, status: &Status, next: Option<i64>) -> Result<(), Stop> {
        let (contract, machine) = (self.subject.binding.contract, &self.machine);
        let same = |what: &dyn Fn() -> String, real: Option<&Value>, expected: Option<&Value>| {
            let show = |value: Option<&Value>| value.map_or("nothing".into(), Value::to_string);
            match real == expected {
                true => Ok(()),
                false => differ(format!(
                    "{} is {} on the chain, but {} in the interpreter",
                    what(),
                    show(real),
                    show(expected)
                )),
            }
        };
        let same_time = |what: &dyn Fn() -> String, real: Option<i64>, expected: Option<i64>| {
            same(what, real.map(Value::Time).as_ref(), expected.map(Value::Time).as_ref())
        };
        if status.state != machine.state() || !status.awaited.is_empty() || status.declined {
            let [real, expected] = [status.state, machine.state()].map(|state| &contract[state].name.text);
            return differ(format!("the state is @{real} on the chain, but @{expected} in the interpreter"));
        }
        for id in contract.asset_ids() {
            same(&|| format!("`{}`", contract[id].name.text), status.assets[id.0].as_ref(), machine.asset(id))?;
        }
        for id in contract.field_ids() {
            same(&|| format!("`{}`", contract[id].name.text), status.fields[id.0].as_ref(), machine.field(id))?;
        }
        // The chain forgets an event that has lapsed only at the next change of state.
        for id in contract.event_ids().filter(|id| status.deadlines[id.0].is_none_or(|due| due >= self.time)) {
            let first = machine.pending().find(|&(_, event, _)| event == id).map(|(due, ..)| due);
            same_time(&|| format!("the deadline of event {}", id.0 + 1), status.deadlines[id.0], first)?;
        }
        same_time(&|| "the next deadline".into(), next, machine.next_deadline())
    }

    /// `mayUse` must be right even while the chain is behind.
    fn check_grants(&mut self) -> Result<(), Stop> {
        let (contract, issued) = (self.subject.binding.contract, self.machine.grants_issued());
        for number in (issued.saturating_sub(CODES_ASKED)..issued).map(|index| index + 1) {
            let party = PartyId(self.rng.usize(..contract.parties.len()));
            let (code, account) = (format!("use-{number}"), self.deployment.agreed.parties[party.0]);
            let real = self.ask(self.deployment.address, &IAgreement::mayUseCall { code: code.clone(), account })?;
            if real != self.machine.may_use(party, &code) {
                return differ(format!("mayUse({code:?}, {}) is wrongly {real}", contract[party].name.text));
            }
        }
        Ok(())
    }
}

fn is_out_of_gas(revert: &Revert) -> bool {
    matches!(revert, Revert::Unknown(data) if data.is_empty()) || *revert == Revert::Error("GasTooLow".into())
}

fn fate(outcome: &Result<(), Revert>) -> String {
    match outcome {
        Ok(()) => "accepts the call".into(),
        Err(Revert::Refused(reason)) => format!("refuses the call ({})", reason.word()),
        Err(Revert::Error(name)) => format!("reverts with {name}"),
        Err(Revert::Unknown(data)) => format!("reverts with the data {data}"),
    }
}
