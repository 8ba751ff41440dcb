//! Statements in words. Each goes on from "the contract …".

use stipulac_sema::{Callers, Clause, Expr, ExprKind, Holder, Kind, Receiver, Statement, StatementKind, Target};

use super::outline::Provision;
use super::phrase::Scope;
use super::series;
use crate::document::Item;

/// Whether a clause may end with something left in an asset parameter.
pub fn may_refund(clause: &Clause, param: usize) -> bool {
    fn may_hold(block: &[Statement], holder: Holder, at_first: bool) -> bool {
        block.iter().fold(at_first, |holds, statement| match &statement.kind {
            StatementKind::Move { to, .. } if *to == Receiver::Holder(holder) => true,
            StatementKind::Move { amount: None, from, .. } if *from == holder => false,
            StatementKind::If { arms, otherwise } => {
                arms.iter().map(|(_, block)| block).chain([otherwise]).any(|block| may_hold(block, holder, holds))
            }
            _ => holds,
        })
    }
    may_hold(&clause.body, Holder::Param(param), true)
}

impl Scope<'_> {
    pub fn steps(&self, block: &[Statement]) -> Vec<Item> {
        block.iter().map(|statement| self.statement(statement).at(statement.span)).collect()
    }

    pub fn refunds(&self) -> impl Iterator<Item = Item> {
        let caller = match &self.clause().callers {
            Callers::Only(parties) if parties.len() == 1 => self.writer.party(parties[0]),
            _ => "the party who acted".into(),
        };
        let params = (0..self.clause().asset_params.len()).filter(|&param| may_refund(self.clause(), param));
        params.map(move |param| {
            Item::new(format!(
                "gives back to {caller} anything that is left in {}",
                self.holder(Holder::Param(param)).0
            ))
        })
    }

    fn statement(&self, statement: &Statement) -> Item {
        match &statement.kind {
            StatementKind::Send { value, targets } => Item::new(match self.deliveries(targets)[..] {
                [ref only] => format!("{only} {}", self.value(value)),
                _ => format!("takes the value of {}, then {}", self.value(value), self.hands_on(targets, "that value")),
            }),
            StatementKind::Grant { nft, user, once, targets } => Item::new(format!(
                "issues a code that lets {} use the NFT in {} {}, then {}",
                user.map_or("any party".into(), |user| format!("only {}", self.writer.party(user))),
                self.holder(*nft).0,
                if *once { "once" } else { "any number of times" },
                self.hands_on(targets, "that code")
            )),
            StatementKind::Move { amount, from, to } => Item::new(self.movement(amount.as_ref(), *from, *to)),
            StatementKind::If { arms, otherwise } => {
                let branch = |lead: String, block: &[Statement]| match block {
                    [] => Item::new(format!("{lead}, does nothing")),
                    _ => Item::listing(format!("{lead}:"), self.steps(block)),
                };
                let mut cases: Vec<Item> =
                    arms.iter().map(|(test, block)| branch(format!("if {}", self.condition(test)), block)).collect();
                cases.extend((!otherwise.is_empty()).then(|| branch("otherwise".into(), otherwise)));
                match cases.len() {
                    1 => cases.remove(0),
                    _ => Item::listing("follows only the first of these cases that applies:", cases),
                }
            }
            StatementKind::Schedule { time, event } => {
                let number = self.writer.outline.number(Provision::Event(*event));
                Item::new(format!("sets the deadline of {number}, to fall due {}", self.moment(time)))
            }
        }
    }

    /// What is done with a value, each wanting that value as its last words.
    fn deliveries(&self, targets: &[Target]) -> Vec<String> {
        let (mut records, mut parties) = (Vec::new(), Vec::new());
        for target in targets {
            match *target {
                Target::Field(field) => records.push(self.field(field)),
                Target::Param(index) => records.push(self.param(index)),
                Target::Party(party) => parties.push(self.writer.party(party)),
            }
        }
        let sets = (!records.is_empty()).then(|| format!("sets {} to", series(records, "and")));
        sets.into_iter()
            .chain((!parties.is_empty()).then(|| format!("notifies {} of", series(parties, "and"))))
            .collect()
    }

    fn hands_on(&self, targets: &[Target], what: &str) -> String {
        series(self.deliveries(targets).iter().map(|delivery| format!("{delivery} {what}")), "and")
    }

    fn movement(&self, amount: Option<&Expr>, from: Holder, to: Receiver) -> String {
        let (from, kind) = self.holder(from);
        let (unit, is_nft) = (self.writer.unit(kind), matches!(kind, Kind::Nft(_)));
        let sum = amount.map(|amount| match amount.kind {
            ExprKind::Literal(_) => format!("{} {unit}", self.value(amount)),
            _ => format!("a sum in {unit} equal to {}", self.value(amount)),
        });
        match (to, sum) {
            (Receiver::Party(to), None) if is_nft => {
                format!("transfers the NFT in {from} to {}", self.writer.party(to))
            }
            (Receiver::Party(to), None) => format!("pays {} all the {unit} in {from}", self.writer.party(to)),
            (Receiver::Party(to), Some(sum)) => format!("pays {}, out of {from}, {sum}", self.writer.party(to)),
            (Receiver::Holder(to), None) if is_nft => format!("moves the NFT in {from} to {}", self.holder(to).0),
            (Receiver::Holder(to), None) => format!("moves all the {unit} in {from} to {}", self.holder(to).0),
            (Receiver::Holder(to), Some(sum)) => format!("moves from {from} to {} {sum}", self.holder(to).0),
        }
    }
}
