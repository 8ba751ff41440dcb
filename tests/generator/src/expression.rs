//! Expressions of a given type.

use crate::dice::Feature;
use crate::draft::{Draft, Holder, Inference, Variable};
use crate::literal::{Type, one_of};

impl Draft {
    /// Whether to write something that may well fail.
    pub fn dares(&self) -> bool {
        self.risks(Feature::Failures, 25)
    }

    /// A chance that is less in a call than in an event, whose failure costs a run no step, and slight on the main path.
    pub fn risks(&self, feature: Feature, percent: usize) -> bool {
        self.dice.with(feature, percent)
            && (self.scope.in_event || self.dice.chance(if self.scope.is_main { 4 } else { 60 }))
    }

    pub fn holders(&self) -> impl Iterator<Item = &Holder> {
        self.assets.iter().chain(&self.scope.asset_params)
    }

    fn is_set(&self, field: &Variable) -> bool {
        field.set_from <= self.scope.state || self.scope.written.contains(&field.name)
    }

    /// A field that may have no value here, and that some statement may give one.
    pub fn unset(&mut self, ty: Type) -> String {
        let unset = self.fields.iter().filter(|field| field.ty == ty && !self.is_set(field));
        match self.dice.pick_any(unset) {
            Some(field) => field.name.clone(),
            None => self.field(ty).name.clone(),
        }
    }

    pub fn variable(&mut self, ty: Type) -> String {
        if self.risks(Feature::Unset, 20) {
            return self.unset(ty);
        }
        let params = self.scope.params.iter();
        let visible = params.clone().chain(params).chain(self.fields.iter().filter(|field| self.is_set(field)));
        match self.dice.pick_any(visible.filter(|each| each.ty == ty)) {
            Some(variable) if self.dice.chance(88) => variable.name.clone(),
            _ if self.dice.chance(55) => self.term(ty, self.dice.chance(35)),
            _ => self.initialized(ty, ty.literal(&self.dice), self.dice.chance(60)),
        }
    }

    /// A name or `now`. Unlike a literal, it has its type wherever it stands.
    pub fn named(&mut self, ty: Type) -> String {
        let holders = self.holders().chain(&self.pot);
        let holder =
            self.dice.pick_any(holders.filter(|each| ty == if each.is_nft() { Type::Id } else { Type::Number }));
        match holder {
            Some(holder) if self.dice.chance(40) => holder.name.clone(),
            _ if ty == Type::Time && !self.scope.is_timeless && self.dice.chance(55) => "now".into(),
            _ => self.variable(ty),
        }
    }

    pub fn operand(&mut self, ty: Type, depth: usize) -> String {
        if depth > 0 && self.dice.with(Feature::Builtins, 30) {
            self.builtin(ty, depth - 1)
        } else if self.dice.with(Feature::Definitions, 20) {
            self.defined(ty)
        } else if depth > 0 && ty != Type::Id && self.dice.chance(25) {
            format!("({})", self.compound(ty, depth - 1))
        } else if self.dice.chance(if ty == Type::Bool { 5 } else { 35 }) {
            ty.literal(&self.dice)
        } else {
            self.named(ty)
        }
    }

    /// An operand in a place that settles its type.
    fn telling(&mut self, ty: Type, depth: usize) -> String {
        let operand = self.operand(ty, depth);
        self.infer(&operand, Inference::Right);
        operand
    }

    /// An expression that is read as `ty` even where any type would do.
    pub fn expression(&mut self, ty: Type) -> String {
        match ty {
            _ if self.dice.with(Feature::Builtins, 45) => self.builtin(ty, self.dice.below(2)),
            Type::Id => self.named(ty),
            _ if self.dice.chance(55) => self.compound(ty, self.dice.pick(&[0, 1, 1, 2])),
            Type::Time => self.named(ty),
            _ => self.operand(ty, 0),
        }
    }

    pub fn compound(&mut self, ty: Type, depth: usize) -> String {
        match ty {
            Type::Number => self.arithmetic(depth),
            Type::Bool => self.condition(depth),
            Type::String => {
                let parts: Vec<_> = (0..self.dice.pick(&[2, 2, 3])).map(|_| self.operand(ty, depth)).collect();
                parts.join(" ^ ")
            }
            Type::Time => self.time(depth),
            Type::Duration => self.duration(depth),
            Type::Id => self.named(ty),
        }
    }

    pub fn divisor(&mut self, ty: Type, depth: usize) -> String {
        match self.dice.below(4) {
            _ if self.dares() => self.operand(ty, depth),
            0 => self.fixed(ty),
            _ => ty.literal(&self.dice),
        }
    }

    fn arithmetic(&mut self, depth: usize) -> String {
        let times = self.dice.spell("*");
        if self.dice.with(Feature::Times, 12) {
            return format!("{} / {}", self.operand(Type::Duration, depth), self.divisor(Type::Duration, depth));
        }
        if self.dice.with(Feature::Times, 15) {
            return self.share(depth);
        }
        if self.dice.chance(8) {
            return format!("-({})", self.telling(Type::Number, depth));
        }
        if self.dares() {
            return format!("{} {times} {}", self.named(Type::Number), Type::Number.extreme(&self.dice));
        }
        let mut text = self.telling(Type::Number, depth);
        let links = if self.dice.chance(2) { 10 } else { self.dice.pick(&[1, 1, 1, 2, 3]) };
        for _ in 0..links {
            let operator = self.dice.pick(&["+", "+", "-", times, "/"]);
            let right = match operator {
                "/" => self.divisor(Type::Number, depth),
                _ => self.telling(Type::Number, depth),
            };
            text += &format!(" {operator} {right}");
        }
        text
    }

    fn duration(&mut self, depth: usize) -> String {
        let times = self.dice.spell("*");
        if self.dice.chance(20) {
            return format!("{} - {}", self.named(Type::Time), self.operand(Type::Time, depth));
        }
        let duration = self.operand(Type::Duration, depth);
        match self.dice.below(9) {
            0 | 1 => format!("{duration} {times} {}", self.telling(Type::Number, depth)),
            2 => format!("{} {times} {duration}", self.telling(Type::Number, depth)),
            3 | 4 => format!("{duration} / {}", self.divisor(Type::Number, depth)),
            5 => format!("-({duration})"),
            6 => format!("{duration} - {}", self.operand(Type::Duration, depth)),
            _ => format!("{duration} + {}", self.operand(Type::Duration, depth)),
        }
    }

    fn time(&mut self, depth: usize) -> String {
        if self.dice.chance(12) {
            return format!("{} + {}", self.step(depth), self.named(Type::Time));
        }
        let mut text = self.operand(Type::Time, depth);
        for _ in 0..self.dice.pick(&[1, 1, 2]) {
            text += &format!(" {} {}", self.dice.pick(&["+", "+", "-"]), self.step(depth));
        }
        text
    }

    /// What can be added to a time.
    pub fn step(&mut self, depth: usize) -> String {
        if self.dice.with(Feature::Calendar, 55) {
            let step = one_of(&self.dice, "1 month|1 month|2 months|1M|13 months|1 year|1Y");
            return match self.dice.below(5) {
                0 => format!("{} * {step}", self.variable(Type::Number)),
                1 if self.dares() => format!("{step} * {}", self.operand(Type::Number, 1)),
                1 => format!("{} * {step}", self.initialized(Type::Number, self.dice.below(4).to_string(), true)),
                _ => step,
            };
        }
        if self.dice.with(Feature::Times, 15) {
            let minutes = self.operand(Type::Number, depth);
            self.infer(&minutes, Inference::Misled);
            // A literal is read as a duration at once, so it must be a whole number of seconds in range.
            let is_literal = minutes.starts_with(|first: char| first.is_ascii_digit() || first == '-');
            return if is_literal { one_of(&self.dice, "1|14|0.5") } else { minutes };
        }
        self.telling(Type::Duration, depth)
    }

    pub fn condition(&mut self, depth: usize) -> String {
        match self.dice.below(10) {
            0..=2 if depth > 0 => {
                let is_long = self.dice.chance(4);
                let mut text = self.conjunct(depth - 1);
                let usual = self.dice.pick(&["&&", "||"]);
                for _ in 0..if is_long { 9 } else { self.dice.pick(&[1, 1, 2]) } {
                    let operator = if self.dice.chance(85) { usual } else { self.dice.pick(&["&&", "||"]) };
                    text += &format!(" {operator} {}", self.conjunct(if is_long { 0 } else { depth - 1 }));
                }
                text
            }
            3 => format!("!{}", self.telling(Type::Bool, depth + 1)),
            4 => self.telling(Type::Bool, 0),
            _ => self.comparison(Type::random(&self.dice), depth),
        }
    }

    fn conjunct(&mut self, depth: usize) -> String {
        match self.dice.below(5) {
            _ if self.risks(Feature::Unset, 45) => self.unset_condition(),
            0 => format!("({})", self.condition(depth + 1)),
            _ => self.condition(depth),
        }
    }

    /// A condition that may read an unset field, perhaps beside an operand that fails for another reason.
    pub fn unset_condition(&mut self) -> String {
        if self.dice.chance(30) {
            return self.unset(Type::Bool);
        }
        let mut sides = [self.unset(Type::Number), format!("1 / {}", self.named(Type::Number))];
        sides.rotate_left(self.dice.below(2));
        let [left, right] = sides;
        match self.dice.below(3) {
            0 => format!("{left} < {right}"),
            _ => format!("{left} {} {right} > 1", self.dice.pick(&["+", "-", "*"])),
        }
    }

    fn comparison(&mut self, ty: Type, depth: usize) -> String {
        let is_ordered = matches!(ty, Type::Number | Type::Time | Type::Duration);
        let operators = ["==", "!=", "<", "<=", ">", ">="];
        let operator = self.dice.spell(self.dice.pick(&operators[..if is_ordered { 6 } else { 2 }]));
        let left = if is_ordered && self.dice.chance(25) { self.compound(ty, depth.min(1)) } else { self.named(ty) };
        let mut sides = [left, self.operand(ty, depth)];
        sides.rotate_left(usize::from(self.dice.chance(25)));
        format!("{} {operator} {}", sides[0], sides[1])
    }
}
