//! One round after another.

use std::collections::HashSet;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::{Error, Keeper, Result, Roster, Round};

/// While ticks are in flight, rounds follow each other sooner than the interval says.
const FIRST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

#[derive(Clone, Copy)]
pub struct Schedule {
    /// The pause between two looks at the deals.
    pub interval: Duration,
    /// If given, the keeper ends once all that is due is settled, or once no tick has been mined for so long.
    pub settle_within: Option<Duration>,
}

/// A line for the log.
pub enum Report<'a> {
    Did(&'a str),
    /// Each is told once for as long as it lasts.
    Problem(&'a str),
}

impl Keeper<'_> {
    pub fn watch(&mut self, mut roster: Roster, schedule: Schedule, report: &mut dyn FnMut(Report)) -> Result<()> {
        let (mut told, mut pause, mut progressed) = (HashSet::new(), FIRST_PAUSE, Instant::now());
        loop {
            let mut problems = roster.refresh();
            let outcome = self.round(&roster.watched(), &mut |note| {
                if note.mined.is_some() {
                    progressed = Instant::now();
                }
                pause = FIRST_PAUSE;
                report(Report::Did(&roster.describe(&note)));
            });
            let failed = outcome.is_err();
            let Round { waiting, problems: notes } = outcome.unwrap_or_else(|error| {
                problems.push(error.to_string());
                Round::default()
            });
            problems.extend(notes.iter().map(|note| roster.describe(note)));
            for problem in problems.iter().filter(|problem| !told.contains(*problem)) {
                report(Report::Problem(problem));
            }
            if !failed {
                told.clear();
            }
            told.extend(problems);

            match schedule.settle_within {
                Some(_) if waiting == 0 => return if told.is_empty() { Ok(()) } else { Err(Error::NotAllKept) },
                Some(patience) if progressed.elapsed() > patience => return Err(Error::TimedOut),
                _ => sleep(if waiting == 0 { schedule.interval } else { pause.min(schedule.interval) }),
            }
            pause = (pause * 2).min(LONGEST_PAUSE);
        }
    }
}
