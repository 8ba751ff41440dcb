//! The answers of `status()` and `terms()`.

use alloy::dyn_abi::{DynSolValue, FunctionExt};
use stipulac_sema::{Contract, FieldId, Kind, PartyId, StateId, Type, Value};
use stipulac_solidity::StatusItem;

use super::values::from_abi;
use super::{Agreed, Binding, flatten, mismatch};
use crate::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    pub state: StateId,
    /// The parties that have yet to agree.
    pub awaited: Vec<PartyId>,
    pub declined: bool,
    /// A positive amount or an id; `None` if it is empty.
    pub assets: Vec<Option<Value>>,
    /// `None` if it is unset.
    pub fields: Vec<Option<Value>>,
    /// The first of each event.
    pub deadlines: Vec<Option<i64>>,
}

impl Status {
    pub fn at_start(contract: &Contract, terms: &[Value]) -> Self {
        let mut status = Status {
            state: StateId::INITIAL,
            awaited: Vec::new(),
            declined: false,
            assets: vec![None; contract.assets.len()],
            fields: contract.fields.iter().map(|field| field.initial.clone()).collect(),
            deadlines: vec![None; contract.events.len()],
        };
        for (field, value) in contract.agreement.terms.iter().zip(terms) {
            status.fields[field.0] = Some(value.clone());
        }
        status
    }
}

impl Binding<'_> {
    fn outputs(&self, view: &str, data: &[u8]) -> Option<Vec<DynSolValue>> {
        Some(flatten(self.abi.function(view)?.first()?.abi_decode_output(data).ok()?).collect())
    }

    /// The contract does not report a field that never changes, so that comes from the source or from `terms`.
    pub fn status(&self, data: &[u8], terms: &[Value]) -> Result<Status> {
        self.read_status(data, terms).ok_or_else(|| mismatch("the answer of status()"))
    }

    fn read_status(&self, data: &[u8], terms: &[Value]) -> Option<Status> {
        let contract = self.contract;
        let mut status = Status::at_start(contract, terms);
        for (item, value) in self.interface.status.iter().zip(self.outputs("status", data)?) {
            let word = || value.as_uint().map(|(word, _)| word);
            match *item {
                StatusItem::State => {
                    status.state =
                        word()?.try_into().ok().filter(|&state| state < contract.states.len()).map(StateId)?;
                }
                StatusItem::Awaited => {
                    let roles = word()?;
                    status.awaited = contract.party_ids().filter(|party| roles.bit(party.0)).collect();
                }
                StatusItem::Declined => status.declined = value.as_bool()?,
                StatusItem::Asset(asset) => {
                    let ty =
                        if matches!(contract.assets.get(asset)?.kind, Kind::Nft(_)) { Type::Id } else { Type::Number };
                    status.assets[asset] = Some(from_abi(ty, &value)?).filter(|held| *held != Value::Number(0));
                }
                StatusItem::Field(field) => {
                    status.fields[field] = Some(from_abi(contract.fields.get(field)?.ty, &value)?)
                }
                StatusItem::Held(asset) if !value.as_bool()? => *status.assets.get_mut(asset)? = None,
                StatusItem::IsSet(field) if !value.as_bool()? => *status.fields.get_mut(field)? = None,
                StatusItem::Held(_) | StatusItem::IsSet(_) => {}
                StatusItem::Deadline(event) => *status.deadlines.get_mut(event)? = word()?.try_into().ok(),
            }
        }
        Some(status)
    }

    /// Whether a term can have changed since it was agreed.
    pub fn is_assigned(&self, term: FieldId) -> bool {
        self.interface.status.contains(&StatusItem::Field(term.0))
    }

    pub fn terms(&self, data: &[u8]) -> Result<Agreed> {
        let contract = self.contract;
        let read = || {
            let outputs = self.outputs("terms", data)?;
            let mut values = outputs.iter();
            let mut addresses =
                |count: usize| (0..count).map(|_| values.next()?.as_address()).collect::<Option<Vec<_>>>();
            let (parties, tokens) = (addresses(contract.parties.len())?, addresses(contract.tokens.len())?);
            let terms = contract.agreement.terms.iter().map(|&field| from_abi(contract[field].ty, values.next()?));
            Some(Agreed { parties, tokens, terms: terms.collect::<Option<_>>()? })
        };
        read().ok_or_else(|| mismatch("the answer of terms()"))
    }
}
