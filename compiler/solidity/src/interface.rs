//! How the emitted ABI corresponds to the source, for the programs that drive a contract.

use serde::{Deserialize, Serialize};
use stipulac_sema::{Contract, Kind, Operation, OperationId};
use tiny_keccak::{Hasher, Keccak};

use crate::tree::Ty;

/// The most values that are passed or returned one by one. More would not fit on the EVM's stack without solc's IR
/// pipeline, and travel as one struct.
pub(crate) const MAX_FLAT_ARGUMENTS: usize = 6;
pub(crate) const MAX_FLAT_VIEW: usize = 10;

/// The functions that a contract can have beside those of its source.
pub(crate) const BUILT_IN_SIGNATURES: [&str; 17] = [
    "agree()",
    "deadlineFrom(uint256,uint40)",
    "decline()",
    "factory()",
    "mayUse(string,address)",
    "nextDeadline()",
    "owed(address)",
    "owedNft(address,uint256)",
    "owedToken(address,address)",
    "spend(string)",
    "status()",
    "terms()",
    "tick()",
    "tick(uint256)",
    "withdraw(address)",
    "withdrawNft(address,uint256,address)",
    "withdrawToken(address,address)",
];

/// Those that only a contract with joint functions, or with transferable roles, has.
pub(crate) fn optional_signatures(contract: &Contract) -> impl Iterator<Item = &'static str> {
    let offers = contract.joint_operations().next().map(|_| ["offerOf(uint256)", "retractOffer(uint256)"]);
    let roles = contract.transferable_roles().next();
    let roles = roles.map(|_| ["acceptRole(uint256)", "holderOf(uint256)", "transferRole(uint256,address)"]);
    offers.into_iter().flatten().chain(roles.into_iter().flatten())
}

/// The joint operations are numbered from 1, in source order.
pub fn joint_number(contract: &Contract, operation: OperationId) -> usize {
    contract.joint_operations().take_while(|&other| other <= operation).count()
}

/// Deal files store this, so its serialised form can only be added to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    /// In the order of the contract's operations.
    pub operations: Vec<OperationAbi>,
    /// What each output of `status()` is.
    pub status: Vec<StatusItem>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OperationAbi {
    /// Such as `pay(int128)`.
    pub signature: String,
    /// The log of an accepted call: the caller, the arguments, and `msg.value` if it stands for a parameter.
    pub event: String,
}

/// Assets, fields and events are given by their place in the contract, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum StatusItem {
    State,
    Awaited,
    Declined,
    Asset(usize),
    Held(usize),
    Field(usize),
    IsSet(usize),
    Deadline(usize),
}

/// The asset parameter that is `msg.value` and no argument: an operation's only one of ether.
pub fn value_parameter(operation: &Operation) -> Option<usize> {
    let mut ether = (0..operation.assets.len()).filter(|&index| operation.assets[index] == Kind::Ether);
    ether.next().filter(|_| ether.next().is_none())
}

pub(crate) fn argument_types(operation: &Operation) -> Vec<Ty> {
    let assets = operation.assets.len() - usize::from(value_parameter(operation).is_some());
    operation.params.iter().map(|&ty| Ty::narrow(ty)).chain(std::iter::repeat_n(Ty::WORD, assets)).collect()
}

pub(crate) fn signature(name: &str, operation: &Operation) -> String {
    let types: Vec<String> = argument_types(operation).into_iter().map(Ty::elementary_name).collect();
    match types.len() > MAX_FLAT_ARGUMENTS {
        true => format!("{name}(({}))", types.join(",")),
        false => format!("{name}({})", types.join(",")),
    }
}

/// The Keccak-256 hash of a source, as a literal.
pub(crate) fn source_hash(source: &str) -> String {
    keccak(source).iter().fold("0x".into(), |hex: String, byte| hex + &format!("{byte:02x}"))
}

pub(crate) fn keccak(text: &str) -> [u8; 32] {
    let (mut hasher, mut hash) = (Keccak::v256(), [0; 32]);
    hasher.update(text.as_bytes());
    hasher.finalize(&mut hash);
    hash
}
