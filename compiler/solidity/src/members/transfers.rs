//! The two functions by which a role changes hands.

use stipulac_runtime::Helper;

use super::{Author, notice};
use crate::tree::{Expr, Function, Operator, Statement, Ty, Visibility};

impl Author<'_> {
    pub(super) fn transfer_role(&self) -> Function {
        let (role, successor) = (self.parameter(Ty::WORD, "role"), self.parameter(Ty::Address, "successor"));
        let others =
            self.plan.contract.transferable_roles().map(|party| role.read().equals(Expr::role(party)).negated());
        let refusal =
            Expr::joined(Operator::And, others).map(|test| Statement::Revert(Helper::NotTransferable).only_if(test));
        Function {
            doc: notice(
                "Lets an account take the caller's role over, by `acceptRole`. The zero address withdraws that.\n\
                 Until it accepts, nothing else changes.",
            ),
            visibility: Visibility::Step,
            body: refusal
                .into_iter()
                .chain([Statement::call(Helper::NameSuccessor, [role.read(), successor.read()])])
                .collect(),
            parameters: vec![role, successor],
            ..Function::default()
        }
    }

    pub(super) fn accept_role(&self) -> Function {
        let role = self.parameter(Ty::WORD, "role");
        Function {
            doc: notice("Takes over a role whose holder has named the caller. Events that are due are settled first."),
            visibility: Visibility::Step,
            body: [Statement::call(Helper::PassRole, [role.read()])]
                .into_iter()
                .chain(self.plan.lapse_offers())
                .collect(),
            parameters: vec![role],
            ..Function::default()
        }
    }
}
