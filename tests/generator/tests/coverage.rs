//! Each part of the language, and each decision of the back end, turns up in the generated contracts.

use std::collections::BTreeSet;

use stipulac_generator::{contract, tiny};
use stipulac_sema::{
    Callers, Contract, Expr, ExprKind, Holder, Kind, ONE, Operator, Receiver, Statement, StatementKind, States, Target,
    Value,
};

/// The names of the features that have been met.
#[derive(Default)]
struct Seen(BTreeSet<String>);

impl Seen {
    fn note(&mut self, feature: impl Into<String>, is_there: bool) {
        if is_there {
            self.0.insert(feature.into());
        }
    }

    /// `features` has a comma after each but the last.
    fn assert_all(&self, features: &str) {
        let missing: Vec<_> = features.split(',').map(str::trim).filter(|each| !self.0.contains(*each)).collect();
        assert!(missing.is_empty(), "never generated: {missing:?}");
    }
}

fn checked(source: &str) -> Contract {
    stipulac_sema::check(source).contract.unwrap_or_else(|| panic!("refused:\n{source}"))
}

fn survey(look: impl Fn(&mut Seen, &Contract)) -> Seen {
    let mut seen = Seen::default();
    (0..1000).for_each(|seed| look(&mut seen, &checked(&contract(seed))));
    seen
}

/// Each statement, and whether it is in an event.
fn statements(contract: &Contract) -> Vec<(&Statement, bool)> {
    let mut all = Vec::new();
    let clauses = contract.clauses.iter().map(|clause| (&clause.body, false));
    for (block, in_event) in clauses.chain(contract.events.iter().map(|event| (&event.body, true))) {
        Statement::walk(block, &mut |statement| all.push((statement, in_event)));
    }
    all
}

fn expressions(contract: &Contract) -> Vec<&Expr> {
    let mut all = Vec::new();
    let preconditions = contract.clauses.iter().flat_map(|clause| &clause.precondition);
    for root in statements(contract).iter().flat_map(|(statement, _)| statement.expressions()).chain(preconditions) {
        root.walk(&mut |part| all.push(part));
    }
    all
}

/// Whether it reads a field that starts unset.
fn reads_unset(contract: &Contract, expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(&mut |part| {
        found |= matches!(part.kind, ExprKind::Field(id) if !contract.is_term(id) && contract[id].initial.is_none());
    });
    found
}

#[test]
fn declarations_and_headings_vary() {
    let seen = survey(|seen, contract| {
        contract.tokens.iter().for_each(|token| seen.note(format!("{:?}", token.decimals), true));
        contract.fields.iter().for_each(|field| seen.note(format!("{:?}", field.ty), true));
        let kinds: Vec<Kind> = contract.assets.iter().map(|asset| asset.kind).filter(|&it| it != Kind::Ether).collect();
        seen.note("shared token", kinds.iter().collect::<BTreeSet<_>>().len() < kinds.len());
        seen.note("many terms", contract.agreement.terms.len() >= 11);
        seen.note("many parties", contract.parties.len() >= 9);
        for operation in &contract.operations {
            seen.note(format!("joint of {}", operation.joint.len()), true);
            seen.note("joint overload", operation.is_joint() && operation.clauses.len() > 1);
            seen.note(
                "joint and transferable",
                operation.joint.iter().any(|&role| contract[role].transferable.is_some()),
            );
            seen.note("many parameters", operation.params.len() >= 7);
            seen.note("ether twice", operation.assets.iter().filter(|&&kind| kind == Kind::Ether).count() > 1);
            seen.note("other arity", contract.operations.iter().filter(|it| it.name == operation.name).count() > 1);
            if let [one, other, ..] = operation.clauses[..] {
                seen.note("overlap", contract[one].states == contract[other].states);
            }
        }
        for clause in &contract.clauses {
            seen.note("any state", clause.states == States::Any);
            seen.note("all but one", matches!(clause.states, States::AllBut(_)));
            seen.note("two states", matches!(&clause.states, States::Only(states) if states.len() > 1));
            seen.note("any party", clause.callers == Callers::Any);
            seen.note("two callers", matches!(&clause.callers, Callers::Only(parties) if parties.len() > 1));
            seen.note("loop", clause.target.is_some_and(|target| clause.states == States::Only(vec![target])));
            seen.note("stay", clause.target.is_none());
            seen.note("documented", clause.name.doc.is_some());
            seen.note("not ASCII", !clause.name.text.is_ascii());
            seen.note(&clause.name.text, true);
        }
    });
    seen.assert_all(
        "None, Some(0), Some(6), Some(18), Some(7), Number, Bool, String, Time, Duration, Id, shared token, many terms,
        many parties, many parameters, ether twice, other arity, overlap, any state, all but one, two states, any party,
        joint of 2, joint of 3, joint overload, joint and transferable,
        two callers, loop, stay, documented, not ASCII, tick, owed, time, _lock, function",
    );
}

#[test]
fn statements_vary() {
    let seen = survey(|seen, contract| {
        for (statement, in_event) in statements(contract) {
            match &statement.kind {
                StatementKind::Send { targets, .. } => {
                    seen.note("many targets", targets.len() > 2);
                    seen.note("parameter assigned", matches!(targets[0], Target::Param(_)));
                    seen.note("term assigned", matches!(targets[0], Target::Field(field) if contract.is_term(field)));
                }
                StatementKind::Grant { user, once, targets, .. } => {
                    seen.note(format!("grant {} {once}", user.is_some()), true);
                    seen.note("grant stored by an event", in_event && matches!(targets[0], Target::Field(_)));
                }
                StatementKind::Move { amount, from, to } => {
                    let size = if amount.is_some() { "part" } else { "all" };
                    let place = match *to {
                        Receiver::Holder(to) if to == *from => "itself",
                        Receiver::Holder(Holder::Param(_)) => "parameter",
                        Receiver::Holder(Holder::Asset(_)) => "asset",
                        Receiver::Party(_) => "party",
                    };
                    seen.note(format!("{size} to {place}"), true);
                    if let Some(Expr { kind: ExprKind::Holding(read), .. }) = amount {
                        seen.note("amount is the receiver", Receiver::Holder(*read) == *to);
                    }
                }
                StatementKind::If { arms, .. } => {
                    seen.note("long chain", arms.len() > 16);
                    seen.note("later arm unset", arms[1..].iter().any(|(test, _)| reads_unset(contract, test)));
                }
                StatementKind::Schedule { time, .. } => {
                    seen.note("at once", time.kind == ExprKind::Now);
                    seen.note("at a term", matches!(time.kind, ExprKind::Field(field) if contract.is_term(field)));
                    seen.note("in 1970", time.kind == ExprKind::Literal(Value::Time(0)));
                }
            }
        }
        for pair in
            contract.events.windows(2).filter(|pair| pair[0].standing().is_none() && pair[0].trigger == pair[1].trigger)
        {
            seen.note("rival events", pair[0].states == pair[1].states);
            seen.note("chained events", pair[0].states != pair[1].states && pair[0].target == Some(pair[1].states[0]));
        }
        for event in &contract.events {
            seen.note("event stays", event.target.is_none());
            if let Some(standing) = event.standing() {
                seen.note(format!("standing {}", if standing.condition.is_some() { "if" } else { "always" }), true);
                seen.note("standing in two states", event.states.len() > 1);
                seen.note("standing at a definition", matches!(standing.time.kind, ExprKind::Defined(..)));
            }
        }
        seen.note("condition on the terms", contract.agreement.condition.is_some());
    });
    seen.assert_all(
        "many targets, parameter assigned, term assigned, grant true true, grant true false, grant false true,
        grant false false, grant stored by an event, part to itself, part to parameter, part to asset, part to party,
        all to itself, all to parameter, all to asset, all to party, amount is the receiver, long chain,
        later arm unset, at once, at a term, in 1970, rival events, chained events, event stays, standing if,
        standing always, standing in two states, standing at a definition, condition on the terms",
    );
}

#[test]
fn expressions_vary() {
    let seen = survey(|seen, contract| {
        for expr in expressions(contract) {
            match &expr.kind {
                ExprKind::Chain(first, links) => {
                    seen.note(format!("{:?} {:?} {:?}", first.ty, links[0].operator, links[0].operand.ty), true);
                    seen.note("share", links.iter().any(|link| link.operator == Operator::Share));
                    seen.note("left unset", reads_unset(contract, first));
                    seen.note("right unset", reads_unset(contract, &links[0].operand));
                }
                ExprKind::Compare(_, left, _) => seen.note(format!("compare {:?}", left.ty), true),
                ExprKind::All(operands) => seen.note("and unset", reads_unset(contract, &operands[1])),
                ExprKind::Any(operands) => seen.note("or unset", reads_unset(contract, &operands[1])),
                ExprKind::Negate(_) => seen.note(format!("negate {:?}", expr.ty), true),
                ExprKind::Call(builtin, _) => seen.note(format!("{builtin:?} {:?}", expr.ty), true),
                ExprKind::Defined(..) => seen.note(format!("defined {:?}", expr.ty), true),
                ExprKind::Not(_) => seen.note("not", true),
                ExprKind::Minutes(_) => seen.note("minutes", true),
                ExprKind::Literal(value) => seen.note("least number", *value == Value::Number(i128::MIN)),
                _ => {}
            }
        }
    });
    seen.assert_all(
        "Number Add Number, Number Subtract Number, Number Multiply Number, Number Divide Number, String Join String,
        Time Add Duration, Duration Add Time, Time Subtract Duration, Time Subtract Time, Time AddMonths Number,
        Time SubtractMonths Number, Duration Add Duration, Duration Subtract Duration, Duration Multiply Number,
        Number Multiply Duration, Duration Divide Number, Duration Divide Duration, left unset, right unset, and unset,
        or unset, compare Number, compare Bool, compare String, compare Time, compare Duration, compare Id,
        negate Number, negate Duration, not, minutes, least number, share, If Number, If Bool, If String, If Time,
        If Duration, If Id, Min Number, Min Time, Max Duration, Abs Number, Abs Duration, Floor Number, Ceil Number,
        Round Number, Mod Number, Pow Number, Year Number, Month Number, Day Number, Weekday Number, Days360 Number,
        Hash Id, defined Number, defined Bool, defined String, defined Time, defined Duration, defined Id",
    );
}

#[test]
fn spellings_vary() {
    let sources: String = (0..300).map(contract).collect();
    for spelling in "--o ⊸ → ==> ⇒ ≫ × ≤ ≥ ≠ “ 0,1 ; /* /// ~@ init % 0x".split(' ') {
        assert!(sources.contains(spelling), "never generated: {spelling}");
    }
}

#[test]
fn the_back_end_takes_each_of_its_paths() {
    let paths = "IsPending = false;|Deadline = 0;|_firstLeaf(|_firstPlace(|_trialFailed(|Before;|_covered(|memory locals|\
        _roundDown(|_wholeMonths(|_join(|_grantsEnded[_ASSET|WrongValue()|memory args|_callerRoles(|IsHeld";
    let mut missing: Vec<&str> = paths.split('|').collect();
    for source in (0..1000).map(contract) {
        let solidity =
            stipulac_solidity::emit(&checked(&source), &source, stipulac_solidity::Form::Alone).unwrap().solidity;
        missing.retain(|path| !solidity.contains(path));
        if missing.is_empty() {
            return;
        }
    }
    panic!("never emitted: {missing:?}");
}

#[test]
fn tiny_contracts_stay_tiny_and_vary() {
    let mut seen = Seen::default();
    for contract in (0..1000).map(|seed| checked(&tiny(seed))) {
        assert!((2..=4).contains(&contract.states.len()) && (1..=2).contains(&contract.assets.len()));
        assert!(contract.agreement.terms.len() <= 1);
        for expr in expressions(&contract) {
            match &expr.kind {
                ExprKind::Literal(Value::Number(number)) => assert!([0, ONE, 2 * ONE, 3 * ONE].contains(number)),
                ExprKind::Literal(Value::Duration(seconds)) => assert!((0..=3).contains(seconds)),
                ExprKind::Literal(value) => seen.note("false", *value == Value::Bool(false)),
                _ => {}
            }
        }
        for clause in &contract.clauses {
            assert!(clause.params.is_empty() && (clause.asset_params.is_empty() || clause.precondition.is_some()));
        }
        let is_left = |state| contract.clauses.iter().any(|clause| clause.states.contains(state));
        seen.note("dead end", !contract.state_ids().all(is_left));
        seen.note("no dead end", contract.state_ids().all(is_left));
        seen.note("event beside a clause", contract.events.iter().any(|event| is_left(event.states[0])));
        seen.note("NFT", !contract.tokens.is_empty());
        seen.note("term", !contract.agreement.terms.is_empty());
    }
    seen.assert_all("false, dead end, no dead end, event beside a clause, NFT, term");
}
