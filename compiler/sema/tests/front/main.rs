//! From text to checked contract.

mod inference;
mod limits;
mod literals;
mod recovery;
mod spellings;
mod typed_values;

use stipulac_sema::*;

/// A contract with the parties `A` and `B`.
fn source(declarations: &str, functions: &str) -> String {
    format!("stipula T {{ {declarations}\nagreement (A, B) {{}} => @Q\n{functions}\n}}")
}

fn with_body(body: &str) -> String {
    source("assets w, v, deed: nft fields a, b, n", &format!("@Q A : f {{ {body} }} => @Q"))
}

fn valid(text: &str) -> Contract {
    let Checked { contract, diagnostics } = check(text);
    contract.unwrap_or_else(|| panic!("{text}\n{diagnostics:#?}"))
}

fn errors(text: &str) -> Vec<&'static str> {
    check(text).diagnostics.iter().filter(|found| found.is_error()).map(|error| error.code).collect()
}

/// A block after checking, in one spelling and with every grouping shown.
fn lowered(body: &str) -> String {
    let contract = valid(&with_body(body));
    show_block(&contract, &contract.clauses[0].body)
}

fn show_block(contract: &Contract, block: &[Statement]) -> String {
    let holder = |holder: &Holder| match *holder {
        Holder::Asset(asset) => contract[asset].name.text.clone(),
        Holder::Param(at) => format!("[{at}]"),
    };
    let targets = |targets: &[Target]| {
        let names = targets.iter().map(|target| match *target {
            Target::Field(field) => contract[field].name.text.clone(),
            Target::Party(party) => contract[party].name.text.clone(),
            Target::Param(at) => format!("${at}"),
        });
        names.collect::<Vec<_>>().join(",")
    };
    let statements = block.iter().map(|statement| match &statement.kind {
        StatementKind::Send { value, targets: to } => format!("{} -> {}", show(contract, value), targets(to)),
        StatementKind::Grant { nft, user, once, targets: to } => {
            format!("grant({}, {user:?}, {once}) -> {}", holder(nft), targets(to))
        }
        StatementKind::Move { amount, from, to } => {
            let amount = amount.as_ref().map_or("all".to_owned(), |amount| show(contract, amount));
            let to = match to {
                Receiver::Holder(to) => holder(to),
                Receiver::Party(party) => contract[*party].name.text.clone(),
            };
            format!("{amount} -o {},{to}", holder(from))
        }
        StatementKind::If { arms, otherwise } => {
            let arms = arms
                .iter()
                .map(|(test, block)| format!("if {} {{{}}} ", show(contract, test), show_block(contract, block)));
            format!("{}else {{{}}}", arms.collect::<String>(), show_block(contract, otherwise))
        }
        StatementKind::Schedule { time, .. } => format!("at {}", show(contract, time)),
    });
    statements.collect::<Vec<_>>().join("; ")
}

fn show(contract: &Contract, expr: &Expr) -> String {
    let list = |operands: &[Expr]| operands.iter().map(|each| show(contract, each)).collect::<Vec<_>>().join(", ");
    match &expr.kind {
        ExprKind::Literal(Value::Time(seconds)) => format!("time({seconds})"),
        ExprKind::Literal(Value::Id(id)) => format!("id({id})"),
        ExprKind::Literal(value) => value.to_string(),
        ExprKind::Now => "now".to_owned(),
        ExprKind::Field(field) => contract[*field].name.text.clone(),
        ExprKind::Param(at) => format!("${at}"),
        ExprKind::Holding(Holder::Asset(asset)) => contract[*asset].name.text.clone(),
        ExprKind::Holding(Holder::Param(at)) => format!("[{at}]"),
        ExprKind::Not(inner) => format!("not({})", show(contract, inner)),
        ExprKind::Negate(inner) => format!("negate({})", show(contract, inner)),
        ExprKind::Minutes(inner) => format!("minutes({})", show(contract, inner)),
        ExprKind::Chain(first, links) => {
            assert_eq!(links.last().map(|link| link.ty), Some(expr.ty));
            let links = links.iter().map(|link| format!(" {:?} {}", link.operator, show(contract, &link.operand)));
            format!("({}{})", show(contract, first), links.collect::<String>())
        }
        ExprKind::Compare(comparison, left, right) => {
            assert_eq!(left.ty, right.ty);
            format!("({} {comparison:?} {})", show(contract, left), show(contract, right))
        }
        ExprKind::Defined(id, _) => contract[*id].name.text.clone(),
        ExprKind::Call(builtin, operands) => format!("{builtin:?}({})", list(operands)),
        ExprKind::All(operands) => format!("all({})", list(operands)),
        ExprKind::Any(operands) => format!("any({})", list(operands)),
    }
}
