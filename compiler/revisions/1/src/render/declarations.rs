//! The contract's types, constants, variables and logs.

use serde::Serialize;
use stipulac_sema::{FieldId, Kind, Name, PartyId, Token, Type};

use super::Parts;
use super::function::{declared_list, indent};
use crate::interface::value_parameter;
use crate::lower::Arguments;
use crate::names::number;
use crate::plan::{Form, Place, Timer, Variable};
use crate::scope::Scope;
use crate::{reserved, text};

#[derive(Serialize)]
pub struct Declaration {
    /// With its documentation, and indented.
    lines: Vec<String>,
}

#[derive(Serialize)]
pub struct Struct {
    pub doc: String,
    pub name: String,
    pub members: Vec<String>,
}

/// The author's documentation of a name, then ours.
pub fn documentation(name: Option<&Name>, ours: &str) -> Vec<String> {
    let authors = name.and_then(|name| name.doc.as_deref());
    text::natspec("dev", &authors.into_iter().chain([ours]).collect::<Vec<_>>().join("\n"))
}

fn declaration(name: Option<&Name>, ours: &str, code: String) -> Declaration {
    Declaration { lines: indent(documentation(name, ours).into_iter().chain([code])) }
}

pub fn token_doc(token: &Token) -> String {
    token
        .decimals
        .map_or("An ERC-721 contract.".into(), |decimals| format!("An ERC-20 token with {decimals} decimals."))
}

/// What a reader must know to read a value of this type.
pub fn units(ty: Type) -> &'static str {
    match ty {
        Type::Number => "A number, with 18 decimal places.",
        Type::Time => "A time, in seconds since 1970.",
        Type::Duration => "A duration, in seconds.",
        Type::Id => "The id of an NFT.",
        Type::Bool | Type::String => "",
    }
}

impl Parts<'_> {
    pub(super) fn states(self) -> Vec<Declaration> {
        let last = self.names.states.len() - 1;
        let state = |(index, name): (usize, &String)| Declaration {
            lines: vec![format!("        {name}{}", if index == last { "" } else { "," })],
        };
        self.names.states.iter().enumerate().map(state).collect()
    }

    /// The expression that reads a party's address.
    pub(super) fn account(self, party: PartyId) -> String {
        match self.plan.form {
            Form::Alone => format!("_{}Account", self.names.parties[party.0]),
            Form::Clone => format!("_addressAt({})", 20 * party.0),
        }
    }

    pub(super) fn declarations(self, enters_states: bool) -> Vec<Vec<Declaration>> {
        let mut groups = vec![
            self.roles(),
            self.constants(),
            if self.plan.form == Form::Alone { self.immutables() } else { Vec::new() },
            self.storage(),
            self.logs(enters_states),
        ];
        groups.retain(|group| !group.is_empty());
        groups
    }

    fn roles(self) -> Vec<Declaration> {
        let parties = self.plan.contract.parties.iter().zip(&self.names.parties).enumerate();
        let mut roles: Vec<Declaration> = parties
            .map(|(bit, (party, name))| {
                let ours = if bit == 0 { "The roles of the parties, one bit each." } else { "" };
                declaration(Some(&party.name), ours, format!("uint256 private constant {name} = 2 ** {bit};"))
            })
            .collect();
        roles.push(declaration(None, "", format!("uint256 private constant ANY_PARTY = 2 ** {} - 1;", roles.len())));
        roles
    }

    fn fields_in(self, place: Place) -> impl Iterator<Item = FieldId> {
        self.plan.contract.field_ids().filter(move |field| self.plan.places[field.0] == place)
    }

    fn field(self, id: FieldId, attributes: &str, value: &str) -> Declaration {
        let field = &self.plan.contract[id];
        let name = self.names.variable(Variable::Field(id));
        let code = format!("{} {attributes} {name}{value};", text::type_name(field.ty));
        declaration(Some(&field.name), units(field.ty), code)
    }

    /// ` = value`, where a field has an initial value.
    pub(super) fn initializer(self, id: FieldId) -> String {
        self.plan.contract[id].initial.as_ref().map_or(String::new(), |value| format!(" = {}", text::literal(value)))
    }

    fn constants(self) -> Vec<Declaration> {
        self.fields_in(Place::Constant).map(|id| self.field(id, "private constant", &self.initializer(id))).collect()
    }

    fn immutables(self) -> Vec<Declaration> {
        let contract = self.plan.contract;
        let account =
            |party: PartyId| declaration(None, "", format!("address private immutable {};", self.account(party)));
        let accounts = contract.party_ids().map(account);
        let tokens =
            contract.tokens.iter().zip(&self.names.tokens).map(|(token, name)| {
                declaration(None, &token_doc(token), format!("address private immutable {name};"))
            });
        let terms = self.fields_in(Place::Immutable).map(|id| self.field(id, "private immutable", ""));
        accounts.chain(tokens).chain(terms).collect()
    }

    fn storage(self) -> Vec<Declaration> {
        let contract = self.plan.contract;
        let variable = |&variable: &Variable| {
            let name = self.names.variable(variable);
            match variable {
                Variable::Asset(id) => {
                    let (ty, doc) = match contract[id].kind {
                        Kind::Ether => ("int128", "A balance of ether, in wei.".into()),
                        Kind::Erc20(token) => {
                            ("int128", format!("A balance of {}, with 18 decimal places.", self.names.tokens[token.0]))
                        }
                        Kind::Nft(token) => ("uint256", format!("The id of an NFT of {}.", self.names.tokens[token.0])),
                    };
                    declaration(Some(&contract[id].name), &doc, format!("{ty} private {name};"))
                }
                Variable::Field(id) if contract.is_term(id) || self.plan.form == Form::Clone => {
                    self.field(id, "private", "")
                }
                Variable::Field(id) => self.field(id, "private", &self.initializer(id)),
                Variable::Held(_) | Variable::IsSet(_) => declaration(None, "", format!("bool private {name};")),
                Variable::Queue(event) => declaration(
                    None,
                    &format!("The other instances of event {}.", number(event)),
                    format!("Queue private {name};"),
                ),
                Variable::Timer(event) => {
                    let (ty, doc) = match self.plan.timers[event.0] {
                        Timer::Flag(_) => ("bool", "Whether event # is pending. It never is twice."),
                        Timer::Deadline => ("uint40", "When event # is due, or 0. It is never pending twice."),
                        Timer::Queue => ("uint40", "When one instance of event # is due, or 0."),
                    };
                    declaration(None, &doc.replace('#', &number(event).to_string()), format!("{ty} private {name};"))
                }
            }
        };
        let state = declaration(None, "", "State private _state;".into());
        [state].into_iter().chain(self.plan.layout.iter().map(variable)).collect()
    }

    fn logs(self, enters_states: bool) -> Vec<Declaration> {
        let contract = self.plan.contract;
        let log = |doc: String, name: &str, parameters: &[String]| {
            let code = declared_list(&format!("event {name}"), parameters);
            Declaration { lines: indent([format!("/// @notice {doc}")].into_iter().chain(code)) }
        };
        let entered = enters_states.then(|| {
            let doc = "A call or an event led to `state` at `time`.".into();
            log(doc, "StateEntered", &["State state".into(), "uint256 time".into()])
        });
        let calls = contract.operations.iter().zip(&self.names.operations).map(|(operation, names)| {
            let first = &contract[operation.clauses[0]];
            let arguments = Arguments::new(contract, self.names, first);
            let mut scope = Scope::new(reserved::by_solidity);
            scope.take_all(&arguments.passed());
            let mut parameters = vec![format!("address {}", scope.take("caller"))];
            parameters.extend(arguments.declarations().iter().map(|each| each.replace(" memory ", " ")));
            let value = value_parameter(operation).map(|index| scope.take(&first.asset_params[index].text));
            parameters.extend(value.map(|name| format!("uint256 {name}")));
            log(format!("A call of `{}` was accepted.", names.function), &names.event, &parameters)
        });
        entered.into_iter().chain(calls).collect()
    }
}
