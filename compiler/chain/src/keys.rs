//! A private key. No error repeats a key or a password.

use std::path::Path;

use alloy::primitives::{Address, B256, Signature};
use alloy::signers::SignerSync;
use alloy::signers::local::PrivateKeySigner;

use crate::{KeyError, Result};

#[derive(Clone)]
pub struct Key(PrivateKeySigner);

impl Key {
    pub fn from_hex(text: &str) -> Result<Self> {
        let bytes: Option<B256> = text.trim().parse().ok();
        let signer = bytes.and_then(|bytes| PrivateKeySigner::from_bytes(&bytes).ok());
        signer.map(Self).ok_or_else(|| KeyError::Invalid.into())
    }

    pub fn from_keystore(file: &Path, password: &str) -> Result<Self> {
        // The library trusts the lengths in the file.
        let text = std::fs::read_to_string(file).unwrap_or_default();
        let json: serde_json::Value = serde_json::from_str(&text).unwrap_or_default();
        let crypto = &json["crypto"];
        let iv_fits = crypto["cipherparams"]["iv"].as_str().is_some_and(|iv| iv.len() == 32);
        if !iv_fits || crypto["kdfparams"]["dklen"].as_u64().is_none_or(|length| length < 32) {
            return Err(KeyError::NotAKeystore.into());
        }
        let signer = PrivateKeySigner::decrypt_keystore(file, password);
        signer.map(Self).map_err(|_| KeyError::Locked.into())
    }

    pub fn address(&self) -> Address {
        self.0.address()
    }

    pub fn sign(&self, hash: B256) -> Result<Signature> {
        self.0.sign_hash_sync(&hash).map_err(|_| KeyError::SigningFailed.into())
    }
}
