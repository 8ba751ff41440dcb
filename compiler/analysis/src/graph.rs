//! All that can happen from some start, as a graph whose nodes merge the configurations that reach them.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_interpreter::Hazard;
use stipulac_sema::{ClauseId, EventId, StateId};
use stipulac_syntax::Span;

use crate::budget::Budget;
use crate::config::Config;
use crate::model::{Choice, Model};
use crate::symbolic::{Effect, Ending, Executor, Path, Shape, Sort};

/// Up to this many nodes of one state are told apart by the values of the counters, so that a short loop is unrolled.
const COUNTED_NODES: usize = 16;
/// Up to this many by which assets are empty and which flags are set.
const FINE_NODES: usize = 24;
/// Up to this many by their pending events. After that there is one more, in which every event is loose.
const MAX_NODES: usize = 40;
/// How often a node grows after it was explored before its bounds are given up.
const GROWTHS_BEFORE_WIDENING: usize = 5;

pub struct Node {
    pub state: StateId,
    pub exact: Vec<EventId>,
    pub loose: Vec<EventId>,
    pub shape: Shape,
    /// What tells it from others with the same events. The shorter it is, the more the node takes in.
    pattern: Vec<Option<i128>>,
    is_catch_all: bool,
    growths: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// The parties without each of whom this step cannot be taken, one bit each.
    pub needs: u64,
    /// The parties that it may pay, one bit each.
    pub pays: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Clause(ClauseId),
    Event(EventId),
}

/// What the graph cannot rule out.
#[derive(Default)]
pub struct Possible {
    pub runs: BTreeSet<Step>,
    pub failures: BTreeMap<(Span, Hazard), Step>,
    /// Events whose time may be past when they are scheduled.
    pub late: BTreeSet<EventId>,
    /// Events that may be due at one second in one state, and whether both times are tracked.
    pub ties: BTreeMap<(EventId, EventId), bool>,
    pub overlaps: BTreeSet<(ClauseId, ClauseId)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    Everything,
    /// Only the events that are due at this very second.
    ThisSecond,
}

pub struct Graph<'a> {
    pub model: &'a Model<'a>,
    pub nodes: Vec<Node>,
    /// So many of the first nodes hold the start.
    pub starts: usize,
    pub by_state: BTreeMap<StateId, Vec<usize>>,
    pub edges: BTreeSet<Edge>,
    pub possible: Possible,
    rules: Rules,
    /// By rank, so that a node has taken in all that leads to it before it is explored.
    work: BTreeSet<(usize, usize)>,
}

impl<'a> Graph<'a> {
    /// `None` if the budget runs out.
    pub fn explore(model: &'a Model<'a>, starts: Vec<Config>, rules: Rules, budget: &Budget) -> Option<Self> {
        let (edges, possible, work) = Default::default();
        let mut graph =
            Self { model, nodes: Vec::new(), starts: 0, by_state: BTreeMap::new(), edges, possible, rules, work };
        for start in starts {
            let state = start.state;
            graph.arrive(start, state, budget);
        }
        graph.starts = graph.nodes.len();
        while let Some((_, node)) = graph.work.pop_first().filter(|_| !budget.is_spent()) {
            graph.nodes[node].growths.get_or_insert(0);
            graph.expand(node, budget);
        }
        (!budget.is_spent()).then_some(graph)
    }

    pub fn config(&self, node: usize, budget: &Budget) -> Config {
        let Node { state, exact, loose, shape, .. } = &self.nodes[node];
        Config {
            state: *state,
            exact: exact.clone(),
            loose: loose.clone(),
            world: shape.world(&self.model.space, budget),
        }
    }

    /// The nodes from which one of `targets` can be reached by the edges that are allowed.
    pub fn leading_to(&self, targets: impl IntoIterator<Item = usize>, allowed: impl Fn(&Edge) -> bool) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.nodes.len()];
        self.edges.iter().filter(|edge| allowed(edge)).for_each(|edge| sources[edge.to].push(edge.from));
        let (mut reached, mut open) = (vec![false; self.nodes.len()], Vec::from_iter(targets));
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                open.extend(&sources[node]);
            }
        }
        reached
    }

    fn expand(&mut self, node: usize, budget: &Budget) {
        let (model, config) = (self.model, self.config(node, budget));
        let mut executor = Executor::new(&model.program, budget, true);
        self.note_ties(&config, budget);
        for (event, mut firing) in config.firings(model, budget) {
            for path in executor.fire(std::mem::take(&mut firing.world), event) {
                let target =
                    model.contract()[event].target.filter(|_| path.ending == Ending::Ran).unwrap_or(config.state);
                self.follow(node, &firing, (Step::Event(event), 0), path, Some(target), budget);
            }
        }
        let Some(resting) = config.at_rest(model, budget).filter(|_| self.rules == Rules::Everything) else { return };
        for choice in &model.choices[config.state.0] {
            let mut world = resting.world.copy(budget);
            let arguments =
                executor.any_arguments(&mut world, &model.contract()[model.contract()[choice.clauses[0]].operation]);
            for pair in pairs(choice).take_while(|_| budget.spend(1)) {
                if !self.possible.overlaps.contains(&pair)
                    && executor.overlap(world.copy(budget), pair.into(), &arguments)
                {
                    self.possible.overlaps.insert(pair);
                }
            }
            let is_joint = model.contract()[model.contract()[choice.clauses[0]].operation].is_joint();
            let needed = choice.parties.iter().filter(|_| is_joint || choice.parties.len() == 1);
            let needs = needed.fold(0, |bits, party| bits | 1 << party.0);
            for path in executor.call(world, &choice.clauses, &arguments) {
                let Some(clause) = path.clause else { continue };
                let target =
                    (path.ending == Ending::Ran).then_some(model.contract()[clause].target.unwrap_or(config.state));
                self.follow(node, &resting, (Step::Clause(clause), needs), path, target, budget);
            }
        }
    }

    fn follow(
        &mut self,
        from: usize,
        before: &Config,
        (step, needs): (Step, u64),
        path: Path,
        target: Option<StateId>,
        budget: &Budget,
    ) {
        match path.ending {
            Ending::Ran => drop(self.possible.runs.insert(step)),
            Ending::Failed(hazard, span) => drop(self.possible.failures.insert((span, hazard), step)),
            Ending::Refused => {}
        }
        let (world, mut pays) = (&path.world, 0);
        for effect in &world.effects {
            match effect {
                Effect::Paid(Some(to), kind, amount) => {
                    pays |= u64::from(matches!(kind, stipulac_sema::Kind::Nft(_)) || !world.at_most(amount, 0, budget))
                        << to.0
                }
                Effect::Scheduled(event, due)
                    if due.minus(&before.now()).is_none_or(|gap| !world.at_least(&gap, 0, budget)) =>
                {
                    self.possible.late.insert(*event);
                }
                _ => {}
            }
        }
        // An asset that moves into a parameter leaves as a refund.
        let program = &self.model.program;
        let shrinks = |at: usize| {
            world.variables[at]
                .minus(&before.world.variables.get(at).cloned().unwrap_or_default())
                .is_none_or(|gain| !world.at_least(&gain, 0, budget))
        };
        let refunds = world.effects.iter().any(|effect| matches!(effect, Effect::Paid(None, kind, left) if matches!(kind, stipulac_sema::Kind::Nft(_)) || !world.at_most(left, 0, budget)));
        if refunds && program.contract.asset_ids().any(|asset| shrinks(program.fullness(asset))) {
            pays |= if needs == 0 { u64::MAX } else { needs };
        }
        let Some(target) = target else { return };
        let reached = self.arrive(before.with(path.world), target, budget);
        self.edges.extend(reached.into_iter().map(|to| Edge { from, to, needs, pays }));
    }

    fn note_ties(&mut self, config: &Config, budget: &Budget) {
        let (waiting, loose) = (config.waiting(self.model), config.loose_here(self.model));
        for (place, &first) in waiting.iter().enumerate() {
            for &second in &waiting[place + 1..] {
                let both_due = [first, second].into_iter().try_fold(config.world.copy(budget), |world, index| {
                    world.assume(&config.now(), &config.due(index), 0, budget)
                });
                self.possible.ties.extend(both_due.map(|_| ((config.exact[first], config.exact[second]), true)));
            }
        }
        budget.spend(loose.len() * loose.len());
        for &one in &loose {
            for other in waiting
                .iter()
                .map(|&index| config.exact[index])
                .chain(loose.iter().copied())
                .filter(|&other| other != one)
            {
                self.possible.ties.entry((one.min(other), one.max(other))).or_default();
            }
        }
    }

    fn arrive(&mut self, config: Config, state: StateId, budget: &Budget) -> Vec<usize> {
        let (model, rules) = (self.model, self.rules);
        let entered = config.enter(state, model, budget).into_iter();
        entered
            .map(|config| self.insert(if rules == Rules::Everything { config.elapsed(model) } else { config }, budget))
            .collect()
    }

    fn insert(&mut self, mut config: Config, budget: &Budget) -> usize {
        let space = &self.model.space;
        let telling = space
            .variables
            .iter()
            .enumerate()
            .filter(|(_, each)| matches!(each.sort, Sort::Balance(_) | Sort::Flag) && !each.is_fixed);
        let world = &config.world;
        let sign = |(at, _)| match &world.variables[at] {
            value if world.at_most(value, 0, budget) => Some(0),
            value => world.at_least(value, 1, budget).then_some(1),
        };
        let mut pattern: Vec<Option<i128>> = telling.map(sign).collect();
        let signs = pattern.len();
        pattern.extend(self.model.counters.iter().map(|&at| world.resolved(&world.variables[at]).as_constant()));

        let siblings = self.by_state.entry(config.state).or_default();
        let alike = || {
            siblings
                .iter()
                .copied()
                .filter(|&at| (&self.nodes[at].exact, &self.nodes[at].loose) == (&config.exact, &config.loose))
        };
        let home = alike().filter(|&at| pattern.starts_with(&self.nodes[at].pattern));
        let mut home = home.max_by_key(|&at| self.nodes[at].pattern.len());
        pattern.truncate(match siblings.len() {
            ..COUNTED_NODES => usize::MAX,
            COUNTED_NODES..FINE_NODES => signs,
            _ => 0,
        });
        let is_catch_all = home.is_none() && siblings.len() >= MAX_NODES;
        if is_catch_all {
            (0..config.exact.len()).rev().for_each(|index| config.loosen(index));
            home = siblings.iter().copied().find(|&at| self.nodes[at].is_catch_all);
        }

        let at = home.unwrap_or(self.nodes.len());
        let grew = match self.nodes.get_mut(at) {
            Some(node) => {
                let known = node.loose.len();
                node.loose = BTreeSet::from_iter(node.loose.iter().chain(&config.loose).copied()).into_iter().collect();
                let grew = node.shape.absorb(&config.world, node.growths >= Some(GROWTHS_BEFORE_WIDENING), budget);
                node.growths = node.growths.map(|count| count + usize::from(grew));
                grew || node.loose.len() > known
            }
            None => {
                siblings.push(at);
                let (shape, Config { state, exact, loose, .. }) = (Shape::of(&config.world, space, budget), config);
                self.nodes.push(Node { state, exact, loose, shape, pattern, is_catch_all, growths: None });
                true
            }
        };
        self.work.extend(grew.then_some((self.model.ranks[self.nodes[at].state.0], at)));
        at
    }
}

fn pairs(choice: &Choice) -> impl Iterator<Item = (ClauseId, ClauseId)> {
    let clauses = &choice.clauses;
    (0..clauses.len()).flat_map(move |first| clauses[first + 1..].iter().map(move |&second| (clauses[first], second)))
}
