//! Which paragraph words each clause and event, so that others can refer to it.

use std::collections::BTreeMap;

use stipulac_sema::{ClauseId, Contract, EventId, StateId, States};

use super::series;

/// Those on the agreement, the holdings and the rules come first, and then one on any definitions.
const OPENING_ARTICLES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Provision {
    Clause(ClauseId),
    Event(EventId),
}

pub struct Outline {
    /// The paragraphs of each state's article, then of one more for the clauses that name no state.
    pub articles: Vec<Vec<Provision>>,
    /// The states in the order of their articles: those that have no provisions come last.
    pub order: Vec<StateId>,
    /// A provision of several states is worded in full under the first.
    homes: BTreeMap<Provision, (usize, usize)>,
    /// How many articles come before those of the states.
    opening: usize,
}

impl Outline {
    pub fn new(contract: &Contract) -> Self {
        let mut articles = vec![Vec::new(); contract.states.len() + 1];
        for id in contract.clause_ids() {
            match &contract[id].states {
                States::Only(states) => states.iter().for_each(|state| articles[state.0].push(Provision::Clause(id))),
                States::Any | States::AllBut(_) => articles[contract.states.len()].push(Provision::Clause(id)),
            }
        }
        for id in contract.event_ids() {
            contract[id].states.iter().for_each(|state| articles[state.0].push(Provision::Event(id)));
        }
        let mut order: Vec<StateId> = contract.state_ids().collect();
        order.sort_by_key(|state| articles[state.0].is_empty());
        let mut homes = BTreeMap::new();
        for (article, index) in order.iter().map(|state| state.0).chain([order.len()]).enumerate() {
            for (place, &provision) in articles[index].iter().enumerate() {
                homes.entry(provision).or_insert((article, place));
            }
        }
        Outline { articles, order, homes, opening: OPENING_ARTICLES + usize::from(!contract.definitions.is_empty()) }
    }

    /// The clauses that name no state.
    pub fn general(&self) -> &[Provision] {
        &self.articles[self.articles.len() - 1]
    }

    pub fn general_article(&self) -> usize {
        self.opening + self.articles.len()
    }

    pub fn is_home(&self, provision: Provision, state: StateId) -> bool {
        self.order.get(self.homes[&provision].0) == Some(&state)
    }

    pub fn number(&self, provision: Provision) -> String {
        let (article, place) = self.homes[&provision];
        format!("§{}.{}", self.opening + article + 1, place + 1)
    }

    /// Each once, in the order of the text.
    pub fn numbers(&self, provisions: &[Provision], word: &str) -> String {
        let sorted: BTreeMap<_, _> = provisions.iter().map(|&each| (self.homes[&each], self.number(each))).collect();
        series(sorted.into_values(), word)
    }
}
