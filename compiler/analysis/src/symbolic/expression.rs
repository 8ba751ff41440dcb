//! Expressions on a world, which a condition or a possible failure splits.

use stipulac_interpreter::{Hazard, apply_operator, minutes, share};
use stipulac_sema::{Comparison, Expr, ExprKind, Link, ONE, Operator, Type, Value};
use stipulac_syntax::Span;

use super::execute::Executor;
use super::form::Form;
use super::program::NOW;
use super::range::Operand;
use super::world::World;

pub(super) type Valued = Vec<(World, Form)>;
/// Where a condition is true, and where it is false.
type Tested = (Vec<World>, Vec<World>);

impl Executor<'_> {
    pub fn evaluate(&mut self, mut world: World, expr: &Expr) -> Valued {
        if !self.budget.spend(2) {
            return Vec::new();
        }
        let variable = match &expr.kind {
            ExprKind::Literal(value) => return vec![(world, self.program.codes.form(value))],
            ExprKind::Now => NOW,
            ExprKind::Param(index) => self.frame + index,
            ExprKind::Holding(holder) => self.content(*holder),
            ExprKind::Field(field) => {
                if let Some(flag) = self.program.is_set(*field) {
                    let flag = world.variables[flag].clone();
                    let Some(set) = self.require(world, (&flag, &Form::constant(1)), Hazard::Unset, expr.span) else {
                        return Vec::new();
                    };
                    world = set;
                }
                self.program.field(*field)
            }
            ExprKind::Defined(_, value) => return self.within(expr, |this| this.evaluate(world, value)),
            ExprKind::Call(builtin, arguments) => return self.builtin(world, *builtin, arguments, expr.span),
            ExprKind::Negate(inner) => {
                let mut values = self.evaluate(world, inner);
                values.iter_mut().for_each(|(world, value)| *value = world.scaled(value, -1, 1, self.budget));
                return values;
            }
            ExprKind::Minutes(inner) => {
                let (budget, values) = (self.budget, self.evaluate(world, inner));
                let step = |(world, count): (World, Form)| {
                    let outcome =
                        self.computed(world, &[(&count, Type::Number)], expr.span, &|values| minutes(&values[0]));
                    outcome.or(|world| world.scaled(&count, 60, ONE, budget))
                };
                return values.into_iter().filter_map(step).collect();
            }
            ExprKind::Chain(first, links) => {
                let (mut values, mut ty, mut links) = (self.evaluate(world, first), first.ty, links.iter());
                while let Some(link) = links.next() {
                    let per = (link.operator == Operator::Share).then(|| links.next()).flatten();
                    let step = |(world, left): (World, Form)| match per {
                        Some(per) => self.share(world, &left, [&link.operand, &per.operand], expr.span),
                        None => self.link(world, (&left, ty), link, expr.span),
                    };
                    values = values.into_iter().flat_map(step).collect();
                    ty = per.unwrap_or(link).ty;
                }
                return values;
            }
            ExprKind::Not(_) | ExprKind::Compare(..) | ExprKind::All(_) | ExprKind::Any(_) => {
                let (yes, no) = self.test(world, expr);
                return yes
                    .into_iter()
                    .map(|world| (world, Form::constant(1)))
                    .chain(no.into_iter().map(|world| (world, Form::default())))
                    .collect();
            }
        };
        let value = world.variables[variable].clone();
        vec![(world, value)]
    }

    /// As in the interpreter, a failure in a definition is blamed on the place that reads it.
    fn within<T>(&mut self, reader: &Expr, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.reader;
        self.reader = outer.or(Some(reader.span));
        let result = work(self);
        self.reader = outer;
        result
    }

    /// The parts where a divisor is not zero. The rest fails.
    fn dividing_by(&mut self, world: World, divisor: &Form, span: Span) -> Vec<World> {
        let (zero, others) = world.split_equal(divisor, &Form::default(), true, self.budget);
        zero.into_iter().for_each(|world| self.fail(world, Hazard::ZeroDivisor, span));
        others
    }

    fn share(&mut self, world: World, left: &Form, [factor, period]: [&Expr; 2], span: Span) -> Valued {
        let (budget, mut results) = (self.budget, Vec::new());
        for (world, right) in self.evaluate(world, factor) {
            let factors = if factor.ty == Type::Duration { [left, &right] } else { [&right, left] };
            for (world, period) in self.evaluate(world, period) {
                let operands = [(factors[0], Type::Number), (factors[1], Type::Duration), (&period, Type::Duration)];
                for world in self.dividing_by(world, &period, span) {
                    let outcome =
                        self.computed(world, &operands, span, &|values| share(&values[0], &values[1], &values[2]));
                    results.extend(outcome.or(|world| world.share(factors, &period, budget)));
                }
            }
        }
        results
    }

    fn link(&mut self, world: World, left: Operand, link: &Link, span: Span) -> Valued {
        let mut results = Vec::new();
        for (world, right) in self.evaluate(world, &link.operand) {
            self.budget.spend(left.0.terms.len() + world.symbols() / 4);
            let worlds = match link.operator {
                Operator::Divide => self.dividing_by(world, &right, span),
                Operator::AddMonths | Operator::SubtractMonths => {
                    Vec::from_iter(self.require_whole(world, &right, Hazard::SplitMonth, span))
                }
                _ => vec![world],
            };
            let compute = |values: &[Value]| apply_operator(link.operator, &values[0], &values[1], link.ty);
            for world in worlds {
                let outcome = self.computed(world, &[left, (&right, link.operand.ty)], span, &compute);
                results.extend(outcome.or(|world| self.estimate(world, left.0, link.operator, &right)));
            }
        }
        results
    }

    fn estimate(&self, world: &mut World, left: &Form, operator: Operator, right: &Form) -> Form {
        let (budget, codes) = (self.budget, self.program.codes);
        match operator {
            Operator::Add => world.or_fresh(left.plus(right)),
            Operator::Subtract => world.or_fresh(left.minus(right)),
            Operator::Multiply => world.product(left, right, budget),
            Operator::Divide => world.quotient(left, right, budget),
            Operator::Share | Operator::Per => unreachable!("the two come together, and go to `share`"),
            Operator::Join => {
                match codes.text(left).zip(codes.text(right)).filter(|(a, b)| budget.spend(a.len() + b.len())) {
                    Some((a, b)) => codes.form(&Value::String(a + &b)),
                    None => world.apply("join", left, right),
                }
            }
            Operator::AddMonths | Operator::SubtractMonths => {
                let count = world.or_fresh(right.times(if operator == Operator::AddMonths { 1 } else { -1 }));
                world.months_later(left, &count, budget)
            }
        }
    }

    pub fn test(&mut self, world: World, condition: &Expr) -> Tested {
        let (mut yes, mut no) = (Vec::new(), Vec::new());
        match &condition.kind {
            ExprKind::Defined(_, value) => return self.within(condition, |this| this.test(world, value)),
            ExprKind::Not(inner) => (no, yes) = self.test(world, inner),
            ExprKind::All(operands) => (yes, no) = self.test_while(world, operands, true),
            ExprKind::Any(operands) => (no, yes) = self.test_while(world, operands, false),
            ExprKind::Compare(comparison, left, right) => {
                for (world, a) in self.evaluate(world, left) {
                    for (world, b) in self.evaluate(world, right) {
                        let (holds, fails) = self.compare(world, *comparison, (&a, &b), left.ty);
                        yes.extend(holds);
                        no.extend(fails);
                    }
                }
            }
            _ => {
                for (world, value) in self.evaluate(world, condition) {
                    let (holds, fails) = world.split(&value, &Form::default(), 1, self.budget);
                    yes.extend(holds);
                    no.extend(fails);
                }
            }
        }
        (yes, no)
    }

    /// Where all the operands have the value `going_on`, and where one has not.
    fn test_while(&mut self, world: World, operands: &[Expr], going_on: bool) -> Tested {
        let (mut open, mut decided) = (vec![world], Vec::new());
        for operand in operands {
            for world in std::mem::take(&mut open) {
                let (yes, no) = self.test(world, operand);
                let (more, done) = if going_on { (yes, no) } else { (no, yes) };
                open.extend(more);
                decided.extend(done);
            }
        }
        (open, decided)
    }

    fn compare(&self, world: World, comparison: Comparison, (a, b): (&Form, &Form), ty: Type) -> Tested {
        let (yes, no) = match comparison {
            Comparison::Equal | Comparison::NotEqual => {
                let (equal, unequal) = world.split_equal(a, b, !matches!(ty, Type::String | Type::Id), self.budget);
                let equal = Vec::from_iter(equal);
                return if comparison == Comparison::Equal { (equal, unequal) } else { (unequal, equal) };
            }
            Comparison::Greater => world.split(a, b, 1, self.budget),
            Comparison::GreaterOrEqual => world.split(a, b, 0, self.budget),
            Comparison::Less => world.split(b, a, 1, self.budget),
            Comparison::LessOrEqual => world.split(b, a, 0, self.budget),
        };
        (Vec::from_iter(yes), Vec::from_iter(no))
    }
}
