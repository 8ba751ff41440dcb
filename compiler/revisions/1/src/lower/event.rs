//! The body of the function that fires an event.

use stipulac_sema::EventId;

use super::locals::{Body, Locals};
use super::{Mode, Writer};
use crate::names::{Names, number};
use crate::plan::{Plan, Timer, Variable};

/// `time` names the function's parameter.
pub fn event(plan: &Plan, names: &Names, id: EventId, time: &str) -> Body {
    let event = &plan.contract[id];
    let mut scope = names.scope.inner();
    scope.take(time);
    Locals::fit(&scope, 1, &format!("_Event{}Locals", number(id)), |locals| {
        let mut writer = Writer::new(plan, names, &[], locals, time);
        let timer = names.variable(Variable::Timer(id));
        writer.line(match plan.timers[id.0] {
            Timer::Flag(_) => format!("{timer} = false;"),
            Timer::Deadline => format!("{timer} = 0;"),
            Timer::Queue => format!("{timer} = _dequeue({}, {time});", names.queue(id)),
        });

        writer.mode = Mode::Trial { number: number(id) };
        writer.facts = plan.facts_before_event(event);
        let (tests, ()) = writer.aside(|this| this.statements(plan.fallible_part(event), true));
        if !tests.is_empty() {
            writer.paragraph();
            writer.line("// A trial comes first, so that an event that fails has no effect at all.");
            let copies = writer.locals.take_hoisted();
            writer.lines.extend(copies.into_iter().chain(tests));
            writer.paragraph();
        }

        writer.mode = Mode::Commit;
        writer.facts = plan.facts_before_event(event);
        writer.copies.clear();
        writer.effects(&event.body);
        writer.enter(crate::older::parts_of(event).2);
        writer.transfer_all();
        writer.finish()
    })
}
