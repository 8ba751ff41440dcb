//! The external function of each operation, and the private ones of its clauses.

use stipulac_sema::{Clause, ClauseId, Kind, Operation, States};

use super::Parts;
use super::declarations::Struct;
use super::function::{Function, Header};
use crate::lower::{self, Arguments, Body, Dispatch, state_test};
use crate::scope::ascii;
use crate::text;

/// The lines of a body, whose struct of locals, if it has one, joins the others.
pub fn unpack(body: Body, structs: &mut Vec<Struct>) -> Vec<String> {
    let doc = "Local variables, which are too many for the EVM's stack.";
    structs.extend(body.locals.map(|(name, members)| Struct { doc: doc.into(), name, members }));
    body.lines
}

impl Parts<'_> {
    /// The external functions, and the private ones.
    pub(super) fn operations(self, structs: &mut Vec<Struct>) -> (Vec<Function>, Vec<Function>) {
        let contract = self.plan.contract;
        let (mut external, mut private) = (Vec::new(), Vec::new());
        for (operation, names) in contract.operations.iter().zip(&self.names.operations) {
            let first = operation.clauses[0];
            let arguments = Arguments::new(contract, self.names, &contract[first]);
            if let Some((name, _)) = &arguments.bundle {
                structs.push(Struct {
                    doc: format!("The arguments of `{}`, which are too many for the EVM's stack.", names.function),
                    name: name.clone(),
                    members: arguments.members.iter().map(|(ty, name)| format!("{ty} {name};")).collect(),
                });
            }
            let payable = operation.assets.contains(&Kind::Ether).then_some("payable");
            let header = Header {
                start: format!("function {}", names.function),
                parameters: arguments.declarations(),
                attributes: ["external"].into_iter().chain(payable).chain(["step"]).collect(),
                returns: Vec::new(),
            };
            if operation.clauses.len() == 1 {
                let body = lower::clause(self.plan, self.names, first, &arguments, Dispatch::Alone);
                external.push(Function::new(self.clause_doc(first, "notice"), &header, unpack(body, structs)));
            } else {
                let doc = "/// @notice Runs the first of its clauses whose state, caller and precondition all hold.";
                let quotes = operation.clauses.iter().map(|&id| format!("/// `{}`", self.clause_function(id)));
                let doc =
                    [doc.into(), "/// @dev Each is quoted above its own function:".into()].into_iter().chain(quotes);
                external.push(Function::new(doc.collect(), &header, self.dispatch(operation, &arguments)));
                private.extend(operation.clauses.iter().map(|&id| self.clause(id, structs)));
            }
        }
        (external, private)
    }

    fn clause_doc(self, id: ClauseId, tag: &str) -> Vec<String> {
        let clause = &self.plan.contract[id];
        let authors = clause.name.doc.iter().flat_map(|doc| text::natspec(tag, doc));
        authors.chain(text::quote(self.source, clause.span)).collect()
    }

    fn clause_function(self, id: ClauseId) -> String {
        format!("_{}Clause{}", ascii(&self.plan.contract[id].name.text), id.0 + 1)
    }

    fn clause(self, id: ClauseId, structs: &mut Vec<Struct>) -> Function {
        let clause = &self.plan.contract[id];
        let arguments = Arguments::new(self.plan.contract, self.names, clause);
        let header = Header {
            start: format!("function {}", self.clause_function(id)),
            parameters: arguments.declarations(),
            attributes: vec!["private"],
            returns: clause.precondition.iter().map(|_| "bool".into()).collect(),
        };
        let body = lower::clause(self.plan, self.names, id, &arguments, Dispatch::Chosen);
        Function::new(self.clause_doc(id, "dev"), &header, unpack(body, structs))
    }

    fn dispatch(self, operation: &Operation, arguments: &Arguments) -> Vec<String> {
        let contract = self.plan.contract;
        let clauses = || operation.clauses.iter().map(|&id| (id, &contract[id]));
        let mut lines = Vec::new();
        let covered = self.states_of_any(operation);
        let wrong_state = state_test(self.names, &covered, false);
        lines.extend(wrong_state.map(|wrong| format!("if ({wrong}) revert WrongState();")));
        lines.extend(arguments.checks(contract, &contract[operation.clauses[0]]));

        let admitted = arguments.free_name("admitted");
        let has_preconditions = clauses().any(|(_, clause)| clause.precondition.is_some());
        lines.extend(has_preconditions.then(|| format!("bool {admitted} = false;")));
        for (id, clause) in clauses() {
            let run = format!("{}({})", self.clause_function(id), arguments.passed().join(", "));
            let admits = self.admits(clause, &covered);
            match clause.precondition {
                None => lines.push(format!("if ({admits}) return {run};")),
                Some(_) => lines.extend([
                    format!("if ({admits}) {{"),
                    format!("    if ({run}) return;"),
                    format!("    {admitted} = true;"),
                    "}".into(),
                ]),
            }
        }
        lines.extend(has_preconditions.then(|| format!("if ({admitted}) revert PreconditionFalse();")));
        lines.push("revert WrongCaller();".into());
        lines
    }

    /// The operation has refused the states that are not `covered`.
    fn admits(self, clause: &Clause, covered: &States) -> String {
        let caller = format!("_calledBy({})", self.names.roles(&clause.callers));
        let narrows = self.plan.contract.state_ids().any(|id| covered.contains(id) && !clause.states.contains(id));
        match state_test(self.names, &clause.states, true).filter(|_| narrows) {
            None => caller,
            Some(states) if states.contains("||") => format!("({states}) && {caller}"),
            Some(state) => format!("{state} && {caller}"),
        }
    }

    fn states_of_any(self, operation: &Operation) -> States {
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
}
