//! A set of configurations in one state, and how time and events move it on.
//!
//! The due time of one instance of an event is a variable, so the world's inequalities form a zone. An event with more
//! instances is also `loose`: it may then fire whenever its state is the current one, and cannot be counted on.
//!
//! A standing deadline is among the events while only its time keeps it from firing. It is looked at afresh after each step.

use stipulac_sema::{EventId, StateId};

use crate::budget::Budget;
use crate::model::Model;
use crate::symbolic::{Effect, Executor, Form, NOW, World};

/// The most events whose times are tracked.
const MAX_EXACT: usize = 6;

pub struct Config {
    pub state: StateId,
    /// In source order. Their times are the world's last variables. One for another state may have lapsed.
    pub exact: Vec<EventId>,
    /// In source order.
    pub loose: Vec<EventId>,
    pub world: World,
}

impl Config {
    pub fn with(&self, world: World) -> Config {
        Config { state: self.state, exact: self.exact.clone(), loose: self.loose.clone(), world }
    }

    pub fn copy(&self, budget: &Budget) -> Config {
        budget.spend(self.loose.len());
        self.with(self.world.copy(budget))
    }

    fn variable(&self, index: usize) -> usize {
        self.world.variables.len() - self.exact.len() + index
    }

    pub fn now(&self) -> Form {
        self.world.variables[NOW].clone()
    }

    pub fn due(&self, index: usize) -> Form {
        self.world.variables[self.variable(index)].clone()
    }

    fn remove(&mut self, index: usize) -> EventId {
        self.world.variables.remove(self.variable(index));
        self.exact.remove(index)
    }

    pub fn loosen(&mut self, index: usize) {
        let event = self.remove(index);
        if let Err(at) = self.loose.binary_search(&event) {
            self.loose.insert(at, event);
        }
    }

    pub fn add(&mut self, event: EventId, due: Form) {
        match self.exact.binary_search(&event) {
            Ok(index) => self.loosen(index),
            Err(_) if self.exact.len() == MAX_EXACT => self.loosen(0),
            Err(_) => {}
        }
        let index = self.exact.partition_point(|&other| other < event);
        self.world.variables.insert(self.variable(index), due);
        self.exact.insert(index, event);
    }

    /// The places of the exact events that wait for this state.
    pub fn waiting(&self, model: &Model) -> Vec<usize> {
        (0..self.exact.len()).filter(|&index| model.contract()[self.exact[index]].waits_for(self.state)).collect()
    }

    pub fn loose_here(&self, model: &Model) -> Vec<EventId> {
        self.loose.iter().copied().filter(|&event| model.contract()[event].waits_for(self.state)).collect()
    }

    /// Takes in what a step scheduled, and enters its target. Each event that waits for it has lapsed, or has not.
    pub fn enter(mut self, state: StateId, model: &Model, budget: &Budget) -> Vec<Config> {
        self.state = state;
        let can_come = |id: EventId| {
            let event = &model.contract()[id];
            event.standing().is_none()
                && !model.ignored.contains(&id)
                && model.ranks[event.states[0].0] >= model.ranks[state.0]
        };
        let is_past = |config: &Config, due: &Form| {
            due.minus(&config.now()).is_some_and(|gap| config.world.at_most(&gap, -1, budget))
        };
        self.loose.retain(|&event| can_come(event));
        for index in (0..self.exact.len()).rev() {
            if !can_come(self.exact[index]) || is_past(&self, &self.due(index)) {
                self.remove(index);
            }
        }
        for effect in std::mem::take(&mut self.world.effects) {
            if let Effect::Scheduled(event, due) = effect
                && can_come(event)
                && !is_past(&self, &due)
            {
                self.add(event, due);
            }
        }

        let waiting = self.waiting(model);
        let mut configs = vec![self];
        for index in waiting.into_iter().rev() {
            for mut config in std::mem::take(&mut configs) {
                let (due, now) = (config.due(index), config.now());
                let (pending, lapsed) = std::mem::take(&mut config.world).split(&due, &now, 0, budget);
                configs.extend(pending.map(|world| config.with(world)));
                configs.extend(lapsed.map(|world| config.with(world)).map(|mut lapsed| {
                    lapsed.remove(index);
                    lapsed
                }));
            }
        }
        let standing = model.contract().standing_deadlines().map(|(id, _)| id);
        for event in standing.filter(|id| model.contract()[*id].waits_for(state) && !model.ignored.contains(id)) {
            configs = configs.into_iter().flat_map(|config| config.look_at(event, model, budget)).collect();
        }
        configs
    }

    /// Splits on whether a standing deadline is due. One that is overdue is due now.
    fn look_at(mut self, event: EventId, model: &Model, budget: &Budget) -> Vec<Config> {
        let (now, world) = (self.now(), std::mem::take(&mut self.world));
        let (due, idle) = Executor::new(&model.program, budget, true).due(world, event);
        let mut configs: Vec<Config> = idle.into_iter().map(|world| self.with(world)).collect();
        for (world, time) in due {
            let (ahead, overdue) = world.split(&time, &now, 0, budget);
            for (world, time) in
                ahead.map(|world| (world, time)).into_iter().chain(overdue.map(|world| (world, now.clone())))
            {
                let mut config = self.with(world);
                config.add(event, time);
                configs.push(config);
            }
        }
        configs
    }

    pub fn has_standing(&self, model: &Model) -> bool {
        self.exact.iter().chain(&self.loose).any(|&event| model.contract()[event].standing().is_some())
    }

    /// Lets any time pass, up to the first event of this state.
    pub fn elapsed(mut self, model: &Model) -> Config {
        let (before, now) = (self.now(), self.world.fresh());
        self.world.know(now.minus(&before));
        for index in self.waiting(model) {
            self.world.know(self.due(index).minus(&now));
        }
        self.world.variables[NOW] = now;
        self
    }

    /// The part where none of the given events is due yet.
    fn before(mut self, events: &[usize], budget: &Budget) -> Option<Config> {
        for &index in events {
            let (due, now) = (self.due(index), self.now());
            self.world = std::mem::take(&mut self.world).assume(&due, &now, 1, budget)?;
        }
        Some(self)
    }

    /// The part where no exact event is about to fire, and so a call can come.
    pub fn at_rest(&self, model: &Model, budget: &Budget) -> Option<Config> {
        self.copy(budget).before(&self.waiting(model), budget)
    }

    /// Each event that can fire now, with the part where it does. Its instance is taken out.
    pub fn firings(&self, model: &Model, budget: &Budget) -> Vec<(EventId, Config)> {
        let waiting = self.waiting(model);
        let exact = waiting.iter().enumerate().filter_map(|(place, &index)| {
            let world = self.world.copy(budget).assume(&self.now(), &self.due(index), 0, budget)?;
            // A standing deadline may be overdue, and then goes ahead of those that stand before it.
            let is_standing = model.contract()[self.exact[index]].standing().is_some();
            let mut config = self.with(world).before(if is_standing { &[] } else { &waiting[..place] }, budget)?;
            Some((config.remove(index), config))
        });
        let all = exact.chain(self.loose_here(model).into_iter().map(|event| (event, self.copy(budget))));
        all.flat_map(|(event, config)| config.serve(event, model, budget).into_iter().map(move |each| (event, each)))
            .collect()
    }

    /// The parts where a standing deadline is ready, with its time served. Any other event needs nothing.
    fn serve(mut self, event: EventId, model: &Model, budget: &Budget) -> Vec<Config> {
        let Some(&unserved) = model.program.unserved.get(&event) else { return vec![self] };
        let (now, world) = (self.now(), std::mem::take(&mut self.world));
        let ready =
            Executor::new(&model.program, budget, true).due(world, event).0.into_iter().filter_map(|(world, time)| {
                let mut world = world.assume(&now, &time, 0, budget)?;
                world.variables[unserved] = world.or_fresh(time.shifted(1));
                Some(self.with(world))
            });
        ready.collect()
    }
}
