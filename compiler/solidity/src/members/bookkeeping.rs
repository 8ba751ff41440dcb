//! The small private functions that clauses and events are written with, and those that the runtime calls back.

use stipulac_runtime::{Helper, Hook};
use stipulac_sema::{AssetId, Kind, TokenId};

use super::{Author, dev, getter, notice};
use crate::plan::{Form, Variable};
use crate::text::unit;
use crate::tree::{Expr, ExprKind, Failure, Function, Member, Mutability, Operator, Own, Parameter, Statement, Ty};

fn function(doc: &str, parameters: &[&Parameter], body: Vec<Statement>) -> Function {
    Function { doc: dev(doc), parameters: parameters.iter().copied().cloned().collect(), body, ..Function::default() }
}

pub fn state_entered() -> Member {
    let parameters = vec![Parameter::new(Expr::current_state().ty, "state"), Parameter::new(Ty::WORD, "time")];
    Member::Log { doc: notice("A call or an event led to `state` at `time`."), parameters }
}

pub fn refuse(failure: Failure) -> Function {
    Function { mutability: Mutability::Pure, ..function("", &[], vec![Statement::Revert(failure.error())]) }
}

/// Of a clone.
pub fn caller() -> Function {
    let is_forwarded = Expr::sender().equals(Expr::symbol(Helper::Factory, Ty::Address));
    let caller = is_forwarded.choose(Expr::call(Helper::Creator, [], Ty::Address), Expr::sender(), Ty::Address);
    let doc = "Who makes the call. The factory makes one at most, for its sender, as it creates the clone.";
    getter(dev(doc), Ty::Address, caller)
}

impl Author<'_> {
    fn is_timed(&self) -> bool {
        !self.plan.timers.is_empty()
    }

    pub(super) fn begin_step(&self) -> Function {
        let consent = if self.plan.form == Form::Alone { Helper::RequireStarted } else { Helper::RequireClone };
        let mut body = vec![Statement::call(consent, []), Statement::call(Helper::Lock, [])];
        let all = Expr::new(ExprKind::Global("type(uint256).max"), Ty::WORD);
        body.extend(self.is_timed().then(|| Statement::call(Helper::FireDue, [all])));
        function("", &[], body)
    }

    pub(super) fn end_step(&self) -> Function {
        let fires = self.is_timed() && self.plan.allowances.same_second_batch > 0;
        let batch = fires.then(|| Statement::call(Helper::FireDue, [Expr::symbol(Own::SameSecondBatch, Ty::WORD)]));
        function("", &[], batch.into_iter().chain([Statement::call(Helper::Unlock, [])]).collect())
    }

    pub(super) fn require(&self) -> Function {
        let (expected, role) = (self.parameter(Expr::current_state().ty, "expected"), self.parameter(Ty::WORD, "role"));
        let account = Expr::call(Hook::Account, [role.read()], Ty::Address);
        let body = vec![
            Statement::Revert(Helper::WrongState).only_if(Expr::current_state().equals(expected.read()).negated()),
            Statement::Revert(Helper::WrongCaller).only_if(self.plan.caller().equals(account).negated()),
        ];
        let doc = "Refuses a call in another state, or from another account than that of the one role.";
        Function { mutability: Mutability::View, ..function(doc, &[&expected, &role], body) }
    }

    pub(super) fn enter(&self) -> Function {
        let (next, time) = (self.parameter(Expr::current_state().ty, "next"), self.parameter(Ty::WORD, "time"));
        let mut body = vec![Statement::Assign(Expr::current_state(), next.read())];
        body.extend(self.is_timed().then(|| Statement::assign(Expr::since(), time.read())));
        body.extend(self.plan.lapse_offers());
        body.push(Statement::Emit(Own::StateEntered.into(), vec![next.read(), time.read()]));
        function("", &[&next, &time], body)
    }

    pub(super) fn account_of(&self) -> Function {
        let roles = self.parameter(Ty::WORD, "roles");
        let lookups = self.plan.contract.party_ids().map(|party| {
            let held = roles.read().binary(Operator::BitAnd, Expr::role(party));
            let account = match self.plan.contract[party].transferable {
                Some(_) => Expr::call(Helper::Holder, [Expr::role(party), self.address_of(party)], Ty::Address),
                None => self.address_of(party),
            };
            Statement::returning(account).only_if(held.binary(Operator::NotEqual, Expr::number(0)))
        });
        let body = lookups.chain([Statement::returning(Expr::number(0).cast(Ty::Address))]).collect();
        Function {
            mutability: Mutability::View,
            results: vec![Parameter::new(Ty::Address, "")],
            ..function("The account of the first of these roles.", &[&roles], body)
        }
    }

    pub(super) fn await_roles(&self) -> Function {
        let roles = self.parameter(Ty::WORD, "roles");
        let mut body = vec![Statement::assign(self.awaited(), roles.read())];
        let start = Statement::call(Own::Start, []).only_if(roles.read().equals(Expr::number(0)));
        body.extend(self.plan.has_start().then_some(start));
        function("", &[&roles], body)
    }

    pub(super) fn take_from(&self, asset: AssetId) -> Function {
        let (amount, taken) = (self.parameter(Ty::AMOUNT, "amount"), self.parameter(Ty::AMOUNT, "taken"));
        let (contract, balance) = (self.plan.contract, self.plan.stored(Variable::Asset(asset)));
        let size = contract.smallest_unit(contract[asset].kind);
        let body = vec![
            Statement::Assign(taken.read(), amount.read().movable_from(balance.clone(), size)),
            Statement::debit(balance, taken.read()),
        ];
        let doc = if size == 1 { "" } else { "The amount is rounded down to the token's smallest unit." };
        Function { results: vec![taken], ..function(doc, &[&amount], body) }
    }

    pub(super) fn empty(&self, asset: AssetId) -> Function {
        let (taken, balance) = (self.parameter(Ty::AMOUNT, "taken"), self.plan.stored(Variable::Asset(asset)));
        let body = vec![Statement::Assign(taken.read(), balance.clone()), Statement::Assign(balance, Expr::number(0))];
        Function { results: vec![taken], ..function("", &[], body) }
    }

    pub(super) fn add_to(&self, asset: AssetId) -> Function {
        let amount = self.parameter(Ty::AMOUNT, "amount");
        function("", &[&amount], vec![Statement::credit(self.plan.stored(Variable::Asset(asset)), amount.read())])
    }

    pub(super) fn pay(&self, token: TokenId) -> Function {
        let [role, amount, time] =
            [(Ty::WORD, "role"), (Ty::AMOUNT, "amount"), (Ty::WORD, "time")].map(|(ty, name)| self.parameter(ty, name));
        let (units, doc) = match (amount.read().cast(Ty::WORD), self.plan.contract.smallest_unit(Kind::Erc20(token))) {
            (units, 1) => (units, ""),
            (scaled, size) => (
                scaled.binary(Operator::Divide, Expr::number(unit(size))),
                "An amount has 18 decimal places, and is a whole number of the token's smallest units.",
            ),
        };
        let payout = Statement::call(Helper::PayToken, [self.plan.token(token), role.read(), units, time.read()]);
        // The early return also keeps solc from copying this function, and the token's address, to each of its uses.
        let nothing = Statement::Return(None).only_if(amount.read().equals(Expr::number(0)));
        function(doc, &[&role, &amount, &time], vec![nothing, payout])
    }
}
