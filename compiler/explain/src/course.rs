//! Runs of the interpreter for the schedule: one in which everyone performs, and ones in which nobody acts.
//!
//! A source does not say which way is the intended one. So the parties pay whatever is asked for. Where nothing is, they
//! take the plainest way to an end, and avoid one that only gives everything back.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_interpreter::{Action, Call, Effect, Happening, Machine};
use stipulac_sema::{
    Clause, ClauseId, Comparison, Expr, ExprKind, Holder, Kind, MAX_TIME, ONE, PartyId, StateId, Type, Value,
};

/// Fifty years of monthly payments.
const MAX_STAGES: usize = 600;
/// How far ahead a way is followed, to compare it with another.
const LOOKAHEAD: usize = 8;

/// A call, or a second at which deadlines fire.
#[derive(Clone)]
pub struct Stage<'c> {
    pub deed: Option<Deed>,
    pub happenings: Vec<Happening>,
    pub after: Machine<'c>,
}

#[derive(Clone)]
pub struct Deed {
    pub call: Call,
    pub clause: ClauseId,
    /// Whether the contract leaves one of its values open, so that this is only one that fits.
    pub is_example: bool,
    /// Whether a deadline is running, and this is the last moment at which the call has this effect.
    pub is_latest: bool,
}

pub struct Course<'c> {
    pub stages: Vec<Stage<'c>>,
    /// Whether it was cut short, and goes on.
    pub is_endless: bool,
}

impl<'c> Course<'c> {
    pub fn idle(start: &Machine<'c>) -> Self {
        Self::run(start, |machine, _| waited(machine))
    }

    pub fn performed(start: &Machine<'c>) -> Self {
        Self::run(start, |machine, past| {
            let mut ways = ways_on(start, machine, past);
            // A round that has been gone through once goes the same way again.
            let waited_here =
                past.windows(2).any(|pair| pair[0].after.state() == machine.state() && pair[1].deed.is_none());
            if ways.len() > 1 {
                ways.sort_by_cached_key(|way| (waited_here && way.deed.is_some(), oddness(start, past, way)));
            }
            let way = ways.into_iter().next()?;
            // An action that only anticipates a deadline would read as a duty.
            let only_passes_on =
                |stage: &Stage| stage.transfers().next().is_none() && stage.after.state() == way.after.state();
            let instead = waited(machine).filter(|wait| only_passes_on(wait) && only_passes_on(&way));
            Some(instead.unwrap_or_else(|| postponed(machine, way)))
        })
    }

    fn run(start: &Machine<'c>, next: impl Fn(&Machine<'c>, &[Stage<'c>]) -> Option<Stage<'c>>) -> Self {
        let mut stages: Vec<Stage> = Vec::new();
        while let Some(stage) = next(stages.last().map_or(start, |last| &last.after), &stages) {
            if stages.len() == MAX_STAGES {
                return Self { stages, is_endless: true };
            }
            stages.push(stage);
        }
        Self { stages, is_endless: false }
    }
}

impl Stage<'_> {
    /// Each sum or NFT that a party hands over, and then, marked `true`, each that one receives.
    pub fn transfers(&self) -> impl Iterator<Item = (PartyId, bool, Kind, &Value)> {
        let handed = self.deed.iter().flat_map(|Deed { call, .. }| {
            let kinds = &self.after.contract()[call.operation].assets;
            kinds.iter().zip(&call.assets).map(|(&kind, content)| (call.party, false, kind, content))
        });
        handed.chain(self.happenings.iter().filter_map(|each| match &each.effect {
            Effect::Paid { to, kind, content, .. } => Some((*to, true, *kind, content)),
            _ => None,
        }))
    }
}

/// Whether a way leaves nobody with more than they put in, and then how roundabout it is. A call that states something,
/// as a complaint or a counter-proposal does, counts double, and letting a deadline pass more than that.
fn oddness<'c>(start: &Machine<'c>, past: &[Stage<'c>], way: &Stage<'c>) -> (bool, usize) {
    let mut all = [past, std::slice::from_ref(way)].concat();
    for _ in 0..LOOKAHEAD {
        let Some(next) = ways_on(start, &all[all.len() - 1].after, &all).into_iter().next() else { break };
        all.push(next);
    }
    let mut gains: BTreeMap<(PartyId, Kind), i128> = BTreeMap::new();
    for (party, receives, kind, content) in all.iter().flat_map(Stage::transfers) {
        let (gain, amount) =
            (gains.entry((party, kind)).or_default(), if let Value::Number(sum) = content { *sum } else { 1 });
        *gain = gain.saturating_add(if receives { amount } else { -amount });
    }
    let weight =
        |stage: &Stage| stage.deed.as_ref().map_or(5, |deed| if deed.call.arguments.is_empty() { 2 } else { 4 });
    (gains.values().all(|&gain| gain <= 0), all[past.len()..].iter().map(weight).sum())
}

fn at<'c>(machine: &Machine<'c>, time: i64) -> Option<(Machine<'c>, Vec<Happening>)> {
    let mut after = machine.clone();
    let happenings = after.act(&Action::WaitUntil(time)).ok()?;
    Some((after, happenings))
}

fn waited<'c>(machine: &Machine<'c>) -> Option<Stage<'c>> {
    at(machine, machine.next_deadline()?).map(|(after, happenings)| Stage { deed: None, happenings, after })
}

/// A payment that is asked for, if there is one, or else a recurring payout or what funds it. Failing these, each action
/// that leads to a new state, and waiting.
fn ways_on<'c>(start: &Machine, machine: &Machine<'c>, past: &[Stage]) -> Vec<Stage<'c>> {
    let (contract, state) = (machine.contract(), machine.state());
    let is_open = |&id: &ClauseId| contract[id].states.contains(state) && !contract[contract[id].operation].is_joint();
    let (payments, actions): (Vec<ClauseId>, Vec<ClauseId>) =
        contract.clause_ids().filter(is_open).partition(|&id| !contract[id].asset_params.is_empty());
    let taken = |id: ClauseId, suits: &dyn Fn(&Stage) -> bool| {
        let mut moments = moments(machine).into_iter().filter_map(|time| at(machine, time));
        moments.find_map(|(then, _)| deeds(&then, id).into_iter().find_map(|deed| done(&then, deed).filter(suits)))
    };
    let is_new = |state: StateId| state != start.state() && past.iter().all(|stage| stage.after.state() != state);
    let leads_on =
        |stage: &Stage| stage.deed.as_ref().and_then(|deed| contract[deed.clause].target).is_some_and(is_new);
    let is_asked =
        |stage: &Stage| leads_on(stage) || stage.deed.as_ref().is_some_and(|deed| !deed.is_example && is_a_sum(deed));
    let recurs = |stage: &Stage| {
        let stays = |each: &Happening| matches!(each.effect, Effect::Fired(event) if contract[event].target.is_none_or(|it| it == state));
        stage.happenings.iter().any(stays) && stage.transfers().any(|(_, receives, ..)| receives)
    };
    let is_funding = |stage: &Stage| recurs(stage) || waited(&stage.after).is_some_and(|next| recurs(&next));
    let asked = payments.iter().filter_map(|&id| taken(id, &is_asked));
    // An instalment, rather than paying off early.
    let duty = asked
        .min_by_key(|stage| stage.deed.as_ref().map(|deed| deed.call.assets.clone()))
        .or_else(|| waited(machine).filter(recurs));
    match duty.or_else(|| payments.iter().find_map(|&id| taken(id, &is_funding))) {
        Some(duty) => vec![duty],
        None => actions.iter().filter_map(|&id| taken(id, &leads_on)).chain(waited(machine)).collect(),
    }
}

fn is_a_sum(deed: &Deed) -> bool {
    deed.call.assets.iter().any(|asset| matches!(asset, Value::Number(1..)))
}

/// Now, and the later dates that the contract names, before its next deadline.
fn moments(machine: &Machine) -> BTreeSet<i64> {
    let (contract, end) = (machine.contract(), machine.next_deadline());
    let defined = contract.definitions.iter().filter_map(|each| machine.evaluate(&each.value, None).ok());
    let values = contract.field_ids().filter_map(|id| machine.field(id).cloned()).chain(defined);
    let dates = values.filter_map(|value| if let Value::Time(time) = value { Some(time) } else { None });
    let all = dates.chain([machine.now()]).chain(end.map(|end| end - 1));
    all.filter(|time| (machine.now()..end.unwrap_or(MAX_TIME)).contains(time)).collect()
}

fn done<'c>(machine: &Machine<'c>, deed: Deed) -> Option<Stage<'c>> {
    let mut after = machine.clone();
    let happenings = after.act(&Action::Call(deed.call.clone())).ok()?;
    (happenings.first()?.effect == Effect::Ran(deed.clause)).then_some(Stage { deed: Some(deed), happenings, after })
}

/// The same call, as late as it has the same payments before the next deadline.
fn postponed<'c>(machine: &Machine<'c>, mut stage: Stage<'c>) -> Stage<'c> {
    let (Some(deed), Some(mut too_late)) = (stage.deed.clone(), machine.next_deadline()) else { return stage };
    let payments = |stage: &Stage| {
        let effects = stage.happenings.iter().map(|each| each.effect.clone());
        (effects.filter(|effect| matches!(effect, Effect::Paid { .. })).collect::<Vec<_>>(), stage.after.state())
    };
    while too_late - stage.after.now() > 1 {
        let middle = stage.after.now().midpoint(too_late);
        match at(machine, middle).and_then(|(then, _)| done(&then, deed.clone())) {
            Some(later) if payments(&later) == payments(&stage) => stage = later,
            _ => too_late = middle,
        }
    }
    Stage { deed: Some(Deed { is_latest: true, ..deed }), ..stage }
}

/// What a precondition requires a parameter to be, or to be at least.
fn required(machine: &Machine, clause: &Clause, parameter: &ExprKind) -> Option<Value> {
    let is_parameter = |part: &Expr| matches!(part.kind, ExprKind::Param(_) | ExprKind::Holding(Holder::Param(_)));
    let other = clause.precondition.iter().flat_map(Expr::conjuncts).find_map(|part| match &part.kind {
        ExprKind::Compare(Comparison::Equal | Comparison::GreaterOrEqual, own, other) if own.kind == *parameter => {
            Some(other)
        }
        ExprKind::Compare(Comparison::Equal | Comparison::LessOrEqual, other, own) if own.kind == *parameter => {
            Some(other)
        }
        _ => None,
    });
    machine.evaluate(other.filter(|other| !other.has(is_parameter))?, None).ok()
}

/// The calls worth trying. A number that is left open is tried as each agreed one, and as 1.
fn deeds(machine: &Machine, id: ClauseId) -> Vec<Deed> {
    let (contract, clause) = (machine.contract(), &machine.contract()[id]);
    let operation = &contract[clause.operation];
    let params = operation.params.iter().enumerate().map(|(at, &ty)| (ExprKind::Param(at), ty, None));
    let assets = operation.assets.iter().enumerate().map(|(at, &kind)| {
        let ty = if matches!(kind, Kind::Nft(_)) { Type::Id } else { Type::Number };
        (ExprKind::Holding(Holder::Param(at)), ty, Some(contract.smallest_unit(kind)))
    });
    let slots: Vec<_> =
        params.chain(assets).map(|(kind, ty, unit)| (required(machine, clause, &kind), ty, unit)).collect();
    let is_example = slots.iter().any(|(value, ..)| value.is_none());
    let agreed = contract
        .agreement
        .terms
        .iter()
        .filter_map(|&term| machine.field(term).filter(|value| value.ty() == Type::Number));
    let numbers = agreed.cloned().chain([Value::Number(ONE)]).take(if is_example { 8 } else { 1 });
    let deed = |number: Value| {
        let values = slots.iter().enumerate().map(|(at, (value, ty, unit))| {
            match (value.clone().unwrap_or_else(|| example(*ty, at, &number, machine.now())), unit) {
                (Value::Number(sum), Some(unit)) => {
                    sum.checked_add(sum.checked_neg()?.rem_euclid(*unit)).filter(|_| sum >= 0).map(Value::Number)
                }
                (Value::Duration(..0), _) => None,
                (value, _) => Some(value),
            }
        });
        let mut arguments: Vec<Value> = values.collect::<Option<_>>()?;
        let assets = arguments.split_off(operation.params.len());
        let call = Call { party: contract.callers_of(clause)[0], operation: clause.operation, arguments, assets };
        Some(Deed { call, clause: id, is_example, is_latest: false })
    };
    numbers.filter_map(deed).collect()
}

fn example(ty: Type, place: usize, number: &Value, now: i64) -> Value {
    match ty {
        Type::Number => number.clone(),
        Type::Bool => Value::Bool(true),
        Type::String => Value::String("text".into()),
        Type::Time => Value::Time(now),
        Type::Duration => Value::Duration(86_400),
        Type::Id => Value::Id((place as u64 + 1).into()),
    }
}
