//! The deadlines that lie ahead of a running contract, and what each will bring.

use std::collections::BTreeSet;

use stipulac_interpreter::{Action, Effect, Happening, Machine};
use stipulac_sema::{Contract, EventId, StateId};

use crate::Teller;

/// Two years of monthly payments.
const MAX_DEADLINES: usize = 24;

pub struct Deadline {
    pub due: i64,
    pub event: EventId,
    /// Whether it comes if nobody acts. If not, it waits for a state that only an action leads to, or keeps.
    pub is_coming: bool,
    /// What it brings, in sentences.
    pub follows: Vec<String>,
}

impl Teller<'_> {
    /// Earliest first.
    pub fn deadlines(&self, machine: &Machine) -> Vec<Deadline> {
        let (mut all, mut idle) = (Vec::new(), machine.clone());
        while let Some(next) = idle.next_deadline().filter(|_| all.len() < MAX_DEADLINES) {
            let trace = idle.act(&Action::WaitUntil(next)).unwrap_or_default();
            let firings = trace.chunk_by(|_, next| firing(next).is_none()).filter_map(|part| self.coming(part));
            let before = all.len();
            all.extend(firings.take(MAX_DEADLINES - before));
            if all.len() == before {
                break;
            }
        }

        let horizon = all.get(MAX_DEADLINES - 1).map_or(i64::MAX, |last| last.due);
        let listed: BTreeSet<(i64, EventId)> = all.iter().map(|each| (each.due, each.event)).collect();
        let ahead = states_ahead(self.contract, machine.state());
        let is_left = |&(due, event, _): &(i64, EventId, usize)| {
            due < horizon && !listed.contains(&(due, event)) && ahead.contains(&machine.awaited_state(event))
        };
        all.extend(machine.pending().filter(is_left).take(MAX_DEADLINES).map(|(due, event, _)| {
            let state = &self.contract[machine.awaited_state(event)].name.text;
            Deadline {
                due,
                event,
                is_coming: false,
                follows: vec![format!("It applies only if the state is then {state}.")],
            }
        }));
        all.sort_by_key(|each| each.due);
        all
    }

    /// `part` is a firing, and what it does.
    fn coming(&self, part: &[Happening]) -> Option<Deadline> {
        let (first, rest) = part.split_first()?;
        let mut follows = self.sentences(if matches!(first.effect, Effect::Fired(_)) { rest } else { part });
        follows.extend(follows.is_empty().then(|| "Nobody is paid, and the state stays as it is.".into()));
        Some(Deadline { due: first.time, event: firing(first)?, is_coming: true, follows })
    }
}

fn firing(happening: &Happening) -> Option<EventId> {
    if let Effect::Fired(event) | Effect::Failed(event, _) = happening.effect { Some(event) } else { None }
}

/// The states that some arrows of the diagram lead to from this one, itself included.
fn states_ahead(contract: &Contract, state: StateId) -> BTreeSet<StateId> {
    let mut next = vec![Vec::new(); contract.states.len()];
    for clause in &contract.clauses {
        contract.states_of(clause).into_iter().for_each(|from| next[from.0].extend(clause.target));
    }
    for event in &contract.events {
        event.states.iter().for_each(|from| next[from.0].extend(event.target));
    }
    let (mut found, mut open) = (BTreeSet::new(), vec![state]);
    while let Some(state) = open.pop() {
        if found.insert(state) {
            open.extend(&next[state.0]);
        }
    }
    found
}
