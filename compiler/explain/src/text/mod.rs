//! Words a contract by fixed rules.

mod findings;
mod formula;
mod funds;
mod opening;
mod outline;
mod phrase;
mod schedule;
mod states;
mod steps;
mod together;

use std::collections::BTreeMap;

use stipulac_analysis::Report;
use stipulac_sema::{
    Callers, Clause, Contract, FieldId, Kind, PartyId, StateId, Statement, StatementKind, Target, Value,
};

use crate::document::{Document, name};
pub(crate) use outline::{Outline, Provision};
pub(crate) use phrase::constant;

/// What is known beyond the source. Each list is in the contract's order.
#[derive(Default)]
pub struct Particulars {
    pub terms: Option<Vec<Value>>,
    /// The parties' addresses, or none.
    pub accounts: Vec<String>,
    /// The tokens' addresses, or none.
    pub tokens: Vec<String>,
    /// A deal's address and chain id.
    pub deal: Option<(String, u64)>,
    /// The earliest start that the analysis allowed for; none if it allowed for any.
    pub start: Option<i64>,
    /// Without a start, the schedule begins then.
    pub today: Option<i64>,
}

impl Particulars {
    pub fn with_addresses(terms: &[Value], accounts: &[impl ToString], tokens: &[impl ToString]) -> Self {
        let accounts = accounts.iter().map(ToString::to_string).collect();
        let tokens = tokens.iter().map(ToString::to_string).collect();
        Self { terms: Some(terms.to_vec()), accounts, tokens, ..Self::default() }
    }
}

struct Writer<'a> {
    contract: &'a Contract,
    report: &'a Report,
    particulars: &'a Particulars,
    outline: Outline,
    /// The agreed values that no step changes.
    constants: BTreeMap<FieldId, &'a Value>,
    /// The fields that some step sets.
    changing: Vec<bool>,
}

/// The report must be for the same terms and start as the particulars.
pub fn explain(contract: &Contract, report: &Report, particulars: &Particulars) -> Document {
    let mut changing = vec![false; contract.fields.len()];
    each_statement(contract, |_, statement| {
        if let StatementKind::Send { targets, .. } | StatementKind::Grant { targets, .. } = &statement.kind {
            for target in targets {
                if let Target::Field(field) = target {
                    changing[field.0] = true;
                }
            }
        }
    });
    let agreed = contract.agreement.terms.iter().copied().zip(particulars.terms.iter().flatten());
    let constants = agreed.filter(|(field, _)| !changing[field.0]).collect();
    let writer = Writer { contract, report, particulars, outline: Outline::new(contract), constants, changing };

    let mut articles = vec![writer.agreement(), writer.holdings(), writer.rules()];
    articles.extend(writer.definitions());
    articles.extend(writer.states());
    articles.extend(writer.schedule());
    articles.extend([writer.funds(), writer.findings()]);
    Document { title: contract.name.text.clone(), preface: writer.preface(), articles }
}

fn each_statement<'a>(contract: &'a Contract, mut visit: impl FnMut(Provision, &'a Statement)) {
    let clauses = contract.clause_ids().map(|id| (Provision::Clause(id), &contract[id].body));
    for (provision, body) in clauses.chain(contract.event_ids().map(|id| (Provision::Event(id), &contract[id].body))) {
        Statement::walk(body, &mut |statement| visit(provision, statement));
    }
}

/// "a", "a and b", "a, b and c".
pub(crate) fn series(items: impl IntoIterator<Item = String>, word: &str) -> String {
    let items: Vec<String> = items.into_iter().collect();
    match &items[..] {
        [first @ .., last] if !first.is_empty() => format!("{} {word} {last}", first.join(", ")),
        _ => items.concat(),
    }
}

fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(chars).collect()
}

impl Writer<'_> {
    fn party(&self, party: PartyId) -> String {
        name(&self.contract[party].name.text)
    }

    fn parties(&self, parties: &[PartyId], word: &str) -> String {
        series(parties.iter().map(|&party| self.party(party)), word)
    }

    fn callers(&self, clause: &Clause) -> String {
        match &clause.callers {
            Callers::Any => "any party".into(),
            Callers::Only(parties) if self.contract[clause.operation].is_joint() => {
                self.parties(parties, "and") + " together"
            }
            Callers::Only(parties) => self.parties(parties, "or"),
        }
    }

    fn state(&self, state: StateId) -> String {
        name(&self.contract[state].name.text)
    }

    /// Whether no action and no deadline is for a state.
    fn is_an_end(&self, state: StateId) -> bool {
        let is_open = |provision: &Provision| matches!(*provision, Provision::Clause(id) if self.contract[id].states.contains(state));
        self.outline.articles[state.0].is_empty() && !self.outline.general().iter().any(is_open)
    }

    /// The currency, or the collection of an NFT.
    fn unit(&self, kind: Kind) -> String {
        match kind {
            Kind::Ether => "ether".into(),
            Kind::Erc20(token) | Kind::Nft(token) => name(&self.contract[token].name.text),
        }
    }
}
