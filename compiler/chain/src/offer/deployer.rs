//! The CREATE2 deployer, through which every factory is deployed.

use alloy::primitives::{Address, B256, Bytes, address, hex};
use serde_json::{Value, json};
use stipulac_solc::Built;

use crate::{Chain, Error, Refusal, Result, Transaction, networks};

/// Foundry uses it too. It has this address on nearly every chain, and so has each factory its own.
const DEPLOYER: Address = address!("4e59b44847b379578588920cA78FbF26c0B4956C");
/// What those chains hold at that address.
const CODE: [u8; 69] = hex!(
    "7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffe0"
    "3601600081602082378035828234f58015156039578182fd5b8082525050506014600cf3"
);

pub fn factory_address(built: &Built) -> Address {
    DEPLOYER.create2_from_code(B256::ZERO, &built.deployable().creation_code)
}

/// What a chain that lacks a factory needs.
pub struct FactoryDeployment {
    /// Whether [`Chain::install_deployer`] has to come first.
    pub needs_deployer: bool,
    pub transaction: Transaction,
}

impl Chain {
    /// `None` if the factory is there, and an error if it cannot be put there. This changes nothing.
    pub fn factory_deployment(&self, from: Address, built: &Built) -> Result<Option<FactoryDeployment>> {
        if !self.code(factory_address(built))?.is_empty() {
            return Ok(None);
        }
        let needs_deployer = self.code(DEPLOYER)?.is_empty();
        if needs_deployer && !self.is_local() {
            return Err(self.lacks_deployer(""));
        }
        let data = [B256::ZERO.as_slice(), &built.deployable().creation_code].concat();
        Ok(Some(FactoryDeployment { needs_deployer, transaction: Transaction::call(from, DEPLOYER, data) }))
    }

    /// Has a development node set the code. The deployer's own presigned transaction would not do: its gas limit of
    /// 100,000 is too low under Amsterdam's rules.
    pub fn install_deployer(&self) -> Result<()> {
        // anvil answers to Hardhat's name as well.
        match self.rpc.request::<Value>("hardhat_setCode", json!([DEPLOYER, Bytes::from_static(&CODE)])) {
            Ok(_) if self.code(DEPLOYER)?[..] == CODE => Ok(()),
            Ok(_) => Err(self.lacks_deployer(", and its node did not install it")),
            Err(cause) => Err(self.lacks_deployer(&format!(", and its node did not install it ({cause})"))),
        }
    }

    /// A development node with the id of a public chain rehearses that chain, and should lack what it lacks.
    fn is_local(&self) -> bool {
        (matches!(self.id, 1337 | 31_337) || networks::is_test(self.id).is_none()) && self.is_development_node()
    }

    fn lacks_deployer(&self, more: &str) -> Error {
        Refusal::NoDeployer { chain: self.id, deployer: DEPLOYER, more: more.into() }.into()
    }
}
