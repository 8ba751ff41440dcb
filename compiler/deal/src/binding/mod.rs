//! A compiled contract's ABI in the terms of its source: calls to encode, and answers and logs to decode.

mod journal;
mod parties;
mod proposal;
mod records;
mod status;
mod values;

use std::collections::HashMap;

use alloy::dyn_abi::DynSolValue;
use alloy::json_abi::{Event, Function, JsonAbi, Param};
use alloy::primitives::{Address, B256, Bytes, U256, keccak256};
use alloy::sol;
use stipulac_interpreter::{Call, Reason, Setup};
use stipulac_sema::{Contract, Kind, OperationId, PartyId, Value};
use stipulac_solidity::{Interface, value_parameter};

pub use journal::Journal;
pub use parties::Dealings;
pub use proposal::{Proposal, clone_code, create_function};
pub use records::{Record, Transfer};
pub use status::Status;
pub use values::{from_units, to_units};

use crate::{Error, Result};

sol! {
    /// What every emitted contract has, as far as it needs it.
    interface IAgreement {
        function agree();
        function decline();
        function tick(uint256 max);
        function nextDeadline() returns (uint256);
        function status();
        function terms();
        function deadlineFrom(uint256 number, uint40 from) returns (uint256);
        function owed(address party) returns (uint256);
        function owedToken(address token, address party) returns (uint256);
        function owedNft(address token, uint256 id) returns (address);
        function withdraw(address to);
        function withdrawToken(address token, address to);
        function withdrawNft(address token, uint256 id, address to);
        function mayUse(string code, address account) returns (bool);
        function spend(string code);
        function offerOf(uint256 number) returns (uint256 roles, bytes arguments);
        function retractOffer(uint256 number);
        function holderOf(uint256 role) returns (address holder, address successor);
        function transferRole(uint256 role, address successor);
        function acceptRole(uint256 role);
    }

    /// The parts of ERC-20 and ERC-721 that are called from here.
    interface IToken {
        function decimals() returns (uint256);
        function balanceOf(address holder) returns (uint256);
        function allowance(address holder, address spender) returns (uint256);
        function approve(address spender, uint256 amountOrId);
        function ownerOf(uint256 id) returns (address);
        function getApproved(uint256 id) returns (address);
        function isApprovedForAll(address holder, address spender) returns (bool);
    }
}

/// What the parties agree on, each list in the contract's order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Agreed {
    pub parties: Vec<Address>,
    pub tokens: Vec<Address>,
    pub terms: Vec<Value>,
}

/// Why a transaction reverted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Revert {
    /// One of the language's reasons.
    Refused(Reason),
    /// Another of the contract's errors, by name.
    Error(String),
    /// No data, as when the gas runs out, or data that the ABI does not explain.
    Unknown(Bytes),
}

pub struct Binding<'c> {
    pub contract: &'c Contract,
    interface: Interface,
    abi: JsonAbi,
    /// The function of each operation, and its selector.
    operations: Vec<(Function, [u8; 4])>,
    /// By topic, with the operation that each one logs, if any.
    events: HashMap<B256, (Event, Option<OperationId>)>,
}

impl<'c> Binding<'c> {
    pub fn new(contract: &'c Contract, abi: &serde_json::Value, interface: &Interface) -> Result<Self> {
        let abi: JsonAbi = serde_json::from_str(&abi.to_string()).map_err(|cause| mismatch(&cause.to_string()))?;
        let functions: HashMap<String, &Function> = abi.functions().map(|each| (each.signature(), each)).collect();
        let operations = interface.operations.iter().map(|operation| {
            let function = functions.get(&operation.signature).ok_or_else(|| mismatch(&operation.signature))?;
            Ok(((*function).clone(), function.selector().0))
        });
        let operations: Vec<_> = operations.collect::<Result<_>>()?;
        if operations.len() != contract.operations.len() {
            return Err(mismatch("its functions"));
        }
        let operation = |event: &Event| interface.operations.iter().position(|each| each.event == event.name);
        let events = abi.events().map(|event| (event.selector(), (event.clone(), operation(event).map(OperationId))));
        Ok(Self { contract, interface: interface.clone(), operations, events: events.collect(), abi })
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.abi.function(name).is_some()
    }

    pub fn constructor_arguments(&self, agreed: &Agreed) -> Vec<u8> {
        let inputs = self.abi.constructor().map_or(&[][..], |constructor| &constructor.inputs);
        encode(inputs, agreed.values())
    }

    /// The data and the ether of a call.
    pub fn call(&self, call: &Call) -> (Bytes, U256) {
        let operation = &self.contract[call.operation];
        let mut values: Vec<DynSolValue> = call.arguments.iter().map(values::to_abi).collect();
        let mut ether = U256::ZERO;
        for (index, (&kind, offered)) in operation.assets.iter().zip(&call.assets).enumerate() {
            let units = to_units(self.contract, kind, offered);
            if kind == Kind::Ether {
                ether += units;
            }
            if Some(index) != value_parameter(operation) {
                values.push(DynSolValue::Uint(units, 256));
            }
        }
        let (function, selector) = &self.operations[call.operation.0];
        ([selector.as_slice(), &encode(&function.inputs, values)].concat().into(), ether)
    }

    pub fn revert(&self, data: &[u8]) -> Revert {
        const PANIC: [u8; 4] = [0x4e, 0x48, 0x7b, 0x71];
        const OVERFLOW: u8 = 0x11;
        const DIVISION_BY_ZERO: u8 = 0x12;
        if data.starts_with(&PANIC) && matches!(data.last(), Some(&(OVERFLOW | DIVISION_BY_ZERO))) {
            return Revert::Refused(Reason::Arithmetic);
        }
        let Some(error) = self.abi.errors().find(|error| data.starts_with(error.selector().as_slice())) else {
            return Revert::Unknown(Bytes::copy_from_slice(data));
        };
        Revert::Refused(match error.name.as_str() {
            "WrongState" => Reason::State,
            "WrongCaller" => Reason::Caller,
            "PreconditionFalse" => Reason::Precondition,
            "Overdraft" => Reason::Overdraft,
            "Occupied" => Reason::Occupied,
            "FieldUnset" => Reason::Unset,
            "OutOfRange" => Reason::Arithmetic,
            "NotGranted" => Reason::Grant,
            other => return Revert::Error(other.into()),
        })
    }
}

impl Agreed {
    pub fn values(&self) -> Vec<DynSolValue> {
        let addresses = self.parties.iter().chain(&self.tokens).map(|&address| DynSolValue::Address(address));
        addresses.chain(self.terms.iter().map(values::to_abi)).collect()
    }

    /// The first of an account's roles.
    pub fn role_of(&self, account: Address) -> Option<PartyId> {
        self.parties.iter().position(|&party| party == account).map(PartyId)
    }

    pub fn setup(&self, start: i64) -> Setup {
        let accounts = self.parties.iter().filter_map(|&account| self.role_of(account)).collect();
        Setup { start, accounts, terms: self.terms.clone() }
    }

    /// The address of a kind's token; none for ether.
    pub fn token(&self, kind: Kind) -> Option<Address> {
        match kind {
            Kind::Ether => None,
            Kind::Erc20(token) | Kind::Nft(token) => Some(self.tokens[token.0]),
        }
    }
}

/// The call that fires every due event. It overloads `tick(max)`.
pub fn tick_all() -> Bytes {
    Bytes::copy_from_slice(&keccak256("tick()")[..4])
}

/// Many values travel as one struct.
fn encode(inputs: &[Param], values: Vec<DynSolValue>) -> Vec<u8> {
    match inputs {
        [only] if only.ty == "tuple" => DynSolValue::Tuple(values).abi_encode(),
        _ => DynSolValue::Tuple(values).abi_encode_params(),
    }
}

fn flatten(values: Vec<DynSolValue>) -> impl Iterator<Item = DynSolValue> {
    values.into_iter().flat_map(|value| match value {
        DynSolValue::Tuple(members) | DynSolValue::CustomStruct { tuple: members, .. } => members,
        single => vec![single],
    })
}

fn mismatch(what: &str) -> Error {
    Error::Mismatch(what.into())
}
