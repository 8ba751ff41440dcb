//! Standing deadlines: those that recur, those that clauses move, and those that are overdue when they become ready.

use crate::dice::Feature;
use crate::draft::{Draft, Inference, Scope};
use crate::literal::{Type, one_of};

/// A deadline's time, what its block does to move it, and the condition that ends its run.
type Rhythm = (String, Option<String>, Option<String>);

impl Draft {
    pub fn standing(&mut self) -> String {
        let state = self.dice.below(self.states.len());
        self.scope = Scope { state, is_timeless: true, in_event: true, ..Scope::default() };
        let (mut time, advance, bound) = self.rhythm();
        if self.dice.with(Feature::Definitions, 30) && advance.is_some() {
            time = self.define(Type::Time, time, true);
        }
        let further = self.dice.chance(30).then(|| format!("({})", self.condition(1)));
        let condition: Vec<String> = bound.into_iter().chain(further).collect();
        let condition = if condition.is_empty() { String::new() } else { format!(" ({})", condition.join(" && ")) };

        let mut statements = self.event_body(state);
        let target = if advance.is_some() && self.dice.chance(75) { state } else { self.next_state(state) };
        if let Some(advance) = advance {
            statements.insert(self.dice.pick(&[0, statements.len()]), advance);
        }
        let other = self.dice.between(state, self.states.len() - 1);
        let also = if other == state {
            String::new()
        } else {
            format!("{} @{}", self.dice.pick(&[",", ""]), self.states[other])
        };
        let (after, then, block) = (self.dice.spell(">>"), self.dice.spell("=>"), self.block(statements));
        let (own, target) = (&self.states[state], self.target(state, target));
        format!("\n{}after {time} {after} @{own}{also}{condition} {block} {then} {target}", self.dice.comment())
    }

    fn rhythm(&mut self) -> Rhythm {
        let period = match self.dice.with(Feature::Calendar, 60) {
            true => "1 month".into(),
            false => one_of(&self.dice, "1 second|30s|5m|1 hour|1 day|1 day|2 weeks"),
        };
        match self.dice.below(10) {
            0..=3 => {
                let first = if self.dice.chance(50) { self.fixed(Type::Time) } else { self.first_date() };
                self.infer(&first, Inference::Misled);
                let count = self.initialized(Type::Number, "0".into(), self.dice.chance(30));
                let bound = self.dice.chance(85).then(|| format!("{count} < {}", self.dice.between(2, 12)));
                (format!("{first} + {count} * {period}"), Some(format!("{count} + 1 -> {count}")), bound)
            }
            4 | 5 => {
                let due = self.initialized(Type::Time, self.first_date(), true);
                self.infer(&due, Inference::Misled);
                let (from, sign) = (self.dice.pick(&[&*due, "now"]), self.dice.pick(&["+", "+", "+", "-"]));
                let count = self.initialized(Type::Number, "0".into(), false);
                let advance = format!("{from} {sign} {period} -> {due}\n{count} + 1 -> {count}");
                (due, Some(advance), Some(format!("{count} < {}", self.dice.between(2, 12))))
            }
            6 => (self.first_date(), None, None),
            7 => (self.compound(Type::Time, 1), None, None),
            _ => {
                let name = self.variable(Type::Time);
                self.infer(&name, Inference::Right);
                (name, None, None)
            }
        }
    }

    /// Now and then it is before the agreement starts.
    fn first_date(&self) -> String {
        match self.dice.chance(30) {
            true => one_of(&self.dice, r#""2029-12-31T23:59:58Z"|"2029-12-30"|"2029-10-31"|"2030-01-01""#),
            false => Type::Time.ordinary(&self.dice),
        }
    }
}
