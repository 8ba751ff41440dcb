//! The body of the function that runs a clause.

use stipulac_runtime::Helper;
use stipulac_sema::{Callers, Clause, Contract, Holder, Kind, States, Type};

use super::assets::{AssetParameter, is_plain};
use super::{Writer, fitted, roles, state_test};
use crate::interface::{MAX_FLAT_ARGUMENTS, joint_number, value_parameter};
use crate::names::{Arguments, Names};
use crate::plan::Plan;
use crate::text::unit;
use crate::tree::{Expr, Function, Operator, Own, Statement, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dispatch {
    /// The clause is its operation's only one, and its function is the external one.
    Alone,
    /// The external function has checked the state and the caller. One with a precondition returns whether it held.
    Chosen,
}

/// What each asset parameter brings, in wei or the token's units, or its id.
fn offered(contract: &Contract, clause: &Clause, arguments: &Arguments) -> Vec<Expr> {
    let operation = &contract[clause.operation];
    let mut offered = arguments.places().split_off(operation.params.len());
    if let Some(index) = value_parameter(operation) {
        offered.insert(index, Expr::ether_sent());
    }
    offered
}

/// Refuses a term or an argument that the language has no value for.
pub fn range_check(ty: Type, value: Expr) -> Option<Statement> {
    let check = match ty {
        Type::String => Helper::RequireString,
        Type::Time => Helper::RequireTime,
        Type::Duration => Helper::RequireDuration,
        Type::Number | Type::Bool | Type::Id => return None,
    };
    Some(Statement::call(check, [value]))
}

pub fn argument_checks(contract: &Contract, clause: &Clause, arguments: &Arguments) -> Vec<Statement> {
    let operation = &contract[clause.operation];
    let params = operation.params.iter().zip(arguments.places());
    let mut checks: Vec<Statement> = params.filter_map(|(&ty, value)| range_check(ty, value)).collect();
    let offered = offered(contract, clause, arguments).into_iter().zip(&operation.assets);
    let mut ether: Vec<Expr> = offered.filter(|(_, kind)| **kind == Kind::Ether).map(|(amount, _)| amount).collect();
    if ether.len() > 1 {
        // Sums of sums, since one long sum would pile up on the stack.
        while ether.len() > 1 {
            let pairs = ether.chunks(if ether.len() > MAX_FLAT_ARGUMENTS { 2 } else { MAX_FLAT_ARGUMENTS });
            ether = pairs.filter_map(|amounts| Expr::joined(Operator::Add, amounts.to_vec())).collect();
        }
        let differs = Expr::ether_sent().binary(Operator::NotEqual, ether.remove(0));
        checks.push(Statement::Revert(Helper::WrongValue).only_if(differs));
    }
    checks
}

/// `header` has the parameters of `arguments`.
pub fn clause(plan: &Plan, names: &Names, clause: &Clause, header: Function, dispatch: Dispatch) -> Function {
    let (contract, arguments) = (plan.contract, names.arguments(plan.contract, clause));
    let operation = &contract[clause.operation];
    let offered = offered(contract, clause, &arguments);
    fitted(plan, names, &operation.assets, header, |writer| {
        writer.params = arguments.places();
        writer.facts = plan.facts_before_clause(clause);
        writer.facts.enter_call(writer.context);
        if dispatch == Dispatch::Alone {
            writer.admit(clause);
            writer.lines.extend(argument_checks(contract, clause, &arguments));
        }
        writer.receive(clause, &offered);
        if let Some(precondition) = &clause.precondition {
            let refusal = match dispatch {
                Dispatch::Alone => Statement::Revert(Helper::PreconditionFalse),
                Dispatch::Chosen => Statement::returning(Expr::truth(false)),
            };
            let unmet = writer.expression(precondition).negated();
            writer.line(refusal.only_if(unmet));
            writer.facts.assume(writer.context, precondition);
        }
        let has_result = dispatch == Dispatch::Chosen && clause.precondition.is_some();
        if operation.is_joint() {
            let encoded = Expr::library("abi.encode", arguments.passed(), Ty::Bytes);
            let asked = [encoded, Expr::number(joint_number(contract, clause.operation)), roles(&clause.callers)];
            let is_open = Expr::call(Helper::CompletesOffer, asked, Ty::Bool).negated();
            writer.line(Statement::Return(has_result.then(|| Expr::truth(true))).only_if(is_open));
        }
        let ether = value_parameter(operation).map(|_| Expr::ether_sent());
        let logged = [plan.caller()].into_iter().chain(arguments.passed()).chain(ether);
        writer.line(Statement::Emit(Own::Called(clause.operation).into(), logged.collect()));

        writer.paragraph();
        writer.statements(&clause.body);
        if clause.can_change_state() {
            writer.enter(clause.target);
        } else {
            let is_followed = contract.standing_deadlines().any(|(_, standing)| standing.follows(&clause.body));
            writer.lines.extend(is_followed.then(|| Statement::assign(Expr::since(), Expr::block_time())));
            writer.lines.extend(plan.lapse_offers());
        }
        writer.review_after(&clause.body);
        writer.settle(clause, &offered);
        if has_result {
            writer.line(Statement::returning(Expr::truth(true)));
        }
    })
}

impl Writer<'_> {
    fn admit(&mut self, clause: &Clause) {
        let roles = roles(&clause.callers);
        if let States::Only(states) = &clause.states
            && let ([state], [_]) = (&states[..], &self.plan.contract.callers_of(clause)[..])
        {
            return self.line(Statement::call(Own::Require, [Expr::state(*state), roles]));
        }
        let wrong = state_test(&clause.states, false);
        self.lines.extend(wrong.map(|wrong| Statement::Revert(Helper::WrongState).only_if(wrong)));
        self.line(Statement::call(Helper::RequireCaller, [roles]));
    }

    /// Gives each asset parameter its variable.
    fn receive(&mut self, clause: &Clause, offered: &[Expr]) {
        for (index, (name, offered)) in clause.asset_params.iter().zip(offered.iter().cloned()).enumerate() {
            let (name, plain) = (name.text.clone(), is_plain(&clause.body, Holder::Param(index)));
            let kind = self.context.params[index];
            let size = Expr::number(unit(self.plan.contract.smallest_unit(kind)));
            let mut amount = |function, arguments: Vec<Expr>| {
                self.declare(Ty::AMOUNT, &name, Expr::call(function, arguments, Ty::AMOUNT))
            };
            let (content, is_held) = match kind {
                Kind::Ether => (amount(Helper::FromWei, vec![offered]), None),
                Kind::Erc20(_) => (amount(Helper::FromUnits, vec![offered, size]), None),
                Kind::Nft(_) if plain => (offered, None),
                Kind::Nft(_) => {
                    let id = self.declare(Ty::WORD, &format!("{name}Id"), offered);
                    (id, Some(self.declare(Ty::Bool, &format!("{name}IsHeld"), Expr::truth(true))))
                }
            };
            self.asset_params.push(AssetParameter { name, content, is_held, plain, emptied: false });
        }
    }

    /// With the books settled: takes the caller's tokens, pays, and returns what is left in the parameters.
    fn settle(&mut self, clause: &Clause, offered: &[Expr]) {
        for (&kind, offered) in self.context.params.iter().zip(offered) {
            let (pull, token) = match kind {
                Kind::Ether => continue,
                Kind::Erc20(token) => (Helper::PullToken, token),
                Kind::Nft(token) => (Helper::PullNft, token),
            };
            self.line(Statement::call(pull, [self.plan.token(token), offered.clone()]));
        }
        self.observe_all();
        let caller = match &clause.callers {
            Callers::Only(parties) if parties.len() == 1 => roles(&clause.callers),
            Callers::Only(_) | Callers::Any => Expr::call(Helper::CallerRoles, [roles(&clause.callers)], Ty::WORD),
        };
        for param in (0..offered.len()).map(Holder::Param) {
            if self.facts.is_empty(param) {
                continue;
            }
            let refund = self.payment(self.context.kind(param), caller.clone(), self.holding(param));
            let may_be_gone = self.context.is_nft(param) && !self.facts.holds_nft(param);
            self.line(if may_be_gone { refund.only_if(self.is_held(param)) } else { refund });
        }
    }
}
