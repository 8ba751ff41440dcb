//! The arguments worth trying for a call, as forms over what the contract holds and knows.

use stipulac_sema::{ClauseId, Expr, ExprKind, Holder, Kind, ONE, Operation, StatementKind, Type};

use crate::budget::Budget;
use crate::model::Model;
use crate::symbolic::{Ending, Executor, Form, NOW, Symbol, World};

const MAX_CANDIDATES: usize = 5;
const MAX_CALLS: usize = 12;
/// The most parts of a world that get a call of their own.
pub const MAX_PARTS: usize = 10;

pub struct Moves<'a> {
    pub model: &'a Model<'a>,
    pub clauses: &'a [ClauseId],
    /// Whether to try arguments that only prepare a later payout: a top-up to its amount, or the next second.
    pub looks_ahead: bool,
    pub budget: &'a Budget,
}

impl Moves<'_> {
    fn operation(&self) -> &Operation {
        let contract = self.model.contract();
        &contract[contract[self.clauses[0]].operation]
    }

    /// The parts of a world in which no call was found that runs a clause and `serves`. That is asked of the world after it.
    pub fn unserved(&self, mut world: World, serves: &dyn Fn(ClauseId, &World) -> bool) -> Vec<World> {
        let (program, budget) = (&self.model.program, self.budget);
        let calls = self.candidates(&mut world);
        let mut parts = vec![world];
        for arguments in calls {
            for part in std::mem::take(&mut parts) {
                let (admitted, mut left) = self.admit(part.copy(budget), &arguments);
                let paths = admitted
                    .map(|(world, given)| Executor::new(program, budget, true).call(world, self.clauses, &given));
                let mut gained = false;
                for mut path in paths.into_iter().flatten() {
                    if path.clause.is_some_and(|clause| path.ending == Ending::Ran && serves(clause, &path.world)) {
                        gained = true;
                    } else if path.world.symbols() >= part.symbols() {
                        path.world.variables.clone_from(&part.variables);
                        left.push(path.world);
                    } else {
                        left.push(part.copy(budget));
                    }
                }
                parts.extend(if gained && left.len() < MAX_PARTS / 2 { left } else { vec![part] });
            }
        }
        parts
    }

    /// The world gains the symbols that the arguments mention.
    fn candidates(&self, world: &mut World) -> Vec<Vec<Form>> {
        let (contract, operation) = (self.model.contract(), self.operation());
        if operation.params.is_empty() && operation.assets.is_empty() {
            return vec![Vec::new()];
        }
        let mut executor = Executor::new(&self.model.program, self.budget, true);
        // A product of fields needs its symbol before an argument can be set equal to it.
        for condition in self.clauses.iter().filter_map(|&id| contract[id].precondition.as_ref()) {
            condition.walk(&mut |part| {
                if matches!(part.kind, ExprKind::Chain(..) | ExprKind::Call(..)) && !mentions_parameter(part) {
                    *world = executor.prepare(world, part).map_or_else(|| std::mem::take(world), |(world, _)| world);
                }
            });
        }
        let payouts = if self.looks_ahead { self.payouts(world) } else { Vec::new() };
        // A run with any arguments shows what they are compared with.
        let (first, mut open) = (world.symbols(), world.copy(self.budget));
        let count = executor.any_arguments(&mut open, operation).len();
        let mut calls: Vec<Vec<Form>> = Vec::new();
        for path in executor.call(open, self.clauses, &(first..first + count).map(Form::symbol).collect::<Vec<_>>()) {
            if path.ending != Ending::Ran {
                continue;
            }
            let top_ups = payouts.iter().filter_map(|(balance, amount)| path.world.variables[*balance].minus(amount));
            let questions = top_ups.chain(path.world.questions.iter().cloned());
            let questions = questions.filter(|form| form.symbols().all(|symbol| symbol < first + count));
            let mut partial = vec![(Vec::new(), questions.collect::<Vec<_>>())];
            for index in 0..count {
                let extended = partial.iter().flat_map(|(chosen, questions)| {
                    self.extend(world, &path.world, (first + index, index), chosen, questions)
                });
                partial = extended.take(MAX_CALLS).collect();
            }
            for (call, _) in partial {
                calls.extend((!calls.contains(&call) && calls.len() < MAX_CALLS).then_some(call));
            }
        }
        calls
    }

    /// Each payout of a set amount: the variable of its asset, and that amount. The world gains the symbols they mention.
    fn payouts(&self, world: &mut World) -> Vec<(usize, Form)> {
        let (program, mut payouts) = (&self.model.program, Vec::new());
        program.contract.each_statement(&mut |statement| {
            if let StatementKind::Move { amount: Some(amount), from: Holder::Asset(asset), .. } = &statement.kind
                && payouts.len() < MAX_CANDIDATES
                && !mentions_parameter(amount)
                && let Some((with_amount, amount)) = Executor::new(program, self.budget, true).prepare(world, amount)
            {
                *world = with_amount;
                payouts.push((program.asset(*asset), amount));
            }
        });
        payouts
    }

    /// The ways to go on from the arguments chosen so far, each with the questions as they then read.
    fn extend(
        &self,
        world: &World,
        path: &World,
        (symbol, index): (Symbol, usize),
        chosen: &[Form],
        questions: &[Form],
    ) -> Vec<(Vec<Form>, Vec<Form>)> {
        let plain = match self.operation().params.get(index) {
            Some(Type::Time) => world.variables[NOW].shifted(self.looks_ahead.into()).into_iter().collect(),
            Some(Type::Bool) => vec![Form::default(), Form::constant(1)],
            Some(Type::Duration) => vec![Form::default(), Form::constant(1)],
            _ => vec![Form::default(), Form::constant(ONE)],
        };
        let only_this = questions.iter().filter(|form| form.symbols().last() == Some(symbol));
        let solved = only_this
            .filter_map(|form| form.solved_for(symbol).or_else(|| form.clone().tightened().solved_for(symbol)));
        let mut values: Vec<Form> = Vec::new();
        for value in solved.chain(plain) {
            // One that this path rules out cannot lead down it.
            let fits = |value: &Form| {
                let gap = value.minus(&Form::symbol(symbol));
                gap.is_some_and(|gap| !path.at_least(&gap, 1, self.budget) && !path.at_most(&gap, -1, self.budget))
            };
            values.extend((values.len() < MAX_CANDIDATES && !values.contains(&value) && fits(&value)).then_some(value));
        }
        let next = |value: Form| {
            let questions = questions.iter().filter_map(|form| form.substitute(symbol, &value)).collect();
            (chosen.iter().cloned().chain([value]).collect(), questions)
        };
        values.into_iter().map(next).collect()
    }

    /// The part of the world where a caller can really give these arguments, with them as given; and the other parts.
    fn admit(&self, world: World, arguments: &[Form]) -> (Option<(World, Vec<Form>)>, Vec<World>) {
        let (program, operation, budget) = (&self.model.program, self.operation(), self.budget);
        let (mut open, mut others, mut given) = (Some(world), Vec::new(), arguments.to_vec());
        let mut keep = |open: &mut Option<World>, a: &Form, b: &Form| {
            let (holds, fails) = open.take().map_or((None, None), |world| world.split(a, b, 0, budget));
            *open = holds;
            others.extend(fails);
        };
        for (value, ty) in arguments.iter().zip(&operation.params) {
            if matches!(ty, Type::Bool | Type::Time | Type::Duration) {
                keep(&mut open, value, &Form::default());
            }
            if *ty == Type::Bool {
                keep(&mut open, &Form::constant(1), value);
            }
        }
        let mut offered: Vec<(Kind, Form)> = Vec::new();
        for (value, &kind) in given[operation.params.len()..].iter_mut().zip(&operation.assets) {
            let unit = program.contract.smallest_unit(kind);
            if !matches!(kind, Kind::Nft(_)) {
                keep(&mut open, value, &Form::default());
                // An amount that the token cannot express is rounded up.
                if let Some(world) = open.as_mut().filter(|world| !world.is_multiple(value, unit)) {
                    let above = world.or_fresh(value.shifted(unit - 1));
                    *value = world.rounded_down(&above, unit, budget);
                }
                continue;
            }
            let Some(world) = &mut open else { break };
            // Nobody can offer an NFT that the contract holds, or one twice. But there is always some other one.
            let assets = program.contract.asset_ids().filter(|&asset| program.contract[asset].kind == kind);
            let held = assets.filter(|&asset| !world.at_most(&world.variables[program.fullness(asset)], 0, budget));
            let mut taken = held
                .map(|asset| &world.variables[program.asset(asset)])
                .chain(offered.iter().filter(|each| each.0 == kind).map(|each| &each.1));
            if taken.any(|id| world.copy(budget).split_equal(id, value, false, budget).0.is_some()) {
                *value = world.fresh();
            }
            offered.push((kind, value.clone()));
        }
        (open.map(|world| (world, given)), others)
    }
}

fn mentions_parameter(expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(&mut |part| found |= matches!(part.kind, ExprKind::Param(_) | ExprKind::Holding(Holder::Param(_))));
    found
}
