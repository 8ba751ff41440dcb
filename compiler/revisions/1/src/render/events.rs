//! The functions that find and fire the timed events.

use serde::Serialize;
use stipulac_sema::{EventId, ExprKind};

use super::Parts;
use super::declarations::Struct;
use super::function::{Function, Header};
use super::operations::unpack;
use crate::names::number;
use crate::plan::{Timer, Variable};
use crate::{lower, text};

#[derive(Serialize)]
pub struct Timers {
    /// The states that some event waits for.
    waiting: Vec<Waiting>,
    /// Whether one state has several events, whose times must be compared.
    compares: bool,
    /// The numbers of the events, but for the last.
    numbers: Vec<usize>,
    last: usize,
}

#[derive(Serialize)]
struct Waiting {
    state: String,
    /// The time and the number of each, in source order.
    first: (String, usize),
    others: Vec<(String, usize)>,
}

impl Parts<'_> {
    /// The expression for the time of an event's first pending instance.
    pub(super) fn deadline(self, event: EventId) -> String {
        let timer = self.names.variable(Variable::Timer(event));
        match self.plan.timers[event.0] {
            Timer::Flag(time) => {
                let time = match &time.kind {
                    ExprKind::Field(field) => self.names.field(*field),
                    ExprKind::Literal(value) => text::literal(value),
                    _ => unreachable!("only a field or a literal is a fixed time"),
                };
                format!("_pending({timer} ? {time} : 0)")
            }
            Timer::Deadline => format!("_pending({timer})"),
            Timer::Queue => format!("_firstDue({}, 0)", self.names.queue(event)),
        }
    }

    pub(super) fn timers(self) -> Option<Timers> {
        let contract = self.plan.contract;
        let waiting = contract.state_ids().filter_map(|state| {
            let events = contract.event_ids().filter(|&event| contract[event].states[0] == state);
            let mut events = events.map(|event| (self.deadline(event), number(event)));
            Some(Waiting { state: self.names.state(state), first: events.next()?, others: events.collect() })
        });
        let waiting: Vec<Waiting> = waiting.collect();
        let mut numbers: Vec<usize> = contract.event_ids().map(number).collect();
        let compares = waiting.iter().any(|state| !state.others.is_empty());
        Some(Timers { last: numbers.pop()?, numbers, waiting, compares })
    }

    pub(super) fn event(self, id: EventId, structs: &mut Vec<Struct>) -> Function {
        let event = &self.plan.contract[id];
        let time = &self.local["time"];
        let header = Header {
            start: format!("function _event{}", number(id)),
            parameters: vec![format!("uint256 {time}")],
            attributes: vec!["private"],
            returns: Vec::new(),
        };
        let authors = event.doc.iter().flat_map(|doc| text::natspec("dev", doc));
        let doc = authors.chain(text::quote(self.source, event.span)).collect();
        Function::new(doc, &header, unpack(lower::event(self.plan, self.names, id, time), structs))
    }

    /// The view that lists the instances in the queues, if there are any.
    pub(super) fn deadline_from(self) -> Option<Function> {
        let (which, from) = (&self.local["number"], &self.local["from"]);
        let queued = self.plan.contract.event_ids().filter(|event| self.plan.timers[event.0] == Timer::Queue);
        let lookup = |event: EventId| {
            let queue = self.names.queue(event);
            format!("if ({which} == {}) return _firstDue({queue}, {from});", number(event))
        };
        let mut body: Vec<String> = queued.map(lookup).collect();
        if body.is_empty() {
            return None;
        }
        body.push("return NEVER;".into());
        let doc = "/// @notice For an event that can be pending many times, its first deadline from a given time on.";
        let header = Header {
            start: "function deadlineFrom".into(),
            parameters: vec![format!("uint256 {which}"), format!("uint40 {from}")],
            attributes: vec!["external", "view"],
            returns: vec!["uint256".into()],
        };
        Some(Function::new(vec![doc.into()], &header, body))
    }
}
