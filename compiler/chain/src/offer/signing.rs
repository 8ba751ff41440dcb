//! Gathers the parties' signatures of a proposal. Nothing in the file is believed: each is checked whenever it is used.

use alloy::primitives::{Address, B256, Bytes};
use serde_json::Value as Json;
use stipulac_deal::binding::Proposal;
use stipulac_deal::{Offer, OwnerSignatures};
use stipulac_sema::PartyId;

use super::safe::Safe;
use crate::{Agreement, Chain, Error, Refusal, Result, Shortfall, Unsigned};

/// What came of a signature.
#[derive(Default)]
pub struct Added {
    /// Those whose consent it is, or completes.
    pub parties: Vec<PartyId>,
    /// The owners of a Safe who gave it, each with whether the file had theirs already.
    pub owners: Vec<(Address, bool)>,
}

impl Agreement {
    fn party_name(&self, party: PartyId) -> &str {
        &self.contract[party].name.text
    }

    /// The names of all the parties that this account is.
    fn roles(&self, account: Address) -> Vec<String> {
        let roles = self.contract.party_ids().filter(|role| self.agreed.parties[role.0] == account);
        roles.map(|role| self.party_name(role).into()).collect()
    }

    fn offer_mut(&mut self) -> Result<&mut Offer> {
        self.deal.creation.proposal.as_mut().ok_or(Refusal::TakesNoSignatures.into())
    }

    /// The Safe that a party is. One that cannot sign at all is an error.
    pub fn signing_safe(&self, chain: &Chain, party: PartyId) -> Result<Option<Safe>> {
        match chain.safe(self.agreed.parties[party.0])? {
            Some(safe) if safe.lacks_handler(chain)? => Err(self.cannot_sign(party, "has no fallback handler")),
            safe => Ok(safe),
        }
    }

    fn cannot_sign(&self, party: PartyId, cause: &'static str) -> Error {
        Refusal::SafeCannotSign { party: self.party_name(party).into(), cause }.into()
    }

    /// The EIP-712 data to sign for a party: the proposal, or for a Safe the message that its owners sign.
    pub fn typed_data_for(&self, chain: &Chain, proposal: &Proposal, party: Option<PartyId>) -> Result<Json> {
        Ok(match party.map(|party| self.signing_safe(chain, party)).transpose()?.flatten() {
            Some(safe) => safe.typed_data(proposal.digest()?),
            None => proposal.typed_data(),
        })
    }

    /// The hash that a key signs for a party, or for itself.
    pub fn hash_to_sign(&self, chain: &Chain, digest: B256, key: Address, party: Option<PartyId>) -> Result<B256> {
        let Some(party) = party else {
            return Ok(self.role_of(key).map(|_| digest).ok_or(Refusal::StrangeSigner(key))?);
        };
        match self.signing_safe(chain, party)? {
            Some(safe) if safe.owners.contains(&key) => Ok(safe.hash(digest)),
            Some(safe) => {
                Err(Refusal::NoOwner { key, party: self.party_name(party).into(), owners: safe.owners }.into())
            }
            None => Ok(digest),
        }
    }

    /// Adds a party's signature, or that of a Safe's owners. Without `named`, it may be any party's.
    pub fn add_signature(
        &mut self,
        chain: &Chain,
        digest: B256,
        named: Option<PartyId>,
        signature: &[u8],
    ) -> Result<Added> {
        let mut added = Added::default();
        let parties: Vec<_> = self.contract.party_ids().filter(|&id| named.is_none_or(|named| named == id)).collect();
        for party in parties {
            let account = self.agreed.parties[party.0];
            let mut valid = chain.accepted_signature(account, digest, signature)?;
            if let Some(safe) = chain.safe(account)? {
                let given = safe.owner_signatures(digest, signature);
                if !given.is_empty() {
                    self.add_owners(&safe, digest, given, &mut added)?;
                    valid =
                        valid.map_or_else(|| self.complete(chain, &safe, digest, party), |whole| Ok(Some(whole)))?;
                }
            }
            if let Some(valid) = valid {
                let name = self.party_name(party).into();
                self.offer_mut()?.signatures.insert(name, valid);
                added.parties.push(party);
            }
        }
        if added.parties.is_empty() && added.owners.is_empty() {
            return Err(self.no_signature(chain, named)?);
        }
        Ok(added)
    }

    fn add_owners(&mut self, safe: &Safe, digest: B256, given: OwnerSignatures, added: &mut Added) -> Result<()> {
        let earlier = self.gathered(safe, digest)?;
        for &owner in given.keys() {
            // A Safe with several roles comes here once for each.
            if added.owners.iter().all(|(other, _)| *other != owner) {
                added.owners.push((owner, earlier.contains_key(&owner)));
            }
        }
        self.offer_mut()?.owner_signatures.entry(safe.address).or_default().extend(earlier.into_iter().chain(given));
        Ok(())
    }

    /// The Safe's signature, if the file now has enough for one. Otherwise it no longer counts as having signed.
    fn complete(&mut self, chain: &Chain, safe: &Safe, digest: B256, party: PartyId) -> Result<Option<Bytes>> {
        let valid = self.signature_of(chain, digest, safe.address)?;
        if valid.is_none() {
            if self.gathered(safe, digest)?.len() >= safe.threshold {
                return Err(self.cannot_sign(party, "refuses its owners' signatures when it is asked by ERC-1271"));
            }
            let roles = self.roles(safe.address);
            self.offer_mut()?.signatures.retain(|role, _| !roles.contains(role));
        }
        Ok(valid)
    }

    fn no_signature(&self, chain: &Chain, named: Option<PartyId>) -> Result<Error> {
        let is_safe = named.map(|party| self.signing_safe(chain, party)).transpose()?.flatten().is_some();
        Ok(Refusal::BadSignature { party: named.map(|party| self.party_name(party).into()), is_safe }.into())
    }

    /// What the file has of a Safe's present owners, also within a signature of the whole Safe.
    fn gathered(&self, safe: &Safe, digest: B256) -> Result<OwnerSignatures> {
        let (offer, roles) = (self.offer()?, self.roles(safe.address));
        let whole = roles.iter().filter_map(|role| offer.signatures.get(role));
        let single = offer.owner_signatures.get(&safe.address).into_iter().flat_map(OwnerSignatures::values);
        Ok(whole.chain(single).flat_map(|signatures| safe.owner_signatures(digest, signatures)).collect())
    }

    fn signature_of(&self, chain: &Chain, digest: B256, account: Address) -> Result<Option<Bytes>> {
        let given = &self.offer()?.signatures;
        for signature in self.roles(account).iter().filter_map(|role| given.get(role)) {
            if let Some(valid) = chain.accepted_signature(account, digest, signature)? {
                return Ok(Some(valid));
            }
        }
        let Some(safe) = chain.safe(account)? else { return Ok(None) };
        let joined = safe.join(&self.gathered(&safe, digest)?);
        joined.map_or(Ok(None), |signature| chain.accepted_signature(account, digest, &signature))
    }

    /// Each party's valid signature, which any role of the same account may have given.
    pub fn signatures(&self, chain: &Chain, digest: B256) -> Result<Vec<Option<Bytes>>> {
        self.agreed.parties.iter().map(|&account| self.signature_of(chain, digest, account)).collect()
    }

    /// The parties that have no signature in `signatures`, and the Safes among them that want for owners.
    pub fn unsigned(&self, chain: &Chain, digest: B256, signatures: &[Option<Bytes>]) -> Result<Unsigned> {
        let mut unsigned = Unsigned { parties: Vec::new(), safes: Vec::new() };
        for id in self.contract.party_ids().filter(|party| signatures[party.0].is_none()) {
            let party = self.party_name(id).to_owned();
            unsigned.parties.push(party.clone());
            let Some(safe) = chain.safe(self.agreed.parties[id.0])? else { continue };
            let gathered = self.gathered(&safe, digest)?;
            let others = safe.owners.iter().copied().filter(|owner| !gathered.contains_key(owner)).collect();
            unsigned.safes.push(Shortfall { party, signed: gathered.len(), threshold: safe.threshold, others });
        }
        unsigned.safes.retain(|shortfall| shortfall.signed < shortfall.threshold);
        Ok(unsigned)
    }
}
