//! Finds runs that random play is unlikely to: it follows single paths symbolically, and solves each for its terms,
//! times and arguments. A solution is only a suggestion, since products and months are not solved exactly.

use std::collections::{BTreeMap, VecDeque};

use stipulac_interpreter::random::{FIRINGS_PER_STEP, Player};
use stipulac_interpreter::{Action, Call, Machine, Play, Setup};
use stipulac_sema::{ClauseId, Kind, MAX_TIME, ONE, PartyId, StateId, Type, Value};

use crate::budget::{Budget, step_cost};
use crate::config::Config;
use crate::graph::Step;
use crate::model::Model;
use crate::symbolic::{Effect, Ending, Executor, Form, NOW, Path, World};

/// How many paths are followed further after one step into one state.
const PATHS_PER_STEP: usize = 4;
const DAY: i128 = 86_400;

#[derive(Clone)]
enum Move {
    Call {
        party: PartyId,
        clause: ClauseId,
        time: Form,
        arguments: Vec<Form>,
    },
    /// Waits for the next deadline, if it is not due at once.
    Fire(Form),
}

/// A path from the start. `opening` has the variables as they were there.
#[derive(Clone)]
struct Trail {
    opening: Vec<Form>,
    moves: Vec<Move>,
}

/// Which of the values that fit is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Taste {
    Round,
    Least,
}

pub trait Quest {
    /// Whether a path that ends with this step could show something new.
    fn wants(&self, step: Step, path: &Path, target: StateId) -> bool;
    fn try_out(&mut self, play: Play);
}

pub struct Guide<'a, 'p> {
    pub model: &'a Model<'a>,
    pub player: &'p mut Player<'a>,
    pub budget: &'p Budget,
}

impl Guide<'_, '_> {
    /// Breadth first, until the paths or the budget run out.
    pub fn explore(&mut self, starts: Vec<Config>, quest: &mut dyn Quest) {
        let (model, budget) = (self.model, self.budget);
        let (mut open, mut followed) = (VecDeque::new(), BTreeMap::<(Step, StateId), usize>::new());
        for start in starts {
            let trail = Trail { opening: start.world.variables.clone(), moves: Vec::new() };
            open.extend(start.enter(StateId::INITIAL, model, budget).into_iter().map(|config| (config, trail.clone())));
        }
        while let Some((config, trail)) = open.pop_front().filter(|_| !budget.is_spent()) {
            for (step, last, before, path) in self.steps_from(config.elapsed(model)) {
                let stated = match step {
                    Step::Clause(clause) => model.contract()[clause].target,
                    Step::Event(event) => model.contract()[event].target,
                };
                let target = stated.filter(|_| path.ending == Ending::Ran).unwrap_or(before.state);
                budget.spend(4 * trail.moves.len() + trail.opening.len());
                let mut trail = trail.clone();
                trail.moves.push(last);
                for taste in [Taste::Round, Taste::Least] {
                    if quest.wants(step, &path, target) {
                        let worlds = [Some(path.world.copy(budget))].into_iter().chain(self.too_late(&path.world));
                        worlds.flatten().for_each(|world| {
                            self.solved(&trail, world, taste).into_iter().for_each(|play| quest.try_out(play))
                        });
                    }
                }
                let count = followed.entry((step, target)).or_default();
                if *count < PATHS_PER_STEP && (path.ending == Ending::Ran || matches!(step, Step::Event(_))) {
                    *count += 1;
                    open.extend(
                        before
                            .with(path.world)
                            .enter(target, model, budget)
                            .into_iter()
                            .map(|next| (next, trail.clone())),
                    );
                }
            }
        }
    }

    /// For each event that a step has scheduled, the part where its time had passed.
    fn too_late(&self, world: &World) -> Vec<Option<World>> {
        let late = |effect: &Effect| match effect {
            Effect::Scheduled(_, due) => world.copy(self.budget).assume(&world.variables[NOW], due, 1, self.budget),
            _ => None,
        };
        world.effects.iter().map(late).collect()
    }

    /// Each with the events that are pending while it is taken.
    fn steps_from(&self, config: Config) -> Vec<(Step, Move, Config, Path)> {
        let (model, budget, mut steps) = (self.model, self.budget, Vec::new());
        let mut executor = Executor::new(&model.program, budget, true);
        for (event, mut firing) in config.firings(model, budget) {
            let paths = executor.fire(std::mem::take(&mut firing.world), event).into_iter();
            steps.extend(
                paths.map(|path| (Step::Event(event), Move::Fire(config.now()), firing.with(World::default()), path)),
            );
        }
        let Some(resting) = config.at_rest(model, budget) else { return steps };
        for choice in model.choices[config.state.0].iter().take_while(|_| !budget.is_spent()) {
            let mut world = resting.world.copy(budget);
            let arguments =
                executor.any_arguments(&mut world, &model.contract()[model.contract()[choice.clauses[0]].operation]);
            for path in executor.call(world, &choice.clauses, &arguments) {
                let Some(clause) = path.clause else { continue };
                let call =
                    Move::Call { party: choice.parties[0], clause, time: config.now(), arguments: arguments.clone() };
                steps.push((Step::Clause(clause), call, resting.with(World::default()), path));
            }
        }
        steps
    }

    /// Fixes one unknown after another, in the order in which the parties would. Where the interpreter then takes
    /// another way than the path, random play supplies the arguments.
    fn solved(&mut self, trail: &Trail, mut world: World, taste: Taste) -> Option<Play> {
        let (contract, program) = (self.model.contract(), &self.model.program);
        let start = self.moment(&mut world, &trail.opening[NOW])?;
        let terms = contract.agreement.terms.iter();
        let terms = terms.map(|&term| {
            self.fix(&mut world, &trail.opening[program.field(term)], contract[term].ty, (1, taste), start)
        });
        let setup = Setup { start, ..Setup::new(contract, terms.collect::<Option<_>>()?) };
        let (mut machine, mut actions) = (Machine::with_limit(contract, &setup, FIRINGS_PER_STEP), Vec::new());
        machine.opening().ok()?;
        self.budget.spend(12 * trail.moves.len() * step_cost(contract));
        for (index, each) in trail.moves.iter().enumerate() {
            let (Move::Call { time, .. } | Move::Fire(time)) = each;
            let time = self.moment(&mut world, time)?;
            let until =
                if matches!(each, Move::Fire(_)) && time > machine.now() { machine.next_deadline()? } else { time };
            let mut take = |machine: &mut Machine, action: Action| {
                drop(machine.act(&action));
                actions.push(action);
            };
            if until > machine.now() {
                take(&mut machine, Action::WaitUntil(until));
            }
            let Move::Call { party, clause, arguments, .. } = each else { continue };
            let mut call = self.call(&mut world, (*party, *clause), arguments, taste, machine.now())?;
            let nearest = machine.would_run(&call).map_or_else(|refusal| refusal.hazard.and(refusal.clause), Some);
            if nearest != Some(*clause) || (index + 1 < trail.moves.len() && machine.would_run(&call).is_err()) {
                call = self.player.careful_call(&machine, *clause).unwrap_or(call);
            }
            let others = contract[call.operation].joint.iter().copied().filter(|&other| other != call.party);
            [call.party]
                .into_iter()
                .chain(others)
                .for_each(|party| take(&mut machine, Action::Call(Call { party, ..call.clone() })));
        }
        Some(Play { setup, actions })
    }

    fn call(
        &self,
        world: &mut World,
        (party, clause): (PartyId, ClauseId),
        forms: &[Form],
        taste: Taste,
        now: i64,
    ) -> Option<Call> {
        let (contract, operation) = (self.model.contract(), self.model.contract()[clause].operation);
        let assets = contract[operation].assets.iter().map(|&kind| match kind {
            Kind::Nft(_) => (Type::Id, 1),
            _ => (Type::Number, contract.smallest_unit(kind)),
        });
        let sorts = contract[operation].params.iter().map(|&ty| (ty, 1)).chain(assets);
        let values = forms.iter().zip(sorts).map(|(form, (ty, unit))| self.fix(world, form, ty, (unit, taste), now));
        let mut arguments: Vec<Value> = values.collect::<Option<_>>()?;
        let assets = arguments.split_off(contract[operation].params.len());
        Some(Call { party, operation, arguments, assets })
    }

    /// As early as it can be.
    fn moment(&self, world: &mut World, time: &Form) -> Option<i64> {
        let earliest = world.lower(time, self.budget)?;
        world.pin(time, earliest);
        earliest.try_into().ok().filter(|time| (1..=MAX_TIME).contains(time))
    }

    /// A value for a form, which is a multiple of `unit`. The world then has it.
    fn fix(&self, world: &mut World, form: &Form, ty: Type, (unit, taste): (i128, Taste), now: i64) -> Option<Value> {
        let (low, high) = (world.lower(form, self.budget), world.upper(form, self.budget));
        if matches!(ty, Type::String | Type::Id) {
            let pinned = low.filter(|_| low == high).and_then(|code| self.model.program.codes.value(code, ty));
            let other = if ty == Type::Id {
                Value::Id((1 + world.symbols() as u64 % 97).into())
            } else {
                Value::String("a".into())
            };
            return pinned.or(Some(other));
        }
        let (usual, steps): (i128, &[i128]) = match ty {
            Type::Number => (ONE, &[ONE, ONE / 100, 1]),
            Type::Time => (i128::from(now) + 1, &[DAY, 60, 1]),
            Type::Duration => (DAY, &[DAY, 60, 1]),
            _ => (0, &[1]),
        };
        let fits = |value: &i128| low.is_none_or(|low| low <= *value) && high.is_none_or(|high| *value <= high);
        let up = |from: i128, step: i128| from.checked_add(from.checked_neg()?.rem_euclid(step.max(unit)));
        let least = low.and_then(|low| up(low, 1)).filter(|_| taste == Taste::Least);
        let round = steps.iter().flat_map(|&step| {
            let below = high.and_then(|high| high.checked_sub(high.rem_euclid(step.max(unit))));
            [up(low.map_or(usual, |low| low.max(usual)), step), below.filter(|&below| below != 0 || step == 1)]
        });
        let chosen = least.into_iter().chain(round.flatten()).find(fits)?;
        world.pin(form, chosen);
        let seconds = || i64::try_from(chosen).ok().filter(|seconds| (0..=MAX_TIME).contains(seconds));
        Some(match ty {
            Type::Time => Value::Time(seconds()?),
            Type::Duration => Value::Duration(seconds()?),
            Type::Bool => Value::Bool(chosen != 0),
            _ => Value::Number(chosen),
        })
    }
}
