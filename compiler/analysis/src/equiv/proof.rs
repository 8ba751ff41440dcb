//! Proves two contracts equivalent by running them in step on one world.
//!
//! A node is a pair of states, with what always holds there of both contracts' variables, equations between them
//! included. Every call must be refused by both, or give the same observations. Events that are scheduled together for
//! one time form a group, which may come due at any moment: then both contracts must fire, or neither.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_sema::{ClauseId, EventId, Kind, OperationId, PartyId, StateId, Type};

use super::matching::Matching;
use crate::budget::Budget;
use crate::graph::{Graph, Possible, Rules, Step};
use crate::model::{Model, Premises};
use crate::symbolic::{Codes, Effect, Ending, Executor, Form, NOW, Path, Program, Shape, Space, Variable, World, sort};

const GROWTHS_BEFORE_WIDENING: usize = 5;
const TOO_LARGE: &str = "the budget ran out";

type States = [StateId; 2];
/// The events of each contract, in source order.
type Group = [Vec<EventId>; 2];
type Proof<T = ()> = Result<T, String>;

struct Node {
    shape: Shape,
    groups: BTreeSet<Group>,
    growths: usize,
}

struct Product<'a> {
    matching: &'a Matching<'a>,
    programs: [Program<'a>; 2],
    /// What each contract can do by itself.
    possible: [Possible; 2],
    ranks: [Vec<usize>; 2],
    space: Space,
    nodes: BTreeMap<States, Node>,
    work: BTreeSet<(usize, States)>,
    budget: &'a Budget,
}

pub fn prove(matching: &Matching, units: u64) -> Proof {
    let (budget, codes, contracts) = (Budget::new(units), Codes::default(), matching.contracts);
    if !budget.spend(20 * contracts.map(Model::size).iter().sum::<usize>()) {
        return Err(TOO_LARGE.into());
    }
    if !matching.deal_alike() {
        return Err("they differ in their joint functions or transferable roles".into());
    }
    let alone = |side: usize| {
        let model = Model::new(contracts[side], &codes);
        let start = model.start(Premises { start: 0, terms: None, numbers_are_not_negative: false }, &budget);
        let possible = Graph::explore(&model, start, Rules::Everything, &budget).ok_or(TOO_LARGE)?.possible;
        Ok::<_, String>((possible, model.ranks))
    };
    let ((first, first_ranks), (second, second_ranks)) = (alone(0)?, alone(1)?);

    let mut variables = Vec::new();
    let programs = contracts.map(|contract| Program::new(contract, &codes, &mut variables));
    // Either contract may assign a term, so the value agreed has a variable of its own.
    let terms = contracts[0].agreement.terms.iter().zip(&contracts[1].agreement.terms);
    let agreed = variables.len();
    variables.extend(terms.clone().map(|(&term, _)| Variable { sort: sort(contracts[0][term].ty), is_fixed: true }));
    let mut world = World::unknown(variables.len());
    programs.iter().for_each(|program| program.start(&mut world));
    world.know(Some(world.variables[NOW].clone()));
    for (index, (&a, &b)) in terms.enumerate() {
        let value = world.variables[agreed + index].clone();
        if contracts[0][a].ty == contracts[1][b].ty {
            world.know_range(&value, contracts[0][a].ty);
        }
        (world.variables[programs[0].field(a)], world.variables[programs[1].field(b)]) = (value.clone(), value);
    }
    variables[..agreed].iter_mut().for_each(|variable| variable.is_fixed = false);

    let space = Space { variables, pairs: programs[0].pairs.clone(), summands: Vec::new() };
    let (possible, ranks, (nodes, work)) = ([first, second], [first_ranks, second_ranks], Default::default());
    let mut product = Product { matching, programs, possible, ranks, space, nodes, work, budget: &budget };
    let agree = |side: usize, world: World| Executor::new(&product.programs[side], &budget, false).agree(world);
    let (met, refused) = agree(0, world);
    let (met, differs): (Vec<_>, Vec<_>) = met.into_iter().map(|world| agree(1, world)).unzip();
    if differs.iter().any(|worlds| !worlds.is_empty()) || refused.into_iter().any(|world| !agree(1, world).0.is_empty())
    {
        return Err("one may accept terms that the other refuses".into());
    }
    met.into_iter().flatten().for_each(|world| product.arrive([StateId::INITIAL; 2], world, BTreeSet::new()));
    while let Some((_, states)) = product.work.pop_first().filter(|_| !budget.is_spent()) {
        product.expand(states)?;
    }
    if budget.is_spent() { Err(TOO_LARGE.into()) } else { Ok(()) }
}

impl Product<'_> {
    fn arrive(&mut self, states: States, mut world: World, mut groups: BTreeSet<Group>) {
        let (before, now) = (world.variables[NOW].clone(), world.fresh());
        world.know(now.minus(&before));
        world.variables[NOW] = now;
        let can_come = |side: usize, event: EventId| {
            self.ranks[side][self.matching.contracts[side][event].states[0].0] >= self.ranks[side][states[side].0]
        };
        self.budget.spend(4 * groups.len());
        groups.retain(|group| (0..2).any(|side| group[side].iter().any(|&event| can_come(side, event))));
        let grew = match self.nodes.get_mut(&states) {
            Some(node) => {
                let known = node.groups.len();
                node.groups.extend(groups);
                let grew = node.shape.absorb(&world, node.growths >= GROWTHS_BEFORE_WIDENING, self.budget);
                node.growths += usize::from(grew);
                grew || node.groups.len() > known
            }
            None => self
                .nodes
                .insert(states, Node { shape: Shape::of(&world, &self.space, self.budget), groups, growths: 0 })
                .is_none(),
        };
        self.work.extend(grew.then_some((self.ranks[0][states[0].0] + self.ranks[1][states[1].0], states)));
    }

    fn expand(&mut self, states: States) -> Proof {
        let (contracts, node) = (self.matching.contracts, &self.nodes[&states]);
        let (world, groups) = (node.shape.world(&self.space, self.budget), node.groups.clone());
        let place = format!(
            "in @{} of the first and @{} of the second",
            contracts[0][states[0]].name.text, contracts[1][states[1]].name.text
        );
        self.fire_groups(states, &world, &groups).map_err(|obstacle| format!("{place}, {obstacle}"))?;

        let open = [0, 1].map(|side| {
            BTreeSet::from_iter(
                self.programs[side].open[states[side].0].iter().map(|&id| contracts[side][id].operation),
            )
        });
        self.budget.spend(self.matching.operations.len() / 8);
        for &operations in self
            .matching
            .operations
            .iter()
            .filter(|ids| (0..2).any(|side| ids[side].is_some_and(|id| open[side].contains(&id))))
        {
            let (side, id) = operations[0].map_or((1, operations[1]), |id| (0, Some(id)));
            let name = id.map_or("", |id| &contracts[side][id].name);
            for (roles, clauses) in self.callers(states, operations) {
                self.call(states, &world, &groups, roles, &clauses)
                    .map_err(|obstacle| format!("{place}, for `{name}`, {obstacle}"))?;
            }
        }
        Ok(())
    }

    /// Each role, and each pair of roles in one account that could make another clause the first, with the clauses
    /// that it is admitted to.
    fn callers(&self, states: States, operations: [Option<OperationId>; 2]) -> Vec<([PartyId; 2], [Vec<ClauseId>; 2])> {
        let contracts = self.matching.contracts;
        let admitted = |roles: [PartyId; 2]| {
            [0, 1].map(|side| {
                let (contract, roles) = (contracts[side], roles.map(|role| self.matching.party_in(side, role)));
                let clauses = self.programs[side].open[states[side].0]
                    .iter()
                    .copied()
                    .filter(|&id| Some(contract[id].operation) == operations[side]);
                self.budget.spend(self.programs[side].open[states[side].0].len() / 4 + 1);
                clauses.filter(|&id| roles.iter().any(|&role| contract[id].callers.contains(role))).collect::<Vec<_>>()
            })
        };
        let mut callers: Vec<_> = contracts[0].party_ids().map(|role| ([role; 2], admitted([role; 2]))).collect();
        callers.retain(|(_, clauses)| clauses.iter().any(|side| !side.is_empty()));
        let roles: Vec<PartyId> = callers.iter().map(|(roles, _)| roles[0]).collect();
        for pair in roles
            .iter()
            .flat_map(|&a| roles.iter().map(move |&b| [a, b]))
            .filter(|[a, b]| a < b && !self.budget.is_spent())
        {
            let clauses = admitted(pair);
            callers.extend(callers.iter().all(|(_, known)| *known != clauses).then_some((pair, clauses)));
        }
        callers
    }

    fn call(
        &mut self,
        states: States,
        world: &World,
        groups: &BTreeSet<Group>,
        roles: [PartyId; 2],
        clauses: &[Vec<ClauseId>; 2],
    ) -> Proof {
        let (contracts, budget) = (self.matching.contracts, self.budget);
        // A clause that can never run leaves its call refused, unless the call only makes an offer.
        let is_joint = |side: usize, clause: ClauseId| contracts[side][contracts[side][clause].operation].is_joint();
        let lives = |side: usize, clause: ClauseId| {
            is_joint(side, clause) || self.possible[side].runs.contains(&Step::Clause(clause))
        };
        // If the call can make an offer: whether the block would then fail, which does not refuse an offer.
        let offer_failure = |side: usize, path: &Path| {
            let clause = path.clause.filter(|&id| is_joint(side, id) && path.ending != Ending::Refused)?;
            let precondition = contracts[side][clause].precondition.as_ref().map(|condition| condition.span.range());
            let Ending::Failed(_, span) = path.ending else { return Some(false) };
            precondition.is_none_or(|range| !range.contains(&span.range().start)).then_some(true)
        };
        let operations = [0, 1].map(|side| {
            clauses[side].iter().find(|&&clause| lives(side, clause)).map(|&clause| contracts[side][clause].operation)
        });
        let (side, operation) = match operations {
            [None, None] => return Ok(()),
            [Some(a), Some(b)] if !self.matching.are_alike([a, b]) => {
                return Err("the parameters have different types".into());
            }
            [Some(operation), _] => (0, operation),
            [None, Some(operation)] => (1, operation),
        };
        let mut world = world.copy(budget);
        let arguments =
            Executor::new(&self.programs[side], budget, false).any_arguments(&mut world, &contracts[side][operation]);
        let run = |side: usize, world: World| {
            let clauses: &[ClauseId] = if operations[side].is_some() { &clauses[side] } else { &[] };
            Executor::new(&self.programs[side], budget, false).call(
                world,
                clauses,
                if clauses.is_empty() { &[] } else { &arguments },
            )
        };
        let target = |side: usize, path: &Path| {
            path.clause
                .filter(|&id| path.ending == Ending::Ran && lives(side, id))
                .map(|id| contracts[side][id].target.unwrap_or(states[side]))
        };

        let mut reached = Vec::new();
        for mut first in run(0, world) {
            let (ours, effects) = (target(0, &first), std::mem::take(&mut first.world.effects));
            let offer = offer_failure(0, &first);
            for second in run(1, first.world) {
                if offer != offer_failure(1, &second) {
                    return Err("one may accept an offer that the other refuses, or cannot complete".into());
                }
                match (ours, target(1, &second)) {
                    (None, None) => {}
                    (Some(a), Some(b)) => {
                        let scheduled = self.compare(&second.world, [&effects, &second.world.effects], Some(roles))?;
                        reached.push(([a, b], second.world, groups.iter().cloned().chain(scheduled).collect()));
                    }
                    _ => return Err("one may accept a call that the other refuses".into()),
                }
            }
        }
        reached.into_iter().for_each(|(states, world, groups)| self.arrive(states, world, groups));
        Ok(())
    }

    /// The standing deadlines that wait for these states. The two contracts' are paired in source order.
    fn standing(&self, states: States) -> Proof<Vec<[EventId; 2]>> {
        let contracts = self.matching.contracts;
        let [ours, theirs] =
            contracts.map(|contract| contract.standing_deadlines().map(|(id, _)| id).collect::<Vec<_>>());
        let waits = |side: usize, id: EventId| contracts[side][id].waits_for(states[side]);
        if ours.len() != theirs.len() || ours.iter().zip(&theirs).any(|(&a, &b)| waits(0, a) != waits(1, b)) {
            return Err("one may have a standing deadline that the other has not".into());
        }
        Ok(ours.into_iter().zip(theirs).map(Into::into).filter(|&[a, _]: &[EventId; 2]| waits(0, a)).collect())
    }

    /// The parts where a pair can fire. Standing deadlines must be due at one time, or neither at all. They have then
    /// always served the same times, so what they have served is left out.
    fn ready(&self, events: [EventId; 2], world: &World) -> Proof<Vec<World>> {
        let budget = self.budget;
        if self.matching.contracts[0][events[0]].standing().is_none() {
            return Ok(vec![world.copy(budget)]);
        }
        let due =
            |side: usize, world: World| Executor::new(&self.programs[side], budget, false).due(world, events[side]);
        let ((ours, idle), mut ready) = (due(0, world.copy(budget)), Vec::new());
        let mut differs = idle.into_iter().any(|world| !due(1, world).0.is_empty());
        for (world, time) in ours {
            let (theirs, idle) = due(1, world);
            differs |= !idle.is_empty() || theirs.iter().any(|(world, other)| !world.are_equal(&time, other, budget));
            ready.extend(theirs.into_iter().map(|(world, _)| world));
        }
        if differs { Err("a standing deadline may be due at different times".into()) } else { Ok(ready) }
    }

    fn fire_groups(&mut self, states: States, world: &World, groups: &BTreeSet<Group>) -> Proof {
        let (contracts, budget) = (self.matching.contracts, self.budget);
        let mut enabled: Vec<([EventId; 2], &Group)> = Vec::new();
        for group in groups {
            match [0, 1]
                .map(|side| group[side].iter().copied().find(|&event| contracts[side][event].waits_for(states[side])))
            {
                [None, None] => {}
                [Some(a), Some(b)] => enabled.push(([a, b], group)),
                _ => return Err("one may have a deadline that the other has not".into()),
            }
        }
        let (standing, no_group) = (self.standing(states)?, Group::default());
        enabled.extend(standing.into_iter().map(|events| (events, &no_group)));
        budget.spend(enabled.len() * enabled.len());
        for (one, other) in enabled.iter().flat_map(|one| enabled.iter().map(move |other| (one.0, other.0))) {
            let can_tie = |side: usize| {
                one[side] == other[side]
                    || [one, other].iter().any(|events| contracts[side][events[side]].standing().is_some())
                    || self.possible[side].ties.contains_key(&(one[side].min(other[side]), one[side].max(other[side])))
            };
            if one[0].cmp(&other[0]) != one[1].cmp(&other[1]) && can_tie(0) && can_tie(1) {
                return Err("events that are due at one second may fire in different orders".into());
            }
        }

        let mut reached = Vec::new();
        for (events, group) in enabled {
            let mut after = groups.clone();
            after.insert(
                [0, 1].map(|side| group[side].iter().copied().filter(|&event| event != events[side]).collect()),
            );
            let run = |side: usize, world: World| {
                Executor::new(&self.programs[side], budget, false).fire(world, events[side])
            };
            let target = |side: usize, path: &Path| {
                contracts[side][events[side]].target.filter(|_| path.ending == Ending::Ran).unwrap_or(states[side])
            };
            for mut first in self.ready(events, world)?.into_iter().flat_map(|world| run(0, world)) {
                let (ours, effects) = (target(0, &first), std::mem::take(&mut first.world.effects));
                let has_run = first.ending == Ending::Ran;
                for second in run(1, first.world) {
                    if has_run != (second.ending == Ending::Ran) && contracts[0].joint_operations().next().is_some() {
                        return Err("a deadline may make the offers lapse in only one".into());
                    }
                    self.compare(&second.world, [&effects, &second.world.effects], None)
                        .map_err(|obstacle| format!("at a deadline, {obstacle}"))?;
                    reached.push(([ours, target(1, &second)], second.world, after.clone()));
                }
            }
        }
        reached.into_iter().for_each(|(states, world, groups)| self.arrive(states, world, groups));
        Ok(())
    }

    /// Requires the same observations in any order, and returns the groups of events that were scheduled.
    fn compare(&self, world: &World, effects: [&[Effect]; 2], caller: Option<[PartyId; 2]>) -> Proof<Vec<Group>> {
        /// What was observed, but for the value.
        #[derive(PartialEq)]
        enum Label {
            Sent(PartyId, Type),
            Paid(Option<PartyId>, Kind),
            Granted(Kind, Option<PartyId>, bool, usize),
            Revoked(Kind, usize),
        }
        let mut groups: Vec<(&Form, Group)> = Vec::new();
        let mut observed: [Vec<(Label, &Form)>; 2] = Default::default();
        for side in 0..2 {
            let (kind, mut grants) = (|kind: &Kind| self.matching.kind(side, *kind), 0);
            // Two roles in one account are one recipient.
            let party = |party: &PartyId| match (self.matching.party(side, *party), caller) {
                (role, Some([first, second])) if role == second => first,
                (role, _) => role,
            };
            for effect in effects[side] {
                observed[side].push(match effect {
                    Effect::Paid(_, Kind::Ether | Kind::Erc20(_), amount) if world.at_most(amount, 0, self.budget) => {
                        continue;
                    }
                    Effect::Sent(to, ty, value) => (Label::Sent(party(to), *ty), value),
                    Effect::Paid(to, of, content) => {
                        (Label::Paid(to.as_ref().map(party).or(caller.map(|roles| roles[0])), kind(of)), content)
                    }
                    Effect::Granted(of, id, user, once) => {
                        grants += 1;
                        (Label::Granted(kind(of), user.as_ref().map(party), *once, grants), id)
                    }
                    Effect::Revoked(of, id) => (Label::Revoked(kind(of), grants), id),
                    Effect::Scheduled(event, due) => {
                        if self.possible[side].runs.contains(&Step::Event(*event)) {
                            let known = groups.iter().position(|(time, _)| world.are_equal(time, due, self.budget));
                            groups.extend(known.is_none().then_some((due, Group::default())));
                            let index = known.unwrap_or(groups.len() - 1);
                            groups[index].1[side].push(*event);
                        }
                        continue;
                    }
                });
            }
        }
        let [ours, mut theirs] = observed;
        self.budget.spend(ours.len() * theirs.len() / 8);
        for (label, value) in ours {
            let same =
                theirs.iter().position(|(other, sent)| *other == label && world.are_equal(value, sent, self.budget));
            theirs.remove(same.ok_or("the parties may receive different things")?);
        }
        if theirs.is_empty() {
            Ok(groups.into_iter().map(|(_, group)| group).collect())
        } else {
            Err("the parties may receive different things".into())
        }
    }
}
