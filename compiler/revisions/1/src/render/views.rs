//! The constructor, and the views of the terms and the status.

use stipulac_sema::Kind;

use super::Parts;
use super::declarations::Struct;
use super::function::{Function, Header};
use crate::interface::{MAX_FLAT_VIEW, StatusItem};
use crate::lower::range_check;
use crate::names::number;
use crate::plan::{Form, Place, Variable};
use crate::scope::Scope;
use crate::{reserved, text};

pub const TERMS_DOC: &str = "The parties, the tokens and the terms.";

/// One of the values that a function takes or returns.
pub struct Item {
    pub ty: &'static str,
    pub name: String,
    /// The expression that reads it from the contract.
    pub value: String,
}

/// Items as parameters or results: one by one, or as one struct if they are many.
struct Tuple {
    declarations: Vec<String>,
    /// The expression for each item.
    places: Vec<String>,
    definition: Option<Struct>,
}

impl Parts<'_> {
    fn tuple(self, items: &[Item], name: &str, doc: &str) -> Tuple {
        let wanted: Vec<&str> = items.iter().map(|item| item.name.as_str()).collect();
        let mut scope = self.names.scope.inner();
        if items.len() <= MAX_FLAT_VIEW {
            let places = scope.take_all(&wanted);
            let declarations =
                items.iter().zip(&places).map(|(item, name)| format!("{} {name}", text::located(item.ty)));
            return Tuple { declarations: declarations.collect(), places, definition: None };
        }
        let (holder, members) = (scope.take("all"), Scope::new(reserved::by_solidity).take_all(&wanted));
        Tuple {
            declarations: vec![format!("{name} memory {holder}")],
            places: members.iter().map(|member| format!("{holder}.{member}")).collect(),
            definition: Some(Struct {
                doc: doc.into(),
                name: name.into(),
                members: items.iter().zip(&members).map(|(item, name)| format!("{} {name};", item.ty)).collect(),
            }),
        }
    }

    /// The parties, the tokens and the terms.
    pub(super) fn agreed_items(self) -> Vec<Item> {
        let contract = self.plan.contract;
        let address = |name: &str, value: String| Item { ty: "address", name: name.into(), value };
        let parties = contract
            .party_ids()
            .map(|party| address(&contract[party].name.text, format!("_account({})", self.names.parties[party.0])));
        let tokens = contract.token_ids().map(|token| address(&contract[token].name.text, self.names.token(token)));
        let terms = contract.agreement.terms.iter().map(|&field| Item {
            ty: text::type_name(contract[field].ty),
            name: contract[field].name.text.clone(),
            value: self.names.field(field),
        });
        parties.chain(tokens).chain(terms).collect()
    }

    fn agreed(self) -> (Vec<Item>, Tuple) {
        let items = self.agreed_items();
        let tuple = self.tuple(&items, "Terms", TERMS_DOC);
        (items, tuple)
    }

    /// The lines that refuse a wrong token, or a term that the language has no value for.
    pub(super) fn term_checks(self, tokens: &[String], terms: &[String]) -> Vec<String> {
        let contract = self.plan.contract;
        let tokens = contract.tokens.iter().zip(tokens).map(|(token, address)| match token.decimals {
            Some(decimals) => format!("_requireErc20({address}, {decimals});"),
            None => format!("_requireNft({address});"),
        });
        let terms = contract.agreement.terms.iter().zip(terms);
        tokens.chain(terms.filter_map(|(&field, term)| range_check(contract[field].ty, term))).collect()
    }

    /// The author's words on the agreement, and the agreement itself.
    pub(super) fn agreement_doc(self) -> impl Iterator<Item = String> {
        let agreement = &self.plan.contract.agreement;
        let authors = agreement.doc.iter().flat_map(|doc| text::natspec("notice", doc));
        authors.chain(text::quote(self.source, agreement.span))
    }

    pub(super) fn constructor(self, structs: &mut Vec<Struct>) -> Function {
        let contract = self.plan.contract;
        let (items, tuple) = self.agreed();
        let (parties, others) = tuple.places.split_at(contract.parties.len());
        let (tokens, terms) = others.split_at(contract.tokens.len());

        let mut body = self.term_checks(tokens, terms);
        body.extend(
            contract.party_ids().zip(parties).map(|(party, given)| format!("{} = {given};", self.account(party))),
        );
        body.extend(
            items[parties.len()..].iter().zip(others).map(|(item, given)| format!("{} = {given};", item.value)),
        );
        body.push("_awaitConsent(ANY_PARTY);".into());

        let mut doc = vec!["/// @notice Proposes the agreement. Nothing runs until every party has agreed.".into()];
        doc.extend(self.agreement_doc());
        structs.extend(tuple.definition);
        let header =
            Header { start: "constructor".into(), parameters: tuple.declarations, attributes: vec![], returns: vec![] };
        Function::new(doc, &header, body)
    }

    pub(super) fn terms(self) -> Function {
        let (items, tuple) = self.agreed();
        let doc =
            "/// @notice The parties, the tokens and the terms. A term that the contract assigns is as it stands now.";
        view("terms", vec![doc.into()], &items, &tuple)
    }

    pub(super) fn status(self, structs: &mut Vec<Struct>) -> (Function, Vec<StatusItem>) {
        let contract = self.plan.contract;
        let item = |ty: &'static str, name: &str, value: &str| Item { ty, name: name.into(), value: value.into() };
        let stored = |ty: &'static str, name: &str, variable: Variable| item(ty, name, self.names.variable(variable));
        let mut items = vec![(StatusItem::State, item("State", "state", "_state"))];
        if self.plan.form == Form::Alone {
            items.push((StatusItem::Awaited, item("uint256", "awaited", "_awaited")));
            items.push((StatusItem::Declined, item("bool", "declined", "!_stands")));
        }
        for id in contract.asset_ids() {
            let (name, is_nft) = (&contract[id].name.text, matches!(contract[id].kind, Kind::Nft(_)));
            items.push((
                StatusItem::Asset(id.0),
                stored(if is_nft { "uint256" } else { "int128" }, name, Variable::Asset(id)),
            ));
            if is_nft {
                items.push((StatusItem::Held(id.0), stored("bool", &format!("{name}IsHeld"), Variable::Held(id))));
            }
        }
        for id in contract.field_ids() {
            let (field, place) = (&contract[id], self.plan.places[id.0]);
            if matches!(place, Place::Stored { .. }) {
                let value = stored(text::type_name(field.ty), &field.name.text, Variable::Field(id));
                items.push((StatusItem::Field(id.0), value));
            }
            if place.starts_unset() {
                let flag = stored("bool", &format!("{}IsSet", field.name.text), Variable::IsSet(id));
                items.push((StatusItem::IsSet(id.0), flag));
            }
        }
        for id in contract.event_ids() {
            let deadline = item("uint256", &format!("deadline{}", number(id)), &self.deadline(id));
            items.push((StatusItem::Deadline(id.0), deadline));
        }

        let (meanings, items): (Vec<StatusItem>, Vec<Item>) = items.into_iter().unzip();
        let tuple = self.tuple(&items, "Status", "What `status` returns.");
        let consent = if self.plan.form == Form::Alone { " the roles that have yet to agree," } else { "" };
        let mut doc = vec![format!("/// @notice The state,{consent} the assets and the stored fields.")];
        if !contract.events.is_empty() {
            doc.push("/// Then the first deadline of each event, or `type(uint256).max` if it is not pending.".into());
            doc.push(
                "/// @dev As last settled: once `nextDeadline()` has passed, it takes a `tick` to be current.".into(),
            );
        }
        let function = view("status", doc, &items, &tuple);
        structs.extend(tuple.definition);
        (function, meanings)
    }
}

fn view(name: &str, doc: Vec<String>, items: &[Item], tuple: &Tuple) -> Function {
    let header = Header {
        start: format!("function {name}"),
        parameters: Vec::new(),
        attributes: vec!["external", "view"],
        returns: tuple.declarations.clone(),
    };
    let body = tuple.places.iter().zip(items).map(|(place, item)| format!("{place} = {};", item.value));
    Function::new(doc, &header, body.collect())
}
