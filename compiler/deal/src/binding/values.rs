//! The language's values as the ABI's.

use alloy::dyn_abi::DynSolValue;
use alloy::primitives::{I256, U256};
use stipulac_sema::{Contract, Kind, Type, Value};

fn id(word: U256) -> Value {
    Value::Id(stipulac_sema::U256::from_be_bytes(word.to_be_bytes()))
}

pub fn to_abi(value: &Value) -> DynSolValue {
    match value {
        Value::Number(number) => DynSolValue::Int(I256::unchecked_from(*number), 128),
        Value::Bool(truth) => DynSolValue::Bool(*truth),
        Value::String(text) => DynSolValue::String(text.clone()),
        Value::Time(time) => DynSolValue::Uint(U256::from(time.unsigned_abs()), 40),
        Value::Duration(seconds) => DynSolValue::Int(I256::unchecked_from(*seconds), 40),
        Value::Id(id) => DynSolValue::Uint(U256::from_be_bytes(id.to_be_bytes()), 256),
    }
}

pub fn from_abi(ty: Type, value: &DynSolValue) -> Option<Value> {
    match (ty, value) {
        (Type::Number, DynSolValue::Int(number, _)) => (*number).try_into().ok().map(Value::Number),
        (Type::Bool, DynSolValue::Bool(truth)) => Some(Value::Bool(*truth)),
        (Type::String, DynSolValue::String(text)) => Some(Value::String(text.clone())),
        (Type::Time, DynSolValue::Uint(time, _)) => time.try_into().ok().map(Value::Time),
        (Type::Duration, DynSolValue::Int(seconds, _)) => (*seconds).try_into().ok().map(Value::Duration),
        (Type::Id, DynSolValue::Uint(word, _)) => Some(id(*word)),
        _ => None,
    }
}

/// An amount in wei or the token's smallest units, or an NFT's id.
pub fn to_units(contract: &Contract, kind: Kind, content: &Value) -> U256 {
    match content {
        Value::Number(amount) => U256::from((amount / contract.smallest_unit(kind)).unsigned_abs()),
        other => to_abi(other).as_uint().map_or(U256::ZERO, |(id, _)| id),
    }
}

/// `None` if the amount is too large to be a number.
pub fn from_units(contract: &Contract, kind: Kind, units: U256) -> Option<Value> {
    match kind {
        Kind::Nft(_) => Some(id(units)),
        _ => i128::try_from(units).ok()?.checked_mul(contract.smallest_unit(kind)).map(Value::Number),
    }
}
