//! Calls of the built-in functions, shares of a period, and definitions.

use crate::dice::Feature;
use crate::draft::{Draft, Inference, Scope};
use crate::literal::{Type, one_of};
use crate::names;

const MAX_DEFINITIONS: usize = 4;

pub struct Definition {
    pub name: String,
    pub ty: Type,
    pub value: String,
    /// Whether it is sure not to read `now`.
    pub is_timeless: bool,
}

impl Draft {
    /// An operand whose variable is annotated, since several types may stand in its place.
    fn argument(&mut self, ty: Type, depth: usize) -> String {
        let operand = self.operand(ty, depth);
        self.infer(&operand, Inference::Misled);
        operand
    }

    /// The first of the arguments that share a type, which settles it.
    fn leading(&mut self, ty: Type) -> String {
        let name = self.named(ty);
        self.infer(&name, Inference::Misled);
        name
    }

    pub fn builtin(&mut self, ty: Type, depth: usize) -> String {
        match (ty, self.dice.below(12)) {
            (Type::Id, 0..=7) => format!("hash({})", self.argument(Type::String, depth)),
            (Type::Number | Type::Time | Type::Duration, 0 | 1) | (Type::Time | Type::Duration, 2..=6) => {
                let mut arguments = vec![self.leading(ty)];
                arguments.extend((0..self.dice.pick(&[1, 1, 2])).map(|_| self.argument(ty, depth)));
                format!("{}({})", self.dice.pick(&["min", "max"]), arguments.join(", "))
            }
            (Type::Number, 2) | (Type::Duration, 7..=9) => {
                format!("abs({} - {})", self.leading(ty), self.argument(ty, depth))
            }
            (Type::Number, 3..=10) => self.numeric(depth),
            _ => format!("if({}, {}, {})", self.condition(depth), self.leading(ty), self.argument(ty, depth)),
        }
    }

    fn numeric(&mut self, depth: usize) -> String {
        match self.dice.below(10) {
            0..=3 => {
                let places = one_of(&self.dice, "||, 0|, 1|, 2|, 2|, 6|, 17|, 18");
                // Halves and negative numbers are where the three differ.
                let change = one_of(&self.dice, "| / 2| / -2| / 3| - 2.5| * -0.125| + 0.005");
                let name = self.dice.pick(&["floor", "ceil", "round", "round"]);
                format!("{name}({}{change}{places})", self.argument(Type::Number, depth))
            }
            4 => {
                let sign = self.dice.pick(&["", "1 - "]);
                format!("mod({sign}{}, {})", self.argument(Type::Number, depth), self.divisor(Type::Number, depth))
            }
            5 | 6 => {
                let power =
                    if self.dares() { self.argument(Type::Number, 0) } else { one_of(&self.dice, "0|1|2|3|5|12") };
                format!("pow({}{}, {power})", self.argument(Type::Number, depth), self.dice.pick(&["", " / 7"]))
            }
            7 => format!("days360({}, {})", self.leading(Type::Time), self.argument(Type::Time, depth)),
            _ => {
                let name = self.dice.pick(&["year", "month", "day", "weekday"]);
                format!("{name}({})", self.argument(Type::Time, depth))
            }
        }
    }

    /// A number times a duration, over a duration.
    pub fn share(&mut self, depth: usize) -> String {
        let mut factors = [self.argument(Type::Number, depth), self.argument(Type::Duration, depth)];
        factors.rotate_left(self.dice.below(2));
        let whole = self.divisor(Type::Duration, depth);
        self.infer(&whole, Inference::Misled);
        format!("{} * {} / {whole}", factors[0], factors[1])
    }

    /// The name of a definition that can be read here, which is new now and then.
    pub fn defined(&mut self, ty: Type) -> String {
        let is_timeless = self.scope.is_timeless;
        let fitting = self.definitions.iter().filter(|each| each.ty == ty && (each.is_timeless || !is_timeless));
        match self.dice.pick_any(fitting) {
            Some(known) if self.dice.chance(60) => known.name.clone(),
            _ if self.definitions.len() + self.scope.definitions_open >= MAX_DEFINITIONS => self.variable(ty),
            _ => {
                let is_timeless = is_timeless || self.dice.chance(40);
                let definitions_open = self.scope.definitions_open + 1;
                let inner = Scope { is_timeless, definitions_open, is_main: true, ..Scope::default() };
                let outer = std::mem::replace(&mut self.scope, inner);
                let value =
                    if self.dice.with(Feature::Builtins, 30) { self.builtin(ty, 1) } else { self.compound(ty, 1) };
                self.infer(&value, Inference::Misled);
                self.scope = outer;
                self.define(ty, value, is_timeless)
            }
        }
    }

    pub fn define(&mut self, ty: Type, value: String, is_timeless: bool) -> String {
        let is_taken = |name: &str| self.globals.iter().chain(&self.locals).any(|each| each == name);
        let name = names::fresh(&self.dice, "net gross next penalty", is_taken);
        self.globals.push(name.clone());
        self.definitions.push(Definition { name: name.clone(), ty, value, is_timeless });
        name
    }

    /// A condition that most ordinary terms meet, if there are terms to read.
    pub fn terms_condition(&self) -> Option<String> {
        let terms: Vec<_> =
            self.fields.iter().filter(|field| field.is_term && field.inference != Inference::Right).collect();
        let parts = self.dice.sample(&terms, self.dice.between(1, 3)).into_iter().map(|term| {
            let tests = match term.ty {
                Type::Number => "# > 0|# <= 1000|# != 2|# * 2 >= 50%|floor(#) < 100|1 / # > 0",
                Type::Bool => "#|!#|(# == true)",
                Type::String => r#"# != ""|hash(#) != 0x01"#,
                Type::Time => r#"# > "2029-01-01"|year(#) < 2100|# + 1 month > #"#,
                Type::Duration => "# > 0 seconds|# < 400 days",
                Type::Id => "# != 0x2",
            };
            one_of(&self.dice, tests).replace('#', &term.name)
        });
        let parts: Vec<String> = parts.collect();
        (!parts.is_empty()).then(|| parts.join(self.dice.pick(&[" && ", " && ", " || "])))
    }
}
