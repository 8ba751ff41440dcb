//! A set of stores: a form for each variable, and what is known of the symbols.

use std::collections::BTreeSet;

use stipulac_sema::{EventId, Kind, ONE, PartyId, Type};

use super::form::{Form, Symbol};
use super::solver::Solver;
use crate::budget::Budget;

/// What a step did besides changing variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Sent(PartyId, Type, Form),
    /// An amount, which may be zero, or an id. No party means the caller.
    Paid(Option<PartyId>, Kind, Form),
    Scheduled(EventId, Form),
    /// The NFT's kind and id, the user, and whether it is for one use.
    Granted(Kind, Form, Option<PartyId>, bool),
    /// An NFT left an asset that may have grants.
    Revoked(Kind, Form),
}

/// An operation that is not linear, by name, with its operands. The same one gives the same symbol.
pub type Application = (&'static str, Form, Form);

#[derive(Clone, Debug, Default)]
pub struct World {
    pub variables: Vec<Form>,
    pub effects: Vec<Effect>,
    /// The forms whose sign was asked about, which suggest arguments to try.
    pub questions: Vec<Form>,
    solver: Solver,
    /// Symbols that equal a form over older ones, oldest first.
    definitions: Vec<(Symbol, Form)>,
    non_zero: Vec<Form>,
    applications: Vec<(Application, Symbol)>,
    /// Symbols that are multiples of a power of ten, such as a token's unit or the number 1.
    multiples: Vec<(Symbol, i128)>,
}

/// The part of a world where something holds, and the part where it does not.
pub type Split = (Option<World>, Option<World>);

impl World {
    /// Variable `i` is symbol `i`.
    pub fn unknown(variables: usize) -> Self {
        let mut world = Self::default();
        world.variables = (0..variables).map(|_| world.fresh()).collect();
        world
    }

    pub fn copy(&self, budget: &Budget) -> Self {
        budget.spend(
            4 + self.variables.len()
                + self.solver.size()
                + self.effects.len()
                + self.questions.len()
                + self.applications.len(),
        );
        self.clone()
    }

    pub fn symbols(&self) -> usize {
        self.solver.symbols()
    }

    pub fn fresh(&mut self) -> Form {
        Form::symbol(self.solver.fresh())
    }

    /// A form that could not be computed is some value.
    pub fn or_fresh(&mut self, form: Option<Form>) -> Form {
        form.unwrap_or_else(|| self.fresh())
    }

    /// Notes that `form >= 0`, which the caller knows to be possible.
    pub fn know(&mut self, form: Option<Form>) {
        let Some(mut form) = form else { return };
        // Of whole numbers, one that is above another is so by at least 1.
        if form.constant % ONE != 0 && !self.multiples.is_empty() {
            let unit = self.plain_unit(&Form { constant: 0, ..form.clone() });
            form.constant = form.constant.checked_sub(form.constant.rem_euclid(unit)).unwrap_or(form.constant);
        }
        self.solver.add(form);
    }

    /// Notes that a form has this value, which the caller takes to be possible.
    pub fn pin(&mut self, form: &Form, value: i128) {
        self.know(form.minus(&Form::constant(value)));
        self.know(Form::constant(value).minus(form));
    }

    /// The operands of the operation whose result this is.
    pub fn operands(&self, name: &str, result: &Form) -> Option<[Form; 2]> {
        let found =
            self.applications.iter().find(|((known, ..), symbol)| *known == name && Form::symbol(*symbol) == *result);
        found.map(|((_, a, b), _)| [a.clone(), b.clone()])
    }

    /// The symbol of an operation's result.
    pub fn apply(&mut self, name: &'static str, a: &Form, b: &Form) -> Form {
        let application = (name, self.resolved(a), self.resolved(b));
        if let Some((_, symbol)) = self.applications.iter().find(|(known, _)| *known == application) {
            return Form::symbol(*symbol);
        }
        let symbol = self.solver.fresh();
        self.applications.push((application, symbol));
        Form::symbol(symbol)
    }

    /// It is kept only where it tells of one symbol.
    pub fn mark_multiple(&mut self, form: &Form, unit: i128) {
        if unit <= 1 || form.constant % unit != 0 {
            return;
        }
        let open = form.terms.iter().filter(|&&term| self.plain_unit(&Form { terms: vec![term], constant: 0 }) < unit);
        if let [&(symbol, 1 | -1)] = open.collect::<Vec<_>>()[..] {
            self.multiples.push((symbol, unit));
        }
    }

    pub fn is_multiple(&self, form: &Form, unit: i128) -> bool {
        unit == 1 || self.unit(form) % unit == 0
    }

    /// The greatest power of ten, up to the number 1, that a form is known to be a multiple of.
    pub fn unit(&self, form: &Form) -> i128 {
        self.plain_unit(form).max(self.plain_unit(&self.resolved(form)))
    }

    fn plain_unit(&self, form: &Form) -> i128 {
        let known = |symbol: Symbol| {
            self.multiples.iter().filter(|each| each.0 == symbol).map(|each| each.1).max().unwrap_or(1)
        };
        let mut unit = ONE;
        for (factor, of) in form.terms.iter().map(|&(symbol, each)| (each, known(symbol))).chain([(form.constant, 1)]) {
            if factor.unsigned_abs() == 1 {
                unit = unit.min(of);
            }
            while unit > of && factor % (unit / of) != 0 {
                unit /= 10;
            }
        }
        unit
    }

    /// The same value, over symbols as old as the known equations allow.
    pub fn resolved(&self, form: &Form) -> Form {
        let mut form = form.clone();
        for (symbol, value) in &self.definitions {
            if form.coefficient(*symbol) != 0 {
                form = form.substitute(*symbol, value).unwrap_or(form);
            }
        }
        form
    }

    pub fn lower(&self, form: &Form, budget: &Budget) -> Option<i128> {
        self.solver.lower(form, budget)
    }

    pub fn upper(&self, form: &Form, budget: &Budget) -> Option<i128> {
        self.lower(&form.times(-1)?, budget)?.checked_neg()
    }

    pub fn at_least(&self, form: &Form, least: i128, budget: &Budget) -> bool {
        self.lower(form, budget).is_some_and(|low| low >= least)
    }

    pub fn at_most(&self, form: &Form, most: i128, budget: &Budget) -> bool {
        self.upper(form, budget).is_some_and(|high| high <= most)
    }

    /// The form's value, if it has only one.
    pub fn value(&self, form: &Form, budget: &Budget) -> Option<i128> {
        let form = self.resolved(form);
        form.as_constant().or_else(|| self.lower(&form, budget).filter(|&low| self.upper(&form, budget) == Some(low)))
    }

    pub fn are_equal(&self, a: &Form, b: &Form, budget: &Budget) -> bool {
        a == b || a.minus(b).is_some_and(|gap| self.at_least(&gap, 0, budget) && self.at_most(&gap, 0, budget))
    }

    /// The part where `a >= b + margin`.
    pub fn assume(mut self, a: &Form, b: &Form, margin: i128, budget: &Budget) -> Option<World> {
        let gap = a.minus(b).and_then(|gap| gap.shifted(-margin));
        if gap.as_ref().is_some_and(|gap| self.at_most(gap, -1, budget)) {
            return None;
        }
        self.know(gap);
        Some(self)
    }

    /// On `a >= b + margin`.
    pub fn split(mut self, a: &Form, b: &Form, margin: i128, budget: &Budget) -> Split {
        let gap = a.minus(b).and_then(|gap| gap.shifted(-margin));
        let opposite = gap.as_ref().and_then(|gap| gap.times(-1)?.shifted(-1));
        self.questions.extend(gap.iter().chain(&opposite).filter(|form| !form.terms.is_empty()).cloned());
        match &gap {
            Some(gap) if self.at_least(gap, 0, budget) => (Some(self), None),
            Some(gap) if self.at_most(gap, -1, budget) => (None, Some(self)),
            _ => {
                let mut other = self.copy(budget);
                self.know(gap);
                other.know(opposite);
                (Some(self), Some(other))
            }
        }
    }

    /// The part where the two are equal, and the parts where they are not. Values with no order need only one of those.
    pub fn split_equal(mut self, a: &Form, b: &Form, is_ordered: bool, budget: &Budget) -> (Option<World>, Vec<World>) {
        let Some(gap) = a.minus(b) else { return (Some(self.copy(budget)), vec![self]) };
        let plain = self.resolved(&gap);
        if self
            .non_zero
            .iter()
            .map(|known| self.resolved(known))
            .any(|known| known == plain || known.times(-1).as_ref() == Some(&plain))
        {
            return (None, vec![self]);
        }
        let whole = (!is_ordered).then(|| self.copy(budget));
        self.questions.push(gap.clone());
        let (rest, below) = self.split(a, b, 0, budget);
        let (above, mut equal) = rest.map_or((None, None), |rest| rest.split(a, b, 1, budget));
        if let Some(world) = &mut equal
            && let Some(&(newest, _)) = plain.terms.last()
        {
            let [of_a, of_b] = [a, b].map(|side| world.unit(side));
            world.mark_multiple(a, of_b);
            world.mark_multiple(b, of_a);
            // `mod(x, 1) == 0` says that x is whole.
            let divided = [(a, b), (b, a)]
                .into_iter()
                .find_map(|(rest, other)| world.operands("mod", rest).filter(|_| *other == Form::default()));
            divided.into_iter().for_each(|[number, divisor]| world.mark_multiple(&number, world.unit(&divisor)));
            world.definitions.extend(plain.solved_for(newest).map(|value| (newest, value)));
        }
        match whole {
            Some(mut whole) if above.is_some() && below.is_some() => {
                whole.non_zero.push(gap.clone());
                whole.questions.extend(gap.shifted(1));
                (equal, vec![whole])
            }
            _ => (equal, below.into_iter().chain(above).collect()),
        }
    }

    /// One world for two that grew from one with `shared` symbols and have scheduled the same. It keeps only the
    /// payments of their other effects, and no amounts of those.
    pub fn merge(mut self, other: &World, shared: usize, budget: &Budget) -> World {
        let is_old = |form: &Form| form.symbols().all(|symbol| symbol < shared);
        let differing = (0..self.variables.len())
            .filter(|&at| self.variables[at] != other.variables[at] || !is_old(&self.variables[at]));
        let hull = |at: usize| {
            let [ours, theirs] = [&self, other]
                .map(|world| (world.lower(&world.variables[at], budget), world.upper(&world.variables[at], budget)));
            let unit = self.unit(&self.variables[at]).min(other.unit(&other.variables[at]));
            (at, ours.0.min(theirs.0), ours.1.zip(theirs.1).map(|(a, b)| a.max(b)), unit)
        };
        let hulls: Vec<_> = differing.map(hull).collect();
        self.solver.keep_common(&other.solver, shared);
        self.definitions.retain(|each| each.0 < shared && other.definitions.contains(each));
        self.non_zero.retain(|each| is_old(each) && other.non_zero.contains(each));
        self.applications.retain(|each| each.1 < shared);
        self.multiples.retain(|each| each.0 < shared && other.multiples.contains(each));
        self.questions.retain(is_old);
        for (at, low, high, unit) in hulls {
            let value = self.fresh();
            self.mark_multiple(&value, unit);
            self.know(low.and_then(|low| value.shifted(low.checked_neg()?)));
            self.know(high.and_then(|high| Form::constant(high).minus(&value)));
            self.variables[at] = value;
        }
        let payee =
            |each: &Effect| if let Effect::Paid(to @ Some(_), kind, _) = each { Some((*to, *kind)) } else { None };
        let paid: BTreeSet<_> = self.effects.iter().chain(&other.effects).filter_map(payee).collect();
        self.effects.retain(|each| matches!(each, Effect::Scheduled(..)));
        let unknown = self.fresh();
        self.effects.extend(paid.into_iter().map(|(to, kind)| Effect::Paid(to, kind, unknown.clone())));
        self
    }

    /// Whether [`World::merge`] applies.
    pub fn can_merge(&self, other: &World, shared: usize) -> bool {
        let scheduled = |world: &World| {
            world.effects.iter().filter(|each| matches!(each, Effect::Scheduled(..))).cloned().collect::<Vec<_>>()
        };
        let is_old = |effect: &Effect| matches!(effect, Effect::Scheduled(_, time) if time.symbols().all(|symbol| symbol < shared));
        scheduled(self) == scheduled(other) && scheduled(self).iter().all(is_old)
    }
}
