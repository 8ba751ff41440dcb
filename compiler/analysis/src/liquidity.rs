//! Proves that the parties, acting together, can always empty some assets.
//!
//! # The algorithm
//!
//! The graph has a node for each kind of situation that the contract can get into. A node *has a way out* if, in every
//! situation that it stands for, some calls and waits that cannot fail lead to one of these:
//!
//! 1. the goal: the assets are empty;
//! 2. a node that is already known to have a way out;
//! 3. the same node, but nearer to an end. Either only time has passed, which uses an event up, or a [`Distance`] has
//!    shrunk that cannot shrink for ever.
//!
//! The prover takes the nodes from the last states to the first, and tries short ways before long ones. The parties
//! choose the calls, so one good call is enough. They do not choose the situation, nor which event fires, so every
//! such case must lead out. Where a call serves only a part of a node, the other parts get ways of their own.
//! The contract is liquid once every node has a way out. Failing to find one proves nothing, and
//! [`draining`] then has one more try.
//!
//! # An example
//!
//! ```text
//! @Open A: fund[h]          { h -o pot }    => @Held
//! @Held B: drip (pot >= 2)  { 2 -o pot, B } => @Held
//! @Held B: rest (pot < 2)   { pot -o B }    => @End
//! ```
//!
//! The nodes are `@Open` with `pot == 0`, `@Held` with `pot >= 0`, and `@End` with `pot == 0`. The first and the last
//! meet the goal as they are. In `@Held`, `rest` serves the part where `pot < 2`, by rule 1. That leaves `pot >= 2`, where
//! `drip` leads back to `@Held`. The distance `pot` has then shrunk by 2, and it has a lower bound, so rule 3 applies.

mod draining;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use stipulac_sema::{AssetId, ClauseId};

use crate::budget::Budget;
use crate::config::Config;
use crate::graph::{Graph, Rules, Step};
use crate::model::{Choice, Model};
use crate::moves::{MAX_PARTS, Moves};
use crate::symbolic::{Ending, Executor, Form, NOW, World};

const MAX_DISTANCES: usize = 12;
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
    /// The steps that a way out must not rest on, since they are not known to run.
    doubted: BTreeSet<Step>,
    /// By node, whether it is known to have a way out.
    pub proved: Vec<bool>,
}

/// One search for a way out: how many steps it has left, and the node that it may come back to by rule 3.
#[derive(Clone, Copy)]
struct Attempt<'b> {
    /// The node, while nothing but waiting has happened since.
    waiting_from: Option<usize>,
    /// Or the node, with a distance that must be less on coming back to it, and what that was.
    shrinking: Option<(usize, Distance, &'b Form)>,
    /// Or any node, once less than this is left of the assets.
    draining: Option<&'b Form>,
    depth: usize,
    budget: &'b Budget,
}

impl<'b> Attempt<'b> {
    fn new(depth: usize, budget: &'b Budget) -> Self {
        Self { waiting_from: None, shrinking: None, draining: None, depth, budget }
    }
}

/// How far a loop is from its end: one variable less another, where a missing one is zero.
#[derive(Clone, Copy)]
struct Distance(Option<usize>, Option<usize>);

impl Distance {
    fn all(model: &Model) -> impl Iterator<Item = Distance> {
        let pairs = model.space.pairs.iter().filter(|(a, b)| model.counters.contains(a) || model.counters.contains(b));
        let pairs = model.counters.iter().map(|&at| (Some(at), None)).chain(pairs.map(|&(a, b)| (Some(a), Some(b))));
        pairs.flat_map(|(a, b)| [Distance(a, b), Distance(b, a)]).take(MAX_DISTANCES)
    }

    fn of(self, world: &World) -> Option<Form> {
        let [plus, minus] = [self.0, self.1].map(|side| side.map_or(Form::default(), |at| world.variables[at].clone()));
        plus.minus(&minus)
    }
}

impl<'a> Prover<'a> {
    pub fn new(graph: &'a Graph<'a>, goal: Goal, doubted: BTreeSet<Step>) -> Self {
        Self { graph, goal, doubted, proved: vec![false; graph.nodes.len()] }
    }

    pub fn is_proved(&self) -> bool {
        self.proved.iter().all(|&proved| proved)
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
                    if !self.proved[node]
                        && self.prove_node(node, length, depth > MAX_ROUND, budget)
                        && !budget.is_spent()
                    {
                        (self.proved[node], gained) = (true, true);
                    }
                }
                length = if gained { 1 } else { length + 1 };
            }
        }
    }

    fn prove_node(&self, node: usize, depth: usize, with_loops: bool, budget: &Budget) -> bool {
        let (model, attempt) = (self.graph.model, Attempt::new(depth, budget));
        let whole = self.graph.config(node, budget);
        let has_standing = whole.has_standing(model);
        let Some(config) = (if has_standing { Some(whole) } else { whole.at_rest(model, budget) }) else { return true };
        let by_shrinking = |distance: Distance| {
            let Some(before) = distance.of(&config.world).filter(|form| form.as_constant().is_none()) else {
                return false;
            };
            self.node_leads_out(&config, Attempt { shrinking: Some((node, distance, &before)), ..attempt })
        };
        self.node_leads_out(&config, Attempt { waiting_from: Some(node).filter(|_| !has_standing), ..attempt })
            || (with_loops && depth <= MAX_ROUND && Distance::all(model).any(by_shrinking))
    }

    /// A standing deadline can come round again, so its firings are proved with the node, by the same distance.
    fn node_leads_out(&self, config: &Config, attempt: Attempt) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        config.at_rest(model, budget).is_none_or(|resting| self.has_way_out(resting, attempt, true))
            && (!config.has_standing(model) || self.every_firing_leads_out(config, attempt))
    }

    /// For configurations at rest.
    fn has_way_out(&self, mut config: Config, attempt: Attempt, is_root: bool) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        if let Some(remainder) = self.goal.remainder(model, &config.world) {
            let Some(world) = std::mem::take(&mut config.world).assume(&remainder, &Form::default(), 1, budget) else {
                return true;
            };
            config.world = world;
        }
        if !is_root && self.is_settled(&config, attempt) {
            return true;
        }
        if attempt.depth == 0 || budget.is_spent() {
            return false;
        }
        let attempt = Attempt { depth: attempt.depth - 1, ..attempt };
        let mut parts = vec![std::mem::take(&mut config.world)];
        // A call without a precondition goes first, since it is the least likely to split the situations up.
        let mut choices: Vec<&Choice> = model.choices[config.state.0].iter().collect();
        choices.sort_by_key(|choice| model.contract()[choice.clauses[0]].precondition.is_some());
        for choice in choices {
            let left =
                parts.iter().flat_map(|part| self.left_by_calls(&config, part.copy(budget), &choice.clauses, attempt));
            let left: Vec<World> = left.collect();
            if left.len() <= MAX_PARTS {
                parts = left;
            }
        }
        parts.into_iter().all(|part| self.waiting_leads_out(config.with(part), attempt))
    }

    /// Whether a node that is proved, or may be taken as proved, holds all of these configurations.
    fn is_settled(&self, config: &Config, attempt: Attempt) -> bool {
        let budget = attempt.budget;
        // Waiting only uses events up, so it cannot lead back to its start for ever. Nor can steps that lower a whole
        // number, if they are taken only while it is above some bound.
        let has_shrunk = |node: usize| {
            attempt.shrinking.is_some_and(|(from, distance, before)| {
                let drop = distance.of(&config.world).and_then(|now| before.minus(&now));
                from == node
                    && drop.is_some_and(|drop| config.world.at_least(&drop, 1, budget))
                    && config.world.lower(before, budget).is_some()
            })
        };
        let is_settled = |&node: &usize| {
            (self.proved[node] || attempt.waiting_from == Some(node) || has_shrunk(node))
                && self.covers(node, config, budget)
        };
        attempt.draining.is_some_and(|before| self.has_drained(config, before, budget))
            || self.graph.by_state.get(&config.state).is_some_and(|nodes| nodes.iter().any(is_settled))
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

    /// The parts of a world from which no call of these clauses leads out.
    fn left_by_calls(&self, config: &Config, world: World, clauses: &[ClauseId], attempt: Attempt) -> Vec<World> {
        let (model, budget) = (self.graph.model, attempt.budget);
        let attempt = Attempt { waiting_from: None, ..attempt };
        let moves = Moves { model, clauses, looks_ahead: attempt.draining.is_some(), budget };
        moves.unserved(world, &|clause: ClauseId, after: &World| {
            let target = model.contract()[clause].target.unwrap_or(config.state);
            !self.doubted.contains(&Step::Clause(clause))
                && self.step_leads_out(config.with(after.copy(budget)).enter(target, model, budget), attempt)
        })
    }

    fn waiting_leads_out(&self, config: Config, attempt: Attempt) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        if config.waiting(model).is_empty() {
            return config.loose_here(model).is_empty() && self.patience_leads_out(config, attempt);
        }
        self.every_firing_leads_out(&config.elapsed(model), attempt) && !budget.is_spent()
    }

    /// With nothing to interrupt, the parties can wait until every time that a precondition names has passed.
    fn patience_leads_out(&self, mut config: Config, attempt: Attempt) -> bool {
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
        self.step_leads_out(config.with(later).enter(state, model, budget), Attempt { waiting_from: None, ..attempt })
    }

    /// Whatever can fire now must lead out.
    fn every_firing_leads_out(&self, config: &Config, attempt: Attempt) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        config.firings(model, budget).into_iter().all(|(event, mut firing)| {
            // A standing deadline is not used up by firing.
            let attempt = Attempt {
                waiting_from: attempt.waiting_from.filter(|_| model.contract()[event].standing().is_none()),
                ..attempt
            };
            let paths = Executor::new(&model.program, budget, true).fire(std::mem::take(&mut firing.world), event);
            !self.doubted.contains(&Step::Event(event))
                && paths.into_iter().all(|path| {
                    let target =
                        model.contract()[event].target.filter(|_| path.ending == Ending::Ran).unwrap_or(config.state);
                    self.step_leads_out(firing.with(path.world).enter(target, model, budget), attempt)
                })
        })
    }

    /// For configurations that a step has just led to, in which events may be due at once.
    fn step_leads_out(&self, configs: Vec<Config>, attempt: Attempt) -> bool {
        let (model, budget) = (self.graph.model, attempt.budget);
        let leads_out_at_rest = |config: &Config, attempt: Attempt| {
            config.at_rest(model, budget).is_none_or(|config| self.has_way_out(config, attempt, false))
        };
        // The nodes of another graph have symbols of their own, in which the distance's old value means nothing.
        let afresh = Attempt { shrinking: None, draining: None, ..attempt };
        configs.into_iter().all(|config| match config.loose_here(model).is_empty() {
            _ if config.has_standing(model) && self.is_settled(&config, attempt) => true,
            true if config.has_standing(model) => {
                let further = attempt.depth.checked_sub(1).map(|depth| Attempt { depth, ..attempt });
                leads_out_at_rest(&config, attempt)
                    && further.map_or_else(
                        || config.firings(model, budget).is_empty(),
                        |further| self.every_firing_leads_out(&config, further),
                    )
            }
            true => leads_out_at_rest(&config, attempt) && self.every_firing_leads_out(&config, attempt),
            false => Graph::explore(model, vec![config], Rules::ThisSecond, budget).is_some_and(|second| {
                (0..second.nodes.len()).all(|node| leads_out_at_rest(&second.config(node, budget), afresh))
            }),
        })
    }
}
