//! The views of the terms and of the status.

use stipulac_runtime::Hook;
use stipulac_sema::Kind;

use super::{Author, dev, notice};
use crate::interface::StatusItem;
use crate::names::{Names, Tuple, number};
use crate::plan::{Form, Place, Variable};
use crate::tree::{Expr, Function, Member, Mutability, Own, Parameter, Statement, Ty, Visibility};

pub struct Item {
    pub meaning: StatusItem,
    name: String,
    value: Expr,
}

impl Author<'_> {
    pub(super) fn terms_struct(&self) -> Member {
        let fields = Names::fields(&Names::agreed(self.plan.contract));
        Member::Struct { doc: dev("The parties, the tokens and the terms."), fields }
    }

    pub(super) fn terms(&self) -> Function {
        let (plan, contract) = (self.plan, self.plan.contract);
        let parties = contract.party_ids().map(|party| match contract[party].transferable {
            Some(_) => self.address_of(party),
            None => Expr::call(Hook::Account, [Expr::role(party)], Ty::Address),
        });
        let tokens = contract.token_ids().map(|token| plan.token(token));
        let values = parties.chain(tokens).chain(contract.agreement.terms.iter().map(|&field| plan.field(field)));
        let mut doc =
            notice("The parties, the tokens and the terms. A term that the contract assigns is as it stands now.");
        let first = "/// The parties are those who agreed. `holderOf` tells who has a role now.";
        doc.extend(contract.transferable_roles().next().map(|_| first.into()));
        view(doc, &self.names.tuple(&Names::agreed(contract), Own::TermsStruct), values)
    }

    pub(super) fn status_items(&self) -> Vec<Item> {
        let (plan, contract) = (self.plan, self.plan.contract);
        let mut items = Vec::new();
        let mut add =
            |meaning: StatusItem, name: &str, value: Expr| items.push(Item { meaning, name: name.into(), value });
        add(StatusItem::State, "state", Expr::current_state());
        if plan.form == Form::Alone {
            add(StatusItem::Awaited, "awaited", Expr { ty: Ty::WORD, ..self.awaited() });
            add(StatusItem::Declined, "declined", Expr::symbol(Hook::Stands, Ty::Bool).negated());
        }
        for id in contract.asset_ids() {
            let name = &contract[id].name.text;
            add(StatusItem::Asset(id.0), name, plan.stored(Variable::Asset(id)));
            if matches!(contract[id].kind, Kind::Nft(_)) {
                add(StatusItem::Held(id.0), &format!("{name}IsHeld"), plan.stored(Variable::Held(id)));
            }
        }
        for id in contract.field_ids() {
            let (name, place) = (&contract[id].name.text, plan.places[id.0]);
            if matches!(place, Place::Stored { .. }) {
                add(StatusItem::Field(id.0), name, plan.field(id));
            }
            if place.starts_unset() {
                add(StatusItem::IsSet(id.0), &format!("{name}IsSet"), plan.stored(Variable::IsSet(id)));
            }
        }
        for id in contract.event_ids() {
            add(StatusItem::Deadline(id.0), &format!("deadline{}", number(id)), self.shown_deadline(id));
        }
        items
    }

    fn status_tuple(&self) -> Tuple {
        let wanted: Vec<Parameter> =
            self.status_items().iter().map(|item| Parameter::new(item.value.ty, &item.name)).collect();
        self.names.tuple(&wanted, Own::StatusStruct)
    }

    pub(super) fn status_struct(&self) -> Member {
        Member::Struct { doc: dev("What `status` returns."), fields: self.status_tuple().members }
    }

    pub(super) fn status(&self) -> Function {
        let consent = if self.plan.form == Form::Alone { " the roles that have yet to agree," } else { "" };
        let mut doc = notice(&format!("The state,{consent} the assets and the stored fields."));
        if !self.plan.timers.is_empty() {
            doc.push("/// Then the first deadline of each event, or `type(uint256).max` if it is not pending.".into());
            doc.push("/// An event fires only if the agreement is then in the state that it waits for.".into());
            doc.extend(dev("As last settled: once `nextDeadline()` has passed, it takes a `tick` to be current."));
        }
        view(doc, &self.status_tuple(), self.status_items().into_iter().map(|item| item.value))
    }
}

fn view(doc: Vec<String>, results: &Tuple, values: impl Iterator<Item = Expr>) -> Function {
    let places = results.places().into_iter();
    let mut body: Vec<Statement> = places.zip(values).map(|(place, value)| Statement::assign(place, value)).collect();
    body.extend(results.bundle.iter().flat_map(|bundle| returned_in_place(&bundle.name, &results.members)));
    Function {
        doc,
        visibility: Visibility::External,
        mutability: Mutability::View,
        results: results.parameters(),
        body,
        ..Function::default()
    }
}

/// solc would copy the struct member by member, at about 15 bytes of code for each. Its strings were allocated
/// right after it and in order, so only their pointers differ from the ABI's encoding.
fn returned_in_place(name: &str, members: &[Parameter]) -> Vec<Statement> {
    let strings = members.iter().enumerate().filter(|(_, member)| member.ty == Ty::String);
    let offset = |(index, _): (usize, &Parameter)| {
        let place = format!("add({name}, {})", 32 * index);
        format!("mstore({place}, sub(mload({place}), {name}))")
    };
    let mut lines: Vec<String> = strings.map(offset).collect();
    let comment = if lines.is_empty() {
        lines.push(format!("return({name}, {})", 32 * members.len()));
        "The struct lies in memory just as the ABI encodes it."
    } else {
        lines.extend([
            "mstore(mload(0x40), 32)".into(),
            format!("mcopy(add(mload(0x40), 32), {name}, sub(mload(0x40), {name}))"),
            format!("return(mload(0x40), add(sub(mload(0x40), {name}), 32))"),
        ]);
        "The struct and its strings lie in memory as the ABI encodes them, but for the offsets."
    };
    vec![Statement::Comment(comment), Statement::Assembly(lines)]
}
