//! The states, the roles, the agreed values and the variables in storage.

use stipulac_runtime::{Helper, Hook};
use stipulac_sema::{FieldId, Kind, PartyId, TokenId, Type, Value};

use super::{Author, dev, documented, getter, notice};
use crate::names::number;
use crate::plan::{Form, Place, Timer, Variable};
use crate::tree::{Expr, Member, Operator, Own, Storage, Ty};

const ADDRESS_BYTES: usize = 20;

/// What a reader must know to read a value of this type.
fn units(ty: Type) -> &'static str {
    match ty {
        Type::Number => "A number, with 18 decimal places.",
        Type::Time => "A time, in seconds since 1970.",
        Type::Duration => "A duration, in seconds.",
        Type::Id => "The id of an NFT.",
        Type::Bool | Type::String => "",
    }
}

/// The bytes that a term takes in a clone's code.
fn packed_size(ty: Type) -> usize {
    match ty {
        Type::Number => 16,
        Type::Time | Type::Duration => 5,
        Type::Bool => 1,
        Type::Id | Type::String => 32,
    }
}

/// Whether storage that was never written has this value.
pub fn is_blank(value: &Value) -> bool {
    match value {
        Value::Number(number) => *number == 0,
        Value::Time(seconds) | Value::Duration(seconds) => *seconds == 0,
        Value::Bool(truth) => !truth,
        Value::String(text) => text.is_empty(),
        Value::Id(id) => *id == 0,
    }
}

fn variable(doc: Vec<String>, ty: Ty, storage: Storage) -> Member {
    Member::Variable { doc, ty, storage, value: None }
}

fn constant(doc: Vec<String>, ty: Ty, value: Expr) -> Member {
    Member::Variable { doc, ty, storage: Storage::Constant, value: Some(value) }
}

impl Author<'_> {
    pub(super) fn states(&self) -> Member {
        Member::Enum {
            doc: notice("The states of the agreement. It starts in the first."),
            variants: self.names.states.clone(),
        }
    }

    pub(super) fn state(&self) -> Member {
        variable(Vec::new(), Expr::current_state().ty, Storage::Stored)
    }

    pub(super) fn role(&self, party: PartyId) -> Member {
        let ours = if party.0 == 0 { "The roles of the parties, one bit each." } else { "" };
        constant(documented(&self.plan.contract[party].name, ours), Ty::WORD, Expr::number(format!("2 ** {}", party.0)))
    }

    pub(super) fn any_party(&self) -> Member {
        constant(Vec::new(), Ty::WORD, Expr::number(format!("2 ** {} - 1", self.plan.contract.parties.len())))
    }

    pub(super) fn account(&self) -> Member {
        variable(Vec::new(), Ty::Address, Storage::Immutable)
    }

    /// The expression that reads the address with which a party agreed.
    pub(super) fn address_of(&self, party: PartyId) -> Expr {
        match self.plan.form {
            Form::Alone => Expr::symbol(Own::Account(party), Ty::Address),
            Form::Clone => address_at(party.0),
        }
    }

    pub(super) fn token(&self, id: TokenId) -> Member {
        let contract = self.plan.contract;
        let doc = match contract[id].decimals {
            Some(decimals) => dev(&format!("An ERC-20 token with {decimals} decimals.")),
            None => dev("An ERC-721 contract."),
        };
        match self.plan.form {
            Form::Alone => variable(doc, Ty::Address, Storage::Immutable),
            Form::Clone => Member::Function(getter(doc, Ty::Address, address_at(contract.parties.len() + id.0))),
        }
    }

    pub(super) fn fixed_field(&self, id: FieldId) -> Member {
        let field = &self.plan.contract[id];
        let (doc, ty) = (documented(&field.name, units(field.ty)), Ty::wide(field.ty));
        match (&field.initial, self.plan.form) {
            (Some(value), _) if self.plan.places[id.0] == Place::Constant => constant(doc, ty, Expr::value(value)),
            (_, Form::Alone) => variable(doc, ty, Storage::Immutable),
            (_, Form::Clone) => Member::Function(getter(doc, ty, self.term_in_code(id))),
        }
    }

    /// In a clone's code, the terms that never change follow the parties and the tokens.
    fn term_in_code(&self, id: FieldId) -> Expr {
        let contract = self.plan.contract;
        let earlier = contract.agreement.terms.iter().take_while(|&&term| term != id);
        let earlier =
            earlier.filter(|term| self.plan.places[term.0].is_fixed()).map(|&term| packed_size(contract[term].ty));
        let offset = ADDRESS_BYTES * (contract.parties.len() + contract.tokens.len()) + earlier.sum::<usize>();
        let ty = contract[id].ty;
        let word = Expr::call(Helper::AgreedAt, [Expr::number(offset), Expr::number(packed_size(ty))], Ty::WORD);
        match ty {
            Type::Number => word.cast(Ty::Uint(128)).cast(Ty::Int(128)),
            // A term is never a negative duration.
            Type::Duration => word.cast(Ty::AMOUNT),
            Type::Bool => word.binary(Operator::NotEqual, Expr::number(0)),
            Type::Time | Type::Id | Type::String => word,
        }
    }

    pub(super) fn stored(&self, stored: Variable) -> Member {
        let (contract, ty) = (self.plan.contract, self.plan.stored(stored).ty);
        let mut value = None;
        let doc = match stored {
            Variable::Asset(id) => {
                let ours = match contract[id].kind {
                    Kind::Ether => "A balance of ether, in wei.".into(),
                    Kind::Erc20(token) => {
                        format!("A balance of {}, with 18 decimal places.", contract[token].name.text)
                    }
                    Kind::Nft(token) => format!("The id of an NFT of {}.", contract[token].name.text),
                };
                documented(&contract[id].name, &ours)
            }
            Variable::Field(id) => {
                let is_set_here = self.plan.form == Form::Alone && !contract.is_term(id);
                value = contract[id].initial.as_ref().filter(|value| is_set_here && !is_blank(value)).map(Expr::value);
                documented(&contract[id].name, units(contract[id].ty))
            }
            Variable::Held(_) | Variable::IsSet(_) => Vec::new(),
            Variable::Queue(event) => dev(&format!("The other instances of event {}.", number(event))),
            Variable::Unserved(event) => dev(&format!("Event {} has served every time before this.", number(event))),
            Variable::Timer(event) => dev(&match self.plan.timers[event.0] {
                Timer::Flag(_) => format!("Whether event {} is pending. It never is twice.", number(event)),
                Timer::Deadline => format!("When event {} is due, or 0. It is never pending twice.", number(event)),
                Timer::Computed | Timer::Final | Timer::Reviewed => {
                    format!("The time of event {}, as last worked out.", number(event))
                }
                Timer::Queue => format!("When one instance of event {} is due, or 0.", number(event)),
            }),
        };
        Member::Variable { doc, ty, storage: Storage::Stored, value }
    }

    /// The runtime's small variables are declared here, so that they share the first slot with the state.
    pub(super) fn runtime_variable(&self, hook: Hook) -> Member {
        let (doc, ty, value) = match hook {
            Hook::Awaited => ("The roles that have not agreed yet.", self.awaited().ty, None),
            Hook::Stands => (
                "True unless a party has declined. This way round its slot is never empty, and so cheaper to write.",
                Ty::Bool,
                Some(Expr::truth(true)),
            ),
            Hook::Since if self.plan.has_standing() => (
                "When the last step was taken that a deadline follows, or 0 before the start.\n\
                 An event that was scheduled for an earlier time has lapsed.",
                Ty::Uint(40),
                None,
            ),
            Hook::Since => {
                ("When the state was entered. An event that was due before then has lapsed.", Ty::Uint(40), None)
            }
            Hook::OfferRound => ("It is odd while offers may stand, and grows when they lapse.", Ty::Uint(48), None),
            _ => ("Whether any instance has gone into a queue. Until then, no queue needs to be read.", Ty::Bool, None),
        };
        Member::Variable { doc: dev(doc), ty, storage: Storage::Stored, value }
    }

    pub(super) fn awaited(&self) -> Expr {
        Expr::symbol(Hook::Awaited, Ty::Uint(8 * self.plan.role_bytes as u16))
    }
}

fn address_at(place: usize) -> Expr {
    Expr::call(Helper::AddressAt, [Expr::number(ADDRESS_BYTES * place)], Ty::Address)
}
