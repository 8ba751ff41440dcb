//! The parts of a factory that differ from one contract to the next. Its template has the rest.

use stipulac_runtime::Helper;

use super::Author;
use crate::interface::source_hash;
use crate::tree::{Expr, ExprKind, Statement, Symbol, Ty};

/// How many values are encoded at a time, so that they fit on the stack.
const CHUNK: usize = 4;
/// What the template itself uses.
const IN_TEMPLATE: [Helper; 4] = [Helper::ProposalExpired, Helper::Digest, Helper::Clone, Helper::Forward];

pub struct Factory {
    pub source_hash: String,
    /// For EIP-712.
    pub terms_type: String,
    pub doc: Vec<String>,
    /// Of the terms, and then of the signatures.
    pub checks: Vec<Statement>,
    pub consent: Vec<Statement>,
    pub hashing: Vec<Statement>,
    pub packing: Vec<Statement>,
    pub initializes: bool,
    pub passes_terms: bool,
}

impl Factory {
    pub fn roots(&self) -> Vec<Symbol> {
        let mut roots = IN_TEMPLATE.map(Symbol::from).to_vec();
        roots.extend(self.initializes.then_some(Symbol::from(Helper::WrongCaller)));
        for block in [&self.checks, &self.consent] {
            Statement::each_symbol(block, &mut |symbol| roots.push(symbol));
        }
        roots
    }
}

/// One of the template's names.
fn named(name: &'static str, ty: Ty) -> Expr {
    Expr::new(ExprKind::Global(name), ty)
}

/// Leaves the values in `encoded`, which the first statement declares if it has to.
fn encoding(encoder: &'static str, values: &[Expr], declares: bool) -> Vec<Statement> {
    let encoded = named("encoded", Ty::Bytes);
    let chunks = values.chunks(CHUNK).map(|chunk| Expr::library(encoder, chunk, Ty::Bytes));
    let append = |(index, chunk): (usize, Expr)| match index {
        0 if declares => Statement::Declare(Ty::Bytes, "encoded".into(), chunk),
        0 => Statement::Assign(encoded.clone(), chunk),
        _ => Statement::Assign(encoded.clone(), Expr::library("bytes.concat", [encoded.clone(), chunk], Ty::Bytes)),
    };
    chunks.enumerate().map(append).collect()
}

fn hash(bytes: Expr) -> Expr {
    Expr::library("keccak256", [bytes], Ty::Bytes32)
}

/// EIP-712 hashes a string where the ABI would point to it. Without one, the two encodings are the same.
fn hashing(agreed: &[Expr]) -> Vec<Statement> {
    let kind = named("TERMS_TYPE", Ty::Bytes32);
    if agreed.iter().all(|value| value.ty != Ty::String) {
        return vec![Statement::returning(hash(Expr::library(
            "abi.encode",
            [kind, named("terms", Ty::Other)],
            Ty::Bytes,
        )))];
    }
    let hashed =
        agreed.iter().cloned().map(|value| if value.ty == Ty::String { hash(value.cast(Ty::Bytes)) } else { value });
    let mut body = encoding("abi.encode", &[kind].into_iter().chain(hashed).collect::<Vec<_>>(), true);
    body.push(Statement::returning(hash(named("encoded", Ty::Bytes))));
    body
}

impl Author<'_> {
    pub fn factory(&self) -> Factory {
        let (plan, contract) = (self.plan, self.plan.contract);
        let agreed = self.agreed_struct("terms".into());
        let places = agreed.places();
        let (addresses, terms) = places.split_at(contract.parties.len() + contract.tokens.len());
        let fixed = contract.agreement.terms.iter().zip(terms).filter(|(field, _)| plan.places[field.0].is_fixed());
        let fixed: Vec<Expr> = addresses.iter().chain(fixed.map(|(_, term)| term)).cloned().collect();
        let consent = places[..contract.parties.len()].iter().enumerate().map(|(index, party)| {
            let signature = named("signatures", Ty::Other).index(Expr::number(index), Ty::Bytes);
            Statement::call(Helper::RequireSigned, [party.clone(), named("digest", Ty::Bytes32), signature])
        });
        let typed = agreed.members.iter().map(|member| format!("{} {}", member.ty.elementary_name(), member.name));
        let initialization = self.initialization();
        Factory {
            source_hash: source_hash(self.source),
            terms_type: format!("Terms({})", typed.collect::<Vec<_>>().join(",")),
            doc: self.agreement_doc(),
            checks: self.term_checks(&places),
            consent: consent.collect(),
            hashing: hashing(&places),
            packing: encoding("abi.encodePacked", &fixed, false),
            initializes: initialization.is_some(),
            passes_terms: initialization.is_some_and(|(_, parameters)| !parameters.is_empty()),
        }
    }
}
