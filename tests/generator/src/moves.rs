//! The statements that move assets.

use crate::dice::Feature;
use crate::draft::{Draft, Holder, Inference, braced};
use crate::literal::{Type, one_of};

impl Draft {
    /// A holder of the same kind, now and then the same one.
    pub fn like(&self, holder: &Holder) -> Option<Holder> {
        let may_be_same = self.dice.chance(20);
        let alike = self.holders().filter(|each| each.kind == holder.kind && (may_be_same || each.name != holder.name));
        self.dice.pick_any(alike).cloned()
    }

    pub fn whole_move(&self, from: &str, to: &str) -> String {
        let source = if self.dice.chance(15) { format!("{from}, ") } else { String::new() };
        format!("{from} {} {source}{to}", self.dice.spell("-o"))
    }

    pub fn partial_move(&mut self, amount: &str, from: &str, to: &str) -> String {
        self.infer(amount, Inference::Right);
        format!("{amount} {} {from}, {to}", self.dice.spell("-o"))
    }

    /// A move out of `from`.
    pub fn transfer(&mut self, from: &Holder) -> String {
        let other = self.like(from).filter(|_| self.dice.chance(45));
        let to = other.as_ref().map_or_else(|| self.party(), |holder| holder.name.clone());
        if from.is_nft() {
            let statement = self.whole_move(&from.name, &to);
            return match other {
                Some(_) if !self.dares() => format!("if ({to} == 0) {}", braced(&[statement])),
                _ => statement,
            };
        }
        let first = self.fungible_move(&from.name, &to, other.is_some());
        if self.dice.chance(15) { first + "\n" + &self.fungible_move(&from.name, &to, other.is_some()) } else { first }
    }

    fn fungible_move(&mut self, from: &str, to: &str, to_holder: bool) -> String {
        if self.dares() {
            let amount = self.expression(Type::Number);
            return self.partial_move(&amount, from, to);
        }
        match self.dice.below(10) {
            0..=2 => self.whole_move(from, to),
            3..=5 => {
                let amount = if to_holder && self.dice.chance(60) { to.to_owned() } else { self.named(Type::Number) };
                let statement = self.partial_move(&amount, from, to);
                format!("if ({amount} <= {from}) {}", braced(&[statement]))
            }
            6 if !self.scope.is_main || self.dice.chance(10) => {
                self.partial_move(&one_of(&self.dice, "0|0.000000000000000001|0.000001|0.01"), from, to)
            }
            _ => {
                let share = match self.dice.with(Feature::Spellings, 15) {
                    true => "* 0,1".into(),
                    false => one_of(&self.dice, "/ 2|/ 3|/ 7|* 0.5|* 0.1|* 0.999999999999999999|* 2 / 3|* 1|/ 1.5"),
                };
                match self.dice.chance(50) {
                    true => format!("{from} {share} {} {to}", self.dice.spell("-o")),
                    false => self.partial_move(&format!("{from} {share}"), from, to),
                }
            }
        }
    }

    /// Mostly puts an asset parameter, or some of it, into an asset.
    pub fn deposit(&mut self, index: usize) -> Vec<String> {
        let param = self.scope.asset_params[index].clone();
        let asset = self.dice.pick_any(self.assets.iter().filter(|asset| asset.kind == param.kind)).cloned();
        let Some(asset) = asset.filter(|_| self.dice.chance(80)) else {
            return if self.dice.chance(60) { vec![self.transfer(&param)] } else { Vec::new() };
        };
        self.scope.asset_params[index].inference = Inference::Right;
        if !param.is_nft() {
            return vec![match self.dice.chance(65) {
                true => self.whole_move(&param.name, &asset.name),
                false => self.fungible_move(&param.name, &asset.name, true),
            }];
        }
        let mut statements = Vec::new();
        if self.dice.chance(if self.scope.is_main { 94 } else { 50 }) {
            statements.push(self.whole_move(&asset.name, &self.party()));
        }
        statements.push(self.whole_move(&param.name, &asset.name));
        if self.dice.chance(35) {
            statements.push(self.grant(&asset));
        }
        statements
    }
}
