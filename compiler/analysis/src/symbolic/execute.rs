//! Calls and events on a world. Once the budget is spent, paths go missing.

use stipulac_interpreter::Hazard;
use stipulac_sema::{
    ClauseId, EventId, Expr, Holder, Kind, Operation, Receiver, Statement, StatementKind, Target, Type,
};
use stipulac_syntax::Span;

use super::form::Form;
use super::program::Program;
use super::world::{Effect, World};
use crate::budget::Budget;

/// More paths than this through one block are merged.
const MAX_PATHS: usize = 12;

/// One way that a step can go. Unless it ran, the world's variables are as they were.
pub struct Path {
    pub world: World,
    pub ending: Ending,
    /// The clause that was chosen, or whose precondition failed.
    pub clause: Option<ClauseId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Ran,
    /// No precondition holds.
    Refused,
    Failed(Hazard, Span),
}

pub struct Executor<'a> {
    pub program: &'a Program<'a>,
    pub budget: &'a Budget,
    /// Merging loses the effects, but keeps a row of `if`s from multiplying the paths.
    merges: bool,
    /// The variable of the first parameter. Two for each asset parameter follow: its content, and whether it is held.
    pub(super) frame: usize,
    operation: Option<&'a Operation>,
    clause: Option<ClauseId>,
    paths: Vec<Path>,
    /// Where the definition at hand is read.
    pub(super) reader: Option<Span>,
}

impl<'a> Executor<'a> {
    pub fn new(program: &'a Program<'a>, budget: &'a Budget, merges: bool) -> Self {
        Self { program, budget, merges, frame: 0, operation: None, clause: None, paths: Vec::new(), reader: None }
    }

    /// Any values that a caller can give: the arguments, then the assets.
    pub fn any_arguments(&self, world: &mut World, operation: &Operation) -> Vec<Form> {
        let values: Vec<Form> = (0..operation.params.len() + operation.assets.len()).map(|_| world.fresh()).collect();
        values.iter().zip(&operation.params).for_each(|(value, &ty)| world.know_range(value, ty));
        for (value, &kind) in values[operation.params.len()..]
            .iter()
            .zip(&operation.assets)
            .filter(|(_, kind)| !matches!(kind, Kind::Nft(_)))
        {
            world.know(Some(value.clone()));
            world.mark_multiple(value, self.program.contract.smallest_unit(kind));
        }
        values
    }

    /// Tries `clauses`, which are of one operation and admit the state and the caller, in order.
    pub fn call(&mut self, world: World, clauses: &[ClauseId], arguments: &[Form]) -> Vec<Path> {
        let contract = self.program.contract;
        let before = world.variables.clone();
        let mut open = vec![self.enter(world, clauses.first().copied(), arguments)];
        for &id in clauses {
            self.clause = Some(id);
            let chosen = self.choose(&mut open, contract[id].precondition.as_ref());
            for world in self.block(chosen, &contract[id].body) {
                let ran =
                    self.refund(world).into_iter().map(|world| Path { world, ending: Ending::Ran, clause: Some(id) });
                self.paths.extend(ran);
            }
        }
        self.paths.extend(open.into_iter().map(|world| Path { world, ending: Ending::Refused, clause: None }));
        self.finish(&before)
    }

    /// Whether the preconditions of two clauses can hold for one call.
    pub fn overlap(&mut self, world: World, clauses: [ClauseId; 2], arguments: &[Form]) -> bool {
        let mut open = vec![self.enter(world, Some(clauses[0]), arguments)];
        for id in clauses {
            open = self.choose(&mut open, self.program.contract[id].precondition.as_ref());
        }
        self.paths.clear();
        !open.is_empty()
    }

    pub fn fire(&mut self, world: World, event: EventId) -> Vec<Path> {
        let before = world.variables.clone();
        let world = self.enter(world, None, &[]);
        let ran = self.block(vec![world], &self.program.contract[event].body);
        self.paths.extend(ran.into_iter().map(|world| Path { world, ending: Ending::Ran, clause: None }));
        self.finish(&before)
    }

    /// The parts where a standing deadline has a time that it has not served, each with that time; and the other parts.
    pub fn due(&mut self, world: World, event: EventId) -> (Vec<(World, Form)>, Vec<World>) {
        let Some(standing) = self.program.contract[event].standing() else { return (Vec::new(), vec![world]) };
        let (mut due, mut idle) = (Vec::new(), vec![world]);
        for world in self.choose(&mut idle, standing.condition.as_ref()) {
            for (world, time) in self.evaluate(world, &standing.time) {
                let from = world.variables[self.program.unserved[&event]].clone();
                let (unserved, served) = world.split(&time, &from, 0, self.budget);
                due.extend(unserved.map(|world| (world, time)));
                idle.extend(served);
            }
        }
        idle.extend(self.paths.drain(..).map(|path| path.world));
        (due, idle)
    }

    /// The parts where the terms meet the agreement's condition, and those where they do not.
    pub fn agree(&mut self, world: World) -> (Vec<World>, Vec<World>) {
        let mut refused = vec![world];
        let met = self.choose(&mut refused, self.program.contract.agreement.condition.as_ref());
        refused.extend(self.paths.drain(..).map(|path| path.world));
        (met, refused)
    }

    /// An expression's value and the world in which it is worked out, if that neither fails nor splits it.
    pub fn prepare(&mut self, world: &World, expr: &Expr) -> Option<(World, Form)> {
        let mut values = self.evaluate(world.copy(self.budget), expr);
        let is_plain = std::mem::take(&mut self.paths).is_empty() && values.len() == 1;
        values.pop().filter(|_| is_plain)
    }

    fn enter(&mut self, mut world: World, clause: Option<ClauseId>, arguments: &[Form]) -> World {
        let contract = self.program.contract;
        self.budget.spend(world.variables.len());
        (self.frame, self.clause) = (world.variables.len(), clause);
        self.operation = clause.map(|clause| &contract[contract[clause].operation]);
        let (values, assets) = arguments.split_at(self.operation.map_or(0, |operation| operation.params.len()));
        world.variables.extend_from_slice(values);
        world.variables.extend(assets.iter().flat_map(|content| [content.clone(), Form::constant(1)]));
        world.effects.clear();
        world.questions.clear();
        world
    }

    fn finish(&mut self, before: &[Form]) -> Vec<Path> {
        for path in &mut self.paths {
            path.world.variables.truncate(before.len());
            if path.ending != Ending::Ran {
                path.world.variables.clone_from_slice(before);
                path.world.effects.clear();
            }
        }
        std::mem::take(&mut self.paths)
    }

    /// Takes the parts where the condition holds out of `open`.
    fn choose(&mut self, open: &mut Vec<World>, condition: Option<&Expr>) -> Vec<World> {
        let worlds = std::mem::take(open);
        let Some(condition) = condition else { return worlds };
        let mut chosen = Vec::new();
        for world in worlds {
            let (yes, no) = self.test(world, condition);
            chosen.extend(yes);
            open.extend(no);
        }
        chosen
    }

    pub(super) fn fail(&mut self, world: World, hazard: Hazard, span: Span) {
        let span = self.reader.unwrap_or(span);
        self.paths.push(Path { world, ending: Ending::Failed(hazard, span), clause: self.clause });
    }

    /// The part where `a >= b`. The rest fails.
    pub(super) fn require(
        &mut self,
        world: World,
        (a, b): (&Form, &Form),
        hazard: Hazard,
        span: Span,
    ) -> Option<World> {
        let (holds, fails) = world.split(a, b, 0, self.budget);
        fails.into_iter().for_each(|world| self.fail(world, hazard, span));
        holds
    }

    fn block(&mut self, worlds: Vec<World>, block: &[Statement]) -> Vec<World> {
        let mut ended = Vec::new();
        for world in worlds {
            let (shared, mut open) = (world.symbols(), vec![world]);
            for statement in block {
                open = open.into_iter().flat_map(|world| self.statement(world, statement)).collect();
                if self.merges && open.len() > MAX_PATHS {
                    open = self.merged(open, shared);
                }
            }
            ended.extend(open);
        }
        ended
    }

    fn merged(&self, worlds: Vec<World>, shared: usize) -> Vec<World> {
        let mut merged: Vec<World> = Vec::new();
        for world in worlds.into_iter().take_while(|_| !self.budget.is_spent()) {
            self.budget.spend(4 * merged.len());
            let partner =
                merged.iter().position(|each| each.can_merge(&world, shared)).map(|index| merged.swap_remove(index));
            merged.push(match partner {
                Some(partner) => partner.merge(&world, shared, self.budget),
                None => world,
            });
        }
        merged
    }

    fn statement(&mut self, world: World, statement: &Statement) -> Vec<World> {
        if !self.budget.spend(2) {
            return Vec::new();
        }
        match &statement.kind {
            StatementKind::Send { value, targets } => {
                let values = self.evaluate(world, value);
                values.into_iter().map(|(world, sent)| self.send(world, value.ty, &sent, targets)).collect()
            }
            StatementKind::Grant { nft, user, once, targets } => {
                let held = world.variables[self.flag(*nft)].clone();
                let Some(mut world) =
                    self.require(world, (&held, &Form::constant(1)), Hazard::Overdraft, statement.span)
                else {
                    return Vec::new();
                };
                let counter = self.program.grants.unwrap_or_default();
                let number = world.or_fresh(world.variables[counter].shifted(1));
                let code = world.apply("code", &number, &Form::default());
                world.variables[counter] = number;
                if matches!(nft, Holder::Asset(_)) {
                    world.effects.push(Effect::Granted(
                        self.kind(*nft),
                        world.variables[self.content(*nft)].clone(),
                        *user,
                        *once,
                    ));
                }
                vec![self.send(world, Type::String, &code, targets)]
            }
            StatementKind::Move { from, to, .. } if matches!(self.kind(*from), Kind::Nft(_)) => {
                self.move_nft(world, *from, *to, statement.span)
            }
            StatementKind::Move { amount, from, to } => {
                let amounts = match amount {
                    Some(amount) => self.evaluate(world, amount),
                    None => vec![(world, Form::default())],
                };
                let moved = |(world, asked): (World, Form)| {
                    self.move_amount(world, amount.as_ref().map(|_| &asked), *from, *to, statement.span)
                };
                amounts.into_iter().filter_map(moved).collect()
            }
            StatementKind::If { arms, otherwise } => {
                let (mut open, mut ended) = (vec![world], Vec::new());
                for (condition, block) in arms {
                    let chosen = self.choose(&mut open, Some(condition));
                    ended.extend(self.block(chosen, block));
                }
                ended.extend(self.block(open, otherwise));
                ended
            }
            StatementKind::Schedule { time, event } => {
                let mut times = self.evaluate(world, time);
                times.iter_mut().for_each(|(world, due)| world.effects.push(Effect::Scheduled(*event, due.clone())));
                times.into_iter().map(|(world, _)| world).collect()
            }
        }
    }

    fn send(&self, mut world: World, ty: Type, value: &Form, targets: &[Target]) -> World {
        for target in targets {
            match *target {
                Target::Party(party) => world.effects.push(Effect::Sent(party, ty, value.clone())),
                Target::Param(index) => world.variables[self.frame + index] = value.clone(),
                Target::Field(field) => {
                    world.variables[self.program.field(field)] = value.clone();
                    self.program.is_set(field).into_iter().for_each(|flag| world.variables[flag] = Form::constant(1));
                }
            }
        }
        world
    }

    fn move_amount(
        &mut self,
        mut world: World,
        asked: Option<&Form>,
        from: Holder,
        to: Receiver,
        span: Span,
    ) -> Option<World> {
        let (kind, balance) = (self.kind(from), world.variables[self.content(from)].clone());
        let mut moved = balance.clone();
        if let Some(asked) = asked {
            world = self.require(world, (asked, &Form::default()), Hazard::Overdraft, span)?;
            moved = world.rounded_down(asked, self.program.contract.smallest_unit(kind), self.budget);
            world.questions.extend(balance.minus(asked));
            world = self.require(world, (&balance, &moved), Hazard::Overdraft, span)?;
        }
        let rest = if asked.is_some() { balance.minus(&moved) } else { Some(Form::default()) };
        self.set_balance(&mut world, from, rest);
        match to {
            Receiver::Party(party) => world.effects.push(Effect::Paid(Some(party), kind, moved)),
            Receiver::Holder(to) => {
                let sum = world.variables[self.content(to)].plus(&moved);
                self.set_balance(&mut world, to, sum);
            }
        }
        Some(world)
    }

    /// No balance is negative, which is worth noting where the form does not show it.
    fn set_balance(&self, world: &mut World, holder: Holder, balance: Option<Form>) {
        let balance = world.or_fresh(balance);
        world.know(Some(balance.clone()));
        world.variables[self.content(holder)] = balance;
    }

    fn move_nft(&mut self, world: World, from: Holder, to: Receiver, span: Span) -> Vec<World> {
        let (held, id) = (world.variables[self.flag(from)].clone(), world.variables[self.content(from)].clone());
        let (mut full, empty) = world.split(&held, &Form::default(), 1, self.budget);
        if let Receiver::Holder(to) = to {
            full = full.and_then(|world| {
                let occupied = world.variables[self.flag(to)].clone();
                self.require(world, (&Form::default(), &occupied), Hazard::Occupied, span)
            });
        }
        if let Some(world) = &mut full {
            if matches!(from, Holder::Asset(asset) if self.program.granted.contains(&asset)) {
                world.effects.push(Effect::Revoked(self.kind(from), id.clone()));
            }
            (world.variables[self.flag(from)], world.variables[self.content(from)]) = Default::default();
            match to {
                Receiver::Party(party) => world.effects.push(Effect::Paid(Some(party), self.kind(from), id)),
                Receiver::Holder(to) => {
                    (world.variables[self.flag(to)], world.variables[self.content(to)]) = (Form::constant(1), id)
                }
            }
        }
        let emptied = empty.map(|mut world| {
            (world.variables[self.flag(from)], world.variables[self.content(from)]) = Default::default();
            world
        });
        full.into_iter().chain(emptied).collect()
    }

    fn refund(&self, world: World) -> Vec<World> {
        let mut worlds = vec![world];
        for param in (0..self.operation.map_or(0, |operation| operation.assets.len())).map(Holder::Param) {
            for world in std::mem::take(&mut worlds) {
                let (held, left) =
                    (world.variables[self.flag(param)].clone(), world.variables[self.content(param)].clone());
                let (mut full, empty) = world.split(&held, &Form::default(), 1, self.budget);
                full.iter_mut()
                    .for_each(|world| world.effects.push(Effect::Paid(None, self.kind(param), left.clone())));
                worlds.extend(full.into_iter().chain(empty));
            }
        }
        worlds
    }

    fn kind(&self, holder: Holder) -> Kind {
        match holder {
            Holder::Asset(asset) => self.program.contract[asset].kind,
            Holder::Param(index) => self.operation.map_or(Kind::Ether, |operation| operation.assets[index]),
        }
    }

    pub(super) fn content(&self, holder: Holder) -> usize {
        match holder {
            Holder::Asset(asset) => self.program.asset(asset),
            Holder::Param(index) => {
                self.frame + self.operation.map_or(0, |operation| operation.params.len()) + 2 * index
            }
        }
    }

    /// For a holder of an NFT.
    fn flag(&self, holder: Holder) -> usize {
        match holder {
            Holder::Asset(asset) => self.program.fullness(asset),
            Holder::Param(_) => self.content(holder) + 1,
        }
    }
}
