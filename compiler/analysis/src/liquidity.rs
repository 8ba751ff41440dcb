//! Proves that the parties, acting together, can always empty some assets: by finding, for every node of the graph,
//! calls and waits that cannot fail and that lead there, or to a node for which that is proved already.

use std::cmp::Reverse;

use stipulac_sema::{AssetId, ClauseId};

use crate::budget::Budget;
use crate::config::Config;
use crate::graph::{Graph, Rules};
use crate::model::Model;
use crate::moves::Moves;
use crate::symbolic::{Ending, Executor, Form, NOW, World};

/// The most parts of a node that get a way of their own.
const MAX_PARTS: usize = 10;
const MAX_MEASURES: usize = 12;
/// The most steps in one round of a loop.
const MAX_ROUND: usize = 2;

/// The assets that are to be empty at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    Asset(AssetId),
    All,
}

impl Goal {
    pub fn assets(self, model: &Model) -> Vec<AssetId> {
        match self {
            Goal::Asset(asset) => vec![asset],
            Goal::All => model.contract().asset_ids().collect(),
        }
    }

    /// Zero where the goal is met, and otherwise positive.
    fn remainder(self, model: &Model, world: &World) -> Option<Form> {
        self.assets(model)
            .iter()
            .try_fold(Form::default(), |sum, &asset| sum.plus(&world.variables[model.program.fullness(asset)]))
    }

    /// The nodes from which the goal may be within reach.
    pub fn hopeful(self, graph: &Graph, budget: &Budget) -> Vec<bool> {
        let may_be_met = |&node: &usize| {
            let world = graph.config(node, budget).world;
            self.remainder(graph.model, &world).is_none_or(|remainder| !world.at_least(&remainder, 1, budget))
        };
        graph.leading_to((0..graph.nodes.len()).filter(may_be_met), |_| true)
    }
}

pub struct Prover<'a> {
    graph: &'a Graph<'a>,
    goal: Goal,
    /// The nodes for which it is proved.
    pub won: Vec<bool>,
}

/// What is being proved, for the sake of a wait that leads back to it.
#[derive(Clone, Copy)]
struct Attempt<'b> {
    /// The node, while nothing but waiting has happened since.
    waiting_from: Option<usize>,
    /// Or the node, with a measure that must be less on coming back to it, and what that was.
    descent: Option<(usize, Measure, &'b Form)>,
    depth: usize,
    budget: &'b Budget,
}

/// One variable less another, where a missing one is zero.
#[derive(Clone, Copy)]
struct Measure(Option<usize>, Option<usize>);

impl Measure {
    fn all(model: &Model) -> impl Iterator<Item = Measure> {
        let pairs = model.space.pairs.iter().filter(|(a, b)| model.counters.contains(a) || model.counters.contains(b));
        let pairs = model.counters.iter().map(|&at| (Some(at), None)).chain(pairs.map(|&(a, b)| (Some(a), Some(b))));
        pairs.flat_map(|(a, b)| [Measure(a, b), Measure(b, a)]).take(MAX_MEASURES)
    }

    fn of(self, world: &World) -> Option<Form> {
        let [plus, minus] = [self.0, self.1].map(|side| side.map_or(Form::default(), |at| world.variables[at].clone()));
        plus.minus(&minus)
    }
}

impl<'a> Prover<'a> {
    pub fn new(graph: &'a Graph<'a>, goal: Goal) -> Self {
        Self { graph, goal, won: vec![false; graph.nodes.len()] }
    }

    pub fn is_proved(&self) -> bool {
        self.won.iter().all(|&won| won)
    }

    /// Goes on with ways of up to `depth` steps.
    pub fn advance(&mut self, depth: usize, budget: &Budget) {
        let (graph, model) = (self.graph, self.graph.model);
        let mut order: Vec<usize> = (0..graph.nodes.len()).collect();
        order.sort_by_key(|&node| Reverse((model.ranks[graph.nodes[node].state.0], node)));
        for component in
            order.chunk_by(|&a, &b| model.ranks[graph.nodes[a].state.0] == model.ranks[graph.nodes[b].state.0])
        {
            let mut length = 1;
            while length <= depth && !budget.is_spent() {
                let mut gained = false;
                for &node in component {
                    if !self.won[node] && self.node_wins(node, length, depth > MAX_ROUND, budget) && !budget.is_spent()
                    {
                        (self.won[node], gained) = (true, true);
                    }
                }
                length = if gained { 1 } else { length + 1 };
            }
        }
    }

    fn node_wins(&self, node: usize, depth: usize, with_loops: bool, budget: &Budget) -> bool {
        let model = self.graph.model;
        let whole = self.graph.config(node, budget);
        // A standing deadline can come round again, so its firings are proved with the node, by the same descent.
        let has_standing = whole.has_standing(model);
        let Some(config) = (if has_standing { Some(whole) } else { whole.at_rest(model, budget) }) else { return true };
        let wins = |attempt: Attempt| match has_standing {
            true => {
                config.at_rest(model, budget).is_none_or(|resting| self.wins(resting, attempt, true))
                    && self.wins_after_firing(&config, attempt)
            }
            false => self.wins(config.copy(budget), attempt, true),
        };
        let by_descent = |measure: Measure| {
            let Some(before) = measure.of(&config.world).filter(|form| form.as_constant().is_none()) else {
                return false;
            };
            wins(Attempt { waiting_from: None, descent: Some((node, measure, &before)), depth, budget })
        };
        wins(Attempt { waiting_from: Some(node).filter(|_| !has_standing), descent: None, depth, budget })
            || (with_loops && depth <= MAX_ROUND && Measure::all(model).any(by_descent))
    }

    /// For configurations at rest.
    fn wins(&self, mut config: Config, attempt: Attempt, is_root: bool) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        if let Some(remainder) = self.goal.remainder(model, &config.world) {
            let Some(world) = std::mem::take(&mut config.world).assume(&remainder, &Form::default(), 1, budget) else {
                return true;
            };
            config.world = world;
        }
        if !is_root && self.is_known(&config, attempt) {
            return true;
        }
        if attempt.depth == 0 || budget.is_spent() {
            return false;
        }
        let attempt = Attempt { depth: attempt.depth - 1, ..attempt };
        let mut parts = vec![std::mem::take(&mut config.world)];
        for choice in &model.choices[config.state.0] {
            parts =
                parts.into_iter().flat_map(|part| self.after_calls(&config, part, &choice.clauses, attempt)).collect();
            if parts.len() > MAX_PARTS {
                return false;
            }
        }
        parts.into_iter().all(|part| self.wins_by_waiting(config.with(part), attempt))
    }

    /// Whether a node that is proved, or may be taken as proved, holds all of these configurations.
    fn is_known(&self, config: &Config, attempt: Attempt) -> bool {
        let budget = attempt.budget;
        // Waiting only uses events up, so it cannot lead back to its start for ever. Nor can steps that lower a whole
        // number, if they are taken only while it is above some bound.
        let has_descended = |node: usize| {
            attempt.descent.is_some_and(|(from, measure, before)| {
                let drop = measure.of(&config.world).and_then(|now| before.minus(&now));
                from == node
                    && drop.is_some_and(|drop| config.world.at_least(&drop, 1, budget))
                    && config.world.lower(before, budget).is_some()
            })
        };
        let is_known = |&node: &usize| {
            (self.won[node] || attempt.waiting_from == Some(node) || has_descended(node))
                && self.covers(node, config, budget)
        };
        self.graph.by_state.get(&config.state).is_some_and(|nodes| nodes.iter().any(is_known))
    }

    fn covers(&self, node: usize, config: &Config, budget: &Budget) -> bool {
        let (node, mut config) = (&self.graph.nodes[node], config.copy(budget));
        for index in (0..config.exact.len()).rev() {
            if !node.exact.contains(&config.exact[index]) {
                config.loosen(index);
            }
        }
        config.exact == node.exact
            && config.loose.iter().all(|event| node.loose.contains(event))
            && node.shape.holds(&config.world, budget)
    }

    /// The parts of a world that no call of these clauses wins.
    fn after_calls(&self, config: &Config, mut world: World, clauses: &[ClauseId], attempt: Attempt) -> Vec<World> {
        let (model, budget) = (self.graph.model, attempt.budget);
        let (moves, attempt) = (Moves { model, clauses, budget }, Attempt { waiting_from: None, ..attempt });
        let calls = moves.candidates(&mut world);
        let mut parts = vec![world];
        for arguments in calls {
            for part in std::mem::take(&mut parts) {
                let (admitted, mut left) = moves.admit(part.copy(budget), &arguments);
                let paths = admitted
                    .map(|(world, given)| Executor::new(&model.program, budget, true).call(world, clauses, &given));
                let mut gained = false;
                for mut path in paths.into_iter().flatten() {
                    let target = path
                        .clause
                        .filter(|_| path.ending == Ending::Ran)
                        .map(|clause| model.contract()[clause].target.unwrap_or(config.state));
                    if target.is_some_and(|target| {
                        self.wins_after(config.with(path.world.copy(budget)).enter(target, model, budget), attempt)
                    }) {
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

    fn wins_by_waiting(&self, config: Config, attempt: Attempt) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        if config.waiting(model).is_empty() {
            return config.loose_here(model).is_empty() && self.wins_much_later(config, attempt);
        }
        self.wins_after_firing(&config.elapsed(model), attempt) && !budget.is_spent()
    }

    /// With nothing to interrupt, the parties can wait until every time that a precondition names has passed.
    fn wins_much_later(&self, mut config: Config, attempt: Attempt) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        let (before, now) = (config.world.symbols(), config.world.fresh());
        let mut later = config.world.copy(budget);
        later.variables[NOW] = now.clone();
        let mut limits = Vec::new();
        for choice in &model.choices[config.state.0] {
            let (mut executor, mut world) = (Executor::new(&model.program, budget, true), later.copy(budget));
            let arguments =
                executor.any_arguments(&mut world, &model.contract()[model.contract()[choice.clauses[0]].operation]);
            let questions =
                executor.call(world, &choice.clauses, &arguments).into_iter().flat_map(|path| path.world.questions);
            limits.extend(
                questions.filter(|form| form.terms.last().is_some_and(|&(symbol, each)| symbol == before && each > 0)),
            );
        }
        if limits.is_empty() {
            return false;
        }
        later.know(now.minus(&config.now()));
        limits.into_iter().for_each(|limit| later.know(Some(limit)));
        let state = config.state;
        self.wins_after(config.with(later).enter(state, model, budget), Attempt { waiting_from: None, ..attempt })
    }

    /// Whatever can fire now must lead to a win.
    fn wins_after_firing(&self, config: &Config, attempt: Attempt) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        config.firings(model, budget).into_iter().all(|(event, mut firing)| {
            // A standing deadline is not used up by firing.
            let attempt = Attempt {
                waiting_from: attempt.waiting_from.filter(|_| model.contract()[event].standing().is_none()),
                ..attempt
            };
            let paths = Executor::new(&model.program, budget, true).fire(std::mem::take(&mut firing.world), event);
            paths.into_iter().all(|path| {
                let target =
                    model.contract()[event].target.filter(|_| path.ending == Ending::Ran).unwrap_or(config.state);
                self.wins_after(firing.with(path.world).enter(target, model, budget), attempt)
            })
        })
    }

    /// For configurations that a step has just led to, in which events may be due at once.
    fn wins_after(&self, configs: Vec<Config>, attempt: Attempt) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        let wins_at_rest = |config: &Config, attempt: Attempt| {
            config.at_rest(model, budget).is_none_or(|config| self.wins(config, attempt, false))
        };
        // The nodes of another graph have symbols of their own, in which the measure's old value means nothing.
        let afresh = Attempt { descent: None, ..attempt };
        configs.into_iter().all(|config| match config.loose_here(model).is_empty() {
            _ if config.has_standing(model) && self.is_known(&config, attempt) => true,
            true if config.has_standing(model) => {
                let further = attempt.depth.checked_sub(1).map(|depth| Attempt { depth, ..attempt });
                wins_at_rest(&config, attempt)
                    && further.map_or_else(
                        || config.firings(model, budget).is_empty(),
                        |further| self.wins_after_firing(&config, further),
                    )
            }
            true => wins_at_rest(&config, attempt) && self.wins_after_firing(&config, attempt),
            false => Graph::explore(model, vec![config], Rules::ThisSecond, budget).is_some_and(|second| {
                (0..second.nodes.len()).all(|node| wins_at_rest(&second.config(node, budget), afresh))
            }),
        })
    }
}
