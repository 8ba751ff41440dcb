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
        }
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
