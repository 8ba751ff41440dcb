//! How an agreement starts: the constructor, or what a clone has in its place.

use stipulac_runtime::Helper;
use stipulac_sema::Callers;

use super::variables::is_blank;
use super::{Author, notice};
use crate::interface::source_hash;
use crate::lower::{range_check, roles};
use crate::names::{Names, Tuple};
use crate::text;
use crate::tree::{Expr, Function, Member, Mutability, Own, Parameter, Statement, Ty, Visibility};

pub fn compiled_from() -> Member {
    let doc =
        notice("The Keccak-256 hash of the Stipula source. It binds the creation to every word, comments included.");
    Member::Log { doc, parameters: vec![Parameter::new(Ty::Bytes32, "sourceHash")] }
}

impl Author<'_> {
    /// Refuses a wrong token, or a term that the language has no value for. `agreed` has the parties too.
    pub(super) fn term_checks(&self, agreed: &[Expr]) -> Vec<Statement> {
        let contract = self.plan.contract;
        let (tokens, terms) = agreed[contract.parties.len()..].split_at(contract.tokens.len());
        let tokens = contract.tokens.iter().zip(tokens.iter().cloned()).map(|(token, address)| match token.decimals {
            Some(decimals) => Statement::call(Helper::RequireErc20, [address, Expr::number(decimals)]),
            None => Statement::call(Helper::RequireNft, [address]),
        });
        let terms = contract.agreement.terms.iter().zip(terms.iter().cloned());
        tokens.chain(terms.filter_map(|(&field, term)| range_check(contract[field].ty, term))).collect()
    }

    /// The author's words on the agreement, and the agreement itself.
    pub(super) fn agreement_doc(&self) -> Vec<String> {
        let agreement = &self.plan.contract.agreement;
        agreement.doc.iter().flat_map(|doc| notice(doc)).chain(text::quote(self.source, agreement.span)).collect()
    }

    pub(super) fn constructor(&self) -> Function {
        let (plan, contract) = (self.plan, self.plan.contract);
        let agreed = self.names.tuple(&Names::agreed(contract), Own::TermsStruct);
        let parties = contract.party_ids().map(|party| self.address_of(party));
        let tokens = contract.token_ids().map(|token| plan.token(token));
        let places = parties.chain(tokens).chain(contract.agreement.terms.iter().map(|&field| plan.field(field)));

        let mut body = self.term_checks(&agreed.places());
        body.extend(places.zip(agreed.places()).map(|(place, given)| Statement::Assign(place, given)));
        body.extend(contract.agreement.condition.iter().map(|_| Statement::call(Own::CheckTerms, [])));
        body.push(Statement::Emit(Own::CompiledFrom.into(), vec![Expr::number(source_hash(self.source))]));
        body.push(Statement::call(Helper::AwaitConsent, [roles(&Callers::Any)]));
        Function {
            doc: [notice("Proposes the agreement. Nothing runs until every party has agreed."), self.agreement_doc()]
                .concat(),
            parameters: agreed.parameters(),
            visibility: Visibility::Constructor,
            body,
            ..Function::default()
        }
    }

    /// All that was agreed, in a struct of this name.
    pub(super) fn agreed_struct(&self, name: String) -> Tuple {
        let bundle = Parameter::new(Ty::Named(Own::TermsStruct.into()), name);
        Tuple { members: Names::fields(&Names::agreed(self.plan.contract)), bundle: Some(bundle) }
    }

    /// What a clone's storage needs at its start, where it is all zeroes, and the parameters that this reads.
    /// Most contracts need nothing.
    pub(super) fn initialization(&self) -> Option<(Vec<Statement>, Vec<Parameter>)> {
        let (plan, contract) = (self.plan, self.plan.contract);
        let agreed = self.agreed_struct(self.names.local("agreed"));
        let given = agreed.places().split_off(contract.parties.len() + contract.tokens.len());
        let terms = contract.agreement.terms.iter().zip(given).filter(|(field, _)| !plan.places[field.0].is_fixed());
        let mut body: Vec<Statement> =
            terms.map(|(&field, given)| Statement::Assign(plan.field(field), given)).collect();
        let parameters = if body.is_empty() { Vec::new() } else { agreed.parameters() };

        for id in contract.field_ids().filter(|&id| !contract.is_term(id) && !plan.places[id.0].is_fixed()) {
            let initial = contract[id].initial.as_ref().filter(|value| !is_blank(value));
            body.extend(initial.map(|value| Statement::Assign(plan.field(id), Expr::value(value))));
        }
        body.extend(contract.agreement.condition.iter().map(|_| Statement::call(Own::CheckTerms, [])));
        body.extend(plan.has_start().then(|| Statement::call(Own::Start, [])));
        (!body.is_empty()).then_some((body, parameters))
    }

    pub(super) fn initializer(&self) -> Function {
        let (mut body, parameters) = self.initialization().unwrap_or_default();
        let only_checks = body == [Statement::call(Own::CheckTerms, [])];
        let writes = !only_checks || self.check_terms().mutability == Mutability::Writes;
        let is_stranger = Expr::sender().equals(Expr::symbol(Helper::Factory, Ty::Address)).negated();
        body.insert(0, Statement::Revert(Helper::WrongCaller).only_if(is_stranger));
        Function {
            doc: notice("Readies the agreement. The factory calls this once, as it creates the clone."),
            parameters,
            mutability: if writes { Mutability::Writes } else { Mutability::View },
            visibility: Visibility::Forwarded,
            body,
            ..Function::default()
        }
    }
}
