//! Blocks, and the statements that pass values.

use crate::dice::Feature;
use crate::draft::{Draft, Holder, braced};
use crate::literal::Type;

impl Draft {
    pub fn statements(&mut self, count: usize) -> Vec<String> {
        (0..count).map(|_| self.statement()).collect()
    }

    pub fn block(&self, mut statements: Vec<String>) -> String {
        for statement in &mut statements {
            let end = if self.dice.with(Feature::Spellings, 40) { ";" } else { "" };
            *statement = format!("{}{statement}{end}", self.dice.comment());
        }
        if statements.is_empty() && self.dice.with(Feature::Spellings, 50) {
            "{ _ }".into()
        } else {
            braced(&statements)
        }
    }

    fn statement(&mut self) -> String {
        let holder = self.dice.pick_any(self.holders()).cloned();
        let nft = self.dice.pick_any(self.holders().filter(|holder| holder.is_nft())).cloned();
        match (self.dice.below(12), holder, nft) {
            (0..=2, ..) if self.scope.nesting < 2 && self.dice.with(Feature::Branches, 90 >> self.scope.nesting) => {
                self.choice()
            }
            (3 | 4, _, Some(nft)) if self.dice.chance(75) => {
                let grant = self.grant(&nft);
                if self.dares() || self.dice.chance(if self.scope.is_main { 2 } else { 25 }) {
                    grant
                } else {
                    format!("if ({} != 0) {}", nft.name, braced(&[grant]))
                }
            }
            (3..=7, Some(holder), _) => self.transfer(&holder),
            (8, ..) if self.scope.nesting > 0 && self.may_schedule() => self.events(false).join("\n"),
            _ => self.send(),
        }
    }

    fn send(&mut self) -> String {
        let ty = Type::random(&self.dice);
        if ty == Type::Number && self.dice.chance(20) {
            let counter = self.initialized(ty, "0".into(), true);
            return format!("{counter} + 1 {} {counter}", self.dice.spell("->"));
        }
        let ty = if self.dice.with(Feature::Calendar, 30) { Type::Time } else { ty };
        let value = self.expression(ty);
        self.deliver(&value, ty)
    }

    pub fn deliver(&mut self, value: &str, ty: Type) -> String {
        let arrow = self.dice.spell("->");
        if self.dice.chance(12) {
            return format!("{value} {arrow} _");
        }
        let mut targets = Vec::new();
        for _ in 0..self.dice.pick(&[1, 1, 1, 2, 2, 3]) {
            let target = if self.dice.chance(45) { self.party() } else { self.store(ty) };
            if !targets.contains(&target) {
                targets.push(target);
            }
        }
        format!("{value} {arrow} {}", targets.join(", "))
    }

    /// A field or a parameter to write.
    fn store(&mut self, ty: Type) -> String {
        let variables = self.fields.iter().chain(&self.scope.params);
        let name = match self.dice.pick_any(variables.filter(|each| each.ty == ty && each.is_assignable)) {
            Some(variable) if self.dice.chance(80) => variable.name.clone(),
            _ => self.field(ty).name.clone(),
        };
        self.scope.written.push(name.clone());
        name
    }

    pub fn grant(&mut self, nft: &Holder) -> String {
        let user = if self.dice.chance(50) { format!(", {}", self.party()) } else { String::new() };
        let value = format!("{}({}{user})", self.dice.pick(&["uses", "use_once"]), nft.name);
        self.deliver(&value, Type::String)
    }

    fn choice(&mut self) -> String {
        let is_long = self.scope.nesting == 0 && self.dice.chance(6);
        let selector = is_long.then(|| self.named(Type::Number));
        let count = if is_long { self.dice.between(17, 20) } else { self.dice.pick(&[1, 1, 1, 2, 2, 3]) };
        let mut arms = Vec::new();
        for arm in 0..count {
            let condition = match &selector {
                _ if arm > 0 && self.risks(Feature::Unset, if is_long { 20 } else { 80 }) => self.unset_condition(),
                // Counting down lets small values reach the last arms.
                Some(selector) => format!("{selector} > {}", count - 1 - arm),
                None => self.condition(self.dice.pick(&[0, 1, 1, 2])),
            };
            let block = match is_long && self.dice.chance(85) {
                true => format!("{{ {arm} -> {} }}", self.party()),
                false => self.branch(),
            };
            arms.push(format!("if ({condition}) {block}"));
        }
        if self.dice.chance(50) {
            arms.push(self.branch());
        }
        arms.join(" else ")
    }

    fn branch(&mut self) -> String {
        let written = self.scope.written.len();
        self.scope.nesting += 1;
        let statements = self.statements(self.dice.pick(&[0, 1, 1, 1, 1, 1, 1, 2]));
        self.scope.nesting -= 1;
        self.scope.written.truncate(written);
        self.block(statements)
    }

    /// A statement that is likely to fail, for each of the reasons that a step can.
    pub fn hazard(&mut self) -> String {
        let holder = self.dice.pick_any(self.holders()).cloned();
        match (self.dice.below(5), holder) {
            (0..=2, Some(nft)) if nft.is_nft() => match self.like(&nft) {
                Some(other) if self.dice.chance(65) => self.whole_move(&nft.name, &other.name),
                _ => self.grant(&nft),
            },
            (0..=2, Some(holder)) => {
                let amount = self.variable(Type::Number);
                self.partial_move(&amount, &holder.name, &self.party())
            }
            (3, _) => {
                let ty = Type::random(&self.dice);
                let field = self.unset(ty);
                self.deliver(&field, ty)
            }
            _ => {
                let value = format!("1 / ({} - {})", self.named(Type::Number), self.named(Type::Number));
                self.deliver(&value, Type::Number)
            }
        }
    }
}
