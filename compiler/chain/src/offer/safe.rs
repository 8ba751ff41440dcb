//! How a Safe signs: enough of its owners sign the digest, wrapped as a `SafeMessage` of that Safe and chain.

use alloy::primitives::{Address, B256, Bytes, Signature, U256, eip191_hash_message};
use alloy::sol;
use alloy::sol_types::{Eip712Domain, SolCall, SolStruct};
use serde_json::{Value as Json, json};
use stipulac_deal::OwnerSignatures;

use super::isValidSignatureCall;
use crate::{Chain, Result, Transaction};

sol! {
    struct SafeMessage { bytes message; }
    function domainSeparator() returns (bytes32);
    function getOwners() returns (address[]);
    function getThreshold() returns (uint256);
}

/// The bytes of `r`, `s` and `v`.
const LENGTH: usize = 65;
/// What a Safe wants added to `v` if the hash was signed as a text message, as `personal_sign` does it.
const AS_TEXT: u8 = 4;

/// A Safe as it stands now. Its owners and threshold can change at any time.
pub struct Safe {
    pub address: Address,
    pub owners: Vec<Address>,
    pub threshold: usize,
    chain_id: u64,
}

fn domain(chain_id: u64, safe: Address) -> Eip712Domain {
    Eip712Domain::new(None, None, Some(U256::from(chain_id)), Some(safe), None)
}

impl Chain {
    /// `None` for any other account, and for a Safe before 1.3.0, whose messages name no chain.
    pub fn safe(&self, address: Address) -> Result<Option<Safe>> {
        let separator = domain(self.id, address).separator();
        if !self.is_contract(address)? || self.ask(address, &domainSeparatorCall {})? != Some(separator) {
            return Ok(None);
        }
        let answers = self.ask(address, &getOwnersCall {})?.zip(self.ask(address, &getThresholdCall {})?);
        let safe = answers.map(|(owners, threshold)| Safe {
            address,
            owners,
            threshold: threshold.saturating_to(),
            chain_id: self.id,
        });
        Ok(safe.filter(|safe| (1..=safe.owners.len()).contains(&safe.threshold)))
    }
}

impl Safe {
    /// Without a fallback handler, a Safe answers ERC-1271's question with nothing, whoever has signed.
    pub(super) fn lacks_handler(&self, chain: &Chain) -> Result<bool> {
        let question = isValidSignatureCall { digest: B256::ZERO, signature: Bytes::new() }.abi_encode();
        let answer = chain.call_at(&Transaction::call(Address::ZERO, self.address, question), None)?;
        Ok(answer.is_ok_and(|data| data.is_empty()))
    }

    /// What an owner signs, as `eth_signTypedData_v4` and `cast wallet sign --data` take it.
    pub(super) fn typed_data(&self, digest: B256) -> Json {
        let member = |name: &str, ty: &str| json!({ "name": name, "type": ty });
        json!({
            "types": {
                "EIP712Domain": [member("chainId", "uint256"), member("verifyingContract", "address")],
                "SafeMessage": [member("message", "bytes")],
            },
            "primaryType": "SafeMessage",
            "domain": { "chainId": self.chain_id, "verifyingContract": self.address.to_string() },
            "message": { "message": digest },
        })
    }

    /// The hash of that.
    pub(super) fn hash(&self, digest: B256) -> B256 {
        SafeMessage { message: digest.into() }.eip712_signing_hash(&domain(self.chain_id, self.address))
    }

    /// The present owners' signatures among one or several in a row, each in the form that the Safe takes.
    pub(super) fn owner_signatures(&self, digest: B256, signatures: &[u8]) -> OwnerSignatures {
        let hash = self.hash(digest);
        signatures.chunks_exact(LENGTH).filter_map(|signature| self.owner_signature(hash, signature)).collect()
    }

    /// Wallets disagree on `v`, so only its parity is believed. To a Safe, 0 and 1 would mean something else.
    fn owner_signature(&self, hash: B256, signature: &[u8]) -> Option<(Address, Bytes)> {
        let parity = match signature[64] {
            0 | 27 | 31 => false,
            1 | 28 | 32 => true,
            _ => return None,
        };
        let signature = Signature::from_bytes_and_parity(&signature[..64], parity);
        [(hash, 0), (eip191_hash_message(hash), AS_TEXT)].into_iter().find_map(|(signed, mark)| {
            let signer = signature.recover_address_from_prehash(&signed).ok()?;
            let mut bytes = signature.as_bytes();
            bytes[64] += mark;
            self.owners.contains(&signer).then(|| (signer, bytes.into()))
        })
    }

    /// The Safe's own signature, if these are enough for one.
    pub(super) fn join(&self, signatures: &OwnerSignatures) -> Option<Bytes> {
        let needed = signatures.values().take(self.threshold).flat_map(|signature| signature.iter().copied());
        (signatures.len() >= self.threshold).then(|| needed.collect())
    }
}
