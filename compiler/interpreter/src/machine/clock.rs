//! The passing of time, and the events and standing deadlines that it fires.

use stipulac_sema::{EventId, Value};

use super::Machine;
use crate::trace::{Effect, Happening, Reason, Refusal};

impl Machine<'_> {
    /// The clock jumps from one due time to the next, so a long wait costs no more than a short one.
    pub(super) fn wait_until(&mut self, time: i64, trace: &mut Vec<Happening>) -> Result<(), Refusal> {
        // One that was resumed behind its chain has some that are overdue.
        self.fire_events(trace)?;
        while self.now < time {
            // When the clock passes a second, the events due at it that have not fired are gone for good.
            while let Some(due) = self.pending.first_entry().filter(|due| due.key().0 == self.now) {
                let ((_, event), count) = due.remove_entry();
                (0..count).for_each(|_| self.note(Effect::Lapsed(event), trace));
            }
            let next = self.pending.keys().next().copied().into_iter().chain(self.standing()).min();
            self.now = next.map_or(time, |(due, _)| due.min(time));
            self.fire_events(trace)?;
        }
        Ok(())
    }

    /// The standing deadlines that are ready, or will be once their time has come.
    pub(super) fn standing(&self) -> impl Iterator<Item = (i64, EventId)> {
        let frame = (!self.served.is_empty()).then(|| self.frame(None));
        self.served.iter().filter_map(move |(&id, &served)| {
            let (frame, event) = (frame.as_ref()?, &self.contract[id]);
            let standing = event.standing().filter(|_| event.waits_for(self.state))?;
            let holds = standing.condition.as_ref().is_none_or(|condition| frame.holds(condition) == Ok(true));
            match holds.then(|| frame.evaluate(&standing.time))? {
                Ok(Value::Time(due)) if Some(due) > served => Some((due, id)),
                _ => None,
            }
        })
    }

    /// Of all that are ready, the one with the earliest time fires, or the first in source order, until none is left.
    pub(super) fn fire_events(&mut self, trace: &mut Vec<Happening>) -> Result<(), Refusal> {
        loop {
            let mut due_now = self.pending.keys().copied().take_while(|(due, _)| *due == self.now);
            let scheduled = due_now.find(|(_, event)| self.contract[*event].waits_for(self.state));
            let ready = self.standing().filter(|(due, _)| *due <= self.now).chain(scheduled);
            let Some(key @ (due, id)) = ready.min() else { return Ok(()) };
            if let Some(served) = self.served.get_mut(&id) {
                (*served, self.fired) = (Some(due), self.fired + 1);
                if self.fired > self.limit {
                    return Err(Reason::Limit.at(self.contract[id].span));
                }
            } else if let Some(count @ 2..) = self.pending.remove(&key) {
                self.pending.insert(key, count - 1);
            }
            let mut frame = self.frame(None);
            match frame.run(&self.contract[id].body) {
                Ok(()) => self.commit(Effect::Fired(id), frame, self.contract[id].target, trace),
                Err(refusal) => self.note(Effect::Failed(id, refusal), trace),
            }
        }
    }
}
