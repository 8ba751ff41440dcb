//! Products, quotients and calendar steps: exact where they are linear, and otherwise a symbol with bounds.

use stipulac_interpreter::add_months;
use stipulac_sema::ONE;

use super::form::{Form, gcd};
use super::world::World;
use crate::budget::Budget;

const DAY: i128 = 86_400;

impl World {
    /// `form * numerator / denominator`, rounded toward zero.
    pub fn scaled(&mut self, form: &Form, numerator: i128, denominator: i128, budget: &Budget) -> Form {
        let divisor = gcd(numerator, denominator) * denominator.signum();
        let (Some(numerator), Some(denominator)) = (numerator.checked_div(divisor), denominator.checked_div(divisor))
        else {
            return self.fresh();
        };
        let form = self.value(form, budget).map_or_else(|| form.clone(), Form::constant);
        let Some(product) = form.times(numerator) else {
            let product = self.apply("times", &form, &Form::constant(numerator));
            return self.apply("divide", &product, &Form::constant(denominator));
        };
        if product.terms.iter().all(|term| term.1 % denominator == 0)
            && (product.terms.is_empty() || product.constant % denominator == 0)
        {
            let terms = product.terms.iter().map(|&(symbol, each)| (symbol, each / denominator)).collect();
            return Form { terms, constant: product.constant / denominator };
        }
        let result = self.apply("divide", &product, &Form::constant(denominator));
        let remainder = product.combine(1, &result, -denominator);
        let most_below = if self.at_least(&product, 0, budget) { 0 } else { denominator - 1 };
        let most_above = if self.at_most(&product, 0, budget) { 0 } else { denominator - 1 };
        self.know(remainder.as_ref().and_then(|remainder| remainder.shifted(most_below)));
        self.know(remainder.and_then(|remainder| Form::constant(most_above).minus(&remainder)));
        result
    }

    pub fn product(&mut self, a: &Form, b: &Form, budget: &Budget) -> Form {
        for (factor, other) in [(a, b), (b, a)] {
            if let Some(factor) = self.value(factor, budget) {
                return self.scaled(other, factor, ONE, budget);
            }
        }
        let (a, b) = if self.resolved(a) <= self.resolved(b) { (a, b) } else { (b, a) };
        let result = self.apply("product", a, b);
        self.mark_multiple(&result, self.unit(a) * self.unit(b) / ONE);
        let signs = [a, b].map(|factor| [self.at_least(factor, 0, budget), self.at_most(factor, 0, budget)]);
        self.know((a == b || (signs[0][1] && signs[1][1])).then(|| result.clone()));
        self.know(result.times(-1).filter(|_| (signs[0][0] && signs[1][1]) || (signs[0][1] && signs[1][0])));
        for (factor, other) in [(a, b), (b, a)] {
            if !self.at_least(other, 0, budget) {
                continue;
            }
            let (low, high) = (self.lower(factor, budget), self.upper(factor, budget));
            self.know(low.filter(|&low| low >= 0).and_then(|low| result.combine(1, other, -(low / ONE))));
            let whole_above = high.filter(|&high| high >= 0).map(|high| high / ONE + i128::from(high % ONE != 0));
            self.know(whole_above.and_then(|high| other.combine(high, &result, -1)));
        }
        result
    }

    /// The divisor is not zero here.
    pub fn quotient(&mut self, a: &Form, b: &Form, budget: &Budget) -> Form {
        if let Some(divisor) = self.value(b, budget).filter(|&divisor| divisor != 0) {
            return self.scaled(a, ONE, divisor, budget);
        }
        if self.are_equal(a, b, budget) {
            return Form::constant(ONE);
        }
        let result = self.apply("quotient", a, b);
        if self.at_least(a, 0, budget) && self.at_least(b, 0, budget) {
            self.know(Some(result.clone()));
            let is_share = b.minus(a).is_some_and(|gap| self.at_least(&gap, 0, budget));
            self.know(is_share.then(|| Form::constant(ONE).minus(&result)).flatten());
            self.know(self.at_least(b, ONE, budget).then(|| a.minus(&result)).flatten());
            // A part over its whole, times an amount, is no more than the amount.
            let factors = self.operands("product", a).into_iter().flat_map(|[x, y]| [(x.clone(), y.clone()), (y, x)]);
            for (part, amount) in factors {
                let is_part = b.minus(&part).is_some_and(|gap| self.at_least(&gap, 0, budget));
                self.know(amount.minus(&result).filter(|_| is_part && self.at_least(&amount, 0, budget)));
            }
        } else if self.at_most(a, 0, budget) && self.at_least(b, 0, budget) {
            self.know(result.times(-1));
        }
        result
    }

    /// A number times a duration, in either order, over a duration that is not zero here.
    pub fn share(&mut self, [number, part]: [&Form; 2], period: &Form, budget: &Budget) -> Form {
        for (factor, other) in [(part, number), (number, part)] {
            if let Some((factor, period @ (..=-1 | 1..))) = self.value(factor, budget).zip(self.value(period, budget)) {
                return self.scaled(other, factor, period, budget);
            }
        }
        if self.are_equal(part, period, budget) {
            return number.clone();
        }
        let product = self.apply("exact", number, part);
        let result = self.apply("share", &product, period);
        if [number, part, period].iter().all(|form| self.at_least(form, 0, budget)) {
            self.know(Some(result.clone()));
            let is_less = |a: &Form, b: &Form| b.minus(a).is_some_and(|gap| self.at_least(&gap, 0, budget));
            let (is_within, is_beyond) = (is_less(part, period), is_less(period, part));
            self.know(number.minus(&result).filter(|_| is_within));
            self.know(result.minus(number).filter(|_| is_beyond));
        }
        result
    }

    /// A multiple of `unit` that is at most so far below and above a number, and never crosses a known multiple.
    pub fn rounded(
        &mut self,
        name: &'static str,
        number: &Form,
        unit: i128,
        (below, above): (i128, i128),
        budget: &Budget,
    ) -> Form {
        if self.is_multiple(number, unit) {
            return number.clone();
        }
        let (low, high) = (self.lower(number, budget), self.upper(number, budget));
        let result = self.apply(name, number, &Form::constant(unit));
        self.mark_multiple(&result, unit);
        self.know(result.minus(number).and_then(|gap| gap.shifted(below)));
        self.know(number.minus(&result).and_then(|gap| gap.shifted(above)));
        self.know(low.and_then(|low| result.shifted(low.rem_euclid(unit).checked_sub(low)?)));
        let top = high.and_then(|high| high.checked_add(high.checked_neg()?.rem_euclid(unit)));
        self.know(top.and_then(|top| Form::constant(top).minus(&result)));
        result
    }

    /// The divisor is not zero here.
    pub fn remainder(&mut self, a: &Form, b: &Form, budget: &Budget) -> Form {
        let result = self.apply("mod", a, b);
        if self.is_multiple(a, ONE) && self.is_multiple(b, ONE) {
            self.mark_multiple(&result, ONE);
        }
        if self.at_least(a, 0, budget) {
            self.know(Some(result.clone()));
            self.know(a.minus(&result));
        }
        if self.at_least(b, 1, budget) {
            [b.minus(&result), b.plus(&result)]
                .into_iter()
                .for_each(|gap| self.know(gap.and_then(|gap| gap.shifted(-1))));
        }
        result
    }

    /// The exponent is whole and not negative here.
    pub fn power(&mut self, base: &Form, exponent: &Form, budget: &Budget) -> Form {
        let result = self.apply("pow", base, exponent);
        if self.at_least(base, ONE, budget) {
            self.know(result.shifted(-ONE));
            self.know(result.minus(base).filter(|_| self.at_least(exponent, 1, budget)));
        } else if self.at_least(base, 0, budget) {
            self.know(Some(result.clone()));
            self.know(Form::constant(ONE).minus(&result).filter(|_| self.at_most(base, ONE, budget)));
        }
        result
    }

    pub fn part_of_date(&mut self, name: &'static str, time: &Form, (least, most): (i128, i128)) -> Form {
        let result = self.apply(name, time, &Form::default());
        self.mark_multiple(&result, ONE);
        self.know(result.shifted(-least * ONE));
        self.know(Form::constant(most * ONE).minus(&result));
        result
    }

    /// The count is whole here.
    pub fn months_later(&mut self, time: &Form, count: &Form, budget: &Budget) -> Form {
        let whole = self.value(count, budget).map(|count| count / ONE);
        let exact = self
            .value(time, budget)
            .zip(whole)
            .and_then(|(time, count)| add_months(time.try_into().ok()?, count.try_into().ok()?));
        if let Some(exact) = exact {
            return Form::constant(exact.into());
        }
        let result = self.apply("months", time, count);
        let (low, high) =
            (self.lower(count, budget).map(|low| low / ONE), self.upper(count, budget).map(|high| high / ONE));
        // A month has 28 to 31 days, and twelve in a row 365 or 366; the end of a short month takes off up to three.
        let least =
            |count: i128| (count / 12 * 365 + count % 12 * 28 - i128::from(count >= 12 && count % 12 != 0) * 3) * DAY;
        let most =
            |count: i128| (count / 12 * 366 + count % 12 * 31 + i128::from(count >= 12 && count % 12 != 0) * 3) * DAY;
        let shortest = low.map(|low| if low >= 0 { least(low) } else { -most(-low) - 3 * DAY });
        let longest = high.map(|high| if high >= 0 { most(high) } else { -least(-high) });
        self.know(shortest.and_then(|shortest| result.minus(time)?.shifted(-shortest)));
        self.know(longest.and_then(|longest| time.minus(&result)?.shifted(longest)));
        if whole.is_none() && low >= Some(0) {
            let gap = result.minus(time);
            self.know(gap.as_ref().and_then(|gap| gap.combine(ONE, count, -28 * DAY)));
            self.know(gap.and_then(|gap| count.combine(31 * DAY, &gap, -ONE)));
        }
        result
    }

    /// The nearest multiple of `unit` that is not above an amount, which is not negative.
    pub fn rounded_down(&mut self, amount: &Form, unit: i128, budget: &Budget) -> Form {
        if self.is_multiple(amount, unit) {
            return amount.clone();
        }
        if let Some(amount) = self.value(amount, budget) {
            return Form::constant(amount - amount % unit);
        }
        let result = self.apply("round", amount, &Form::constant(unit));
        self.mark_multiple(&result, unit);
        self.know(Some(result.clone()));
        self.know(amount.minus(&result));
        self.know(result.minus(amount).and_then(|gap| gap.shifted(unit - 1)));
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_calendar_step_stays_within_its_bounds() {
        let budget = Budget::new(u64::MAX);
        for count in -26..=26 {
            let mut world = World::unknown(1);
            let gap = world
                .months_later(&Form::symbol(0), &Form::constant(i128::from(count) * ONE), &budget)
                .minus(&Form::symbol(0))
                .unwrap();
            let bounds = world.lower(&gap, &budget).unwrap()..=world.upper(&gap, &budget).unwrap();
            for day in 21_000..22_500 {
                let real = add_months(day * 86_400, count).unwrap() - day * 86_400;
                assert!(bounds.contains(&i128::from(real)), "{count} months from day {day}");
            }
        }
    }
}
