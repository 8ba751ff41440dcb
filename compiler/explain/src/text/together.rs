//! Who can change what together, and which roles can change hands.

use std::collections::BTreeSet;

use stipulac_sema::{ClauseId, Holder, Statement, StatementKind};

use super::outline::Provision;
use super::{Writer, series};
use crate::document::{Item, name};

impl Writer<'_> {
    pub fn joint_powers(&self) -> Option<Item> {
        let contract = self.contract;
        let clauses = contract.clause_ids().filter(|&id| contract[contract[id].operation].is_joint());
        let powers = clauses.map(|id| {
            let (parties, number) =
                (&contract[contract[id].operation].joint, self.outline.number(Provision::Clause(id)));
            Item::new(format!("{} together can {}, under {number}", self.parties(parties, "and"), self.power(id)))
        });
        let powers: Vec<Item> = powers.collect();
        (!powers.is_empty()).then(|| Item::listing("Some steps need the consent of several parties:", powers))
    }

    fn power(&self, id: ClauseId) -> String {
        let (contract, clause) = (self.contract, &self.contract[id]);
        let (mut fields, mut assets) = (BTreeSet::new(), BTreeSet::new());
        Statement::walk(&clause.body, &mut |statement| {
            fields.extend(statement.assigned());
            if let StatementKind::Move { from: Holder::Asset(asset), .. } = statement.kind {
                assets.insert(asset);
            }
        });
        let fields = series(fields.into_iter().map(|field| name(&contract[field].name.text)), "and");
        let assets = series(assets.into_iter().map(|asset| name(&contract[asset].name.text)), "and");
        let lists =
            [("change", fields), ("dispose of what is in", assets)].into_iter().filter(|(_, list)| !list.is_empty());
        let passage = clause.target.filter(|_| clause.can_change_state()).map(|target| {
            if self.is_an_end(target) {
                "end the contract".into()
            } else {
                format!("bring the contract into the state {}", self.state(target))
            }
        });
        let all = series(lists.map(|(verb, list)| format!("{verb} {list}")).chain(passage), "and");
        if all.is_empty() { format!("take the action {}", name(&clause.name.text)) } else { all }
    }

    pub fn transferable_roles(&self) -> Option<Item> {
        let (contract, roles) = (self.contract, self.contract.transferable_roles().collect::<Vec<_>>());
        let notes = roles.iter().filter_map(|&role| contract[role].transferable.as_ref()?.doc.clone());
        let mut notes: Vec<String> = notes.collect();
        notes.dedup();
        let others = if roles.len() < contract.parties.len() { " No other role can change hands." } else { "" };
        let text = format!(
            "Whoever is {} can hand that role to another account, without asking anyone. The role passes when that \
             account accepts it, with all that it may do, use and be paid from then on. What the contract has \
             paid out until then, or set aside to be withdrawn, stays with the old account.{others}",
            self.parties(&roles, "or")
        );
        (!roles.is_empty()).then(|| Item::new(text).noted(&(!notes.is_empty()).then(|| notes.join(" "))))
    }
}
