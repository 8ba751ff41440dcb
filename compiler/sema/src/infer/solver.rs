//! Narrows the set of shapes that each unknown can have until nothing changes, then settles what is still open.
//!
//! Narrowing reaches the same sets in any order, and defaults are applied by slot, so the order of the clauses does
//! not matter. A set shrinks at most six times, which keeps the work linear. A constraint that cannot be met narrows
//! nothing: lowering meets it again and reports it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use stipulac_syntax::Span;
use stipulac_syntax::ast::Operator;

use crate::Type;
use crate::shape::{Shape, signatures};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Set(u8);

impl Set {
    pub const ANY: Set = Set(0x7F);

    pub fn of(shapes: &[Shape]) -> Set {
        Set(shapes.iter().fold(0, |bits, &shape| bits | 1 << shape as u8))
    }

    fn has(self, shape: Shape) -> bool {
        self.0 & 1 << shape as u8 != 0
    }

    fn is_open(self) -> bool {
        self.0.count_ones() > 1
    }
}

/// The first unknowns are the value slots; the rest stand for parts of expressions.
#[derive(Clone, Copy)]
pub struct Unknown(u32);

impl Unknown {
    pub fn slot(slot: usize) -> Self {
        Unknown(slot as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
enum Rule {
    Same(Unknown, Unknown),
    Operation(Operator, [Unknown; 3]),
}

/// Why an open name gets a type, in the order in which the reasons apply.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Default {
    AddedToTime,
    SubtractedFromTime,
    /// The second of two names whose sum is a time.
    EndsSumThatIsTime,
    InArithmetic,
    Otherwise,
}

impl Default {
    fn preferences(self) -> &'static [Shape] {
        match self {
            Default::AddedToTime | Default::SubtractedFromTime | Default::EndsSumThatIsTime => &[Shape::Duration],
            Default::InArithmetic => &[Shape::Number],
            Default::Otherwise => &LAST_RESORT,
        }
    }
}

const LAST_RESORT: [Shape; 6] = [Shape::String, Shape::Number, Shape::Duration, Shape::Time, Shape::Id, Shape::Bool];
const NO_WATCH: u32 = u32::MAX;

pub struct Solver {
    sets: Vec<Set>,
    /// By slot, the last place that narrowed it.
    origins: Vec<Option<Span>>,
    rules: Vec<(Rule, Span)>,
    /// The rules that mention each unknown, as linked lists: `first_watch` indexes `watches`, of (rule, next).
    first_watch: Vec<u32>,
    watches: Vec<(u32, u32)>,
    changed: Vec<Unknown>,
    defaults: BinaryHeap<Reverse<(Default, u32)>>,
}

impl Solver {
    pub fn new(slots: usize) -> Self {
        Solver {
            sets: vec![Set::of(&LAST_RESORT); slots],
            origins: vec![None; slots],
            rules: Vec::new(),
            first_watch: vec![NO_WATCH; slots],
            watches: Vec::new(),
            changed: Vec::new(),
            defaults: (0..slots as u32).map(|slot| Reverse((Default::Otherwise, slot))).collect(),
        }
    }

    pub fn fresh(&mut self, set: Set) -> Unknown {
        self.sets.push(set);
        self.first_watch.push(NO_WATCH);
        Unknown::slot(self.sets.len() - 1)
    }

    pub fn restrict(&mut self, unknown: Unknown, shapes: &[Shape], place: Span) {
        self.narrow(unknown, Set::of(shapes), Some(place));
        self.propagate();
    }

    pub fn same(&mut self, one: Unknown, other: Unknown, place: Span) {
        self.add(Rule::Same(one, other), &[one, other], place);
    }

    /// Returns the result.
    pub fn operation(&mut self, operator: Operator, left: Unknown, right: Unknown, place: Span) -> Unknown {
        let parts = [left, right, self.fresh(Set::ANY)];
        self.add(Rule::Operation(operator, parts), &parts, place);
        self.in_arithmetic(left);
        self.in_arithmetic(right);
        parts[2]
    }

    pub fn in_arithmetic(&mut self, unknown: Unknown) {
        self.propose(Default::InArithmetic, unknown);
    }

    /// Each slot's type, and the place that decided it, if any did.
    pub fn solve(mut self) -> Vec<(Type, Option<Span>)> {
        while let Some(Reverse((default, slot))) = self.defaults.pop() {
            let set = self.sets[slot as usize];
            if let Some(&shape) = default.preferences().iter().find(|&&shape| set.has(shape)) {
                self.narrow(Unknown(slot), Set::of(&[shape]), None);
                self.propagate();
            }
        }
        let ty = |set: Set| Type::ALL.into_iter().find(|&ty| set.has(ty.into())).unwrap_or(Type::String);
        self.sets.into_iter().map(ty).zip(self.origins).collect()
    }

    fn propose(&mut self, default: Default, unknown: Unknown) {
        if unknown.index() < self.origins.len() && self.sets[unknown.index()].is_open() {
            self.defaults.push(Reverse((default, unknown.0)));
        }
    }

    fn add(&mut self, rule: Rule, unknowns: &[Unknown], place: Span) {
        self.revise(rule, place);
        self.propagate();
        let mut is_watched = false;
        for unknown in unknowns.iter().filter(|unknown| self.sets[unknown.index()].is_open()) {
            let next = std::mem::replace(&mut self.first_watch[unknown.index()], self.watches.len() as u32);
            self.watches.push((self.rules.len() as u32, next));
            is_watched = true;
        }
        if is_watched {
            self.rules.push((rule, place));
            // Other rules may have narrowed its unknowns before it was watching them.
            self.revise(rule, place);
            self.propagate();
        }
    }

    fn narrow(&mut self, unknown: Unknown, allowed: Set, place: Option<Span>) {
        let set = &mut self.sets[unknown.index()];
        let narrowed = Set(set.0 & allowed.0);
        if narrowed.0 != 0 && narrowed != *set {
            *set = narrowed;
            self.changed.push(unknown);
            if let Some(origin) = self.origins.get_mut(unknown.index()) {
                *origin = place.or(*origin);
            }
        }
    }

    fn propagate(&mut self) {
        while let Some(unknown) = self.changed.pop() {
            let mut watch = self.first_watch[unknown.index()];
            while let Some(&(rule, next)) = self.watches.get(watch as usize) {
                let (rule, place) = self.rules[rule as usize];
                self.revise(rule, place);
                watch = next;
            }
        }
    }

    fn revise(&mut self, rule: Rule, place: Span) {
        match rule {
            Rule::Same(one, other) => {
                self.narrow(one, self.sets[other.index()], Some(place));
                self.narrow(other, self.sets[one.index()], Some(place));
            }
            Rule::Operation(operator, parts) => {
                let sets = parts.map(|part| self.sets[part.index()]);
                let mut possible = [Set(0); 3];
                for signature in signatures(operator) {
                    if sets.iter().zip(signature).all(|(set, &shape)| set.has(shape)) {
                        possible.iter_mut().zip(signature).for_each(|(set, &shape)| set.0 |= Set::of(&[shape]).0);
                    }
                }
                parts.into_iter().zip(possible).for_each(|(part, set)| self.narrow(part, set, Some(place)));
                self.propose_durations(operator, parts);
            }
        }
    }

    fn propose_durations(&mut self, operator: Operator, parts @ [left, right, _]: [Unknown; 3]) {
        let are_times = parts.map(|part| self.sets[part.index()] == Set::of(&[Shape::Time]));
        match (operator, are_times) {
            (Operator::Add, [true, _, _]) => self.propose(Default::AddedToTime, right),
            (Operator::Add, [_, true, _]) => self.propose(Default::AddedToTime, left),
            (Operator::Add, [_, _, true]) => self.propose(Default::EndsSumThatIsTime, right),
            (Operator::Subtract, [true, _, _]) => self.propose(Default::SubtractedFromTime, right),
            _ => {}
        }
    }
}
