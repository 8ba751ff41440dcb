//! One run of a block. It works on a copy of the store, so that a step that fails has changed nothing.

use stipulac_sema::{
    AssetId, Builtin, Contract, Expr, ExprKind, Holder, Kind, Operator, PartyId, Receiver, Statement, StatementKind,
    Target, U256, Value,
};
use stipulac_syntax::Span;

use crate::trace::{Effect, Hazard, Refusal};
use crate::{arithmetic, builtin};

type Result<T> = std::result::Result<T, Refusal>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Store {
    /// `None` is unset.
    pub fields: Vec<Option<Value>>,
    /// A positive amount or an id. `None` is empty.
    pub assets: Vec<Option<Value>>,
    pub grants_issued: u64,
    /// Those that are in force.
    pub grants: Vec<Grant>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grant {
    pub code: String,
    pub asset: AssetId,
    /// `None` is any party.
    pub user: Option<PartyId>,
    pub once: bool,
}

pub struct Frame<'c> {
    pub contract: &'c Contract,
    pub now: i64,
    pub store: Store,
    pub params: Vec<Value>,
    pub asset_params: Vec<(Kind, Option<Value>)>,
    pub effects: Vec<Effect>,
}

/// An amount of nothing is no content.
pub fn content(value: Value) -> Option<Value> {
    Some(value).filter(|value| *value != Value::Number(0))
}

impl Frame<'_> {
    pub fn run(&mut self, block: &[Statement]) -> Result<()> {
        block.iter().try_for_each(|statement| self.execute(statement))
    }

    fn execute(&mut self, statement: &Statement) -> Result<()> {
        match &statement.kind {
            StatementKind::Send { value, targets } => {
                let value = self.evaluate(value)?;
                self.send(&value, targets);
            }
            StatementKind::Grant { nft, user, once, targets } => {
                self.held(*nft).ok_or(Hazard::Overdraft.at(statement.span))?;
                self.store.grants_issued += 1;
                let code = format!("use-{}", self.store.grants_issued);
                // A parameter's NFT leaves it before the call ends, and that ends the grant.
                if let Holder::Asset(asset) = *nft {
                    self.store.grants.push(Grant { code: code.clone(), asset, user: *user, once: *once });
                }
                self.send(&Value::String(code), targets);
            }
            StatementKind::Move { amount, from, to } => match self.kind(*from) {
                Kind::Nft(_) => self.move_nft(*from, *to, statement.span)?,
                Kind::Ether | Kind::Erc20(_) => self.move_amount(amount.as_ref(), *from, *to, statement.span)?,
            },
            StatementKind::If { arms, otherwise } => {
                for (condition, block) in arms {
                    if self.holds(condition)? {
                        return self.run(block);
                    }
                }
                self.run(otherwise)?;
            }
            StatementKind::Schedule { time, event } => match self.evaluate(time)? {
                Value::Time(due) if due >= self.now => self.effects.push(Effect::Scheduled { event: *event, due }),
                _ => self.effects.push(Effect::Lapsed(*event)),
            },
        }
        Ok(())
    }

    fn send(&mut self, value: &Value, targets: &[Target]) {
        for target in targets {
            match *target {
                Target::Field(field) => self.store.fields[field.0] = Some(value.clone()),
                Target::Param(index) => self.params[index] = value.clone(),
                Target::Party(to) => self.effects.push(Effect::Sent { to, value: value.clone() }),
            }
        }
    }

    /// The amount is rounded down to the token's smallest unit. Moving nothing succeeds, and is not observed.
    fn move_amount(&mut self, amount: Option<&Expr>, from: Holder, to: Receiver, span: Span) -> Result<()> {
        let (kind, balance) = (self.kind(from), self.balance(from));
        let asked = match amount.map(|amount| self.evaluate(amount)).transpose()? {
            Some(Value::Number(asked)) => asked,
            _ => balance,
        };
        let moved = asked - asked % self.contract.smallest_unit(kind);
        if asked < 0 || moved > balance {
            return Err(Hazard::Overdraft.at(span));
        }
        *self.slot(from) = content(Value::Number(balance - moved));
        match to {
            Receiver::Holder(to) => {
                let sum = self.balance(to).checked_add(moved).ok_or(Hazard::OutOfRange.at(span))?;
                *self.slot(to) = content(Value::Number(sum));
            }
            Receiver::Party(to) => {
                let paid = |content: Value| Effect::Paid { to, kind, content, is_refund: false };
                self.effects.extend(content(Value::Number(moved)).map(paid));
            }
        }
        Ok(())
    }

    /// An NFT moves whole, and only into an empty asset. Its grants end when it leaves.
    fn move_nft(&mut self, from: Holder, to: Receiver, span: Span) -> Result<()> {
        let Some(id) = self.held(from).cloned() else { return Ok(()) };
        match to {
            Receiver::Holder(to) if self.held(to).is_some() => return Err(Hazard::Occupied.at(span)),
            Receiver::Holder(to) => *self.slot(to) = Some(id),
            Receiver::Party(to) => {
                self.effects.push(Effect::Paid { to, kind: self.kind(from), content: id, is_refund: false })
            }
        }
        *self.slot(from) = None;
        self.store.grants.retain(|grant| Holder::Asset(grant.asset) != from);
        Ok(())
    }

    /// What is left in the asset parameters goes back to the caller.
    pub fn refund(&mut self, to: PartyId) {
        for (kind, left) in self.asset_params.drain(..) {
            self.effects.extend(left.map(|content| Effect::Paid { to, kind, content, is_refund: true }));
        }
    }

    pub fn holds(&self, condition: &Expr) -> Result<bool> {
        Ok(self.evaluate(condition)? == Value::Bool(true))
    }

    /// Operands are computed from left to right.
    pub fn evaluate(&self, expr: &Expr) -> Result<Value> {
        let computed = |value: std::result::Result<Value, Hazard>| value.map_err(|hazard| hazard.at(expr.span));
        match &expr.kind {
            ExprKind::Literal(value) => Ok(value.clone()),
            ExprKind::Now => Ok(Value::Time(self.now)),
            ExprKind::Field(field) => self.store.fields[field.0].clone().ok_or(Hazard::Unset.at(expr.span)),
            ExprKind::Param(index) => Ok(self.params[*index].clone()),
            ExprKind::Holding(holder) => Ok(match (self.held(*holder), self.kind(*holder)) {
                (Some(held), _) => held.clone(),
                (None, Kind::Nft(_)) => Value::Id(U256::ZERO),
                (None, _) => Value::Number(0),
            }),
            ExprKind::Not(inner) => Ok(Value::Bool(!self.holds(inner)?)),
            ExprKind::Negate(inner) => computed(arithmetic::negate(&self.evaluate(inner)?)),
            ExprKind::Minutes(inner) => computed(arithmetic::minutes(&self.evaluate(inner)?)),
            // A failure is blamed on the name, which is in the text that the caller knows.
            ExprKind::Defined(_, value) => {
                self.evaluate(value).map_err(|refusal| Refusal { span: Some(expr.span), ..refusal })
            }
            ExprKind::Call(Builtin::If, parts) => self.evaluate(&parts[if self.holds(&parts[0])? { 1 } else { 2 }]),
            ExprKind::Call(function, arguments) => {
                let arguments: Vec<Value> = arguments.iter().map(|each| self.evaluate(each)).collect::<Result<_>>()?;
                computed(builtin::call(*function, &arguments))
            }
            ExprKind::Chain(first, links) => {
                let (mut value, mut links) = (self.evaluate(first)?, links.iter());
                while let Some(link) = links.next() {
                    let operand = self.evaluate(&link.operand)?;
                    value = computed(match (link.operator == Operator::Share).then(|| links.next()).flatten() {
                        Some(per) => arithmetic::share(&value, &operand, &self.evaluate(&per.operand)?),
                        None => arithmetic::apply(link.operator, &value, &operand, link.ty),
                    })?;
                }
                Ok(value)
            }
            ExprKind::Compare(comparison, left, right) => {
                Ok(Value::Bool(arithmetic::compare(*comparison, &self.evaluate(left)?, &self.evaluate(right)?)))
            }
            ExprKind::All(operands) => self.first_that_is(false, operands),
            ExprKind::Any(operands) => self.first_that_is(true, operands),
        }
    }

    /// Stops at the first operand that decides.
    fn first_that_is(&self, decisive: bool, operands: &[Expr]) -> Result<Value> {
        for operand in operands {
            if self.holds(operand)? == decisive {
                return Ok(Value::Bool(decisive));
            }
        }
        Ok(Value::Bool(!decisive))
    }

    fn kind(&self, holder: Holder) -> Kind {
        match holder {
            Holder::Asset(asset) => self.contract[asset].kind,
            Holder::Param(index) => self.asset_params[index].0,
        }
    }

    fn held(&self, holder: Holder) -> Option<&Value> {
        match holder {
            Holder::Asset(asset) => self.store.assets[asset.0].as_ref(),
            Holder::Param(index) => self.asset_params[index].1.as_ref(),
        }
    }

    fn balance(&self, holder: Holder) -> i128 {
        if let Some(&Value::Number(balance)) = self.held(holder) { balance } else { 0 }
    }

    fn slot(&mut self, holder: Holder) -> &mut Option<Value> {
        match holder {
            Holder::Asset(asset) => &mut self.store.assets[asset.0],
            Holder::Param(index) => &mut self.asset_params[index].1,
        }
    }
}
