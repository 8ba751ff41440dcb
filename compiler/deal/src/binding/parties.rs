//! Offers and transferable roles: the calls that act on them, and the views that show them.

use std::collections::BTreeMap;

use alloy::dyn_abi::JsonAbiExt;
use alloy::primitives::{Address, U256};
use alloy::sol_types::SolCall;
use stipulac_interpreter::Offer;
use stipulac_sema::{OperationId, PartyId, Value};
use stipulac_solidity::joint_number;

use super::values::from_abi;
use super::{Agreed, Binding, IAgreement, flatten, mismatch};
use crate::Result;

/// What the parties have settled, or are settling, among themselves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dealings {
    /// By role.
    pub holders: Vec<Address>,
    /// The accounts that may accept a role.
    pub successors: BTreeMap<PartyId, Address>,
    pub offers: BTreeMap<OperationId, Offer>,
}

impl Dealings {
    pub fn at_start(agreed: &Agreed) -> Self {
        Self { holders: agreed.parties.clone(), successors: BTreeMap::new(), offers: BTreeMap::new() }
    }
}

fn bit(role: PartyId) -> U256 {
    U256::ONE << role.0
}

impl Binding<'_> {
    fn number(&self, operation: OperationId) -> U256 {
        U256::from(joint_number(self.contract, operation))
    }

    pub fn retraction(&self, operation: OperationId) -> Vec<u8> {
        IAgreement::retractOfferCall { number: self.number(operation) }.abi_encode()
    }

    /// Without a successor, it withdraws the naming.
    pub fn naming(&self, role: PartyId, successor: Option<Address>) -> Vec<u8> {
        IAgreement::transferRoleCall { role: bit(role), successor: successor.unwrap_or_default() }.abi_encode()
    }

    pub fn acceptance(&self, role: PartyId) -> Vec<u8> {
        IAgreement::acceptRoleCall { role: bit(role) }.abi_encode()
    }

    /// The calls whose answers [`Binding::dealings`] reads. Most contracts need none.
    pub fn dealing_views(&self) -> Vec<Vec<u8>> {
        let roles =
            self.contract.transferable_roles().map(|role| IAgreement::holderOfCall { role: bit(role) }.abi_encode());
        let offers =
            self.contract.joint_operations().map(|id| IAgreement::offerOfCall { number: self.number(id) }.abi_encode());
        roles.chain(offers).collect()
    }

    pub fn dealings<'a>(&self, agreed: &Agreed, mut answers: impl Iterator<Item = &'a [u8]>) -> Result<Dealings> {
        let mut read = || {
            let mut all = Dealings::at_start(agreed);
            for role in self.contract.transferable_roles() {
                let answer = IAgreement::holderOfCall::abi_decode_returns(answers.next()?).ok()?;
                all.holders[role.0] = answer.holder;
                all.successors.extend((!answer.successor.is_zero()).then_some((role, answer.successor)));
            }
            for operation in self.contract.joint_operations() {
                let answer = IAgreement::offerOfCall::abi_decode_returns(answers.next()?).ok()?;
                if !answer.roles.is_zero() {
                    let roles = self.contract.party_ids().filter(|role| answer.roles.bit(role.0)).collect();
                    all.offers
                        .insert(operation, Offer { arguments: self.offered(operation, &answer.arguments)?, roles });
                }
            }
            Some(all)
        };
        read().ok_or_else(|| mismatch("its offers and the holders of its roles"))
    }

    pub(super) fn offered(&self, operation: OperationId, encoded: &[u8]) -> Option<Vec<Value>> {
        let mut values = flatten(self.operations[operation.0].0.abi_decode_input(encoded).ok()?);
        self.contract[operation].params.iter().map(|&ty| from_abi(ty, &values.next()?)).collect()
    }
}
