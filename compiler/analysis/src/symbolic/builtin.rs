//! The built-in functions on a world: exact where they are linear in parts, and otherwise a symbol with bounds.

use stipulac_interpreter::{Hazard, call_builtin};
use stipulac_sema::{Builtin, Expr, ONE, Type, Value};
use stipulac_syntax::Span;

use super::execute::Executor;
use super::expression::Valued;
use super::form::Form;
use super::world::World;

impl Executor<'_> {
    pub(super) fn builtin(&mut self, world: World, builtin: Builtin, arguments: &[Expr], span: Span) -> Valued {
        if let (Builtin::If, [condition, one, other]) = (builtin, arguments) {
            let (yes, no) = self.test(world, condition);
            let chosen = yes.into_iter().map(|world| (world, one)).chain(no.into_iter().map(|world| (world, other)));
            return chosen.flat_map(|(world, operand)| self.evaluate(world, operand)).collect();
        }
        let mut values = self.evaluate(world, &arguments[0]);
        // One with a single argument is given it twice, and one with many takes them in turn.
        for other in arguments[1..].iter().map(Some).chain((arguments.len() == 1).then_some(None)) {
            for (world, first) in std::mem::take(&mut values) {
                let seconds = match other {
                    Some(other) => self.evaluate(world, other),
                    None => vec![(world, first.clone())],
                };
                for (world, second) in seconds {
                    values.extend(self.apply(world, builtin, [&first, &second], arguments, span));
                }
            }
        }
        values
    }

    fn apply(
        &mut self,
        mut world: World,
        builtin: Builtin,
        [a, b]: [&Form; 2],
        arguments: &[Expr],
        span: Span,
    ) -> Valued {
        let (budget, zero) = (self.budget, Form::default());
        let either = |world: World, (left, right): (&Form, &Form), one: Form, other: Form| -> Valued {
            let (at_least, less) = world.split(left, right, 0, budget);
            at_least.map(|world| (world, one)).into_iter().chain(less.map(|world| (world, other))).collect()
        };
        let known = |form: &Form| match arguments[0].ty {
            Type::Number => world.value(form, budget).map(Value::Number),
            Type::Time => Some(Value::Time(world.value(form, budget)?.try_into().ok()?)),
            Type::String => self.program.codes.text(&world.resolved(form)).map(Value::String),
            Type::Bool | Type::Duration | Type::Id => None,
        };
        match known(a).zip(known(b)).map(|operands| call_builtin(builtin, &<[_; 2]>::from(operands))) {
            Some(Ok(result)) => return vec![(world, self.program.codes.form(&result))],
            Some(Err(hazard)) => {
                self.fail(world, hazard, span);
                return Vec::new();
            }
            None => {}
        }
        let unit = match builtin {
            Builtin::Floor | Builtin::Ceil | Builtin::Round => arguments[1].rounding_unit(),
            _ => 1,
        };
        let result = match builtin {
            Builtin::If => unreachable!("its operands are not all computed"),
            Builtin::Min => return either(world, (a, b), b.clone(), a.clone()),
            Builtin::Max => return either(world, (a, b), a.clone(), b.clone()),
            Builtin::Abs => {
                let negative = world.or_fresh(a.times(-1));
                return either(world, (a, &zero), a.clone(), negative);
            }
            Builtin::Floor => world.rounded("floor", a, unit, (unit - 1, 0), budget),
            Builtin::Ceil => world.rounded("ceil", a, unit, (0, unit - 1), budget),
            Builtin::Round => world.rounded("nearest", a, unit, (unit / 2, unit / 2), budget),
            Builtin::Mod => {
                let (by_zero, others) = world.split_equal(b, &zero, true, budget);
                by_zero.into_iter().for_each(|world| self.fail(world, Hazard::ZeroDivisor, span));
                let remainder = |mut world: World| {
                    let remainder = world.remainder(a, b, budget);
                    (world, remainder)
                };
                return others.into_iter().map(remainder).collect();
            }
            Builtin::Pow => {
                let natural = self.require(world, (b, &zero), Hazard::BadPower, span);
                let Some(world) = natural.and_then(|world| self.require_whole(world, b, Hazard::BadPower, span)) else {
                    return Vec::new();
                };
                let operands = [(a, Type::Number), (b, Type::Number)];
                let outcome = self.computed(world, &operands, span, &|values| call_builtin(builtin, values));
                return Vec::from_iter(outcome.or(|world| world.power(a, b, budget)));
            }
            Builtin::Year => world.part_of_date("year", a, (1970, 9999)),
            Builtin::Month => world.part_of_date("month", a, (1, 12)),
            Builtin::Day => world.part_of_date("day", a, (1, 31)),
            Builtin::Weekday => world.part_of_date("weekday", a, (1, 7)),
            Builtin::Days360 => {
                let days = world.apply("days360", a, b);
                world.mark_multiple(&days, ONE);
                world.know(b.minus(a).filter(|gap| world.at_least(gap, 0, budget)).map(|_| days.clone()));
                days
            }
            Builtin::Hash => world.apply("hash", a, &zero),
        };
        vec![(world, result)]
    }

    /// The part where a number is whole. The rest fails.
    pub(super) fn require_whole(
        &mut self,
        mut world: World,
        number: &Form,
        hazard: Hazard,
        span: Span,
    ) -> Option<World> {
        let fraction = match world.value(number, self.budget) {
            Some(number) => Form::constant((number % ONE).abs()),
            None if world.is_multiple(number, ONE) => Form::default(),
            None => world.apply("fraction", number, &Form::default()),
        };
        let mut whole = self.require(world, (&Form::default(), &fraction), hazard, span)?;
        whole.mark_multiple(number, ONE);
        Some(whole)
    }
}
