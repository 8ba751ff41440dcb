//! The external function of each operation, the private ones of its clauses, and its log.

use stipulac_runtime::Helper;
use stipulac_sema::{Clause, ClauseId, Kind, Operation, OperationId, States};

use super::{Author, dev, notice};
use crate::interface::value_parameter;
use crate::lower::{self, Dispatch, roles, state_test};
use crate::names::Arguments;
use crate::scope::Scope;
use crate::tree::{Expr, ExprKind, Function, Member, Mutability, Operator, Own, Parameter, Statement, Ty, Visibility};
use crate::{reserved, text};

impl Author<'_> {
    fn first_clause(&self, id: OperationId) -> (&Clause, Arguments) {
        let contract = self.plan.contract;
        let first = &contract[contract[id].clauses[0]];
        (first, self.names.arguments(contract, first))
    }

    pub(super) fn operation(&self, id: OperationId) -> Function {
        let (operation, (first, arguments)) = (&self.plan.contract[id], self.first_clause(id));
        let header = Function {
            parameters: arguments.parameters(),
            visibility: Visibility::Step,
            mutability: if operation.assets.contains(&Kind::Ether) { Mutability::Payable } else { Mutability::Writes },
            ..Function::default()
        };
        if operation.clauses.len() == 1 {
            let header = Function { doc: self.clause_doc(first, "notice"), ..header };
            return lower::clause(self.plan, self.names, first, header, Dispatch::Alone);
        }
        let doc = notice("Runs the first of the following clauses whose state, caller and precondition all hold.");
        Function { doc, body: self.dispatch(operation, &arguments), ..header }
    }

    pub(super) fn clause(&self, id: ClauseId) -> Function {
        let clause = &self.plan.contract[id];
        let header = Function {
            doc: self.clause_doc(clause, "dev"),
            parameters: self.names.arguments(self.plan.contract, clause).parameters(),
            results: clause.precondition.iter().map(|_| Parameter::new(Ty::Bool, "")).collect(),
            ..Function::default()
        };
        lower::clause(self.plan, self.names, clause, header, Dispatch::Chosen)
    }

    fn clause_doc(&self, clause: &Clause, tag: &str) -> Vec<String> {
        let authors = clause.name.doc.iter().flat_map(|doc| text::natspec(tag, doc));
        authors.chain(text::quote(self.source, clause.span)).collect()
    }

    fn dispatch(&self, operation: &Operation, arguments: &Arguments) -> Vec<Statement> {
        let contract = self.plan.contract;
        let covered = self.states_of_any(operation);
        let wrong_state = state_test(&covered, false).map(|wrong| Statement::Revert(Helper::WrongState).only_if(wrong));
        let mut body = Vec::from_iter(wrong_state);
        body.extend(lower::argument_checks(contract, &contract[operation.clauses[0]], arguments));

        let (last, others) = operation.clauses.split_last().expect("an operation has a clause");
        let is_conditional =
            |&id: &ClauseId| contract[id].precondition.is_some() || self.state_guard(id, &covered).is_some();
        if others.iter().all(|id| contract[*id].callers == contract[*last].callers && is_conditional(id)) {
            body.push(Statement::call(Helper::RequireCaller, [roles(&contract[*last].callers)]));
            body.extend(self.choose_for_one_caller(operation, arguments, &covered));
        } else {
            body.extend(self.choose(operation, arguments, &covered));
        }
        body
    }

    /// Some clause is for the state, and all are for the caller. So only a precondition can still refuse the call.
    fn choose_for_one_caller(&self, operation: &Operation, arguments: &Arguments, covered: &States) -> Vec<Statement> {
        let (contract, mut body) = (self.plan.contract, Vec::new());
        for &id in &operation.clauses {
            let run = Expr::call(Own::Clause(id), arguments.passed(), Ty::Bool);
            match (self.state_guard(id, covered), &contract[id].precondition) {
                (None, None) => {
                    body.push(Statement::Do(run));
                    return body;
                }
                (Some(state), None) => body.push(Statement::returning(run).only_if(state)),
                (None, Some(_)) => body.push(Statement::Return(None).only_if(run)),
                (Some(state), Some(_)) => body.push(Statement::Return(None).only_if(state.binary(Operator::And, run))),
            }
        }
        let has_preconditions = operation.clauses.iter().any(|&id| contract[id].precondition.is_some());
        body.extend(has_preconditions.then_some(Statement::Revert(Helper::PreconditionFalse)));
        body
    }

    fn choose(&self, operation: &Operation, arguments: &Arguments, covered: &States) -> Vec<Statement> {
        let (contract, mut body) = (self.plan.contract, Vec::new());
        let mut scope = self.names.scope.inner();
        scope.take_all(&arguments.parameters().into_iter().map(|each| each.name).collect::<Vec<_>>());
        let name = scope.take("admitted");
        let admitted = Expr::new(ExprKind::Local(name.clone()), Ty::Bool);
        let has_preconditions = operation.clauses.iter().any(|&id| contract[id].precondition.is_some());
        body.extend(has_preconditions.then(|| Statement::Declare(Ty::Bool, name, Expr::truth(false))));
        for &id in &operation.clauses {
            let (run, admits) = (Expr::call(Own::Clause(id), arguments.passed(), Ty::Bool), self.admits(id, covered));
            body.push(match contract[id].precondition {
                None => Statement::returning(run).only_if(admits),
                Some(_) => Statement::when(
                    admits,
                    vec![Statement::Return(None).only_if(run), Statement::Assign(admitted.clone(), Expr::truth(true))],
                ),
            });
        }
        body.extend(has_preconditions.then(|| Statement::Revert(Helper::PreconditionFalse).only_if(admitted)));
        body.push(Statement::Revert(Helper::WrongCaller));
        body
    }

    /// The test for a clause's states, unless they are all those that its operation has not refused.
    fn state_guard(&self, id: ClauseId, covered: &States) -> Option<Expr> {
        let (contract, clause) = (self.plan.contract, &self.plan.contract[id]);
        let narrows = contract.state_ids().any(|id| covered.contains(id) && !clause.states.contains(id));
        state_test(&clause.states, true).filter(|_| narrows)
    }

    fn admits(&self, id: ClauseId, covered: &States) -> Expr {
        let caller = Expr::call(Helper::CalledBy, [roles(&self.plan.contract[id].callers)], Ty::Bool);
        self.state_guard(id, covered).into_iter().fold(caller, |caller, state| state.binary(Operator::And, caller))
    }

    fn states_of_any(&self, operation: &Operation) -> States {
        let contract = self.plan.contract;
        let (covered, others): (Vec<_>, Vec<_>) = contract
            .state_ids()
            .partition(|&state| operation.clauses.iter().any(|&clause| contract[clause].states.contains(state)));
        match others[..] {
            [] => States::Any,
            [other] if covered.len() > 2 => States::AllBut(other),
            _ => States::Only(covered),
        }
    }

    pub(super) fn arguments_struct(&self, id: OperationId) -> Member {
        let name = self.names.of(Own::Operation(id));
        let doc = dev(&format!("The arguments of `{name}`, which are too many for the EVM's stack."));
        Member::Struct { doc, fields: self.first_clause(id).1.members }
    }

    pub(super) fn called(&self, id: OperationId) -> Member {
        let (first, arguments) = self.first_clause(id);
        let mut scope = Scope::new(reserved::by_solidity);
        scope.take_all(&arguments.parameters().into_iter().map(|each| each.name).collect::<Vec<_>>());
        let mut parameters = vec![Parameter::new(Ty::Address, scope.take("caller"))];
        parameters.extend(arguments.parameters());
        let ether = value_parameter(&self.plan.contract[id]).map(|index| scope.take(&first.asset_params[index].text));
        parameters.extend(ether.map(|name| Parameter::new(Ty::WORD, name)));
        let outcome = if self.plan.contract[id].is_joint() { "completed its offer" } else { "was accepted" };
        Member::Log {
            doc: notice(&format!("A call of `{}` {outcome}.", self.names.of(Own::Operation(id)))),
            parameters,
        }
    }
}
