//! The most gas that a step can need, under Osaka's rules and under Amsterdam's.
//!
//! An event that cannot fit in one transaction would lock the agreement for good, since every call has to fire it first.
//! The bound assumes the longest strings that can reach each field, storage that is all new, and recipients who burn
//! their whole stipends.

use std::iter::Sum;
use std::ops::Add;

use stipulac_sema::{
    Builtin, Contract, Event, Expr, ExprKind, Holder, Kind, MAX_STRING_BYTES, Receiver, Statement, StatementKind,
    Target, Type, Value,
};
use stipulac_syntax::Diagnostic;

use super::timers::Timer;

/// EIP-7825. Under Amsterdam's rules it holds for execution only.
const TRANSACTION_CAP: u64 = 1 << 24;
/// Ethereum's block limit, which is all that bounds the gas for new state under Amsterdam's rules.
const BLOCK_LIMIT: u64 = 60_000_000;
/// A cold slot that was empty: under Osaka's rules, and what Amsterdam's count as execution and as state.
const NEW_SLOT: Cost = Cost { osaka: 22_100, execution: 12_100, state: 97_920 };
const COLD_SLOT: u64 = 2_200;
/// The transaction, the dispatch, the lock and the change of state.
const STEP: u64 = 100_000;
/// One pass through the deepest tree that a queue can grow.
const QUEUE_SEARCH: u64 = 200_000;
/// The dearest operation, which is a step of months.
const OPERATION: u64 = 2_000;
/// How many operations a power costs: it has two products for each of up to 68 bits.
const POWER: u64 = 20;
/// Beside its stipend: the logs, the questions to a token, and the slot for what is owed. A recipient can use up the
/// gas that is set aside for state, so all of it counts as execution.
const PAYOUT: u64 = 160_000;
/// The longest usage code.
const CODE_BYTES: usize = 24;
const MOST_IN_BATCH: u64 = 16;

/// The gas for a recipient of ether, and for a token, from the most generous down. The first lets a token fill nine new
/// slots under Amsterdam's rules, and the last is revision 1's.
const STIPENDS: [(u64, u64); 3] = [(300_000, 1_000_000), (150_000, 500_000), (50_000, 250_000)];

/// What a contract can afford to give away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowances {
    pub ether_stipend: u64,
    pub token_stipend: u64,
    /// How many events may fire straight after a call, without any chance of blocking it.
    pub same_second_batch: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Cost {
    osaka: u64,
    execution: u64,
    state: u64,
}

impl Cost {
    fn plain(gas: u64) -> Self {
        Self { osaka: gas, execution: gas, state: 0 }
    }

    fn each(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self {
            osaka: combine(self.osaka, other.osaka),
            execution: combine(self.execution, other.execution),
            state: combine(self.state, other.state),
        }
    }

    fn times(self, count: u64) -> Self {
        self.each(self, |gas, _| gas.saturating_mul(count))
    }

    fn most(costs: impl Iterator<Item = Self>) -> Self {
        costs.fold(Self::default(), |most, cost| most.each(cost, u64::max))
    }

    /// The fork under which it does not fit, its gas there, and the limit.
    fn excess(self) -> Option<(&'static str, u64, u64)> {
        let limits = [
            ("Osaka", self.osaka, TRANSACTION_CAP),
            ("Amsterdam", self.execution, TRANSACTION_CAP),
            ("Amsterdam", self.execution.saturating_add(self.state), BLOCK_LIMIT),
        ];
        limits.into_iter().find(|(_, gas, limit)| gas > limit)
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.each(other, u64::saturating_add)
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}

/// The most generous stipends under which every step fits.
pub fn allowances(contract: &Contract, timers: &[Timer]) -> Allowances {
    let mut meter = Meter::new(contract, timers, None);
    let (mut call, mut event) = (Cost::default(), Cost::default());
    for stipends in STIPENDS {
        meter.stipends = stipends;
        let calls = contract.clauses.iter().map(|clause| meter.step(&clause.body, &contract[clause.operation].assets));
        (call, event) = (Cost::most(calls), Cost::most(contract.events.iter().map(|event| meter.event(event))));
        if call.excess().or(event.excess()).is_none() {
            break;
        }
    }
    let batch = (1..=MOST_IN_BATCH).take_while(|&count| (call + event.times(count)).excess().is_none()).count();
    Allowances { ether_stipend: meter.stipends.0, token_stipend: meter.stipends.1, same_second_batch: batch as u64 }
}

/// The events that do not fit even with the smallest stipends. Without `terms`, a text among them may be of any length.
pub fn heavy_events(contract: &Contract, terms: Option<&[Value]>) -> Vec<Diagnostic> {
    let timers = super::timers::timers(contract, &super::storage::places(contract), |_| true);
    let meter = Meter { stipends: allowances(contract, &timers).stipends(), ..Meter::new(contract, &timers, terms) };
    let heavy = contract.events.iter().filter_map(|event| {
        let (fork, gas, limit) = meter.event(event).excess()?;
        let error =
            Diagnostic::error("heavy-event", event.span, "this event may need more gas than a transaction can have")
                .label(format!("up to {gas} gas under {fork}'s rules, which allow {limit}"))
                .note(
                    "every call has to fire it first, so the agreement and all that it holds could be locked for good",
                )
                .help("copy long texts to fewer fields, or spread the payments over several events");
        Some(error)
    });
    heavy.collect()
}

impl Allowances {
    fn stipends(self) -> (u64, u64) {
        (self.ether_stipend, self.token_stipend)
    }
}

struct Meter<'a> {
    contract: &'a Contract,
    /// The most bytes that each field can hold, if it is a string.
    lengths: Vec<usize>,
    /// Of finding the next event.
    search: Cost,
    /// Of storing the time of every standing deadline anew.
    reviews: Cost,
    stipends: (u64, u64),
}

impl<'a> Meter<'a> {
    fn new(contract: &'a Contract, timers: &[Timer], terms: Option<&[Value]>) -> Self {
        let length = |value: &Value| if let Value::String(text) = value { text.len() } else { 0 };
        let mut lengths: Vec<usize> =
            contract.fields.iter().map(|field| field.initial.as_ref().map_or(0, length)).collect();
        for (index, term) in contract.agreement.terms.iter().enumerate() {
            lengths[term.0] = terms.map_or(MAX_STRING_BYTES, |terms| length(&terms[index]));
        }
        let (search, reviews) = Default::default();
        let mut meter = Self { contract, lengths, search, reviews, stipends: STIPENDS[0] };
        meter.follow_strings();
        let mut by_state = vec![Cost::default(); contract.states.len()];
        for (event, timer) in contract.events.iter().zip(timers) {
            let (mut words, parts) = (0, event.standing().into_iter().flat_map(|standing| standing.expressions()));
            let computing = parts.map(|expr| meter.expression(expr, &mut words)).sum::<Cost>() + memory(words);
            let finding = match timer {
                Timer::Queue => Cost::plain(QUEUE_SEARCH),
                Timer::Flag(_) | Timer::Deadline => Cost::plain(COLD_SLOT),
                Timer::Computed | Timer::Final => Cost::plain(COLD_SLOT) + computing,
                Timer::Reviewed => {
                    meter.reviews = meter.reviews + computing + NEW_SLOT;
                    Cost::plain(2 * COLD_SLOT)
                }
            };
            event.states.iter().for_each(|state| by_state[state.0] = by_state[state.0] + finding);
        }
        // An event may also look up who holds each role, and make the offers lapse.
        let dealings =
            contract.transferable_roles().count() + usize::from(contract.joint_operations().next().is_some());
        Self { search: Cost::most(by_state.into_iter()) + Cost::plain(dealings as u64 * 2 * COLD_SLOT), ..meter }
    }

    /// Lets the lengths grow until they hold for every run. One that keeps growing is as long as a string can be.
    fn follow_strings(&mut self) {
        let contract = self.contract;
        for round in 0.. {
            let mut changed = false;
            contract.each_statement(&mut |statement| {
                let length = self.length_given(statement);
                for field in statement.assigned().filter(|field| length > self.lengths[field.0]).collect::<Vec<_>>() {
                    (self.lengths[field.0], changed) = (if round < 8 { length } else { MAX_STRING_BYTES }, true);
                }
            });
            if !changed {
                return;
            }
        }
    }

    /// Of the value that a statement stores or sends.
    fn length_given(&self, statement: &Statement) -> usize {
        match &statement.kind {
            StatementKind::Send { value, .. } => self.length(value),
            StatementKind::Grant { .. } => CODE_BYTES,
            StatementKind::Move { .. } | StatementKind::If { .. } | StatementKind::Schedule { .. } => 0,
        }
    }

    /// A string is no longer than all the strings that it is made from.
    fn length(&self, expr: &Expr) -> usize {
        if expr.ty != Type::String {
            return 0;
        }
        let mut total = 0_usize;
        expr.walk(&mut |part| {
            total += match &part.kind {
                ExprKind::Literal(Value::String(text)) => text.len(),
                ExprKind::Field(field) if part.ty == Type::String => self.lengths[field.0],
                ExprKind::Param(_) if part.ty == Type::String => MAX_STRING_BYTES,
                ExprKind::Literal(_)
                | ExprKind::Field(_)
                | ExprKind::Param(_)
                | ExprKind::Now
                | ExprKind::Defined(..)
                | ExprKind::Call(..)
                | ExprKind::Holding(_)
                | ExprKind::Not(_)
                | ExprKind::Negate(_)
                | ExprKind::Minutes(_)
                | ExprKind::Chain(..)
                | ExprKind::Compare(..)
                | ExprKind::All(_)
                | ExprKind::Any(_) => 0,
            }
        });
        total.min(MAX_STRING_BYTES)
    }

    fn event(&self, event: &Event) -> Cost {
        // The search is made before the event, to take it from its queue, and after it.
        self.step(&event.body, &[]) + self.search.times(3) + NEW_SLOT.times(event.standing().is_some().into())
    }

    fn step(&self, body: &[Statement], params: &[Kind]) -> Cost {
        let mut words = 0;
        let work = self.block(body, params, &mut words);
        let refunds: Cost = params.iter().map(|&kind| self.payout(kind)).sum();
        Cost::plain(STEP) + memory(words) + NEW_SLOT + work + refunds + self.reviews
    }

    /// `words` counts the memory that strings take, whose price grows with its square.
    fn block(&self, block: &[Statement], params: &[Kind], words: &mut u64) -> Cost {
        block.iter().map(|statement| self.statement(statement, params, words)).sum()
    }

    fn statement(&self, statement: &Statement, params: &[Kind], words: &mut u64) -> Cost {
        let computing: Cost = statement.expressions().into_iter().map(|expr| self.expression(expr, words)).sum();
        let length = self.length_given(statement);
        computing
            + match &statement.kind {
                StatementKind::Send { targets, .. } => self.deliveries(targets, length, words),
                StatementKind::Grant { targets, .. } => self.deliveries(targets, length, words) + NEW_SLOT.times(2),
                StatementKind::Move { from, to, .. } => {
                    let kind = match *from {
                        Holder::Asset(asset) => self.contract[asset].kind,
                        Holder::Param(index) => params[index],
                    };
                    match to {
                        Receiver::Party(_) => NEW_SLOT + self.payout(kind),
                        Receiver::Holder(_) => NEW_SLOT.times(3),
                    }
                }
                StatementKind::If { arms, otherwise } => {
                    let blocks = arms.iter().map(|(_, block)| block).chain([otherwise]);
                    Cost::most(blocks.map(|block| self.block(block, params, words)))
                }
                StatementKind::Schedule { .. } => Cost::plain(QUEUE_SEARCH) + NEW_SLOT.times(3),
            }
    }

    fn deliveries(&self, targets: &[Target], length: usize, words: &mut u64) -> Cost {
        let delivery = |target: &Target| match *target {
            // What it replaces is cleared. A trial first copies that to memory, and may have to put it back.
            Target::Field(field) => {
                let old = if self.contract[field].ty == Type::String { slots(self.lengths[field.0]) } else { 1 };
                let new = slots(length).min(old);
                *words += old;
                NEW_SLOT.times(new + 1) + Cost::plain(NEW_SLOT.execution * (old - new) + 600 * old)
            }
            Target::Party(_) => Cost::plain(4_000 + 12 * length as u64),
            Target::Param(_) => Cost::default(),
        };
        targets.iter().map(delivery).sum()
    }

    fn expression(&self, expr: &Expr, words: &mut u64) -> Cost {
        let mut gas = 0;
        expr.walk(&mut |part| {
            let operations = match &part.kind {
                ExprKind::Chain(_, links) => links.len() as u64,
                ExprKind::Call(Builtin::Pow, _) => POWER,
                ExprKind::Call(_, arguments) => arguments.len() as u64,
                _ => 1,
            };
            let size = slots(self.length(part));
            gas += operations * OPERATION + if matches!(part.kind, ExprKind::Field(_)) { size * COLD_SLOT } else { 0 };
            *words += operations * size;
        });
        Cost::plain(gas)
    }

    fn payout(&self, kind: Kind) -> Cost {
        let stipend = match kind {
            Kind::Ether => self.stipends.0,
            Kind::Erc20(_) | Kind::Nft(_) => self.stipends.1,
        };
        Cost::plain(stipend + stipend / 63 + PAYOUT)
    }
}

fn memory(words: u64) -> Cost {
    Cost::plain(3 * words + words * words / 512)
}

/// The slots of storage that a string takes.
fn slots(bytes: usize) -> u64 {
    if bytes < 32 { 1 } else { 1 + bytes.div_ceil(32) as u64 }
}
