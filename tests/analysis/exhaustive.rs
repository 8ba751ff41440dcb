//! Liquidity by brute force, for the generator's tiny contracts: values 0 to 3, and delays of a few seconds.

use std::collections::HashMap;

use stipulac_interpreter::{Action, Call, Machine, Setup};
use stipulac_sema::{Contract, Kind, ONE, Type, Value};

const MAX_CONFIGURATIONS: usize = 1_500;

/// All that matters of a configuration. Tiny contracts never read the clock but to count a delay from it.
fn key(machine: &Machine) -> String {
    let contract = machine.contract();
    let served = contract.event_ids().find_map(|id| machine.served(id));
    let relative = |value: &Value| match *value {
        Value::Time(due) => {
            format!("{:?}", ((due - machine.now()).max(0), Some(due) > served, Some(machine.now()) > served))
        }
        _ => value.to_string(),
    };
    let fields: Vec<_> = contract.field_ids().map(|id| machine.field(id).map(relative)).collect();
    let assets: Vec<_> = contract.asset_ids().map(|id| machine.asset(id)).collect();
    let pending: Vec<_> = machine.pending().map(|(due, event, count)| (due - machine.now(), event, count)).collect();
    format!("{:?}", (machine.state(), fields, assets, pending, machine.offers()))
}

fn calls(machine: &Machine) -> Vec<Call> {
    let (contract, mut calls) = (machine.contract(), Vec::new());
    let term = contract.agreement.terms.first().and_then(|&term| machine.field(term));
    for operation in contract.operation_ids() {
        let assets = contract[operation]
            .assets
            .iter()
            .map(|kind| if matches!(kind, Kind::Nft(_)) { Type::Id } else { Type::Number });
        let mut lists = vec![Vec::new()];
        for ty in contract[operation].params.iter().copied().chain(assets) {
            let value = |n: u8| match ty {
                Type::Number if n == 4 && term > Some(&Value::Number(4 * ONE)) => term.unwrap().clone(),
                Type::Number => Value::Number(i128::from(n) * ONE),
                Type::Id => Value::Id(n.into()),
                Type::Bool => Value::Bool(n % 2 == 1),
                Type::Duration => Value::Duration(n.into()),
                Type::String | Type::Time => Value::String(n.to_string()),
            };
            lists = lists
                .iter()
                .flat_map(|list: &Vec<Value>| (0..=4).map(move |n| [list.clone(), vec![value(n)]].concat()))
                .collect();
        }
        for (mut arguments, party) in
            lists.into_iter().flat_map(|list| contract.party_ids().map(move |party| (list.clone(), party)))
        {
            let assets = arguments.split_off(contract[operation].params.len());
            calls.push(Call { party, operation, arguments, assets });
        }
    }
    calls
}

/// For each asset, then for all at once: whether it can be emptied from wherever `start` leads, and from `start` itself.
/// `None` if there are too many.
pub fn liquidity(start: Machine) -> Option<Vec<(bool, bool)>> {
    let (contract, calls) = (start.contract(), calls(&start));
    let mut index = HashMap::from([(key(&start), 0)]);
    let (mut machines, mut sources) = (vec![start], vec![Vec::new()]);
    let mut next = 0;
    while let Some(machine) = machines.get(next).cloned() {
        let open = |call: &&Call| {
            contract[call.operation]
                .clauses
                .iter()
                .any(|&id| contract[id].states.contains(machine.state()) && machine.may_call(call.party, id))
        };
        for action in calls.iter().filter(open).cloned().map(Action::Call).chain([Action::WaitUntil(machine.now() + 1)])
        {
            let mut after = machine.clone();
            if after.act(&action).is_ok() {
                let at = *index.entry(key(&after)).or_insert(machines.len());
                if at == machines.len() {
                    machines.push(after);
                    sources.push(Vec::new());
                }
                sources[at].push(next);
            }
        }
        next += 1;
        if machines.len() > MAX_CONFIGURATIONS {
            return None;
        }
    }
    let goals = contract.asset_ids().map(|asset| vec![asset]).chain([contract.asset_ids().collect()]);
    let verdicts = goals.map(|assets| {
        let mut open: Vec<usize> =
            (0..machines.len()).filter(|&at| assets.iter().all(|&asset| machines[at].asset(asset).is_none())).collect();
        let mut can = vec![false; machines.len()];
        while let Some(at) = open.pop() {
            if !std::mem::replace(&mut can[at], true) {
                open.extend(&sources[at]);
            }
        }
        (can.iter().all(|&each| each), can[0])
    });
    Some(verdicts.collect())
}

/// The contract at its start: with these terms, or else for each small value of its term that it accepts.
pub fn starts<'c>(contract: &'c Contract, terms: Option<&[Value]>) -> Vec<Machine<'c>> {
    let count = contract.agreement.terms.len();
    let small = (0..if count == 0 { 1 } else { 4 }).map(|n| vec![Value::Number(n * ONE); count]).collect();
    let all: Vec<Vec<Value>> = terms.map_or(small, |terms| vec![terms.to_vec()]);
    let machines = all.into_iter().map(|terms| Machine::new(contract, &Setup::new(contract, terms)));
    machines.filter(|machine| machine.opening().is_ok()).collect()
}
