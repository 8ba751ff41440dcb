//! A contract, made ready for exploring.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use stipulac_interpreter::Machine;
use stipulac_sema::{ClauseId, Contract, EventId, PartyId, StateId, Statement, StatementKind, Target, Type, Value};

use crate::budget::Budget;
use crate::config::Config;
use crate::symbolic::{Codes, Executor, Form, NOW, Program, Space, World};

const MAX_COUNTERS: usize = 8;

pub struct Model<'c> {
    pub program: Program<'c>,
    pub space: Space,
    /// No step leads to a state of a lower rank.
    pub ranks: Vec<usize>,
    /// The variables that change, and whose exact values are likely to matter.
    pub counters: Vec<usize>,
    /// What can be called in each state.
    pub choices: Vec<Vec<Choice>>,
    /// The events and standing deadlines that are left out.
    pub ignored: BTreeSet<EventId>,
}

/// The clauses of one operation that some parties' calls try, in order.
pub struct Choice {
    pub clauses: Vec<ClauseId>,
    pub parties: Vec<PartyId>,
}

/// What is taken for granted about the agreement.
#[derive(Clone, Copy)]
pub struct Premises<'a> {
    /// The earliest start.
    pub start: i64,
    pub terms: Option<&'a [Value]>,
    pub numbers_are_not_negative: bool,
}

impl<'c> Model<'c> {
    /// The size of the table of which clause is for which state.
    pub fn size(contract: &Contract) -> usize {
        let states = |clause: &stipulac_sema::Clause| match &clause.states {
            stipulac_sema::States::Only(states) => states.len(),
            _ => contract.states.len(),
        };
        contract.clauses.iter().map(states).sum::<usize>() * contract.parties.len()
    }

    pub fn new(contract: &'c Contract, codes: &'c Codes) -> Self {
        let mut variables = Vec::new();
        let program = Program::new(contract, codes, &mut variables);
        let space = Space { variables, pairs: program.pairs.clone(), summands: program.summands() };
        let choices = program.open.iter().map(|open| choices(contract, open)).collect();
        let counters =
            program.counters().into_iter().filter(|&at| !space.variables[at].is_fixed).take(MAX_COUNTERS).collect();
        Self { counters, ranks: ranks(&program), program, space, choices, ignored: BTreeSet::new() }
    }

    /// Leaves out the deadlines that only tell the parties something. They cannot change what becomes of the assets.
    pub fn without_notices(mut self) -> Self {
        let contract = self.contract();
        let notices = contract.event_ids().filter(|&id| {
            let mut acts = contract[id].target.is_some_and(|target| contract[id].states != [target]);
            Statement::walk(&contract[id].body, &mut |statement| {
                acts |= match &statement.kind {
                    StatementKind::Send { targets, .. } => !targets.iter().all(|to| matches!(to, Target::Party(_))),
                    StatementKind::If { .. } => false,
                    StatementKind::Grant { .. } | StatementKind::Move { .. } | StatementKind::Schedule { .. } => true,
                }
            });
            !acts
        });
        self.ignored = notices.collect();
        self
    }

    pub fn contract(&self) -> &'c Contract {
        self.program.contract
    }

    /// The parts of the start in which the terms meet the agreement's condition.
    pub fn start(&self, premises: Premises, budget: &Budget) -> Vec<Config> {
        let (program, mut world) = (&self.program, World::unknown(self.space.variables.len()));
        program.start(&mut world);
        world.know(world.variables[NOW].shifted(-i128::from(premises.start)));
        for (index, &term) in self.contract().agreement.terms.iter().enumerate() {
            let (value, ty) = (world.variables[program.field(term)].clone(), self.contract()[term].ty);
            world.know_range(&value, ty);
            world.know(Some(value).filter(|_| ty == Type::Number && premises.numbers_are_not_negative));
            if let Some(terms) = premises.terms {
                world.variables[program.field(term)] = program.codes.form(&terms[index]);
            }
        }
        let start = |world: World| Config { state: StateId::INITIAL, exact: Vec::new(), loose: Vec::new(), world };
        Executor::new(program, budget, true).agree(world).0.into_iter().map(start).collect()
    }

    /// Where the interpreter stands.
    pub fn at(&self, machine: &Machine) -> Config {
        let mut config = Config {
            state: machine.state(),
            exact: Vec::new(),
            loose: Vec::new(),
            world: World::unknown(self.space.variables.len()),
        };
        self.program.copy_from(machine, &mut config.world);
        // The earliest instance of each event is the one to keep exact.
        for (due, event, count) in machine.pending().collect::<Vec<_>>().into_iter().rev() {
            (0..count.min(2)).for_each(|_| config.add(event, Form::constant(due.into())));
        }
        config
    }
}

fn choices(contract: &Contract, open: &[ClauseId]) -> Vec<Choice> {
    let mut open = open.to_vec();
    open.sort_by_key(|&id| contract[id].operation);
    let mut all = Vec::new();
    for operation in open.chunk_by(|a, b| contract[*a].operation == contract[*b].operation) {
        let mut found: Vec<Choice> = Vec::new();
        for party in contract.party_ids() {
            let clauses: Vec<ClauseId> =
                operation.iter().copied().filter(|&id| contract[id].callers.contains(party)).collect();
            match found.iter_mut().find(|choice| choice.clauses == clauses) {
                Some(choice) => choice.parties.push(party),
                None if clauses.is_empty() => {}
                None => found.push(Choice { clauses, parties: vec![party] }),
            }
        }
        all.extend(found);
    }
    all
}

fn ranks(program: &Program) -> Vec<usize> {
    let contract = program.contract;
    let mut graph: DiGraph<(), ()> = DiGraph::new();
    let nodes: Vec<NodeIndex> = contract.states.iter().map(|_| graph.add_node(())).collect();
    let calls =
        program.open.iter().enumerate().flat_map(|(state, open)| {
            open.iter().map(move |&id| (state, contract[id].target.map_or(state, |to| to.0)))
        });
    let events = contract
        .events
        .iter()
        .flat_map(|event| event.states.iter().map(|&from| (from.0, event.target.unwrap_or(from).0)));
    graph.extend_with_edges(calls.chain(events).map(|(from, to)| (nodes[from], nodes[to])));
    let mut ranks = vec![0; nodes.len()];
    for (rank, component) in kosaraju_scc(&graph).iter().rev().enumerate() {
        component.iter().for_each(|node| ranks[node.index()] = rank);
    }
    ranks
}
