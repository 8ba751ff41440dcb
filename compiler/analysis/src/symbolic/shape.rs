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
    /// The amounts among which sums are looked for.
    pub summands: Vec<usize>,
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
    /// The numbers that are multiples of a power of ten, each with that.
    units: Vec<(usize, i128)>,
    /// The first of each three is the sum of the others.
    sums: Vec<[usize; 3]>,
}

fn is_sum(world: &World, [whole, one, other]: [usize; 3], budget: &Budget) -> bool {
    let [whole, one, other] = [whole, one, other].map(|at| &world.variables[at]);
    one.plus(other).is_some_and(|sum| world.are_equal(whole, &sum, budget))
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
        let numbers = (0..space.variables.len())
            .filter(|&at| matches!(space.variables[at].sort, Sort::Number | Sort::Balance(_)));
        let units = numbers.map(|at| (at, world.unit(&world.variables[at]))).filter(|&(_, unit)| unit > 1).collect();
        let all = &space.summands;
        let triples = all.iter().flat_map(|&a| all.iter().flat_map(move |&b| all.iter().map(move |&c| [a, b, c])));
        let changing = |triple: &[usize; 3]| triple.iter().filter(|&&at| !is_fixed(at)).count();
        let triples = triples.filter(|triple @ [a, b, c]| a != b && a != c && b < c && changing(triple) > 1);
        let sums = triples.filter(|&triple| is_sum(world, triple, budget)).collect();
        Self { exact, same, bounds: bounds.collect(), units, sums }
    }

    /// Grows until it holds `world` too, and tells whether it had to. With `widen`, a bound that fails drops to the
    /// next of 1, 0 and none, so that a loop comes to rest.
    pub fn absorb(&mut self, world: &World, widen: bool, budget: &Budget) -> bool {
        let mut grew = false;
        for (exact, value) in self.exact.iter_mut().zip(&world.variables) {
            grew |= exact.take_if(|exact| !world.are_equal(exact, value, budget)).is_some();
        }
        for (at, unit) in &mut self.units {
            grew |= std::mem::replace(unit, world.unit(&world.variables[*at]).min(*unit)) != *unit;
        }
        grew |= self.sums.extract_if(.., |triple| !is_sum(world, *triple, budget)).count() > 0;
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
            && self.units.iter().all(|&(at, unit)| world.is_multiple(&variables[at], unit))
            && self.sums.iter().all(|&triple| is_sum(world, triple, budget))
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
        self.units.iter().for_each(|&(at, unit)| world.mark_multiple(&world.variables[at].clone(), unit));
        for triple in &self.sums {
            let [whole, one, other] = triple.map(|at| &world.variables[at]);
            one.plus(other).and_then(|sum| sum.minus(whole)).into_iter().for_each(|gap| world.pin(&gap, 0));
        }
        for bound in &self.bounds {
            world.know(bound.form(&world).and_then(|form| form.shifted(bound.least.checked_neg()?)));
        }
        world
    }
}
