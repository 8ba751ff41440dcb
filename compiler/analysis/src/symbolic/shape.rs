//! What many worlds have in common, in a form of bounded size: equations, ranges, and zones for the times.

use std::collections::HashMap;

use super::form::Form;
use super::program::{NOW, Sort, Variable};
use super::world::World;
use crate::budget::Budget;

/// With more times than this, each is related only to `now`.
const MAX_ZONE: usize = 9;

/// The variables of an analysis. Any beyond them are the times at which events are due.
pub struct Space {
    pub variables: Vec<Variable>,
    pub pairs: Vec<(usize, usize)>,
}

/// `plus - minus >= least`, where a missing variable is zero.
#[derive(Clone, Copy, Debug)]
struct Bound {
    plus: Option<usize>,
    minus: Option<usize>,
    least: i128,
}

#[derive(Clone, Debug)]
pub struct Shape {
    /// A variable's value in terms of the fixed ones.
    exact: Vec<Option<Form>>,
    /// The first variable that has the same value.
    same: Vec<usize>,
    bounds: Vec<Bound>,
}

impl Bound {
    fn form(&self, world: &World) -> Option<Form> {
        let side = |side: Option<usize>| side.map_or(Form::default(), |at| world.variables[at].clone());
        side(self.plus).minus(&side(self.minus))
    }

    fn lower(&self, world: &World, budget: &Budget) -> Option<i128> {
        world.lower(&self.form(world)?, budget)
    }
}

impl Shape {
    pub fn of(world: &World, space: &Space, budget: &Budget) -> Self {
        let count = world.variables.len();
        // This also bounds the memory that shapes take.
        budget.spend(24 * count);
        let is_fixed = |at: usize| space.variables.get(at).is_some_and(|variable| variable.is_fixed);
        let values = world
            .variables
            .iter()
            .enumerate()
            .map(|(at, form)| if is_fixed(at) { form.clone() } else { world.resolved(form) });
        let values: Vec<Form> = values.collect();
        let mut firsts: HashMap<&Form, usize> = HashMap::new();
        let same = values.iter().enumerate().map(|(at, value)| *firsts.entry(value).or_insert(at)).collect();
        let exact = values.iter().map(|value| value.symbols().all(is_fixed).then(|| value.clone())).collect();

        let times: Vec<usize> =
            (0..count).filter(|&at| space.variables.get(at).is_none_or(|each| each.sort == Sort::Time)).collect();
        let partners = if times.len() <= MAX_ZONE { &times[..] } else { &[NOW] };
        let zone = partners.iter().flat_map(|&a| times.iter().filter(move |&&b| a < b).map(move |&b| (a, b)));
        let pairs = zone.chain(space.pairs.iter().copied()).map(|(a, b)| (Some(a), Some(b)));
        let both_ways = (0..count).map(|at| (Some(at), None)).chain(pairs).flat_map(|(a, b)| [(a, b), (b, a)]);
        let bounds = both_ways.filter_map(|(plus, minus)| {
            let bound = Bound { plus, minus, least: 0 };
            Some(Bound { least: bound.lower(world, budget)?, ..bound })
        });
        Self { exact, same, bounds: bounds.collect() }
    }

    /// Grows until it holds `world` too, and tells whether it had to. With `widen`, a bound that fails drops to the
    /// next of 1, 0 and none, so that a loop comes to rest.
    pub fn absorb(&mut self, world: &World, widen: bool, budget: &Budget) -> bool {
        let mut grew = false;
        for (exact, value) in self.exact.iter_mut().zip(&world.variables) {
            grew |= exact.take_if(|exact| !world.are_equal(exact, value, budget)).is_some();
        }
        let mut firsts: HashMap<usize, Vec<usize>> = HashMap::new();
        for (at, same) in self.same.iter_mut().enumerate() {
            let firsts = firsts.entry(*same).or_default();
            budget.spend(firsts.len());
            let first = firsts
                .iter()
                .copied()
                .find(|&first| world.are_equal(&world.variables[first], &world.variables[at], budget));
            firsts.extend(first.is_none().then_some(at));
            grew |= std::mem::replace(same, first.unwrap_or(at)) != *same;
        }
        self.bounds.retain_mut(|bound| {
            let low = bound.lower(world, budget);
            if low >= Some(bound.least) {
                return true;
            }
            grew = true;
            low.and_then(|low| if widen { (low >= 0).then_some(low.min(1)) } else { Some(low) })
                .map(|low| bound.least = low)
                .is_some()
        });
        grew
    }

    pub fn holds(&self, world: &World, budget: &Budget) -> bool {
        let variables = &world.variables;
        (0..variables.len()).all(|at| {
            self.exact[at].as_ref().is_none_or(|exact| world.are_equal(exact, &variables[at], budget))
                && world.are_equal(&variables[self.same[at]], &variables[at], budget)
        }) && self.bounds.iter().all(|bound| bound.lower(world, budget) >= Some(bound.least))
    }

    pub fn world(&self, space: &Space, budget: &Budget) -> World {
        budget.spend(2 * (self.exact.len() + self.bounds.len()));
        let mut world = World::unknown(self.exact.len());
        for at in 0..self.exact.len() {
            let first = world.variables[self.same[at]].clone();
            let value = self.exact[at].clone().unwrap_or_else(|| first.clone());
            if self.same[at] != at && value != first {
                world.know(value.minus(&first));
                world.know(first.minus(&value));
            }
            world.variables[at] = value;
        }
        for (at, variable) in space.variables.iter().enumerate() {
            if let Sort::Balance(unit) = variable.sort {
                world.mark_multiple(&world.variables[at].clone(), unit);
            }
        }
        for bound in &self.bounds {
            world.know(bound.form(&world).and_then(|form| form.shifted(bound.least.checked_neg()?)));
        }
        world
    }
}
