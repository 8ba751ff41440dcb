//! An article for each state: who may act in it, and which deadlines run.

use stipulac_analysis::Verdict;
use stipulac_sema::{
    Clause, ClauseId, EventId, Kind, PartyId, Standing, StateId, Statement, StatementKind, States, Trigger,
};

use super::outline::Provision;
use super::phrase::{Scope, sort};
use super::{Writer, capitalised, series};
use crate::Claim;
use crate::document::{Article, Item, name};

/// With more references than this, a sentence points to where they can all be found.
const MAX_REFERENCES: usize = 6;
const DEAD: &str = "Warning: the analysis shows that this can never happen.";

fn share_a_state(first: &Clause, second: &Clause) -> bool {
    match (&first.states, &second.states) {
        (States::Only(states), other) | (other, States::Only(states)) => states.iter().any(|&it| other.contains(it)),
        _ => true,
    }
}

impl Writer<'_> {
    pub fn states(&self) -> Vec<Article> {
        let mut articles: Vec<Article> = self.outline.order.iter().map(|&state| self.state_article(state)).collect();
        if !self.outline.general().is_empty() {
            let paragraphs = self.outline.general().iter().map(|&provision| self.provision(provision)).collect();
            articles.push(Article { title: "Actions that are not tied to one state".into(), paragraphs });
        }
        articles
    }

    /// The clauses among these that can be called in a state.
    fn open_in(&self, provisions: &[Provision], state: StateId) -> impl Iterator<Item = ClauseId> {
        provisions.iter().filter_map(move |provision| match *provision {
            Provision::Clause(id) if self.contract[id].states.contains(state) => Some(id),
            _ => None,
        })
    }

    fn state_article(&self, state: StateId) -> Article {
        let provisions = &self.outline.articles[state.0];
        let paragraph = |&provision: &Provision| match provision {
            Provision::Clause(id) if !self.outline.is_home(provision, state) => {
                let (who, number) = (capitalised(&self.callers(&self.contract[id])), self.outline.number(provision));
                let action = name(&self.contract[id].name.text);
                Item::new(format!("{who} may take the action {action}, on the terms and with the effects of {number}."))
            }
            Provision::Event(_) if !self.outline.is_home(provision, state) => Item::new(format!(
                "The standing deadline of {} runs in this state too.",
                self.outline.number(provision)
            )),
            _ => self.provision(provision),
        };
        let mut paragraphs: Vec<Item> = provisions.iter().map(paragraph).collect();
        if self.open_in(self.outline.general(), state).next().is_some() {
            let article = self.outline.general_article();
            paragraphs.push(Item::new(format!("The parties may act in this state as Article {article} allows.")));
        } else if provisions.is_empty() {
            paragraphs.push(
                Item::new("The contract is at an end: nobody can act, and no deadline has any effect.")
                    .claiming(Claim::IsAnEnd(state)),
            );
        } else if self.open_in(provisions, state).next().is_none() {
            paragraphs.push(Item::new("No party can act in this state.").claiming(Claim::NoCallRuns(state)));
        }
        if self.report.frozen_states.contains(&state) {
            paragraphs.push(Item::new("Warning: the analysis shows that funds can be stuck for good in this state."));
        }
        Article { title: format!("In the state {}", self.state(state)), paragraphs }
    }

    fn provision(&self, provision: Provision) -> Item {
        let (mut item, can_run) = match provision {
            Provision::Clause(id) => (self.action(id), self.report.clauses[id.0]),
            Provision::Event(id) => match &self.contract[id].trigger {
                Trigger::Scheduled(clause) => (self.deadline(id, *clause), self.report.events[id.0]),
                Trigger::Standing(standing) => (self.standing_deadline(id, standing), self.report.events[id.0]),
            },
        };
        item.closing.extend((can_run == Verdict::No).then(|| DEAD.into()));
        item
    }

    /// `only` is the state that the contract must have been in, if there is but one.
    fn transition(&self, only: Option<StateId>, target: Option<StateId>) -> Item {
        let Some(target) = target else { return Item::new("stays in the state that it is in") };
        let verb = if only == Some(target) { "stays in" } else { "passes to" };
        Item::new(format!("{verb} the state {}", self.state(target)))
    }

    /// Roles that are known to have one account count as one. Article 3 has the rule for all cases.
    fn share_a_caller(&self, first: ClauseId, second: ClauseId) -> bool {
        let [first, second] = [first, second].map(|id| self.contract.callers_of(&self.contract[id]));
        let account = |party: &PartyId| self.particulars.accounts.get(party.0);
        first.iter().any(|a| second.iter().any(|b| a == b || account(a).is_some() && account(a) == account(b)))
    }

    fn action(&self, id: ClauseId) -> Item {
        let (clause, operation) = (&self.contract[id], &self.contract[self.contract[id].operation]);
        let scope = Scope { writer: self, clause: Some(clause), occasion: "this action", is_fresh: false };
        let (place, only) = match &clause.states {
            States::Any => ("in any state, ".into(), None),
            States::AllBut(state) => (format!("in any state but {}, ", self.state(*state)), None),
            States::Only(states) => (String::new(), Some(states[0]).filter(|_| states.len() == 1)),
        };
        let stated = clause.params.iter().zip(&operation.params);
        let stated = series(stated.map(|(param, &ty)| format!("{} ({})", name(&param.text), sort(ty))), "and");
        let handed = clause.asset_params.iter().zip(&operation.assets).map(|(param, &kind)| match kind {
            Kind::Nft(_) => format!("an NFT of the collection {} (called {})", self.unit(kind), name(&param.text)),
            _ => format!("a sum in {} (called {})", self.unit(kind), name(&param.text)),
        });
        let given = [("stating", stated), ("handing over", series(handed, "and"))];
        let given = given.iter().filter(|(_, what)| !what.is_empty()).map(|(verb, what)| format!(", {verb} {what}"));

        let (who, action) = (self.callers(clause), name(&clause.name.text));
        let mut text = capitalised(&format!("{place}{who} may take the action {action}{}", given.collect::<String>()));
        let at_first = Scope { is_fresh: true, ..scope };
        text.extend(clause.precondition.iter().map(|test| format!(", provided that {}", at_first.condition(test))));
        let earlier = operation.clauses.iter().take_while(|&&other| other != id);
        let rivals =
            earlier.filter(|&&other| share_a_state(&self.contract[other], clause) && self.share_a_caller(other, id));
        let rivals: Vec<_> = rivals.take(MAX_REFERENCES + 1).map(|&other| Provision::Clause(other)).collect();
        text += &match rivals.len() {
            0 => String::new(),
            1..=MAX_REFERENCES => format!(". This does not apply where {} does", self.outline.numbers(&rivals, "or")),
            _ => ". This does not apply where a paragraph listed before it in Article 3 does".into(),
        };

        let mut steps = scope.steps(&clause.body);
        steps.extend(scope.refunds());
        steps.push(self.transition(only, clause.target));
        let mut item = consequence(&format!("{text}. The contract then"), steps);
        let notes = clause.params.iter().chain(&clause.asset_params);
        let notes = notes.filter_map(|param| Some(format!("({}: {})", param.text, param.doc.as_ref()?)));
        item = item.noted(&Some(clause.name.doc.iter().cloned().chain(notes).collect::<Vec<_>>().join(" ")));
        item.at(clause.span)
    }

    fn standing_deadline(&self, id: EventId, standing: &Standing) -> Item {
        let event = &self.contract[id];
        let scope = Scope { writer: self, clause: None, occasion: "this deadline", is_fresh: false };
        let provided = standing.condition.iter().map(|test| format!(", provided that {}", scope.condition(test)));
        let states = series(event.states.iter().map(|&state| self.state(state)), "or");
        let mut steps = scope.steps(&event.body);
        steps.push(self.transition(Some(event.states[0]).filter(|_| event.states.len() == 1), event.target));
        let lead = format!(
            "Standing deadline. It falls due at {}{}. Once it is due and the contract is in the state {states}, the contract",
            scope.value(&standing.time),
            provided.collect::<String>()
        );
        let mut item = consequence(&lead, steps).noted(&event.doc).at(event.span);
        let moves = |body: &[Statement], target: Option<StateId>| {
            standing.follows(body) && !target.is_some_and(|it| self.is_an_end(it))
        };
        let clauses = self.contract.clause_ids().filter(|&id| moves(&self.contract[id].body, self.contract[id].target));
        let events = self.contract.event_ids().filter(|&id| moves(&self.contract[id].body, self.contract[id].target));
        let movers: Vec<_> = clauses.map(Provision::Clause).chain(events.map(Provision::Event)).collect();
        item.claims.extend(movers.is_empty().then_some(Claim::FiresOnce(id)));
        item.closing.push(match movers.len() {
            0 => "It takes effect at most once.".into(),
            1..=MAX_REFERENCES => format!(
                "Its time{} follows from what is recorded or held, which can change under {}.",
                if standing.condition.is_some() { ", like its condition," } else { "" },
                self.outline.numbers(&movers, "or")
            ),
            _ => "Its time follows from what is recorded or held, which many paragraphs can change.".into(),
        });
        item
    }

    /// It names only the actions that are proved to be possible all the while. Another might be refused when it matters.
    fn averting(&self, id: EventId) -> (String, Vec<Claim>) {
        let (contract, awaited) = (self.contract, self.contract[id].states[0]);
        let mut open = [&self.outline.articles[awaited.0][..], self.outline.general()]
            .into_iter()
            .flat_map(|all| self.open_in(all, awaited));
        if !open.any(|id| contract[id].target.is_some_and(|target| target != awaited)) {
            return (" No action leads out of this state.".into(), vec![Claim::NoCallLeaves(awaited)]);
        }
        let ways = || self.report.averting.get(&id).into_iter().flatten().take(MAX_REFERENCES);
        let phrases = ways().filter_map(|clauses| {
            let (first, provisions) =
                (&contract[*clauses.first()?], Vec::from_iter(clauses.iter().copied().map(Provision::Clause)));
            Some(format!(
                "{} can take the action {} ({})",
                self.callers(first),
                name(&first.name.text),
                self.outline.numbers(&provisions, "or")
            ))
        });
        let phrases: Vec<String> = phrases.collect();
        let sentence = if phrases.is_empty() {
            String::new()
        } else {
            format!(" To leave this state before then, {}.", phrases.join(", or "))
        };
        (sentence, ways().map(|clauses| Claim::CanAvert(id, clauses.clone())).collect())
    }

    fn deadline(&self, id: EventId, setter: ClauseId) -> Item {
        let (event, awaited) = (&self.contract[id], self.contract[id].states[0]);
        let (clause, state) = (&self.contract[setter], self.state(awaited));
        let setter = self.outline.number(Provision::Clause(setter));
        let setting = Scope {
            writer: self,
            clause: Some(clause),
            occasion: &format!("the action {}", name(&clause.name.text)),
            is_fresh: false,
        };
        let (mut when, mut others) = (String::new(), Vec::new());
        Statement::walk(&clause.body, &mut |statement| match &statement.kind {
            StatementKind::Schedule { time, event } if *event == id => when = setting.moment(time),
            StatementKind::Schedule { event: other, .. } if !self.contract[*other].waits_for(awaited) => {
                others.push(Provision::Event(*other));
            }
            _ => {}
        });

        let (duty, claims) = self.averting(id);
        let mut steps = Scope { occasion: "this deadline", ..setting }.steps(&event.body);
        steps.push(self.transition(Some(awaited), event.target));
        let lead = format!(
            "Deadline, set under {setter}. It falls due {when}.{duty} If the contract is in the state {state} when it \
             falls due, the contract"
        );
        let mut item = Item { claims, ..consequence(&lead, steps).noted(&event.doc).at(event.span) };
        let others = match others.len() {
            0 => String::new(),
            1..=MAX_REFERENCES => format!(" That of {} may still take effect.", self.outline.numbers(&others, "or")),
            _ => format!(" The others that {setter} sets may still take effect."),
        };
        item.closing.push(format!("If the contract is in another state at that moment, this deadline lapses.{others}"));
        item
    }
}

/// A change of state alone needs no list.
fn consequence(lead: &str, steps: Vec<Item>) -> Item {
    match &steps[..] {
        [only] => Item::new(format!("{lead} {}.", only.text)),
        _ => Item::listing(format!("{lead}:"), steps),
    }
}
