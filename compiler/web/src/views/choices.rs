//! What a party may do in a running contract, and reading the choice back as an action.

use std::collections::BTreeMap;

use stipulac_deal::terms;
use stipulac_explain::Teller;
use stipulac_interpreter::scenario::{read_call, write_offer};
use stipulac_interpreter::{Action, Call, Machine, Narrator, Refusal};
use stipulac_sema::{
    ClauseId, Comparison, Contract, Expr, ExprKind, Holder, Kind, OperationId, PartyId, Type, Value, typed,
};

use crate::messages::{Act, Choice, Field, Move, Problem};
use crate::problem::{Result, in_field, out_of_date, problem, unreadable};

pub fn hint(ty: Type) -> &'static str {
    match ty {
        Type::Number => "A number, with a point before any decimals",
        Type::Bool => "Yes or no",
        Type::String => "A text",
        Type::Time => "A date in UTC, such as 2030-01-31 10:00",
        Type::Duration => "A length of time, such as 14 days",
        Type::Id => "The id of an NFT, or a hash",
    }
}

impl Field {
    /// A choice's fields have their places as keys.
    pub fn new(key: impl ToString, label: &str, hint: impl Into<String>) -> Self {
        Self { key: key.to_string(), label: label.into(), hint: hint.into(), note: None, value: String::new() }
    }
}

impl Choice {
    pub fn new(act: Act, title: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { title: title.into(), detail: detail.into(), fields: Vec::new(), act }
    }

    pub fn asking(self, label: &str, hint: &str) -> Self {
        Self { fields: vec![Field::new(0, label, hint)], ..self }
    }
}

impl Move {
    pub fn value(&self, place: usize) -> Result<&str> {
        self.values.get(place).map(String::as_str).ok_or_else(out_of_date)
    }
}

/// The calls that are open to the account of a party, its offers, and the use of a code.
pub fn choices(teller: &Teller, machine: &Machine, party: PartyId, has_codes: bool) -> Vec<Choice> {
    let contract = teller.contract;
    let mut open: BTreeMap<OperationId, Vec<ClauseId>> = BTreeMap::new();
    for id in contract.clause_ids().filter(|&id| contract[id].states.contains(machine.state())) {
        if machine.may_call(party, id) {
            open.entry(contract[id].operation).or_default().push(id);
        }
    }
    let mut all = Vec::new();
    for (operation, clauses) in open {
        all.extend(answer_to_offer(teller, machine, party, operation));
        all.push(call(teller, machine, party, &clauses));
    }
    let spend = Choice::new(Act::Spend { party: party.0 }, "Use a code", "A code for one use ends with it.");
    all.extend(has_codes.then(|| spend.asking("Code", "Such as use-1")));
    all
}

fn answer_to_offer(teller: &Teller, machine: &Machine, party: PartyId, operation: OperationId) -> Option<Choice> {
    let offer = machine.offers().get(&operation)?;
    let (name, what) = (&teller.contract[operation].name, teller.action(operation, &offer.arguments));
    Some(if machine.may_retract(party, operation) {
        let act = Act::Retract { party: party.0, operation: operation.0 };
        Choice::new(act, format!("Retract the offer: {name}"), format!("The offer is {what}."))
    } else {
        let act = Act::Join { party: party.0, call: write_offer(teller.contract, operation, offer) };
        Choice::new(
            act,
            format!("Accept the offer: {name}"),
            format!("The offer, by {}, is {what}.", teller.parties(&offer.roles)),
        )
    })
}

/// `clauses` are of one function.
fn call(teller: &Teller, machine: &Machine, party: PartyId, clauses: &[ClauseId]) -> Choice {
    let contract = teller.contract;
    let (first, id) = (&contract[clauses[0]], contract[clauses[0]].operation);
    let operation = &contract[id];
    let values = first.params.iter().zip(&operation.params).enumerate();
    let values = values.map(|(at, (name, &ty))| (name, hint(ty).to_owned(), ExprKind::Param(at)));
    let assets = first.asset_params.iter().zip(&operation.assets).enumerate().map(|(at, (name, &kind))| {
        let what = if matches!(kind, Kind::Nft(_)) {
            "The id of the NFT to hand over, of"
        } else {
            "The sum to hand over, in"
        };
        (name, format!("{what} {}", teller.unit(kind)), ExprKind::Holding(Holder::Param(at)))
    });
    let fields = values.chain(assets).enumerate().map(|(place, (name, hint, parameter))| {
        let asked = asked_for(machine, clauses, &parameter);
        Field { value: asked.as_ref().map(terms::text).unwrap_or_default(), ..Field::new(place, &name.text, hint) }
    });
    let detail = clauses.iter().map(|&id| match &contract[id].name.doc {
        Some(doc) => format!("{}, with the author’s note: {}", teller.clause(id), doc.replace('\n', " ")),
        None => format!("See {}.", teller.clause(id)),
    });
    let title = if operation.is_joint() { format!("Offer: {}", operation.name) } else { operation.name.clone() };
    let act = Act::Call { party: party.0, operation: id.0 };
    Choice { fields: fields.collect(), ..Choice::new(act, title, detail.collect::<Vec<_>>().join("\n")) }
}

/// The value that every clause's condition sets a parameter equal to, if there is one.
fn asked_for(machine: &Machine, clauses: &[ClauseId], parameter: &ExprKind) -> Option<Value> {
    let is_given = |part: &Expr| matches!(part.kind, ExprKind::Param(_) | ExprKind::Holding(Holder::Param(_)));
    let mut each = clauses.iter().map(|&id| {
        machine.contract()[id].precondition.as_ref()?.conjuncts().into_iter().find_map(|part| {
            let ExprKind::Compare(Comparison::Equal, one, other) = &part.kind else { return None };
            let (_, value) = [(one, other), (other, one)].into_iter().find(|(side, _)| side.kind == *parameter)?;
            (!value.has(is_given)).then(|| machine.evaluate(value, None).ok())?
        })
    });
    let first = each.next()??;
    each.all(|other| other.as_ref() == Some(&first)).then_some(first)
}

pub fn party_at(contract: &Contract, place: usize) -> Result<PartyId> {
    contract.party_ids().nth(place).ok_or_else(out_of_date)
}

/// The action for a choice that [`choices`] has given.
pub fn action(contract: &Contract, chosen: &Move) -> Result<Action> {
    let operation_at = |place: usize| contract.operation_ids().nth(place).ok_or_else(out_of_date);
    Ok(match chosen.act {
        Act::Call { party, operation } => {
            Action::Call(read(contract, party_at(contract, party)?, operation_at(operation)?, chosen)?)
        }
        Act::Join { party, ref call } => {
            Action::Call(read_call(contract, party_at(contract, party)?, call).0.ok_or_else(out_of_date)?)
        }
        Act::Retract { party, operation } => {
            Action::Retract { party: party_at(contract, party)?, operation: operation_at(operation)? }
        }
        Act::Spend { party } => {
            typed::value(contract, Type::String, chosen.value(0)?).map_err(unreadable("0"))?;
            Action::Spend { party: party_at(contract, party)?, code: chosen.value(0)?.trim().into() }
        }
        _ => return Err(out_of_date()),
    })
}

fn read(contract: &Contract, party: PartyId, operation: OperationId, chosen: &Move) -> Result<Call> {
    let (types, kinds) = (&contract[operation].params, &contract[operation].assets);
    let value = |place: usize, ty: Type| {
        let (key, text) = (place.to_string(), filled(chosen, place, ty)?);
        if ty == Type::Duration && !text.contains(char::is_alphabetic) {
            return Err(in_field(&key, ("this has no unit".into(), "write minutes, hours, days or weeks after it")));
        }
        typed::value(contract, ty, text).map_err(unreadable(&key))
    };
    let asset = |(place, &kind): (usize, &Kind)| {
        if matches!(kind, Kind::Nft(_)) {
            return value(place, Type::Id);
        }
        let (key, unit) = (place.to_string(), contract.smallest_unit(kind));
        match typed::amount(contract, Some(kind), filled(chosen, place, Type::Number)?).map_err(unreadable(&key))?.0 {
            ..0 => Err(in_field(&key, ("nobody can hand over a negative sum".into(), "leave out the minus sign"))),
            amount if amount % unit == 0 => Ok(Value::Number(amount)),
            _ => Err(in_field(&key, (format!("the smallest unit is {}", Value::Number(unit)), "give fewer decimals"))),
        }
    };
    Ok(Call {
        party,
        operation,
        arguments: types.iter().enumerate().map(|(place, &ty)| value(place, ty)).collect::<Result<_>>()?,
        assets: (types.len()..).zip(kinds).map(asset).collect::<Result<_>>()?,
    })
}

fn filled(chosen: &Move, place: usize, ty: Type) -> Result<&str> {
    match chosen.value(place)? {
        text if text.trim().is_empty() && ty != Type::String => {
            Err(in_field(&place.to_string(), ("this is still blank".into(), "fill in its value")))
        }
        text => Ok(text),
    }
}

/// Why the contract refuses an action, with the clause that came nearest to allowing it.
pub fn refusal(teller: &Teller, source: &str, (machine, action): (&Machine, &Action), cause: &Refusal) -> Box<Problem> {
    let why = Narrator::new(teller.contract, source).why(machine, action, cause).join("; ");
    let clause = cause.clause.map(|id| {
        let span = teller.contract[id].span.range();
        // With the indentation of its first line, so that the others keep their places.
        let start = source[..span.start].trim_end_matches([' ', '\t']).len();
        let indent = &source[start..span.start];
        (teller.clause(id), source[span].replace(&format!("\n{indent}"), "\n"))
    });
    Box::new(Problem { clause, ..*problem(format!("the contract refuses this: {why}")) })
}
