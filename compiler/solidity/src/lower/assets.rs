//! The moves of assets, as changes to the books. Transfers wait for the end of the step.

use stipulac_runtime::Helper;
use stipulac_sema::{self as sema, Holder, Receiver, StatementKind};

use super::Writer;
use crate::plan::Variable;
use crate::text::unit;
use crate::tree::{Expr, Failure, Own, Statement, Ty};

pub struct AssetParameter {
    pub name: String,
    /// The variable of its balance or its id.
    pub content: Expr,
    /// For an NFT that is not `plain`, the variable that says whether it is still there.
    pub is_held: Option<Expr>,
    /// Whether it is known at each statement if it has been emptied, so that its variable need not be cleared.
    pub plain: bool,
    pub emptied: bool,
}

/// Whether nothing moves into the parameter, and it is emptied, if at all, by its last move and outside any `if`.
pub fn is_plain(body: &[sema::Statement], param: Holder) -> bool {
    let (mut plain, mut emptied) = (true, false);
    for outer in body {
        sema::Statement::walk(std::slice::from_ref(outer), &mut |statement| {
            if let StatementKind::Move { amount, from, to } = &statement.kind {
                plain &= *to != Receiver::Holder(param);
                if *from == param {
                    plain &= !emptied && (amount.is_some() || std::ptr::eq(statement, outer));
                    emptied |= amount.is_none();
                }
            }
        });
    }
    plain
}

impl Expr {
    /// What can leave `balance` of this amount, for a token whose smallest unit is worth `size`.
    pub fn movable_from(self, balance: Expr, size: i128) -> Expr {
        let rounded = match size {
            1 => self,
            _ => Expr::call(Helper::RoundDown, [self, Expr::number(unit(size))], Ty::AMOUNT),
        };
        Expr::call(Helper::Covered, [rounded, balance], Ty::AMOUNT)
    }
}

impl Statement {
    /// Takes an amount out of a balance that covers it.
    pub fn debit(balance: Expr, amount: Expr) -> Statement {
        Statement::assign(balance.clone(), Expr::call(Helper::Less, [balance, amount], Ty::AMOUNT))
    }

    pub fn credit(balance: Expr, amount: Expr) -> Statement {
        Statement::assign(balance.clone(), Expr::call(Helper::Add, [balance, amount], Ty::AMOUNT))
    }
}

impl Writer<'_> {
    pub(super) fn holding(&self, holder: Holder) -> Expr {
        match holder {
            Holder::Asset(asset) => self.plan.stored(Variable::Asset(asset)),
            Holder::Param(index) if self.asset_params[index].emptied => Expr::number(0),
            Holder::Param(index) => self.asset_params[index].content.clone(),
        }
    }

    pub(super) fn is_held(&self, holder: Holder) -> Expr {
        match holder {
            Holder::Asset(asset) => self.plan.stored(Variable::Held(asset)),
            Holder::Param(index) => {
                let param = &self.asset_params[index];
                param.is_held.clone().unwrap_or_else(|| Expr::truth(!param.emptied))
            }
        }
    }

    pub(super) fn holder_name(&self, holder: Holder) -> &str {
        match holder {
            Holder::Asset(asset) => &self.plan.contract[asset].name.text,
            Holder::Param(index) => &self.asset_params[index].name,
        }
    }

    /// A balance or an id, which the statement at hand changes.
    fn content(&mut self, holder: Holder) -> Expr {
        match holder {
            Holder::Asset(asset) => self.changed(Variable::Asset(asset)),
            Holder::Param(index) => self.asset_params[index].content.clone(),
        }
    }

    fn is_plain(&self, holder: Holder) -> bool {
        matches!(holder, Holder::Param(index) if self.asset_params[index].plain)
    }

    fn set_nft(&mut self, holder: Holder, id: Expr, held: bool) {
        let content = self.content(holder);
        let flag = match holder {
            Holder::Asset(asset) => self.changed(Variable::Held(asset)),
            Holder::Param(_) => self.is_held(holder),
        };
        self.lines.extend([Statement::Assign(content, id), Statement::Assign(flag, Expr::truth(held))]);
    }

    fn empty(&mut self, holder: Holder) {
        match holder {
            Holder::Param(index) if self.is_plain(holder) => self.asset_params[index].emptied = true,
            Holder::Param(_) | Holder::Asset(_) if self.context.is_nft(holder) => {
                self.set_nft(holder, Expr::number(0), false);
            }
            Holder::Param(_) | Holder::Asset(_) => {
                let content = self.content(holder);
                self.line(Statement::Assign(content, Expr::number(0)));
            }
        }
    }

    pub(super) fn transfer(&mut self, amount: Option<&sema::Expr>, from: Holder, to: Receiver) {
        if amount.is_none() && self.facts.is_empty(from) {
            return;
        }
        if !self.context.is_nft(from) {
            return self.transfer_amount(amount, from, to);
        }
        if self.facts.holds_nft(from) {
            return self.transfer_nft(from, to);
        }
        let is_held = self.is_held(from);
        self.nesting += 1;
        let (lines, ()) = self.aside(|this| this.transfer_nft(from, to));
        self.nesting -= 1;
        if !lines.is_empty() {
            self.line(Statement::when(is_held, lines));
        }
    }

    fn transfer_nft(&mut self, from: Holder, to: Receiver) {
        if let Receiver::Holder(holder) = to
            && self.facts.move_checks(self.context, None, from, to).receiver
        {
            self.fail_if(self.is_held(holder), Failure::Occupied);
        }
        match to {
            Receiver::Holder(to) if to == from => return,
            Receiver::Holder(to) => self.set_nft(to, self.holding(from), true),
            Receiver::Party(party) => self.pay_nft((from, party), self.holding(from), self.is_plain(from)),
        }
        self.empty(from);
        if let Holder::Asset(asset) = from
            && self.plan.granted.contains(&asset)
        {
            let number = Expr::symbol(Own::AssetNumber(asset), Ty::WORD);
            let ended = Expr::symbol(Helper::GrantsEnded, Ty::Other).index(number, Ty::WORD);
            self.changes(&ended, &format!("{}GrantsEnded", self.holder_name(from)));
            self.line(Statement::Assign(ended, Expr::symbol(Helper::GrantsIssued, Ty::WORD)));
        }
    }

    fn transfer_amount(&mut self, amount: Option<&sema::Expr>, from: Holder, to: Receiver) {
        let checks = self.facts.move_checks(self.context, amount, from, to);
        let asked = amount.map(|amount| self.operand(amount));
        let size = self.plan.contract.smallest_unit(self.context.kind(from));
        if to == Receiver::Holder(from) {
            return self.lines.extend(asked.map(|asked| Statement::Do(asked.movable_from(self.holding(from), size))));
        }
        // An asset's own functions change its balance, and return what left. Otherwise the change follows.
        let is_partial = asked.is_some();
        let (moved, has_left) = match (from, asked) {
            (Holder::Asset(asset), None) => (Expr::call(Own::Empty(asset), [], Ty::AMOUNT), true),
            (Holder::Asset(asset), Some(asked)) if checks.overdraft => {
                (Expr::call(Own::TakeFrom(asset), [asked], Ty::AMOUNT), true)
            }
            (Holder::Param(_), Some(asked)) if checks.overdraft => {
                (asked.movable_from(self.holding(from), size), false)
            }
            (Holder::Asset(_) | Holder::Param(_), Some(asked)) => (asked, false),
            (Holder::Param(_), None) => (self.holding(from), false),
        };
        let source = self.content(from);
        let moved = match to {
            Receiver::Party(party) => self.pay_amount((from, party), moved, !is_partial && self.is_plain(from)),
            Receiver::Holder(to) => {
                let wanted = self.move_name(from, self.holder_name(to));
                let moved = if is_partial && !has_left { self.declare(Ty::AMOUNT, &wanted, moved) } else { moved };
                self.receive_amount(to, moved.clone(), checks.receiver);
                moved
            }
        };
        match (has_left, is_partial) {
            (true, _) => {}
            (false, true) => self.line(Statement::debit(source, moved)),
            (false, false) => self.empty(from),
        }
    }

    fn receive_amount(&mut self, to: Holder, moved: Expr, may_hold_some: bool) {
        let balance = self.content(to);
        self.line(match to {
            Holder::Asset(asset) if may_hold_some => Statement::call(Own::AddTo(asset), [moved]),
            Holder::Param(_) if may_hold_some => Statement::credit(balance, moved),
            Holder::Asset(_) | Holder::Param(_) => Statement::assign(balance, moved),
        });
    }
}
