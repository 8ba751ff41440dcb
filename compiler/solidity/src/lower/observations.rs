//! What the parties see of a step: values sent and assets paid.
//!
//! A step settles its books first, and pays at its very end. So each payment waits in a variable. A value that is sent
//! after a payment waits too, since the logs must keep the source's order, and so does one that is sent in a trial.

use stipulac_runtime::Helper;
use stipulac_sema::{Holder, Kind, PartyId, Type};

use super::{Mode, Writer};
use crate::scope::{capitalized, decapitalized};
use crate::tree::{Expr, ExprKind, Own, Statement, Symbol, Ty};

#[derive(Default)]
pub struct Observations {
    waiting: Vec<Waiting>,
    /// How many of them come before the statement at hand. The others are of branches that exclude this one.
    passed: usize,
}

struct Waiting {
    /// For a payment of an amount, who pays whom, and its variable. Another branch can use the same.
    payment: Option<((Holder, PartyId), Expr)>,
    statements: Vec<Statement>,
}

/// Where an `if` starts among the observations, and the furthest that a branch has come.
pub struct Fork {
    start: usize,
    end: usize,
}

impl Observations {
    pub fn fork(&self) -> Fork {
        Fork { start: self.passed, end: self.passed }
    }

    pub fn next_branch(&mut self, fork: &mut Fork) {
        fork.end = fork.end.max(std::mem::replace(&mut self.passed, fork.start));
    }

    pub fn join(&mut self, fork: Fork) {
        self.passed = self.passed.max(fork.end);
    }

    fn push(&mut self, payment: Option<((Holder, PartyId), Expr)>, statements: Vec<Statement>) {
        self.waiting.push(Waiting { payment, statements });
        self.passed = self.waiting.len();
    }

    /// The variable of the same payment in a branch that excludes this one, if using it keeps the order.
    fn share(&mut self, between: (Holder, PartyId)) -> Option<Expr> {
        let mut later = self.waiting.iter().enumerate().skip(self.passed);
        let (index, variable) = later.find_map(|(index, each)| {
            each.payment.as_ref().filter(|(other, _)| *other == between).map(|(_, variable)| (index, variable.clone()))
        })?;
        self.passed = index + 1;
        Some(variable)
    }
}

impl Writer<'_> {
    /// Makes the observations that have waited.
    pub(super) fn observe_all(&mut self) {
        self.lines.extend(self.observations.waiting.drain(..).flat_map(|waiting| waiting.statements));
    }

    pub(super) fn send(&mut self, value: Expr, ty: Type, parties: &[PartyId]) {
        let function = match ty {
            Type::Number => Helper::SendNumber,
            Type::Bool => Helper::SendBool,
            Type::String => Helper::SendString,
            Type::Time => Helper::SendTime,
            Type::Duration => Helper::SendDuration,
            Type::Id => Helper::SendId,
        };
        let now = self.now.clone();
        let sends = |value: &Expr| -> Vec<Statement> {
            parties
                .iter()
                .map(|&party| Statement::call(function, [Expr::role(party), value.clone(), now.clone()]))
                .collect()
        };
        if self.mode != Mode::Trial && self.observations.passed == 0 {
            return self.lines.extend(sends(&value));
        }
        let to = self.party_word(parties[0]);
        let kept = if self.lasts(&value) { value } else { self.keep(Ty::wide(ty), &format!("messageTo{to}"), value) };
        let statements = self.if_reached(&format!("tells{to}"), sends(&kept));
        self.observations.push(None, statements);
    }

    /// Notes a payment, and returns its amount as something that can be mentioned again.
    /// `lasts` says that the amount is a variable that keeps its value to the end.
    pub(super) fn pay_amount(&mut self, (from, party): (Holder, PartyId), amount: Expr, lasts: bool) -> Expr {
        if let Some(variable) = self.observations.share((from, party)) {
            self.line(Statement::Assign(variable.clone(), amount));
            return variable;
        }
        let is_repeated =
            self.observations.waiting.iter().flat_map(|each| &each.payment).any(|each| each.0 == (from, party));
        let wanted = self.move_name(from, &self.party_word(party)) + if is_repeated { "Again" } else { "" };
        let kept = if lasts { amount } else { self.keep(Ty::AMOUNT, &wanted, amount) };
        let payment = self.payment(self.context.kind(from), Expr::role(party), kept.clone());
        self.observations.push(Some(((from, party), kept.clone())), vec![payment]);
        kept
    }

    pub(super) fn pay_nft(&mut self, (from, party): (Holder, PartyId), id: Expr, lasts: bool) {
        let wanted = self.move_name(from, &self.party_word(party));
        let kept = if lasts { id } else { self.keep(Ty::WORD, &wanted, id) };
        let payment = self.payment(self.context.kind(from), Expr::role(party), kept);
        let statements = self.if_reached(&format!("pays{}", capitalized(&wanted)), vec![payment]);
        self.observations.push(None, statements);
    }

    /// Logs a payout, and transfers or owes it.
    pub(super) fn payment(&self, kind: Kind, role: Expr, content: Expr) -> Statement {
        let now = self.now.clone();
        match kind {
            Kind::Ether => Statement::call(Helper::PayEther, [role, content, now]),
            Kind::Erc20(token) => Statement::call(Own::Pay(token), [role, content, now]),
            Kind::Nft(token) => Statement::call(Helper::PayNft, [self.plan.token(token), role, content, now]),
        }
    }

    /// Such as `escrowToSeller`.
    pub(super) fn move_name(&self, from: Holder, to: &str) -> String {
        format!("{}To{}", decapitalized(self.holder_name(from)), capitalized(to))
    }

    fn party_word(&self, party: PartyId) -> String {
        capitalized(&self.plan.contract[party].name.text)
    }

    /// Whether a value is sure to be the same at the end of the step.
    fn lasts(&self, value: &Expr) -> bool {
        matches!(value.kind, ExprKind::Literal(_) | ExprKind::Symbol(Symbol::Own(Own::Fixed(_)))) || *value == self.now
    }

    /// A variable that lasts until the end of the step, and is blank if this statement is not reached.
    fn keep(&mut self, ty: Ty, wanted: &str, value: Expr) -> Expr {
        if self.nesting == 0 {
            return self.declare(ty, wanted, value);
        }
        let (declaration, variable) = self.local(ty, wanted, Expr::blank(ty));
        self.hoisted.push(declaration);
        self.line(Statement::Assign(variable.clone(), value));
        variable
    }

    /// Statements for later, which run only if the one at hand is reached.
    fn if_reached(&mut self, flag: &str, mut statements: Vec<Statement>) -> Vec<Statement> {
        if self.nesting == 0 {
            return statements;
        }
        let is_reached = self.keep(Ty::Bool, flag, Expr::truth(true));
        match statements.len() {
            1 => vec![statements.remove(0).only_if(is_reached)],
            _ => vec![Statement::when(is_reached, statements)],
        }
    }
}
