//! The statements that schedule events.

use crate::dice::Feature;
use crate::draft::{Draft, Inference, Scope};
use crate::literal::{Type, one_of};

const MAX_EVENTS: usize = 4;

impl Draft {
    pub fn may_schedule(&self) -> bool {
        self.dice.has(Feature::Events) && !self.scope.in_event && self.events < MAX_EVENTS
    }

    /// One event, or several for one second: rivals for a state, or each waiting for the state that the last leads to.
    pub fn events(&mut self, may_tie: bool) -> Vec<String> {
        let time = self.deadline();
        let mut state = if self.dice.chance(85) { self.scope.target } else { self.dice.below(self.states.len()) };
        let mut events = Vec::new();
        loop {
            let target = self.next_state(state);
            let statements = self.event_body(state);
            events.push(self.event(&time, state, statements, target));
            if !(may_tie && self.may_schedule() && self.dice.chance(30)) {
                return self.dice.sample(&events, events.len());
            }
            if self.dice.chance(65) {
                state = target;
            }
        }
    }

    pub fn event(&mut self, time: &str, state: usize, statements: Vec<String>, target: usize) -> String {
        self.events += 1;
        let (after, then) = (self.dice.spell(">>"), self.dice.spell("=>"));
        format!(
            "{time} {after} @{} {} {then} {}",
            self.states[state],
            self.block(statements),
            self.target(state, target)
        )
    }

    /// Where an event, or a clause beside the main path, leads from `state`.
    pub fn next_state(&self, state: usize) -> usize {
        let next = (state + usize::from(self.dice.has(Feature::Shortcuts))).min(self.states.len() - 1);
        let stays = self.dice.has(Feature::OneWay) || self.dice.with(Feature::Stakes, 90);
        let back = if stays { state } else { self.dice.between(0, state) };
        self.dice.pick(&[state, next, next, back, back])
    }

    pub fn event_body(&mut self, state: usize) -> Vec<String> {
        let written = self.scope.written.clone();
        let inner = Scope { state: state.max(self.scope.state), written, in_event: true, ..Scope::default() };
        let outer = std::mem::replace(&mut self.scope, inner);
        let mut statements = self.statements(self.dice.pick(&[0, 1, 1, 1, 2, 2, 3]));
        if self.dice.with(Feature::Failures, 45) {
            statements.push(self.hazard());
            statements.extend(self.statements(self.dice.below(2)));
        }
        self.scope = outer;
        statements
    }

    pub fn deadline(&mut self) -> String {
        match self.dice.below(20) {
            0..=2 => "now".into(),
            3 | 4 => Type::Time.literal(&self.dice),
            5..=7 => {
                let name = if self.dice.chance(70) { self.fixed(Type::Time) } else { self.variable(Type::Time) };
                self.infer(&name, Inference::Right);
                name
            }
            8 if self.dice.chance(60) => one_of(&self.dice, r#"now - 1 second|now - 1 day|"2029-06-30"|"1970-01-01""#),
            9 if self.dice.has(Feature::Times) => self.compound(Type::Time, 1),
            9..=14 => format!("now + {}", self.step(usize::from(self.dice.has(Feature::Times)))),
            _ => format!("now + {}", Type::Duration.ordinary(&self.dice)),
        }
    }
}
