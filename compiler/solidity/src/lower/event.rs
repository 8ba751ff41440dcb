//! The body of the function that fires an event.
//!
//! An event that can fail runs up to its last such statement as a trial, and puts back what it changed if it did fail.

use stipulac_runtime::Helper;
use stipulac_sema::{self as sema, Event, StatementKind};

use super::{Mode, Writer, fitted};
use crate::names::Names;
use crate::plan::Plan;
use crate::tree::{Expr, Function, Statement, Ty};

/// The first parameter of `header` is the event's time. `number` is what a failure is logged under.
pub fn event(plan: &Plan, names: &Names, event: &Event, header: Function, number: &Expr) -> Function {
    let time = header.parameters[0].read();
    let (tried, rest) = event.body.split_at(plan.fallible_part(event).len());
    fitted(plan, names, &[], header, |writer| {
        writer.now = time.clone();
        writer.facts = plan.facts_before_event(event);
        if let Some((last, others)) = tried.split_last() {
            writer.trial(others, last, number.clone());
        }
        writer.mode = Mode::Certain;
        writer.statements(rest);
        writer.enter(event.target);
        writer.review_after(&event.body);
        writer.observe_all();
    })
}

impl Writer<'_> {
    fn trial(&mut self, others: &[sema::Statement], last: &sema::Statement, number: Expr) {
        self.mode = Mode::Trial;
        let (tried, value) = self.aside(|this| {
            this.statements(others);
            // A last value is stored only after the verdict, which leaves less to put back.
            if let StatementKind::Send { value, targets } = &last.kind {
                let code = this.expression(value);
                return Some((
                    if code.is_simple() { code } else { this.hold(code, value.ty, targets) },
                    value.ty,
                    targets,
                ));
            }
            this.statements(std::slice::from_ref(last));
            None
        });
        let mut undo = Vec::new();
        for (place, name) in std::mem::take(&mut self.written) {
            let old = self.declare(place.ty, &name, place.clone());
            undo.push(Statement::Assign(place, old));
        }
        self.line(Statement::call(Helper::BeginTrial, []));
        self.lines.extend(tried);
        let failed = Expr::call(Helper::TrialFailed, [number, self.now.clone()], Ty::Bool);
        self.line(match undo.is_empty() {
            true => Statement::Return(None).only_if(failed),
            false => Statement::when(failed, undo.into_iter().chain([Statement::Return(None)]).collect()),
        });
        self.paragraph();

        self.mode = Mode::Certain;
        if let Some((value, ty, targets)) = value {
            self.deliver(value, ty, targets);
            self.facts.apply(self.context, last);
        }
    }
}
