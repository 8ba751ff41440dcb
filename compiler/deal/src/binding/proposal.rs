//! What the parties sign for a factory, and the clone that comes of it.

use alloy::dyn_abi::{DynSolValue, TypedData};
use alloy::json_abi::{Function, JsonAbi, Param};
use alloy::primitives::{Address, B256, Bytes, U256, hex, keccak256};
use serde_json::{Map, Value as Json, json};
use stipulac_sema::Value;

use super::values::to_abi;
use super::{Agreed, Binding, mismatch};
use crate::{Error, Result};

/// An ERC-1167 proxy, before and after the address of its implementation.
const PROXY: ([u8; 10], [u8; 15]) = (hex!("363d3d373d3d3d363d73"), hex!("5af43d82803e903d91602b57fd5bf3"));

pub struct Proposal<'a> {
    pub chain_id: u64,
    pub factory: Address,
    pub source: &'a str,
    pub agreed: &'a Agreed,
    pub salt: B256,
    /// The last second at which the signatures hold.
    pub expiry: u64,
    /// The factory's `create`.
    pub create: Function,
}

/// The function `create` of a compiled factory.
pub fn create_function(factory_abi: &Json) -> Result<Function> {
    let abi: JsonAbi = serde_json::from_str(&factory_abi.to_string()).map_err(|_| mismatch("its factory"))?;
    abi.function("create").and_then(|overloads| overloads.first().cloned()).ok_or_else(|| mismatch("its factory"))
}

impl Proposal<'_> {
    /// As `eth_signTypedData_v4` and `cast wallet sign --data` take it.
    pub fn typed_data(&self) -> Json {
        let members = self.create.inputs.first().map_or(&[][..], |terms| &terms.components);
        let addresses = self.agreed.parties.iter().chain(&self.agreed.tokens).map(|address| json!(address.to_string()));
        let terms = self.agreed.terms.iter().map(|value| match value {
            Value::Number(scaled) => json!(scaled.to_string()),
            Value::Time(seconds) | Value::Duration(seconds) => json!(seconds),
            Value::Bool(truth) => json!(truth),
            Value::String(text) => json!(text),
            Value::Id(id) => json!(id.to_string()),
        });
        let member = |name: &str, ty: &str| json!({ "name": name, "type": ty });
        json!({
            "types": {
                "EIP712Domain": [member("name", "string"), member("version", "string"), member("chainId", "uint256"), member("verifyingContract", "address")],
                "Proposal": [member("source", "bytes32"), member("terms", "Terms"), member("salt", "bytes32"), member("expiry", "uint256")],
                "Terms": members.iter().map(|each| member(&each.name, &each.ty)).collect::<Json>(),
            },
            "primaryType": "Proposal",
            "domain": { "name": "Stipula", "version": "1", "chainId": self.chain_id, "verifyingContract": self.factory.to_string() },
            "message": {
                "source": keccak256(self.source),
                "terms": members.iter().map(|each| each.name.clone()).zip(addresses.chain(terms)).collect::<Map<_, _>>(),
                "salt": self.salt,
                "expiry": self.expiry,
            },
        })
    }

    pub fn digest(&self) -> Result<B256> {
        let unusable = |cause: &dyn std::fmt::Display| Error::Unsignable(cause.to_string());
        let data: TypedData = serde_json::from_value(self.typed_data()).map_err(|cause| unusable(&cause))?;
        data.eip712_signing_hash().map_err(|cause| unusable(&cause))
    }

    /// The call that creates the agreement, given a signature for each party, and perhaps the data of a first call.
    pub fn creation(&self, signatures: Vec<Bytes>, first_call: Option<Bytes>) -> Bytes {
        let mut function = self.create.clone();
        let mut arguments = vec![
            DynSolValue::Tuple(self.agreed.values()),
            DynSolValue::FixedBytes(self.salt, 32),
            DynSolValue::Uint(U256::from(self.expiry), 256),
            DynSolValue::Array(signatures.into_iter().map(|each| DynSolValue::Bytes(each.into())).collect()),
        ];
        if let Some(data) = first_call {
            function.name = "createAndCall".into();
            function.inputs.push(Param { ty: "bytes".into(), ..Param::default() });
            arguments.push(DynSolValue::Bytes(data.into()));
        }
        [function.selector().as_slice(), &DynSolValue::Tuple(arguments).abi_encode_params()].concat().into()
    }

    /// Only this factory can put code there, and only with every party's consent to this very proposal.
    pub fn address(&self, binding: &Binding) -> Result<Address> {
        let code = clone_code(self.factory, self.agreed, binding);
        let creation = [[0x61].as_slice(), &(code.len() as u16).to_be_bytes(), &hex!("3d81600a3d39f3"), &code].concat();
        Ok(self.factory.create2_from_code(self.digest()?, creation))
    }
}

/// A clone's code: a proxy, then the parties, the tokens and the terms that never change.
pub fn clone_code(factory: Address, agreed: &Agreed, binding: &Binding) -> Vec<u8> {
    // The implementation is the first thing that its factory creates.
    let mut code = [PROXY.0.as_slice(), factory.create(1).as_slice(), &PROXY.1].concat();
    code.extend(agreed.parties.iter().chain(&agreed.tokens).flatten());
    let terms = binding.contract.agreement.terms.iter().zip(&agreed.terms);
    code.extend(
        terms.filter(|(term, _)| !binding.is_assigned(**term)).flat_map(|(_, value)| to_abi(value).abi_encode_packed()),
    );
    code
}
