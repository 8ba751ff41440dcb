//! Where every asset can end up, by following the moves whatever their order and conditions.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_analysis::Verdict;
use stipulac_sema::{AssetId, ClauseId, Holder, PartyId, Receiver, StatementKind};

use super::outline::Provision;
use super::steps::may_refund;
use super::{Writer, each_statement};
use crate::document::{Article, Item, name};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Party(PartyId),
    Asset(AssetId),
    Param(ClauseId, usize),
}

/// From where, to where, and under which provisions.
type Flows = BTreeMap<Place, BTreeMap<Place, Vec<Provision>>>;

impl Writer<'_> {
    fn flows(&self) -> Flows {
        let (contract, mut flows) = (self.contract, Flows::new());
        let mut add = |from, to, provision| flows.entry(from).or_default().entry(to).or_default().push(provision);
        each_statement(contract, |provision, statement| {
            let StatementKind::Move { from, to, .. } = statement.kind else { return };
            let place = |holder| match (holder, provision) {
                (Holder::Asset(asset), _) => Place::Asset(asset),
                (Holder::Param(index), Provision::Clause(clause)) => Place::Param(clause, index),
                (Holder::Param(_), Provision::Event(_)) => unreachable!("an event has no parameters"),
            };
            match to {
                Receiver::Holder(holder) => add(place(from), place(holder), provision),
                Receiver::Party(party) => add(place(from), Place::Party(party), provision),
            }
        });
        for (id, index) in self.asset_params().filter(|&(id, index)| may_refund(&contract[id], index)) {
            for party in contract.callers_of(&contract[id]) {
                add(Place::Param(id, index), Place::Party(party), Provision::Clause(id));
            }
        }
        flows
    }

    fn asset_params(&self) -> impl Iterator<Item = (ClauseId, usize)> {
        let each = |id: ClauseId| (0..self.contract[id].asset_params.len()).map(move |index| (id, index));
        self.contract.clause_ids().flat_map(each)
    }

    /// None where it can reach every party, which goes without saying.
    fn recipients(&self, flows: &Flows, from: Place) -> Option<String> {
        let (mut seen, mut left) = (BTreeSet::new(), vec![from]);
        while let Some(place) = left.pop() {
            left.extend(flows.get(&place).into_iter().flat_map(BTreeMap::keys).filter(|&&next| seen.insert(next)));
        }
        let parties: Vec<_> = self.contract.party_ids().filter(|&party| seen.contains(&Place::Party(party))).collect();
        match parties[..] {
            [] => Some("can never reach any party".into()),
            _ if parties.len() == self.contract.parties.len() => None,
            _ => Some(format!("can reach nobody but {}", self.parties(&parties, "or"))),
        }
    }

    pub fn funds(&self) -> Article {
        let (contract, flows) = (self.contract, self.flows());
        let handed = self.asset_params().filter_map(|(id, index)| {
            Some(Item::new(format!(
                "What {} hands over as {} under {} {}.",
                self.callers(&contract[id]),
                name(&contract[id].asset_params[index].text),
                self.outline.number(Provision::Clause(id)),
                self.recipients(&flows, Place::Param(id, index))?
            )))
        });
        let held = contract.asset_ids().map(|id| {
            let ways = flows.get(&Place::Asset(id)).into_iter().flatten().map(|(to, provisions)| {
                let to = match *to {
                    Place::Party(party) => self.party(party),
                    Place::Asset(asset) => format!("the holding {}", name(&contract[asset].name.text)),
                    Place::Param(clause, index) => name(&contract[clause].asset_params[index].text),
                };
                Item::new(format!("to {to}, under {}", self.outline.numbers(provisions, "or")))
            });
            let ways: Vec<Item> = ways.collect();
            let held = format!("What is in {}", name(&contract[id].name.text));
            let mut item = match self.recipients(&flows, Place::Asset(id)) {
                Some(limit) if ways.is_empty() => Item::new(format!("{held} {limit}.")),
                Some(limit) => Item::listing(format!("{held} {limit}. It can go:"), ways),
                None => Item::listing(format!("{held} can go:"), ways),
            };
            item.closing.push(String::from(match self.report.assets[id.0] {
                Verdict::Yes => "The parties, acting together, can always empty this holding.",
                Verdict::No => "Warning: it can also be stuck in the contract for good.",
                Verdict::Unknown => "Warning: it is not known whether it can be stuck in the contract for good.",
            }));
            item
        });
        let mut paragraphs: Vec<Item> = handed.chain(held).collect();
        if paragraphs.is_empty() {
            let passes = self.asset_params().next().is_some();
            paragraphs.push(Item::new(match passes {
                true => "The contract keeps nothing. What is handed over goes to a party in the same action.",
                false => "No assets pass through this contract.",
            }));
        }
        Article { title: "Where the assets can end up".into(), paragraphs }
    }
}
