//! The deadlines of an agreement as an iCalendar file (RFC 5545).

use std::collections::BTreeMap;

use chrono::DateTime;
use icalendar::{Calendar, Component, Event, EventLike};

use crate::escape::visible;
use crate::{Deadline, Teller};

impl Teller<'_> {
    /// `agreement` tells it from all others. An entry keeps its id when its deadline moves, so that importing a later file
    /// can update it.
    pub fn calendar(&self, agreement: &str, now: i64, deadlines: &[Deadline]) -> String {
        let (name, mut calendar) = (&self.contract.name.text, Calendar::new());
        let instant = |time: i64| DateTime::from_timestamp(time, 0).unwrap_or_default();
        let mut counts = BTreeMap::new();
        for Deadline { due, event, is_coming, follows } in deadlines {
            let count: &mut u32 = counts.entry(event).and_modify(|count| *count += 1).or_insert(1);
            let lead = if *is_coming { "If nobody acts before then: " } else { "" };
            let entry = Event::new()
                .uid(&format!("{agreement}-{}-{count}@stipulac", event.0 + 1))
                .timestamp(instant(now))
                .sequence(u32::try_from(now / 60).unwrap_or(0))
                .starts(instant(*due))
                .summary(&visible(&format!("{name}: deadline of {}", self.event(*event))))
                .description(&visible(&format!("{lead}{} The agreement is {agreement}.", follows.join(" "))))
                .done();
            calendar.push(entry);
        }
        calendar.to_string()
    }
}
