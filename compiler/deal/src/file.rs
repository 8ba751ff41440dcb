//! The deal file: all that a party needs to check an agreement and take part in it.
//!
//! Every later release must open what any release wrote, so these types can only gain optional members.

use std::collections::BTreeMap;

use alloy::primitives::Address;
use serde::{Deserialize, Serialize};
use stipulac_sema::{Checked, Contract};
use stipulac_solidity::{Emitted, Form, Interface, Revision};

use crate::binding::Agreed;
use crate::{Creation, Deployment, Error, Result, Settings, terms};

const FORMAT: u64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Deal {
    pub format: u64,
    /// Its name in Solidity.
    pub contract: String,
    pub chain_id: u64,
    /// Known before the contract is there.
    #[serde(serialize_with = "checksummed")]
    pub address: Address,
    pub parties: BTreeMap<String, String>,
    pub tokens: BTreeMap<String, String>,
    pub terms: BTreeMap<String, String>,
    pub creation: Creation,
    /// Once the contract is there.
    pub deployed: Option<Deployment>,
    pub compiler: Compiler,
    pub source: String,
    pub solidity: String,
    pub interface: Interface,
    pub abi: serde_json::Value,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Compiler {
    pub stipulac: String,
    /// Of the emitted code.
    pub revision: u32,
    pub solc: String,
    pub settings: Settings,
}

fn checksummed<S: serde::Serializer>(address: &Address, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_str(address)
}

/// What a deal file says, with its source checked and its terms read.
pub struct Contents {
    pub revision: Revision,
    pub contract: Contract,
    pub agreed: Agreed,
}

/// Checks a source by the rules of a revision. Every source that is, or may become, a deal's goes through here.
pub fn check(source: &str, revision: Revision) -> Checked {
    stipulac_sema::check_as(source, revision.edition())
}

impl Deal {
    /// A deal that has no address yet.
    pub fn new(
        (source, contract): (&str, &Contract),
        emitted: &Emitted,
        (solc, abi): (&str, &serde_json::Value),
        agreed: &Agreed,
        chain_id: u64,
    ) -> Self {
        let named = |names: Vec<&String>, addresses: &[Address]| {
            names.into_iter().cloned().zip(addresses.iter().map(Address::to_string)).collect()
        };
        let term_names = contract.agreement.terms.iter().map(|&field| contract[field].name.text.clone());
        Self {
            format: FORMAT,
            contract: emitted.name.clone(),
            chain_id,
            address: Address::ZERO,
            parties: named(contract.parties.iter().map(|party| &party.name.text).collect(), &agreed.parties),
            tokens: named(contract.tokens.iter().map(|token| &token.name.text).collect(), &agreed.tokens),
            terms: term_names.zip(agreed.terms.iter().map(terms::text)).collect(),
            creation: Creation::default(),
            deployed: None,
            compiler: Compiler {
                stipulac: env!("CARGO_PKG_VERSION").into(),
                revision: emitted.revision.number(),
                solc: solc.into(),
                settings: Settings::of(emitted.revision),
            },
            source: source.into(),
            solidity: emitted.solidity.clone(),
            interface: emitted.interface.clone(),
            abi: abi.clone(),
        }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let not_one = |cause: serde_json::Error| Error::NotADeal(cause.to_string());
        let json: serde_json::Value = serde_json::from_str(text).map_err(not_one)?;
        // The rest of a later revision's file may well have another shape.
        let revision = json["compiler"]["revision"].as_u64().and_then(|number| u32::try_from(number).ok());
        match (json["format"].as_u64(), revision) {
            (Some(FORMAT), Some(number)) if Revision::from_number(number).is_none() => {
                Err(Error::UnknownRevision(number))
            }
            // From the text, so that a member given twice is an error and not a choice.
            (Some(FORMAT), _) => serde_json::from_str(text).map_err(not_one),
            (Some(format), _) if format > FORMAT => Err(Error::LaterFormat(format)),
            _ => Err(Error::NotADeal("it has no format version".into())),
        }
    }

    pub fn form(&self) -> Form {
        if self.creation.proposal.is_some() { Form::Clone } else { Form::Alone }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a deal has only strings as keys") + "\n"
    }

    /// Whether the two are about the same agreement, wherever each has got to.
    pub fn is_same_agreement(&self, other: &Deal) -> bool {
        let key = |deal: &Deal| {
            (deal.chain_id, deal.source.clone(), deal.parties.clone(), deal.tokens.clone(), deal.terms.clone())
        };
        key(self) == key(other) && self.form() == other.form()
    }

    pub fn revision(&self) -> Result<Revision> {
        Revision::from_number(self.compiler.revision).ok_or(Error::UnknownRevision(self.compiler.revision))
    }

    pub fn contents(&self) -> Result<Contents> {
        let revision = self.revision()?;
        let edited = |what: &str| Error::Edited(what.into());
        let contract = check(&self.source, revision).contract.ok_or_else(|| edited("its source has errors"))?;
        let counts = [
            (&self.parties, contract.parties.len()),
            (&self.tokens, contract.tokens.len()),
            (&self.terms, contract.agreement.terms.len()),
        ];
        if counts.iter().any(|(given, wanted)| given.len() != *wanted) {
            return Err(edited("its parties, tokens and terms are not those of its source"));
        }
        let address = |table: &BTreeMap<String, String>, name: &String| {
            table
                .get(name)
                .and_then(|text| terms::address(text).ok())
                .ok_or_else(|| edited(&format!("`{name}` has no valid address")))
        };
        let term = |field: &stipulac_sema::Field| {
            let value = self.terms.get(&field.name.text).and_then(|text| terms::value(field.ty, text).ok());
            value.ok_or_else(|| edited(&format!("`{}` has no valid value", field.name.text)))
        };
        let agreed = Agreed {
            parties: contract
                .parties
                .iter()
                .map(|party| address(&self.parties, &party.name.text))
                .collect::<Result<_>>()?,
            tokens: contract
                .tokens
                .iter()
                .map(|token| address(&self.tokens, &token.name.text))
                .collect::<Result<_>>()?,
            terms: contract.agreement.terms.iter().map(|&field| term(&contract[field])).collect::<Result<_>>()?,
        };
        Ok(Contents { revision, contract, agreed })
    }
}
