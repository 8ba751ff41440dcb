//! The functions of the definitions, of the standing deadlines' times, and of the condition on the terms.

use stipulac_sema::{self as sema, EventId, Standing};

use super::{Author, dev};
use crate::names::{Names, number};
use crate::plan::{Place, Plan, Timer};
use crate::tree::{Expr, ExprKind, Failure, Function, Mutability, Own, Parameter, Statement, Symbol, Ty};
use crate::{lower, text};

/// In source order, since what each may do follows from those that it reads.
pub fn definitions(plan: &Plan, names: &Names, source: &str) -> Vec<Function> {
    let mut all: Vec<Function> = Vec::new();
    for definition in &plan.contract.definitions {
        let reads_now = definition.value.has(|part| part.kind == sema::ExprKind::Now);
        let header = Function {
            doc: definition
                .name
                .doc
                .iter()
                .flat_map(|doc| dev(doc))
                .chain(text::quote(source, definition.span))
                .collect(),
            parameters: Vec::from_iter(reads_now.then(|| Parameter::new(Ty::WORD, names.local("time")))),
            results: vec![Parameter::new(Ty::wide(definition.value.ty), "")],
            ..Function::default()
        };
        all.push(restricted(plan, &all, lower::definition(plan, names, &definition.value, header)));
    }
    all
}

/// For a function that only computes. solc warns unless it is declared as strictly as it can be.
fn restricted(plan: &Plan, definitions: &[Function], function: Function) -> Function {
    let mut mutability = Mutability::Pure;
    Statement::each_expression(&function.body, &mut |expr| {
        let (ExprKind::Symbol(symbol) | ExprKind::Call(symbol, _)) = expr.kind else { return };
        mutability = mutability.max(match symbol {
            Symbol::Own(Own::Definition(id)) => definitions[id.0].mutability,
            Symbol::Own(Own::Fixed(field)) if plan.places[field.0] == Place::Constant => Mutability::Pure,
            Symbol::Own(_) => Mutability::View,
            Symbol::Helper(helper) => {
                let fails = helper.member().can_fail || Failure::ALL.iter().any(|each| each.function() == helper);
                if fails && plan.has_trials { Mutability::Writes } else { Mutability::Pure }
            }
        });
    });
    Function { mutability, ..function }
}

impl Author<'_> {
    fn standing(&self, id: EventId) -> (EventId, &Standing) {
        (id, self.plan.contract[id].standing().expect("only a standing deadline has these functions"))
    }

    pub(super) fn due(&self, id: EventId) -> Function {
        let header = Function {
            doc: dev(&format!("When event {} is due, or `NEVER`.", number(id))),
            results: vec![Parameter::new(Ty::WORD, "")],
            ..Function::default()
        };
        restricted(self.plan, &self.definitions, lower::due(self.plan, self.names, self.standing(id), header))
    }

    pub(super) fn review(&self, id: EventId) -> Function {
        let doc = format!("Works out when event {} is due. It is not ready if that cannot be computed.", number(id));
        lower::review(self.plan, self.names, self.standing(id), Function { doc: dev(&doc), ..Function::default() })
    }

    pub(super) fn start(&self) -> Function {
        let reviewed = self.plan.contract.event_ids().filter(|id| self.plan.timers[id.0] == Timer::Reviewed);
        let reviews = reviewed.map(|id| Statement::call(Own::Review(id), []));
        Function {
            doc: dev("Sets the standing deadlines going, once all have agreed."),
            body: [Statement::assign(Expr::since(), Expr::block_time())].into_iter().chain(reviews).collect(),
            ..Function::default()
        }
    }

    pub(super) fn check_terms(&self) -> Function {
        let condition = self.plan.contract.agreement.condition.as_ref().expect("only a condition is checked");
        let header =
            Function { doc: dev("Refuses terms that break the agreement's condition."), ..Function::default() };
        restricted(self.plan, &self.definitions, lower::terms_check(self.plan, self.names, condition, header))
    }
}
