//! A function's local variables: on the stack where they fit, or else in one struct in memory.

use crate::runtime::identifiers;
use crate::scope::Scope;
use crate::text::located;

/// The EVM reaches 16 slots into its stack.
const REACH: usize = 16;
/// What a statement pushes around its expressions, at most.
const STATEMENT_SLOTS: usize = 4;

pub struct Body {
    pub lines: Vec<String>,
    /// The name and the members of the struct that holds the locals, if there is one.
    pub locals: Option<(String, Vec<String>)>,
}

pub struct Locals<'a> {
    scope: Scope<'a>,
    /// The struct's type and its variable.
    memory: Option<(String, String)>,
    variables: Vec<(&'static str, String)>,
    /// In memory, temporaries are used again: those that are taken, in order, and those that are free.
    taken: Vec<(&'static str, String)>,
    free: Vec<(&'static str, String)>,
    /// The declarations that open the function, or its trial.
    hoisted: Vec<String>,
    /// The slots of the parameters and the result.
    fixed_slots: usize,
    expression_slots: usize,
}

impl<'a> Locals<'a> {
    /// Writes a body with its locals on the stack, and again with them in the struct `name` if they do not fit.
    pub fn fit(scope: &Scope<'a>, fixed_slots: usize, name: &str, write: impl Fn(Locals<'a>) -> Option<Body>) -> Body {
        let attempt = |in_memory: bool| {
            let mut scope = scope.clone();
            let memory = in_memory.then(|| (name.to_string(), scope.take("locals")));
            write(Locals {
                scope,
                memory,
                variables: Vec::new(),
                taken: Vec::new(),
                free: Vec::new(),
                hoisted: Vec::new(),
                fixed_slots,
                expression_slots: 0,
            })
        };
        attempt(false).or_else(|| attempt(true)).expect("any number of locals fits in memory")
    }

    /// The variable, and the line that gives it its value.
    pub fn declare(&mut self, ty: &'static str, wanted: &str, value: &str) -> (String, String) {
        let name = self.scope.take_numbered(wanted);
        self.variables.push((ty, name.clone()));
        match &self.memory {
            Some((_, holder)) => (format!("{holder}.{name}"), format!("{holder}.{name} = {value};")),
            None => (name.clone(), format!("{} {name} = {value};", located(ty))),
        }
    }

    pub fn temporary(&mut self, ty: &'static str, wanted: &str, value: &str) -> (String, String) {
        let (name, line) = match self.free.iter().position(|(free, _)| *free == ty) {
            Some(index) => {
                let (_, name) = self.free.swap_remove(index);
                let line = format!("{name} = {value};");
                (name, line)
            }
            None => self.declare(ty, wanted, value),
        };
        if self.memory.is_some() {
            self.taken.push((ty, name.clone()));
        }
        (name, line)
    }

    pub fn mark(&self) -> usize {
        self.taken.len()
    }

    /// Frees the temporaries taken since `mark`.
    pub fn release(&mut self, mark: usize) {
        self.free.extend(self.taken.drain(mark..));
    }

    /// Declares a variable ahead of the block that first needs it.
    pub fn hoist(&mut self, ty: &'static str, wanted: &str, value: &str) -> String {
        let (name, line) = self.declare(ty, wanted, value);
        self.hoisted.push(line);
        name
    }

    pub fn take_hoisted(&mut self) -> Vec<String> {
        std::mem::take(&mut self.hoisted)
    }

    pub fn note_expression(&mut self, slots: usize) {
        self.expression_slots = self.expression_slots.max(slots);
    }

    /// `None` if the stack cannot hold the variables, or if solc would warn that one is never read.
    pub fn finish(self, mut lines: Vec<String>) -> Option<Body> {
        match self.memory {
            Some((name, holder)) if !self.variables.is_empty() => {
                lines.insert(0, format!("{name} memory {holder};"));
                let members = self.variables.iter().map(|(ty, name)| format!("{ty} {name};")).collect();
                Some(Body { lines, locals: Some((name, members)) })
            }
            Some(_) => Some(Body { lines, locals: None }),
            None => {
                let fits = self.fixed_slots + self.variables.len() + self.expression_slots + STATEMENT_SLOTS <= REACH;
                let used = |name: &str| {
                    lines.iter().flat_map(|line| identifiers(line)).filter(|word| *word == name).count() > 1
                };
                (fits && self.variables.iter().all(|(_, name)| used(name))).then_some(Body { lines, locals: None })
            }
        }
    }
}
