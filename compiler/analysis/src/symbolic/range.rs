//! Overflow. Known operands are computed exactly. With given terms, so are the ends of the ranges of unknown ones.
//!
//! Any argument overflows something if it is large enough, and any date if it is far enough. So an operand that has no
//! bound is given a modest one, and only an overflow within that counts as following from the terms.

use stipulac_interpreter::Hazard;
use stipulac_sema::{MAX_TIME, ONE, Type, Value};
use stipulac_syntax::Span;

use super::execute::Executor;
use super::form::Form;
use super::program::NOW;
use super::world::World;

/// How far beyond what is known the clock, and a number, are followed.
const MODEST_WAIT: i128 = 30 * 365 * 86_400;
const MODEST_NUMBER: i128 = 100 * ONE;

/// An operand and its type.
pub type Operand<'a> = (&'a Form, Type);

pub(super) enum Outcome {
    Exactly(World, Form),
    Overflows,
    /// It is left to the caller to say what it can of the result.
    Open(World),
}

impl Outcome {
    /// With what `estimate` says of a result that is open.
    pub fn or(self, estimate: impl FnOnce(&mut World) -> Form) -> Option<(World, Form)> {
        match self {
            Outcome::Exactly(world, result) => Some((world, result)),
            Outcome::Overflows => None,
            Outcome::Open(mut world) => {
                let result = estimate(&mut world);
                Some((world, result))
            }
        }
    }
}

fn value(ty: Type, magnitude: i128) -> Option<Value> {
    let seconds = || magnitude.clamp((-MAX_TIME * 4).into(), (MAX_TIME * 4).into()) as i64;
    match ty {
        Type::Number => Some(Value::Number(magnitude)),
        Type::Time => Some(Value::Time(seconds().clamp(0, MAX_TIME))),
        Type::Duration => Some(Value::Duration(seconds())),
        Type::Bool | Type::String | Type::Id => None,
    }
}

impl Executor<'_> {
    /// `compute` is the interpreter's operation. Its other causes of failure have been ruled out in this world.
    pub(super) fn computed(
        &mut self,
        world: World,
        operands: &[Operand],
        span: Span,
        compute: &dyn Fn(&[Value]) -> Result<Value, Hazard>,
    ) -> Outcome {
        let known = |&(form, ty): &Operand| match self.program.watches_ranges {
            true => value(ty, world.value(form, self.budget)?),
            false => value(ty, world.resolved(form).as_constant()?),
        };
        if let Some(values) = operands.iter().map(known).collect::<Option<Vec<_>>>() {
            let Ok(result) = compute(&values) else {
                self.fail(world, Hazard::OutOfRange, span);
                return Outcome::Overflows;
            };
            return Outcome::Exactly(world, self.program.codes.form(&result));
        }
        if self.program.watches_ranges
            && self.corners(&world, operands).iter().any(|at| compute(at) == Err(Hazard::OutOfRange))
        {
            self.fail(world.copy(self.budget), Hazard::OutOfRange, span);
        }
        Outcome::Open(world)
    }

    /// Each combination of the operands' ends.
    fn corners(&self, world: &World, operands: &[Operand]) -> Vec<Vec<Value>> {
        let (budget, now, mut near) = (self.budget, &world.variables[NOW], world.copy(self.budget));
        near.know(
            world.lower(now, budget).and_then(|first| Form::constant(first.checked_add(MODEST_WAIT)?).minus(now)),
        );
        let mut corners = vec![Vec::new()];
        for &(form, ty) in operands {
            let reach = if ty == Type::Number { MODEST_NUMBER } else { MODEST_WAIT };
            let origin = if ty == Type::Time { world.lower(now, budget).unwrap_or(0) } else { 0 };
            let (low, high) = (near.lower(form, budget), near.upper(form, budget));
            let high = high.unwrap_or(low.unwrap_or(origin).max(origin).saturating_add(reach));
            let low = low.unwrap_or(high.min(origin).saturating_sub(if ty == Type::Time { 0 } else { reach }));
            // A number that is only known to be positive, or a count of months, is taken to be whole.
            let whole =
                |end: i128| if ty == Type::Number && high.abs_diff(low) > ONE as u128 { end - end % ONE } else { end };
            let earliest = if ty == Type::Time && low < origin { origin.min(high) } else { low };
            let ends = [earliest, high].map(|end| value(ty, whole(end)));
            let grown = |corner: &Vec<Value>| {
                ends.clone().into_iter().flatten().map(|end| [&corner[..], &[end]].concat()).collect::<Vec<_>>()
            };
            corners = corners.iter().flat_map(grown).collect();
        }
        corners
    }
}
