//! The names of what the compiler adds. Each starts with `_`, and is made from the source's words.

use std::collections::{BTreeMap, HashMap, HashSet};

use stipulac_runtime::{HOOK_NAMES, MEMBERS};
use stipulac_sema::{Clause, ClauseId, Contract, EventId, Expr, ExprKind, Name, Operation, Trigger};

use crate::plan::{Plan, Timer, Variable};
use crate::scope::{capitalized, decapitalized};
use crate::tree::Own;

/// The name of a member that has the same one in every contract.
pub fn fixed(own: Own) -> Option<&'static str> {
    Some(match own {
        Own::States => "State",
        Own::AnyParty => "ANY_PARTY",
        Own::State => "_state",
        Own::Constructor => "constructor",
        Own::Initialize => "initialize",
        Own::TransferRole => "transferRole",
        Own::AcceptRole => "acceptRole",
        Own::Terms => "terms",
        Own::Status => "status",
        Own::DeadlineFrom => "deadlineFrom",
        Own::TermsStruct => "Terms",
        Own::StatusStruct => "Status",
        Own::StateEntered => "StateEntered",
        Own::Require => "_require",
        Own::CheckTerms => "_checkTerms",
        Own::Start => "_start",
        Own::Enter => "_enter",
        Own::SameSecondBatch => "SAME_SECOND_BATCH",
        Own::Hook(hook) => hook.name(),
        Own::Refuse(failure) => failure.function().member().name,
        Own::Role(_)
        | Own::Account(_)
        | Own::Token(_)
        | Own::Fixed(_)
        | Own::Stored(_)
        | Own::Operation(_)
        | Own::Clause(_)
        | Own::Event(_)
        | Own::Due(_)
        | Own::Review(_)
        | Own::Definition(_)
        | Own::ArgumentsStruct(_)
        | Own::CompiledFrom
        | Own::Called(_)
        | Own::TakeFrom(_)
        | Own::Empty(_)
        | Own::AddTo(_)
        | Own::Pay(_)
        | Own::AssetNumber(_) => return None,
    })
}

/// `first` has, by event, the one whose function it uses.
pub fn names(plan: &Plan, first: &[EventId]) -> Vec<(Own, String)> {
    let contract = plan.contract;
    let mut wanted: Vec<(Own, String)> = Vec::new();
    for party in contract.party_ids() {
        wanted.push((Own::Account(party), format!("{}Account", decapitalized(&contract[party].name.text))));
    }
    wanted.extend(contract.token_ids().map(|token| (Own::Pay(token), format!("pay{}", word(&contract[token].name)))));
    for asset in contract.asset_ids() {
        let name = word(&contract[asset].name);
        wanted.extend([
            (Own::TakeFrom(asset), format!("takeFrom{name}")),
            (Own::Empty(asset), format!("empty{name}")),
            (Own::AddTo(asset), format!("addTo{name}")),
            (Own::AssetNumber(asset), format!("ASSET_{}", name.to_uppercase())),
        ]);
    }
    for operation in &contract.operations {
        let clauses = clause_names(contract, operation);
        wanted.extend(clauses.iter().map(|(clause, name)| (Own::Clause(*clause), name.clone())));
    }
    let clauses: HashMap<Own, String> = wanted.iter().cloned().collect();
    let events = event_names(contract, |clause| clauses[&Own::Clause(clause)].clone());
    for (event, name) in events.iter().cloned() {
        let mut sharing = events.iter().filter(|(other, _)| first[other.0] == event).map(|(_, name)| capitalized(name));
        let function = match (sharing.next(), sharing.next(), sharing.next()) {
            (Some(one), Some(other), None) => format!("{one}Or{other}"),
            (Some(one), Some(_), Some(_)) => format!("{one}AndItsLike"),
            _ => capitalized(&name),
        };
        let ending = if matches!(plan.timers[event.0], Timer::Flag(_)) { "IsPending" } else { "" };
        wanted.extend([
            (Own::Stored(Variable::Timer(event)), format!("{name}{ending}")),
            (Own::Stored(Variable::Queue(event)), format!("{name}Queue")),
            (Own::Event(event), format!("on{function}")),
        ]);
        if plan.timers[event.0].is_standing() {
            wanted.extend([
                (Own::Stored(Variable::Unserved(event)), format!("{name}UnservedFrom")),
                (Own::Due(event), format!("{name}Time")),
                (Own::Review(event), format!("review{}", capitalized(&name))),
            ]);
        }
    }

    let runtime = MEMBERS.iter().map(|member| member.name).chain(HOOK_NAMES);
    let runtime =
        runtime.chain([Own::State, Own::Require, Own::Enter, Own::CheckTerms, Own::Start].into_iter().flat_map(fixed));
    let mut taken: HashSet<String> = runtime.map(String::from).collect();
    let free = |(own, name): (Own, String)| {
        let numbered = (2..).map(|number: usize| format!("_{name}{number}"));
        let mut candidates = [format!("_{name}")].into_iter().chain(numbered);
        (own, candidates.find(|name| taken.insert(name.clone())).unwrap_or_default())
    };
    wanted.into_iter().map(free).collect()
}

/// Never empty, so that no name made from it ends with `_`.
fn word(name: &Name) -> String {
    Some(capitalized(&name.text)).filter(|word| !word.is_empty()).unwrap_or_else(|| "Unnamed".into())
}

/// The operation's name, with whatever tells its clauses apart: `payByTenant`, `payInNotice` or `payToRepaid`.
fn clause_names(contract: &Contract, operation: &Operation) -> Vec<(ClauseId, String)> {
    let first_of = |names: Vec<&Name>| names.into_iter().take(2).map(word).collect::<Vec<_>>().join("Or");
    let marks: [&dyn Fn(&Clause) -> String; 4] = [
        &|_| String::new(),
        &|clause| format!("By{}", first_of(contract.callers_of(clause).iter().map(|&id| &contract[id].name).collect())),
        &|clause| format!("In{}", first_of(contract.states_of(clause).iter().map(|&id| &contract[id].name).collect())),
        &|clause| clause.target.map_or("AndStay".into(), |state| format!("To{}", word(&contract[state].name))),
    ];
    let marked = marks.iter().map(|mark| operation.clauses.iter().map(|&id| mark(&contract[id])).collect::<Vec<_>>());
    let numbered = (1..=operation.clauses.len()).map(|place| format!("Clause{place}")).collect();
    let endings = marked.into_iter().find(|endings| are_distinct(endings)).unwrap_or(numbered);
    let start = decapitalized(&word(&contract[operation.clauses[0]].name));
    operation.clauses.iter().zip(endings).map(|(&id, ending)| (id, format!("{start}{ending}"))).collect()
}

/// After the clause that sets it, and if that sets several, after the state that each waits for or leads to.
/// A standing deadline is named after the first name in its time.
fn event_names(contract: &Contract, clause_name: impl Fn(ClauseId) -> String) -> Vec<(EventId, String)> {
    let mut groups: BTreeMap<String, Vec<EventId>> = BTreeMap::new();
    for id in contract.event_ids() {
        let start = match &contract[id].trigger {
            Trigger::Scheduled(clause) => clause_name(*clause),
            Trigger::Standing(standing) => first_name(contract, &standing.time),
        };
        groups.entry(start).or_default().push(id);
    }
    let mut names = Vec::new();
    for (start, events) in groups {
        let target = |event: EventId| contract[event].target.map_or("Stay".into(), |state| word(&contract[state].name));
        let marks: [&dyn Fn(EventId) -> String; 3] =
            [&|_| String::new(), &|event| format!("In{}", word(&contract[contract[event].states[0]].name)), &|event| {
                format!("To{}", target(event))
            }];
        let marked = marks.iter().map(|mark| events.iter().map(|&event| mark(event)).collect::<Vec<_>>());
        let numbered = (1..=events.len()).map(|place| place.to_string()).collect();
        let endings = marked.into_iter().find(|endings| are_distinct(endings)).unwrap_or(numbered);
        let noun = if start.to_lowercase().ends_with("deadline") { "" } else { "Deadline" };
        names.extend(events.iter().zip(endings).map(|(&event, ending)| (event, format!("{start}{noun}{ending}"))));
    }
    names.sort();
    names
}

fn first_name(contract: &Contract, time: &Expr) -> String {
    let mut first = None;
    time.walk(&mut |part| match part.kind {
        ExprKind::Field(field) => first = first.or(Some(&contract[field].name)),
        ExprKind::Defined(definition, _) => first = first.or(Some(&contract[definition].name)),
        _ => {}
    });
    first.map_or("standing".into(), |name| decapitalized(&word(name)))
}

fn are_distinct(words: &[String]) -> bool {
    words.iter().collect::<HashSet<_>>().len() == words.len()
}
