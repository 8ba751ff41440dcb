//! The bodies of the functions that only compute: definitions, the times of standing deadlines, and the check of the terms.

use stipulac_runtime::Helper;
use stipulac_sema::{self as sema, EventId, Standing};

use super::{Mode, fitted};
use crate::names::Names;
use crate::plan::{Plan, Timer, Variable};
use crate::tree::{Expr, Function, Operator, Statement, Ty};

/// If the definition reads `now`, that is the one parameter of `header`.
pub fn definition(plan: &Plan, names: &Names, value: &sema::Expr, header: Function) -> Function {
    let time = header.parameters.first().map(|time| time.read());
    fitted(plan, names, &[], header, |writer| {
        writer.now = time.clone().unwrap_or_else(Expr::block_time);
        // It does not know who reads it, and a failure reverts unless a trial is under way.
        writer.mode = if plan.has_trials { Mode::Trial } else { Mode::Call };
        let code = writer.expression(value);
        writer.line(Statement::returning(code));
    })
}

pub fn due(plan: &Plan, names: &Names, (id, standing): (EventId, &Standing), header: Function) -> Function {
    fitted(plan, names, &[], header, |writer| {
        if let Some(condition) = &standing.condition {
            let unmet = writer.expression(condition).negated();
            writer.line(Statement::returning(Expr::never()).only_if(unmet));
        }
        let time = writer.operand(&standing.time);
        writer.line(Statement::returning(if plan.timers[id.0] == Timer::Final {
            time
        } else {
            plan.unserved(id, time)
        }));
    })
}

/// The time is computed even where the condition is false. That changes nothing, since it is then not ready anyway.
pub fn review(plan: &Plan, names: &Names, (id, standing): (EventId, &Standing), header: Function) -> Function {
    fitted(plan, names, &[], header, |writer| {
        writer.mode = Mode::Trial;
        writer.line(Statement::call(Helper::BeginTrial, []));
        let mut is_ready = Expr::call(Helper::TrialPassed, [], Ty::Bool);
        if let Some(condition) = &standing.condition {
            let holds = writer.expression(condition);
            is_ready = is_ready.binary(Operator::And, writer.declare(Ty::Bool, "holds", holds));
        }
        let time = writer.expression(&standing.time);
        let time = writer.declare(Ty::WORD, "time", time);
        let stored = is_ready.choose(time, Expr::symbol(Helper::NotReady, Ty::WORD), Ty::WORD);
        writer.line(Statement::assign(plan.stored(Variable::Timer(id)), stored));
    })
}

pub fn terms_check(plan: &Plan, names: &Names, condition: &sema::Expr, header: Function) -> Function {
    fitted(plan, names, &[], header, |writer| {
        for part in condition.conjuncts() {
            let unmet = writer.expression(part).negated();
            writer.line(Statement::Revert(Helper::PreconditionFalse).only_if(unmet));
        }
    })
}
