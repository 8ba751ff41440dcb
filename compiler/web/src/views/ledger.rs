//! Who has paid and received what. Change that a call gives back counts as received.

use std::collections::BTreeMap;

use stipulac_explain::Teller;
use stipulac_interpreter::{Call, Effect};
use stipulac_sema::{Contract, Kind, ONE, PartyId, Value};

use crate::messages::{Bar, Flow};

/// By currency and party, the sums paid and received. NFTs are counted.
#[derive(Default)]
pub struct Ledger(BTreeMap<Kind, BTreeMap<PartyId, [i128; 2]>>);

impl Ledger {
    pub fn note_call(&mut self, contract: &Contract, call: &Call) {
        for (&kind, content) in contract[call.operation].assets.iter().zip(&call.assets) {
            self.add((kind, call.party, 0), content);
        }
    }

    pub fn note_effect(&mut self, effect: &Effect) {
        if let Effect::Paid { to, kind, content, .. } = effect {
            self.add((*kind, *to, 1), content);
        }
    }

    fn add(&mut self, (kind, party, side): (Kind, PartyId, usize), content: &Value) {
        let amount = if let Value::Number(amount) = content { *amount } else { ONE };
        if amount > 0 {
            let sum = &mut self.0.entry(kind).or_default().entry(party).or_default()[side];
            *sum = sum.saturating_add(amount);
        }
    }

    pub fn flows(&self, teller: &Teller) -> Vec<Flow> {
        let flow = |(&kind, sums): (&Kind, &BTreeMap<PartyId, [i128; 2]>)| {
            let longest = sums.values().flatten().copied().max().unwrap_or(1) as f64;
            let bar = |sum: i128| Bar { amount: Value::Number(sum).to_string(), share: sum as f64 / longest };
            let row = |(&party, &[paid, received]): (&PartyId, &[i128; 2])| {
                (teller.party(party).to_owned(), bar(paid), bar(received))
            };
            let currency =
                format!("{}{}", if matches!(kind, Kind::Nft(_)) { "NFTs of " } else { "" }, teller.unit(kind));
            Flow { currency, parties: sums.iter().map(row).collect() }
        };
        self.0.iter().map(flow).collect()
    }
}
