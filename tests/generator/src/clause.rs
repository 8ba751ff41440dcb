//! The clauses: a main path through every state, with a way on from the last, and a few others beside it.

use crate::dice::Feature;
use crate::draft::{Draft, Holder, Inference, Scope, Variable};
use crate::literal::Type;
use crate::names;

#[derive(Clone)]
struct Operation {
    name: String,
    params: Vec<Type>,
    kinds: Vec<String>,
    /// The parties who call it together, if it is joint.
    joint: Vec<String>,
}

/// What a clause does for the pot.
#[derive(Default)]
struct Stake {
    /// Added to the pot from the last asset parameter, which the precondition pins to it.
    amount: Option<String>,
    /// They add up to the amount.
    parts: Vec<String>,
    /// Taken out in turn.
    payouts: Vec<String>,
    empties: bool,
}

impl Draft {
    pub fn clauses(&mut self) -> Vec<String> {
        let last = self.states.len() - 1;
        let mut operations: Vec<Operation> = Vec::new();
        let mut clauses = Vec::new();
        for (state, stake) in self.stakes().into_iter().enumerate() {
            let mut operation = self.operation(&operations, state == 0);
            operation.kinds.extend(stake.amount.as_ref().and(self.pot.as_ref()).map(|pot| pot.kind.clone()));
            operation.joint.retain(|_| operation.kinds.is_empty());

            let target = match state {
                _ if state < last => state + 1,
                _ if self.dice.has(Feature::OneWay) => last,
                _ if self.pot.is_some() => 0,
                _ => self.dice.pick(&[0, self.dice.between(0, last)]),
            };
            self.scope = Scope { state, target, is_main: true, ..Scope::default() };
            clauses.push(self.clause(&operation, &stake));
            // After a shortcut, what this step writes may be unset.
            if !self.dice.has(Feature::Shortcuts) || self.dice.with(Feature::Unset, 50) {
                for field in self.fields.iter_mut().filter(|field| self.scope.written.contains(&field.name)) {
                    field.set_from = field.set_from.min(state + 1);
                }
            }
            operations.push(operation);
        }

        let least = usize::from(last == 0 || self.dice.has(Feature::Overloads) || self.dice.has(Feature::Unset));
        for _ in 0..self.dice.between(least, if last < 3 { 2 } else { 1 }) {
            let model = self.dice.below(last + 1);
            let is_overload = self.dice.with(Feature::Overloads, 70);
            let operation = if is_overload { operations[model].clone() } else { self.operation(&operations, false) };
            let state = if self.dice.chance(75) { model } else { self.dice.below(last + 1) };
            self.scope = Scope { state, target: self.next_state(state), ..Scope::default() };
            let clause = self.clause(&operation, &Stake::default());
            // Ahead of the clause that it overlaps, whose precondition nearly always holds.
            clauses.insert(
                if is_overload && self.dice.chance(75) { 0 } else { self.dice.below(clauses.len() + 1) },
                clause,
            );
            operations.push(operation);
        }
        for _ in 0..if self.dice.has(Feature::Standing) { self.dice.pick(&[1, 1, 2, 2, 3]) } else { 0 } {
            let standing = self.standing();
            clauses.insert(self.dice.below(clauses.len() + 1), standing);
        }
        if self.dice.has(Feature::Transferable) {
            let roles = self.dice.sample(&self.parties, self.dice.pick(&[1, 1, 2, 3])).join(", ");
            clauses.insert(self.dice.below(clauses.len() + 1), format!("{}transferable {roles}", self.dice.comment()));
        }
        clauses
    }

    /// For each step of the main path.
    fn stakes(&mut self) -> Vec<Stake> {
        let mut stakes: Vec<Stake> = self.states.iter().map(|_| Stake::default()).collect();
        if self.pot.is_none() {
            return stakes;
        }
        let last = stakes.len() - 1;
        let term = self.fixed(Type::Number);
        self.infer(&term, Inference::Right);
        let mut held = Vec::new();
        for stake in &mut stakes[..self.dice.between(1, last.clamp(1, 2))] {
            let other = if self.dice.chance(50) { self.fixed(Type::Number) } else { "1".into() };
            let (amount, parts) = match self.dice.below(6) {
                0 => (term.clone(), vec![term.clone()]),
                1 => (format!("{term} + {other}"), vec![term.clone(), other]),
                2 => (format!("{term} * 3 - {term}"), vec![format!("2 * {term}")]),
                3 => (format!("{term} * 1.5"), vec![term.clone(), format!("{term} / 2")]),
                _ => (format!("2 * {term}"), vec![term.clone(); 2]),
            };
            stake.amount = Some(amount);
            held.extend_from_slice(&parts);
            stake.parts = parts;
        }
        held.truncate(held.len() - self.dice.below(2));
        if self.dice.chance(10) {
            held.push(self.dice.pick(&[&*term, "0.000000000000000001"]).to_owned());
        }
        let paying = stakes.iter().rposition(|stake| stake.amount.is_some()).map_or(0, |at| (at + 1).min(last));
        for payout in held {
            stakes[self.dice.between(paying, last)].payouts.push(payout);
        }
        stakes[last].empties = self.dice.chance(85);
        stakes
    }

    fn operation(&self, others: &[Operation], is_first: bool) -> Operation {
        let dice = &self.dice;
        let count = if dice.chance(2) { dice.between(7, 12) } else { dice.pick(&[0, 0, 0, 1, 1, 1, 2, 3]) };
        let params: Vec<Type> = (0..count).map(|_| Type::random(dice)).collect();
        let count = match dice.below(100) {
            0 => dice.between(4, 8),
            _ if is_first => dice.pick(&[1, 1, 2, self.assets.len().min(3)]),
            _ => dice.pick(&[0, 0, 0, 1, 1, 2]),
        };
        let mut kinds: Vec<String> = dice.sample(&self.assets, count).into_iter().map(|asset| asset.kind).collect();
        kinds.resize(count, "ether".into());

        let is_free = |name: &str| !others.iter().any(|other| other.name == name && other.params.len() == params.len());
        let name = match dice.pick_any(others) {
            Some(other) if is_free(&other.name) && dice.with(Feature::Overloads, 40) => other.name.clone(),
            _ => names::fresh(dice, "offer pay accept renew claim settle", |name| {
                others.iter().any(|other| other.name == name)
            }),
        };
        let is_joint = !is_first && self.parties.len() > 1 && dice.with(Feature::Joint, 65);
        kinds.retain(|_| !is_joint);
        let joint = dice.sample(&self.parties, if is_joint { dice.pick(&[2, 2, 3]) } else { 0 });
        Operation { name, params, kinds, joint }
    }

    fn clause(&mut self, operation: &Operation, stake: &Stake) -> String {
        let is_main = self.scope.is_main;
        let states = self.source_states(is_main);
        self.parameters(operation);
        let staked = stake.amount.as_ref().zip(self.scope.asset_params.last().map(|param| param.name.clone()));
        let precondition = match &staked {
            Some((amount, param)) => Some(format!("{param} == {amount}")),
            None => self.precondition(is_main),
        };

        let mut body = Vec::new();
        let pot = self.pot.as_ref().map(|pot| pot.name.clone()).unwrap_or_default();
        body.extend(staked.iter().map(|(_, param)| self.whole_move(param, &pot)));
        let is_early = self.dice.chance(25);
        if is_early {
            body.extend(self.statements(1));
        }
        for index in 0..operation.kinds.len() - usize::from(staked.is_some()) {
            body.extend(self.deposit(index));
        }
        body.extend(self.payouts(stake, &pot));
        let count = if body.len() > 1 { self.dice.below(2) } else { self.dice.pick(&[1, 1, 2, 2, 3]) };
        body.extend(self.statements(count));
        if !is_main && self.dice.with(Feature::Failures, 25) {
            body.push(self.hazard());
        }
        if self.may_schedule() && self.dice.chance(if self.events == 0 { 75 } else { 35 }) {
            body.extend(self.events(true));
        }

        let (heading, body) = (self.heading(operation, precondition), self.block(body));
        let (comment, arrow) = (self.dice.comment(), self.dice.spell("=>"));
        format!("\n{comment}{states}{heading} {body} {arrow} {}", self.target(self.scope.state, self.scope.target))
    }

    /// Pays out of the pot, and may schedule the refund of a stake.
    fn payouts(&mut self, stake: &Stake, pot: &str) -> Vec<String> {
        let mut statements = self.pay_each(&stake.payouts, pot);
        if stake.empties {
            statements.push(self.whole_move(pot, &self.party()));
        }
        if stake.amount.is_some() && statements.is_empty() && self.may_schedule() && self.dice.chance(60) {
            let mut refunds = self.pay_each(&stake.parts, pot);
            if self.dice.chance(30) {
                refunds.extend(self.pay_each(&stake.parts[..1], pot));
            }
            let time = self.deadline();
            statements.push(self.event(&time, self.scope.target, refunds, self.scope.state));
        }
        statements
    }

    fn pay_each(&mut self, amounts: &[String], pot: &str) -> Vec<String> {
        amounts.iter().map(|amount| self.partial_move(amount, pot, &self.party())).collect()
    }

    fn source_states(&mut self, is_main: bool) -> String {
        let own = self.scope.state;
        let other = self.dice.between(own, self.states.len() - 1);
        match self.dice.below(if is_main { 40 } else { 10 }) {
            _ if self.dice.with(Feature::Stakes, 90) || self.dice.with(Feature::OneWay, 70) => {
                format!("@{} ", self.states[own])
            }
            0 | 1 if own == 0 || !is_main => {
                self.scope.state = 0;
                if !is_main {
                    self.scope.target = self.next_state(0);
                }
                if other == own || self.dice.chance(40) { String::new() } else { format!("~@{} ", self.states[other]) }
            }
            2..=5 if other != own => {
                format!("@{}{} @{} ", self.states[own], self.dice.pick(&[",", ""]), self.states[other])
            }
            _ => format!("@{} ", self.states[own]),
        }
    }

    fn parameters(&mut self, operation: &Operation) {
        let mut taken = self.globals.clone();
        for &ty in &operation.params {
            self.scope.params.push(Variable::new(names::take(&self.dice, "x y z", &mut taken), ty));
        }
        for kind in &operation.kinds {
            let inference = if kind == "ether" { Inference::Right } else { Inference::Open };
            let name = names::take(&self.dice, "h k", &mut taken);
            self.scope.asset_params.push(Holder { name, kind: kind.clone(), inference });
        }
        self.locals.extend(taken.split_off(self.globals.len()));
    }

    /// On the main path, a caller can always make it true.
    fn precondition(&mut self, is_main: bool) -> Option<String> {
        if !is_main && self.dice.chance(50) {
            return Some(self.condition(1));
        }
        let amounts = self.scope.asset_params.iter().filter(|param| !param.is_nft());
        let params = self.scope.params.iter().map(|param| (param.name.clone(), param.ty));
        let choices = params.chain(amounts.map(|param| (param.name.clone(), Type::Number)));
        let (name, ty) = self.dice.pick_any(choices).filter(|_| self.dice.chance(55))?;
        let bound = match ty {
            _ if self.dice.chance(40) => self.fixed(ty),
            Type::Number => self.dice.between(1, 3).to_string(),
            _ => ty.ordinary(&self.dice),
        };
        let operator = match ty {
            Type::Number | Type::Time | Type::Duration => self.dice.pick(&["==", "==", ">=", "!="]),
            _ => self.dice.pick(&["==", "!="]),
        };
        let simple = format!("{name} {} {bound}", self.dice.spell(operator));
        Some(match self.dice.below(8) {
            0 => format!("{simple} || {}", self.condition(1)),
            1 => format!("{simple} && now > \"2029-01-01\""),
            _ => simple,
        })
    }

    fn heading(&self, operation: &Operation, precondition: Option<String>) -> String {
        let dice = &self.dice;
        let callers = match dice.below(10) {
            _ if !operation.joint.is_empty() => dice.sample(&operation.joint, operation.joint.len()).join(" & "),
            0 | 1 => dice.pick(&["_", "_", "~"]).to_owned(),
            2 | 3 => dice.sample(&self.parties, dice.between(2, 3)).join(", "),
            _ => self.party(),
        };
        let Scope { params, asset_params, .. } = &self.scope;
        let params: Vec<_> =
            params.iter().map(|each| self.declaration(&each.name, each.ty.keyword(), each.inference)).collect();
        let assets: Vec<_> =
            asset_params.iter().map(|each| self.declaration(&each.name, &each.kind, each.inference)).collect();
        let mut text = format!("{callers} : {}", operation.name);
        if !params.is_empty() || precondition.is_some() || dice.chance(60) {
            text += &format!("({})", params.join(", "));
        }
        if !assets.is_empty() || dice.chance(30) {
            text += &format!("[{}]", assets.join(", "));
        }
        text + &precondition.map(|condition| format!(" ({condition})")).unwrap_or_default()
    }
}
