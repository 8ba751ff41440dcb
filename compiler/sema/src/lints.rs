//! Warnings about a valid contract that probably does not do what its author thinks.

use stipulac_syntax::{Diagnostic, Span};

use crate::*;

pub fn run(contract: &Contract, diagnostics: &mut Vec<Diagnostic>) {
    for clause in &contract.clauses {
        unmoved_assets(clause, diagnostics);
    }
    public_secrets(contract, diagnostics);
}

fn unmoved_assets(clause: &Clause, diagnostics: &mut Vec<Diagnostic>) {
    let mut is_moved = vec![false; clause.asset_params.len()];
    Statement::walk(&clause.body, &mut |statement| {
        if let StatementKind::Move { from: Holder::Param(at), .. } = statement.kind {
            is_moved[at] = true;
        }
    });
    for (Name { text, span, .. }, _) in clause.asset_params.iter().zip(is_moved).filter(|(_, is_moved)| !is_moved) {
        diagnostics.push(
            Diagnostic::warning("unmoved-asset", *span, format!("`{text}` is never moved"))
                .label("all of it goes back to the caller")
                .help(format!("keep it with `{text} -o asset`, or pay it out with `{text} -o Party`")),
        );
    }
}

/// How a field is used. Parties are bit sets, as there are at most 64.
#[derive(Clone, Default)]
struct Traffic {
    first_fill: Option<Span>,
    fillers: u64,
    sends: Vec<(Span, u64)>,
    has_other_use: bool,
}

fn party_set(parties: impl Iterator<Item = PartyId>) -> u64 {
    parties.fold(0, |set, party| set | 1 << party.0)
}

fn public_secrets(contract: &Contract, diagnostics: &mut Vec<Diagnostic>) {
    let mut fields = vec![Traffic::default(); contract.fields.len()];
    for term in &contract.agreement.terms {
        fields[term.0].has_other_use = true;
    }
    for clause in &contract.clauses {
        let callers = party_set(contract.callers_of(clause).into_iter());
        clause.precondition.iter().for_each(|condition| note_reads(condition, None, &mut fields));
        Statement::walk(&clause.body, &mut |statement| note(statement, callers, &mut fields));
    }
    for (_, standing) in contract.standing_deadlines() {
        standing.expressions().for_each(|expr| note_reads(expr, None, &mut fields));
    }
    for event in &contract.events {
        Statement::walk(&event.body, &mut |statement| note(statement, 0, &mut fields));
    }
    for (field, traffic) in contract.fields.iter().zip(fields) {
        let to_another = traffic.sends.iter().find(|(_, parties)| parties & !traffic.fillers != 0);
        if let (Some(fill), Some(&(send, _)), false) = (traffic.first_fill, to_another, traffic.has_other_use) {
            let message = format!("anyone can read `{}` before it is sent", field.name.text);
            diagnostics.push(
                Diagnostic::warning("public-secret", fill, message)
                    .label("it is public from this call on")
                    .related(send, "it is only sent here")
                    .note("everything on a chain is public, arguments and fields included")
                    .help("if it is a secret, hand it over off the chain, or pass it encrypted for its recipient"),
            );
        }
    }
}

fn note(statement: &Statement, callers: u64, fields: &mut [Traffic]) {
    let (StatementKind::Send { targets, .. } | StatementKind::Grant { targets, .. }) = &statement.kind else {
        return statement.expressions().into_iter().for_each(|expr| note_reads(expr, None, fields));
    };
    let value = statement.expressions().pop();
    let mut parties = Vec::new();
    for target in targets {
        match *target {
            Target::Party(party) => parties.push(party),
            Target::Field(field) if value.is_some_and(|value| matches!(value.kind, ExprKind::Param(_))) => {
                fields[field.0].first_fill.get_or_insert(statement.span);
                fields[field.0].fillers |= callers;
            }
            // Clearing a secret does not make it any less of one.
            Target::Field(_) if value.is_some_and(|value| matches!(value.kind, ExprKind::Literal(_))) => {}
            Target::Field(field) => fields[field.0].has_other_use = true,
            Target::Param(_) => {}
        }
    }
    if let Some(value) = value {
        let is_passed_on = value.ty == Type::String || matches!(value.kind, ExprKind::Field(_));
        let only_sent = is_passed_on && parties.len() == targets.len();
        note_reads(value, only_sent.then(|| (statement.span, party_set(parties.into_iter()))), fields);
    }
}

fn note_reads(expr: &Expr, send: Option<(Span, u64)>, fields: &mut [Traffic]) {
    expr.walk(&mut |part| match (&part.kind, send) {
        (ExprKind::Field(field), Some(send)) => fields[field.0].sends.push(send),
        (ExprKind::Field(field), None) => fields[field.0].has_other_use = true,
        _ => {}
    });
}
