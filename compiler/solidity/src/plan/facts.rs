//! What is certain at one point of a contract, on every run, and which checks that makes needless.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_sema::{
    Comparison, Contract, Expr, ExprKind, FieldId, Holder, Kind, Operator, Receiver, Statement, StatementKind, Target,
    Value,
};

use super::arithmetic::Step;
use super::linear::Linear;
use super::storage::Place;

/// The surroundings of a block.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub contract: &'a Contract,
    pub places: &'a [Place],
    /// The kinds of the asset parameters; none in an event.
    pub params: &'a [Kind],
}

impl Context<'_> {
    pub fn kind(&self, holder: Holder) -> Kind {
        match holder {
            Holder::Asset(asset) => self.contract[asset].kind,
            Holder::Param(index) => self.params[index],
        }
    }

    pub fn is_nft(&self, holder: Holder) -> bool {
        matches!(self.kind(holder), Kind::Nft(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Content {
    /// Zero also stands for an asset without its NFT.
    Amount(Linear),
    Nft,
}

/// The default knows nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Those that are set, of the fields that start unset.
    written: BTreeSet<FieldId>,
    contents: BTreeMap<Holder, Content>,
    non_negative: BTreeSet<FieldId>,
}

/// The checks that a move needs.
#[derive(Clone, Copy, Default)]
pub struct MoveChecks {
    pub overdraft: bool,
    /// The receiving asset may overflow, or hold an NFT already.
    pub receiver: bool,
}

impl Facts {
    pub fn at_start(contract: &Contract) -> Self {
        let contents = contract.asset_ids().map(|asset| (Holder::Asset(asset), Content::Amount(Linear::default())));
        Self { contents: contents.collect(), ..Self::default() }
    }

    /// Keeps what also holds in `other`, and tells whether anything was lost.
    pub fn join(&mut self, other: &Facts) -> bool {
        let size = |facts: &Facts| facts.written.len() + facts.contents.len() + facts.non_negative.len();
        let before = size(self);
        self.written.retain(|field| other.written.contains(field));
        self.contents.retain(|holder, content| other.contents.get(holder) == Some(content));
        self.non_negative.retain(|field| other.non_negative.contains(field));
        size(self) != before
    }

    pub fn is_set(&self, context: Context, field: FieldId) -> bool {
        !context.places[field.0].starts_unset() || self.written.contains(&field)
    }

    pub fn mark_set(&mut self, field: FieldId) {
        self.written.insert(field);
    }

    pub fn is_empty(&self, holder: Holder) -> bool {
        self.balance(holder).is_some_and(Linear::is_zero)
    }

    pub fn holds_nft(&self, holder: Holder) -> bool {
        self.contents.get(&holder) == Some(&Content::Nft)
    }

    /// Brings in a call's asset parameters.
    pub fn enter_call(&mut self, context: Context) {
        let nfts = (0..context.params.len()).map(Holder::Param).filter(|&param| context.is_nft(param));
        self.contents.extend(nfts.map(|param| (param, Content::Nft)));
    }

    pub fn leave_call(&mut self) {
        self.contents.retain(|holder, _| matches!(holder, Holder::Asset(_)));
    }

    /// Learns from a condition that is true.
    pub fn assume(&mut self, context: Context, condition: &Expr) {
        match &condition.kind {
            ExprKind::All(operands) => operands.iter().for_each(|each| self.assume(context, each)),
            ExprKind::Defined(_, value) => self.assume(context, value),
            ExprKind::Compare(Comparison::Equal, left, right) => {
                for (side, other) in [(left, right), (right, left)] {
                    if let ExprKind::Holding(holder) = side.kind
                        && !context.is_nft(holder)
                        && let Some(amount) = self.amount(context, other)
                    {
                        self.non_negative.extend(amount.bounded_field());
                        self.contents.entry(holder).or_insert(Content::Amount(amount));
                    }
                }
            }
            ExprKind::Literal(_)
            | ExprKind::Now
            | ExprKind::Field(_)
            | ExprKind::Param(_)
            | ExprKind::Holding(_)
            | ExprKind::Not(_)
            | ExprKind::Negate(_)
            | ExprKind::Minutes(_)
            | ExprKind::Call(..)
            | ExprKind::Chain(..)
            | ExprKind::Compare(..)
            | ExprKind::Any(_) => {}
        }
    }

    pub fn move_checks(&self, context: Context, amount: Option<&Expr>, from: Holder, to: Receiver) -> MoveChecks {
        if amount.is_none() && self.is_empty(from) {
            return MoveChecks::default();
        }
        let covered = |amount: &Expr| {
            let moved = self.moved(context, Some(amount), from)?;
            let rest = self.balance(from)?.minus(&moved)?;
            Some(moved.is_non_negative(&self.non_negative) && rest.is_non_negative(&self.non_negative))
        };
        MoveChecks {
            overdraft: amount.is_some_and(|amount| covered(amount) != Some(true)),
            receiver: matches!(to, Receiver::Holder(to) if !self.is_empty(to) && (to != from || context.is_nft(to))),
        }
    }

    /// Steps over a statement that succeeds, and tells whether it could have failed.
    pub fn apply(&mut self, context: Context, statement: &Statement) -> bool {
        let mut can_fail = statement.expressions().into_iter().any(|expr| self.can_fail(context, expr));
        match &statement.kind {
            StatementKind::Send { targets, .. } => self.write(context, targets),
            StatementKind::Grant { nft, targets, .. } => {
                can_fail |= !self.holds_nft(*nft);
                self.write(context, targets);
            }
            StatementKind::Move { amount, from, to } => {
                let checks = self.move_checks(context, amount.as_ref(), *from, *to);
                can_fail |= checks.overdraft || checks.receiver;
                self.transfer(context, amount.as_ref(), *from, *to);
            }
            StatementKind::If { arms, otherwise } => {
                let before = self.clone();
                can_fail |= self.apply_all(context, otherwise);
                for (_, block) in arms {
                    let mut branch = before.clone();
                    can_fail |= branch.apply_all(context, block);
                    self.join(&branch);
                }
            }
            StatementKind::Schedule { .. } => {}
        }
        can_fail
    }

    pub fn apply_all(&mut self, context: Context, block: &[Statement]) -> bool {
        block.iter().fold(false, |can_fail, statement| can_fail | self.apply(context, statement))
    }

    fn can_fail(&self, context: Context, expr: &Expr) -> bool {
        let mut can_fail = false;
        expr.walk(&mut |part| {
            can_fail |= match &part.kind {
                ExprKind::Field(field) => !self.is_set(context, *field),
                ExprKind::Negate(_) | ExprKind::Minutes(_) => true,
                ExprKind::Chain(first, links) => Step::all(first, links).any(|step| step.can_fail()),
                ExprKind::Call(builtin, _) => super::arithmetic::can_fail(*builtin),
                ExprKind::Literal(_)
                | ExprKind::Defined(..)
                | ExprKind::Now
                | ExprKind::Param(_)
                | ExprKind::Holding(_)
                | ExprKind::Not(_)
                | ExprKind::Compare(..)
                | ExprKind::All(_)
                | ExprKind::Any(_) => false,
            }
        });
        can_fail
    }

    fn write(&mut self, context: Context, targets: &[Target]) {
        for target in targets {
            if let Target::Field(field) = target
                && context.places[field.0].starts_unset()
            {
                self.written.insert(*field);
            }
        }
    }

    fn transfer(&mut self, context: Context, amount: Option<&Expr>, from: Holder, to: Receiver) {
        if to == Receiver::Holder(from) || (amount.is_none() && self.is_empty(from)) {
            return;
        }
        let moved = self.moved(context, amount, from);
        if let Receiver::Holder(to) = to {
            let content = if context.is_nft(to) {
                (self.holds_nft(from) || self.holds_nft(to)).then_some(Content::Nft)
            } else {
                self.balance(to).zip(moved.as_ref()).and_then(|(held, moved)| held.plus(moved)).map(Content::Amount)
            };
            self.learn(to, content);
        }
        let rest = match amount {
            None => Some(Linear::default()),
            Some(_) => self.balance(from).zip(moved.as_ref()).and_then(|(held, moved)| held.minus(moved)),
        };
        self.learn(from, rest.map(Content::Amount));
    }

    fn learn(&mut self, holder: Holder, content: Option<Content>) {
        match content {
            Some(content) => self.contents.insert(holder, content),
            None => self.contents.remove(&holder),
        };
    }

    fn balance(&self, holder: Holder) -> Option<&Linear> {
        match self.contents.get(&holder)? {
            Content::Amount(amount) => Some(amount),
            Content::Nft => None,
        }
    }

    /// What a move takes out, unless rounding to the token's unit may change it.
    fn moved(&self, context: Context, amount: Option<&Expr>, from: Holder) -> Option<Linear> {
        match amount {
            None => self.balance(from).cloned(),
            Some(amount) if context.contract.smallest_unit(context.kind(from)) == 1 => self.amount(context, amount),
            Some(_) => None,
        }
    }

    fn amount(&self, context: Context, expr: &Expr) -> Option<Linear> {
        match &expr.kind {
            ExprKind::Literal(Value::Number(number)) => Some(Linear::constant(*number)),
            ExprKind::Field(field) if expr.ty == stipulac_sema::Type::Number => {
                match (context.places[field.0], &context.contract[*field].initial) {
                    (Place::Constant, Some(Value::Number(number))) => Some(Linear::constant(*number)),
                    (Place::Immutable, _) => Some(Linear::field(*field)),
                    (Place::Constant | Place::Stored { .. } | Place::Unused, _) => None,
                }
            }
            ExprKind::Holding(holder) if !context.is_nft(*holder) => self.balance(*holder).cloned(),
            ExprKind::Chain(first, links) => links.iter().try_fold(self.amount(context, first)?, |left, link| {
                let right = self.amount(context, &link.operand)?;
                match link.operator {
                    Operator::Add => left.plus(&right),
                    Operator::Subtract => left.minus(&right),
                    Operator::Multiply => left.times(&right),
                    Operator::Divide | Operator::Share | Operator::Per | Operator::Join => None,
                    Operator::AddMonths | Operator::SubtractMonths => None,
                }
            }),
            ExprKind::Defined(_, value) => self.amount(context, value),
            ExprKind::Literal(_)
            | ExprKind::Call(..)
            | ExprKind::Now
            | ExprKind::Field(_)
            | ExprKind::Param(_)
            | ExprKind::Holding(_)
            | ExprKind::Not(_)
            | ExprKind::Negate(_)
            | ExprKind::Minutes(_)
            | ExprKind::Compare(..)
            | ExprKind::All(_)
            | ExprKind::Any(_) => None,
        }
    }
}
