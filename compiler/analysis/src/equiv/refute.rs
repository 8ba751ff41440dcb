//! Looks for a run on which two contracts differ, and writes it as a scenario.

use stipulac_interpreter::random::{FIRINGS_PER_STEP, Player, shrink};
use stipulac_interpreter::{
    Action, Call, Effect, Happening, Machine, Narrator, Play, Reason, Refusal, Setup, scenario,
};
use stipulac_sema::{Contract, FieldId, Kind, PartyId, Type, Value};

use super::matching::Matching;
use crate::budget::{Budget, step_cost};

const MAX_PLAYS: usize = 4_000;

/// What a party received at a time.
type Receipt = (i64, PartyId, Option<Kind>, Value);

/// The difference in words and its witness; or else how many plays and steps showed none.
pub fn search(matching: &Matching, units: u64) -> Result<(String, Option<String>), (usize, usize)> {
    let (budget, contracts) = (Budget::new(units), matching.contracts);
    let mut players = contracts.map(|contract| Player::new(contract, 1));
    // Choosing a step takes a few tries, and then both contracts take it.
    let step = 5 * contracts.map(step_cost).into_iter().max().unwrap_or(1);
    let (mut plays, mut steps, mut unwritten) = (0, 0, None);
    while plays < MAX_PLAYS && !budget.is_spent() {
        // Each contract in turn leads, since only it knows its own preconditions and deadlines.
        let side = plays % 2;
        let play = players[side].play(40 + 3 * contracts[side].states.len());
        let cost = |play: &Play| (1 + play.actions.len()) * step;
        budget.spend(cost(&play));
        (plays, steps) = (plays + 1, steps + play.actions.len());
        let Some((index, _)) = difference(matching, side, &play) else { continue };

        let start = Play { actions: play.actions.iter().take(index + 1).cloned().collect(), ..play };
        let play = shrink(start, |play| budget.spend(cost(play)) && difference(matching, side, play).is_some());
        let Some((_, reason)) = difference(matching, side, &play) else { continue };
        let first = if side == 0 { Some(play) } else { translate(matching, 1, &play) };
        let first = first.filter(|play| Machine::new(contracts[0], &play.setup).opening().is_ok());
        match first.map(|play| witness(contracts[0], &play)).filter(|text| !holds(contracts[1], text)) {
            Some(text) => return Ok((reason, Some(text))),
            // A scenario for the first contract cannot name a function that only the second has.
            None => unwritten = Some(reason),
        }
    }
    unwritten.map(|reason| (reason, None)).ok_or((plays, steps))
}

/// A scenario that only the first contract's agreement allows, if there is one.
pub fn by_agreement(first: &Contract, second: &Contract) -> Option<String> {
    let mut player = Player::new(first, 1).without_extremes();
    let mut setup = player.plain_setup(stipulac_interpreter::DEFAULT_START);
    let mut plays: Vec<Play> = [0, 40, 40, 40].map(|length| player.play_from(setup.clone(), length)).into();
    // This names every party.
    setup.accounts.fill(PartyId(0));
    plays.push(Play { setup, actions: Vec::new() });
    plays.iter().map(|play| witness(first, play)).find(|text| !holds(second, text))
}

/// The names of states do not count, so it expects none.
fn witness(contract: &Contract, play: &Play) -> String {
    let text = scenario::write(contract, "holds for the first contract, and fails for the second", play);
    let mut lines: Vec<String> = text.lines().filter(|line| !line.starts_with("expect @")).map(String::from).collect();
    let mut machine = Machine::new(contract, &play.setup);
    play.actions.iter().for_each(|action| drop(machine.act(action)));
    for code in (1..=machine.grants_issued().min(8)).map(|number| format!("use-{number}")) {
        let may = |party: PartyId| {
            format!(
                "expect {} may {}use {code:?}",
                contract[party].name.text,
                if machine.may_use(party, &code) { "" } else { "not " }
            )
        };
        lines.extend(contract.party_ids().map(may));
    }
    lines.join("\n") + "\n"
}

fn holds(contract: &Contract, text: &str) -> bool {
    let scenarios = scenario::read(contract, text).0;
    scenarios
        .is_some_and(|all| all.iter().all(|each| scenario::run(&Narrator::new(contract, ""), each).failure.is_none()))
}

/// The first action of a play of `side` at which the two differ, and how.
fn difference(matching: &Matching, side: usize, play: &Play) -> Option<(usize, String)> {
    let (contracts, other) = (matching.contracts, 1 - side);
    let mut ours = Machine::with_limit(contracts[side], &play.setup, FIRINGS_PER_STEP);
    let mut theirs =
        Machine::with_limit(contracts[other], &translate_setup(matching, side, &play.setup), 20 * FIRINGS_PER_STEP);
    let account = |party: PartyId| matching.party(side, play.setup.accounts[matching.party_in(side, party).0]);
    let names = if side == 0 { ["first", "second"] } else { ["second", "first"] };
    let is_cut = |refusal: Option<&Refusal>| refusal.is_some_and(|refusal| refusal.reason == Reason::Limit);
    match (ours.opening(), theirs.opening()) {
        (Err(_), _) => return None,
        (_, Err(refusal)) if is_cut(Some(&refusal)) => return None,
        (_, Err(_)) => return Some((0, format!("the {} accepts terms that the {} refuses", names[0], names[1]))),
        (Ok(here), Ok(there))
            if receipts(matching, side, here, &account) != receipts(matching, other, there, &account) =>
        {
            return Some((0, "at the start, the parties receive different things".into()));
        }
        _ => {}
    }
    for (index, action) in play.actions.iter().enumerate() {
        let step = || format!("`{}`", scenario::write_action(contracts[side], action, play.setup.start));
        let (here, there) =
            (ours.act(action), translate_action(matching, side, action).map(|action| theirs.act(&action)));
        if is_cut(here.as_ref().err()) || is_cut(there.as_ref().and_then(|there| there.as_ref().err())) {
            return None;
        }
        let reason = match (here.ok(), there.and_then(Result::ok)) {
            (None, None) => continue,
            (Some(_), None) => format!("the {} accepts {}, and the {} does not", names[0], step(), names[1]),
            (None, Some(_)) => format!("the {} accepts {}, and the {} does not", names[1], step(), names[0]),
            (Some(here), Some(there))
                if receipts(matching, side, &here, &account) == receipts(matching, other, &there, &account) =>
            {
                continue;
            }
            _ if matches!(action, Action::WaitUntil(_)) => {
                "as time passes, the parties receive different things".into()
            }
            _ => format!("on {}, the parties receive different things", step()),
        };
        return Some((index, reason));
    }
    None
}

/// By account, in an order that does not depend on the one within a second.
fn receipts(
    matching: &Matching,
    side: usize,
    trace: &[Happening],
    account: &dyn Fn(PartyId) -> PartyId,
) -> Vec<Receipt> {
    let received = trace.iter().filter_map(|happening| match &happening.effect {
        Effect::Sent { to, value } => Some((happening.time, account(matching.party(side, *to)), None, value.clone())),
        Effect::Paid { to, kind, content, .. } => Some((
            happening.time,
            account(matching.party(side, *to)),
            Some(matching.kind(side, *kind)),
            content.clone(),
        )),
        _ => None,
    });
    let mut receipts: Vec<Receipt> = received.collect();
    receipts.sort();
    receipts
}

fn counterpart(matching: &Matching, side: usize, party: PartyId) -> PartyId {
    matching.party_in(1 - side, matching.party(side, party))
}

fn translate(matching: &Matching, side: usize, play: &Play) -> Option<Play> {
    let actions = play.actions.iter().map(|action| translate_action(matching, side, action)).collect::<Option<_>>();
    Some(Play { setup: translate_setup(matching, side, &play.setup), actions: actions? })
}

fn translate_setup(matching: &Matching, side: usize, setup: &Setup) -> Setup {
    let other = matching.contracts[1 - side];
    let account = |party: PartyId| setup.accounts[counterpart(matching, 1 - side, party).0];
    let first_holder =
        |party: PartyId| other.party_ids().find(|&each| account(each) == account(party)).unwrap_or(party);
    // The types differ only where one of the two never reads the term.
    let term = |(value, &field): (&Value, &FieldId)| match other[field].ty {
        ty if ty == value.ty() => value.clone(),
        Type::Number => Value::Number(0),
        Type::Bool => Value::Bool(false),
        Type::String => Value::String(String::new()),
        Type::Time => Value::Time(setup.start),
        Type::Duration => Value::Duration(0),
        Type::Id => Value::Id(0_u8.into()),
    };
    Setup {
        start: setup.start,
        accounts: other.party_ids().map(first_holder).collect(),
        terms: setup.terms.iter().zip(&other.agreement.terms).map(term).collect(),
    }
}

/// `None` for a call that the other contract does not have.
fn translate_action(matching: &Matching, side: usize, action: &Action) -> Option<Action> {
    Some(match action {
        Action::WaitUntil(_) => action.clone(),
        Action::Spend { party, code } => {
            Action::Spend { party: counterpart(matching, side, *party), code: code.clone() }
        }
        Action::Retract { party, operation } => {
            let ids = matching.operations.iter().find(|ids| ids[side] == Some(*operation))?;
            Action::Retract { party: counterpart(matching, side, *party), operation: ids[1 - side]? }
        }
        Action::Transfer { role, to } => Action::Transfer {
            role: counterpart(matching, side, *role),
            to: to.map(|party| counterpart(matching, side, party)),
        },
        Action::Call(call) => {
            let (party, ids) = (
                counterpart(matching, side, call.party),
                matching.operations.iter().find(|ids| ids[side] == Some(call.operation))?,
            );
            Action::Call(match matching.are_alike([ids[0]?, ids[1]?]) {
                true => Call { party, operation: ids[1 - side]?, ..call.clone() },
                false => {
                    scenario::read_call(
                        matching.contracts[1 - side],
                        party,
                        &scenario::write_call(matching.contracts[side], call),
                    )
                    .0?
                }
            })
        }
    })
}
