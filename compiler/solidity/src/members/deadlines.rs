//! The functions that find and fire the timed events.

use stipulac_runtime::Helper;
use stipulac_sema::{EventId, ExprKind, States};

use super::{Author, dev, notice};
use crate::names::{Names, number};
use crate::plan::{Plan, Timer, Variable};
use crate::tree::{Expr, Function, Mutability, Operator, Own, Parameter, Statement, Ty, Visibility};
use crate::{lower, text};

/// Events whose blocks come to the same code share the function of the first.
pub struct Blocks {
    /// By event.
    pub first: Vec<EventId>,
}

impl Blocks {
    pub fn new(plan: &Plan, names: &Names) -> Self {
        let mut distinct: Vec<(EventId, Function)> = Vec::new();
        let first = plan.contract.event_ids().map(|id| {
            let function = shared_function(plan, names, id);
            let found = distinct.iter().find(|(_, other)| *other == function).map(|(first, _)| *first);
            distinct.extend(found.is_none().then_some((id, function)));
            found.unwrap_or(id)
        });
        Self { first: first.collect() }
    }

    fn sharing(&self, first: EventId) -> Vec<EventId> {
        (0..self.first.len()).map(EventId).filter(|event| self.first[event.0] == first).collect()
    }
}

/// If it can fail, it is told which event it is.
fn shared_function(plan: &Plan, names: &Names, id: EventId) -> Function {
    let [time, number] = ["time", "number"].map(|name| Parameter::new(Ty::WORD, names.local(name)));
    let can_fail = !plan.fallible_part(&plan.contract[id]).is_empty();
    let parameters = [time].into_iter().chain(can_fail.then(|| number.clone())).collect();
    lower::event(plan, names, &plan.contract[id], Function { parameters, ..Function::default() }, &number.read())
}

impl Author<'_> {
    pub(super) fn event(&self, id: EventId) -> Function {
        let (plan, events) = (self.plan, self.blocks.sharing(id));
        let quoted = events.iter().flat_map(|&id| {
            let authors = plan.contract[id].doc.as_deref().unwrap_or_default();
            let (start, end) = (format!("Event {}", number(id)), if authors.is_empty() { ":" } else { ". " });
            [dev(&format!("{start}{end}{authors}")), text::quote(self.source, plan.contract[id].span)].concat()
        });
        let doc = quoted.collect();
        if events.len() > 1 {
            return Function { doc, ..shared_function(plan, self.names, id) };
        }
        let header = Function { doc, parameters: vec![self.parameter(Ty::WORD, "time")], ..Function::default() };
        lower::event(plan, self.names, &plan.contract[id], header, &Expr::number(number(id)))
    }

    /// The time of an event's first pending instance.
    pub(super) fn deadline(&self, event: EventId) -> Expr {
        let timer = self.plan.stored(Variable::Timer(event));
        let stored = match self.plan.timers[event.0] {
            Timer::Queue => return self.plan.on_queue(self.plan.queues().first_due, event, Expr::number(0)),
            Timer::Computed | Timer::Final => return Expr::call(Own::Due(event), [], Ty::WORD),
            Timer::Reviewed => return self.plan.unserved(event, timer),
            Timer::Deadline => timer,
            Timer::Flag(time) => {
                let time = if let ExprKind::Field(field) = time.kind {
                    self.plan.field(field)
                } else if let ExprKind::Literal(value) = &time.kind {
                    Expr::value(value)
                } else {
                    unreachable!("only a field or a literal is a fixed time")
                };
                timer.choose(time, Expr::number(0), Ty::WORD)
            }
        };
        Expr::call(Helper::Pending, [stored], Ty::WORD)
    }

    /// The same, but a standing deadline has a time only in its states.
    pub(super) fn shown_deadline(&self, id: EventId) -> Expr {
        let event = &self.plan.contract[id];
        match lower::state_test(&States::Only(event.states.clone()), true).filter(|_| event.standing().is_some()) {
            Some(is_waiting) => is_waiting.choose(self.deadline(id), Expr::never(), Ty::WORD),
            None => self.deadline(id),
        }
    }

    pub(super) fn next_event(&self) -> Function {
        let contract = self.plan.contract;
        let results = ["due", "number"].map(|name| self.parameter(Ty::WORD, name));
        let (mut body, mut is_named) = (Vec::new(), false);
        let none = Statement::returning(Expr::tuple([Expr::never(), Expr::number(0)]));
        body.extend(
            self.plan.waits_from_the_start().then(|| none.clone().only_if(Expr::since().equals(Expr::number(0)))),
        );
        for state in contract.state_ids() {
            let events = contract.event_ids().filter(|&event| contract[event].waits_for(state));
            let events: Vec<[Expr; 2]> = events.map(|id| [self.deadline(id), Expr::number(number(id))]).collect();
            let Some((first, others)) = events.split_first() else { continue };
            is_named |= others.len() > 1;
            let mut block = soonest(first, others, &results.each_ref().map(Parameter::read));
            let is_current = Expr::current_state().equals(Expr::state(state));
            body.push(if block.len() == 1 {
                block.remove(0).only_if(is_current)
            } else {
                Statement::when(is_current, block)
            });
        }
        body.push(none);
        Function {
            doc: dev("The time and the number of the first event that waits for the current state."),
            mutability: Mutability::View,
            results: results.map(|result| if is_named { result } else { Parameter::new(result.ty, "") }).into(),
            body,
            ..Function::default()
        }
    }

    pub(super) fn fire(&self) -> Function {
        let (plan, [which, time]) = (self.plan, ["number", "time"].map(|name| self.parameter(Ty::WORD, name)));
        let arms = plan.contract.event_ids().map(|id| {
            let timer = plan.stored(Variable::Timer(id));
            let (served, next) =
                (plan.stored(Variable::Unserved(id)), time.read().binary(Operator::Add, Expr::number(1)));
            let remove = match plan.timers[id.0] {
                Timer::Flag(_) => Some(Statement::assign(timer, Expr::truth(false))),
                Timer::Deadline => Some(Statement::assign(timer, Expr::number(0))),
                Timer::Queue => Some(Statement::assign(timer, plan.on_queue(plan.queues().dequeue, id, time.read()))),
                Timer::Computed | Timer::Reviewed => Some(Statement::assign(served, next)),
                Timer::Final => None,
            };
            let is_standing = plan.timers[id.0].is_standing();
            let moment = if is_standing { Expr::call(Helper::Moment, [time.read()], Ty::WORD) } else { time.read() };
            let first = self.blocks.first[id.0];
            let is_told = self.blocks.sharing(first).len() > 1 && !plan.fallible_part(&plan.contract[id]).is_empty();
            let arguments: Vec<Expr> = [moment].into_iter().chain(is_told.then(|| which.read())).collect();
            let run = Expr::call(Own::Event(first), arguments, Ty::Other);
            (which.read().equals(Expr::number(number(id))), remove, run)
        });
        let mut arms: Vec<(Expr, Option<Statement>, Expr)> = arms.collect();
        let last = arms.pop().into_iter().flat_map(|(_, remove, run)| remove.into_iter().chain([Statement::Do(run)]));
        let which = if arms.is_empty() { Parameter::new(which.ty, "") } else { which };
        let others = arms.into_iter().map(|(is_it, remove, run)| {
            Statement::when(is_it, remove.into_iter().chain([Statement::returning(run)]).collect())
        });
        Function {
            doc: dev("Removes the first pending instance of an event, and runs it as at its time."),
            body: others.chain(last).collect(),
            parameters: vec![which, time],
            ..Function::default()
        }
    }

    pub(super) fn deadline_from(&self) -> Function {
        let plan = self.plan;
        let (which, from) = (self.parameter(Ty::WORD, "number"), self.parameter(Ty::Uint(40), "from"));
        let queued = plan.contract.event_ids().filter(|event| plan.timers[event.0] == Timer::Queue);
        let lookups = queued.map(|event| {
            let first = plan.on_queue(plan.queues().first_due, event, from.read());
            Statement::returning(first).only_if(which.read().equals(Expr::number(number(event))))
        });
        Function {
            doc: notice("For an event that can be pending many times, its first deadline from a given time on."),
            visibility: Visibility::External,
            mutability: Mutability::View,
            results: vec![Parameter::new(Ty::WORD, "")],
            body: lookups.chain([Statement::returning(Expr::never())]).collect(),
            parameters: vec![which, from],
            ..Function::default()
        }
    }
}

/// Returns the soonest of some events, each a time and a number. `best` holds the soonest so far.
fn soonest(first: &[Expr; 2], others: &[[Expr; 2]], best: &[Expr; 2]) -> Vec<Statement> {
    let sooner = |one: &[Expr; 2], other: &[Expr; 2]| {
        Expr::call(Helper::Sooner, [one.clone(), other.clone()].concat(), Ty::Other)
    };
    let Some((last, middle)) = others.split_last() else {
        return vec![Statement::returning(Expr::tuple(first.clone()))];
    };
    let (mut block, mut so_far) = (Vec::new(), first);
    for event in middle {
        block.push(Statement::Assign(Expr::tuple(best.clone()), sooner(so_far, event)));
        so_far = best;
    }
    block.push(Statement::returning(sooner(so_far, last)));
    block
}
