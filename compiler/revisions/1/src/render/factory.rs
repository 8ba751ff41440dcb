//! What a clone has in place of a constructor and immutables, and the factory that creates it.

use serde::Serialize;
use stipulac_sema::{FieldId, Type, Value};

use super::declarations::{Struct, documentation, token_doc, units};
use super::function::{Function, Header};
use super::views::TERMS_DOC;
use super::{Parts, fill};
use crate::interface::keccak;
use crate::plan::{Form, Place, Variable};
use crate::scope::Scope;
use crate::{reserved, runtime, text};

/// How many values are encoded at a time, so that they fit on the stack.
const CHUNK: usize = 4;
const ADDRESS_BYTES: usize = 20;

#[derive(Serialize)]
pub struct Factory<'a> {
    name: &'a str,
    runtime: &'a str,
    members: String,
    code: String,
}

#[derive(Serialize)]
struct FactoryView<'a> {
    name: &'a str,
    runtime: &'a str,
    contract: &'a str,
    source_hash: String,
    terms_type: String,
    doc: Vec<String>,
    checks: Vec<String>,
    parties: &'a [String],
    initializes: bool,
    passes_terms: bool,
    hashing: Vec<String>,
    packing: Vec<String>,
}

/// The bytes that a term takes in a clone's code, and the conversions that read it from an unsigned word.
fn packed(ty: Type) -> (usize, &'static str, &'static str) {
    match ty {
        Type::Number => (16, "int128(uint128(", "))"),
        Type::Time => (5, "uint40(", ")"),
        Type::Duration => (5, "int40(uint40(", "))"),
        Type::Bool => (1, "", " != 0"),
        Type::Id | Type::String => (32, "", ""),
    }
}

/// Appends the values to `encoded`.
fn encoding(encoder: &str, values: &[String], first: &str) -> Vec<String> {
    let line = |(index, chunk): (usize, &[String])| match index {
        0 => format!("{first} = {encoder}({});", chunk.join(", ")),
        _ => format!("encoded = bytes.concat(encoded, {encoder}({}));", chunk.join(", ")),
    };
    values.chunks(CHUNK).enumerate().map(line).collect()
}

impl<'a> Parts<'a> {
    /// The type and the name of each member of `Terms`. A wallet shows these names.
    fn members(self) -> Vec<(&'static str, String)> {
        let items = self.agreed_items();
        let names =
            Scope::new(reserved::by_solidity).take_all(&items.iter().map(|item| &item.name).collect::<Vec<_>>());
        items.iter().map(|item| item.ty).zip(names).collect()
    }

    /// Each term with its place among the members.
    fn terms_in(self, is_wanted: fn(Place) -> bool) -> impl Iterator<Item = (FieldId, usize)> {
        let contract = self.plan.contract;
        let terms = contract.agreement.terms.iter().copied().zip(contract.parties.len() + contract.tokens.len()..);
        terms.filter(move |(field, _)| is_wanted(self.plan.places[field.0]))
    }

    /// The assignments that a clone's storage needs at its start, where it is all zeroes, and whether they read terms.
    fn initialization(self) -> (Vec<String>, bool) {
        let (contract, members) = (self.plan.contract, self.members());
        let name = |field: FieldId| self.names.variable(Variable::Field(field));
        let stored = self.terms_in(|place| !place.is_fixed());
        let mut lines: Vec<String> = stored
            .map(|(field, at)| format!("{} = {}.{};", name(field), self.local["agreed"], members[at].1))
            .collect();
        let reads_terms = !lines.is_empty();
        let is_zero = |value: &Value| ["0", "false", "\"\""].contains(&text::literal(value).as_str());
        let others = contract.field_ids().filter(|&id| !contract.is_term(id) && !self.plan.places[id.0].is_fixed());
        let others = others.filter(|&id| contract[id].initial.as_ref().is_some_and(|value| !is_zero(value)));
        lines.extend(others.map(|id| format!("{}{};", name(id), self.initializer(id))));
        (lines, reads_terms)
    }

    /// Most contracts need none, which leaves nothing to run twice.
    pub(super) fn initializer_function(self, structs: &mut Vec<Struct>) -> Option<Function> {
        let members = self.members().iter().map(|(ty, name)| format!("{ty} {name};")).collect();
        structs.insert(0, Struct { doc: TERMS_DOC.into(), name: "Terms".into(), members });
        let (mut body, reads_terms) = self.initialization();
        body.first()?;
        body.insert(0, "if (msg.sender != factory) revert WrongCaller();".into());
        let header = Header {
            start: "function initialize".into(),
            parameters: reads_terms.then(|| format!("Terms calldata {}", self.local["agreed"])).into_iter().collect(),
            attributes: vec!["external"],
            returns: Vec::new(),
        };
        let doc =
            "/// @notice Gives the fields their first values. The factory calls this once, as it creates the clone.";
        Some(Function::new(vec![doc.into()], &header, body))
    }

    /// The functions that read a clone's tokens and unchanging terms from its code.
    pub(super) fn accessors(self) -> Vec<Function> {
        if self.plan.form != Form::Clone {
            return Vec::new();
        }
        let contract = self.plan.contract;
        let accessor = |doc: Vec<String>, name: &str, ty: &str, value: String| {
            let header = Header {
                start: format!("function {name}"),
                parameters: Vec::new(),
                attributes: vec!["private", "view"],
                returns: vec![ty.into()],
            };
            Function::new(doc, &header, vec![format!("return {value};")])
        };
        let mut offset = ADDRESS_BYTES * contract.parties.len();
        let mut functions = Vec::new();
        for (token, name) in contract.tokens.iter().zip(&self.names.tokens) {
            functions.push(accessor(
                documentation(None, &token_doc(token)),
                name,
                "address",
                format!("_addressAt({offset})"),
            ));
            offset += ADDRESS_BYTES;
        }
        for (id, _) in self.terms_in(Place::is_fixed) {
            let (field, (size, open, close)) = (&contract[id], packed(contract[id].ty));
            let (doc, value) = (
                documentation(Some(&field.name), units(field.ty)),
                format!("{open}_agreedAt({offset}, {size}){close}"),
            );
            functions.push(accessor(doc, self.names.variable(Variable::Field(id)), text::type_name(field.ty), value));
            offset += size;
        }
        functions
    }

    pub(super) fn factory(self) -> Factory<'a> {
        let (contract, names, members) = (self.plan.contract, self.names, self.members());
        let places: Vec<String> = members.iter().map(|(_, name)| format!("terms.{name}")).collect();
        let (addresses, terms) = places.split_at(contract.parties.len() + contract.tokens.len());
        let (parties, tokens) = addresses.split_at(contract.parties.len());

        // EIP-712 hashes a string where the ABI would point to it. Without one, the two encodings are the same.
        let hashed = members.iter().zip(&places).map(|((ty, _), place)| match *ty {
            "string" => format!("keccak256(bytes({place}))"),
            _ => place.clone(),
        });
        let hashed: Vec<String> = hashed.collect();
        let hashing = match hashed == places {
            true => vec!["return keccak256(abi.encode(TERMS_TYPE, terms));".into()],
            false => {
                let values: Vec<String> = ["TERMS_TYPE".into()].into_iter().chain(hashed).collect();
                [encoding("abi.encode", &values, "bytes memory encoded"), vec!["return keccak256(encoded);".into()]]
                    .concat()
            }
        };
        let fixed = self.terms_in(Place::is_fixed).map(|(_, at)| places[at].clone());
        let fixed: Vec<String> = addresses.iter().cloned().chain(fixed).collect();
        let typed: Vec<String> = members.iter().map(|(ty, name)| format!("{ty} {name}")).collect();
        let (initialization, passes_terms) = self.initialization();

        let view = FactoryView {
            name: &names.factory,
            runtime: &names.factory_runtime,
            contract: &names.contract,
            source_hash: keccak(self.source).iter().fold("0x".into(), |hex: String, byte| hex + &format!("{byte:02x}")),
            terms_type: format!("Terms({})", typed.join(",")),
            doc: self.agreement_doc().collect(),
            checks: self.term_checks(tokens, terms),
            initializes: !initialization.is_empty(),
            packing: encoding("abi.encodePacked", &fixed, "encoded"),
            parties,
            passes_terms,
            hashing,
        };
        let code = fill("factory", &view).trim_end().to_owned();
        Factory { name: &names.factory, runtime: &names.factory_runtime, members: runtime::select(&code, &[], 0), code }
    }
}
