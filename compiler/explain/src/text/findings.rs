//! The findings of the analysis, in the words of the articles.

use std::collections::BTreeSet;

use stipulac_analysis::{Assumption, Finding, Verdict, assumptions};
use stipulac_sema::Value;
use stipulac_syntax::{Diagnostic, Span};

use super::Writer;
use super::outline::Provision;
use super::phrase::constant;
use crate::document::{Article, Item, literal, name};
use crate::escape::visible;

/// The words of diagnostics, and those that the articles have for the same things.
const VOCABULARY: [(&str, &str); 11] = [
    ("an event can", "a step of this deadline can"),
    ("this event can never fire", "this deadline can never take effect"),
    ("two events", "two deadlines"),
    ("a call can", "a step of this action can"),
    ("two clauses can fit one call", "two paragraphs can fit one action"),
    ("read a field", "use a record"),
    ("into an asset", "into a holding"),
    ("it is scheduled", "it is set"),
    ("can never run", "can never be carried out"),
    ("still fire at", "still take effect at"),
    ("can be frozen", "can be stuck in the contract"),
];

/// A diagnostic has names between backticks, and states after an `@`.
fn reworded(message: &str) -> String {
    let message = VOCABULARY.iter().fold(visible(message), |text, (theirs, ours)| text.replace(theirs, ours));
    let prose = |text: &str| {
        let words = text.split(' ').map(|word| match word.strip_prefix('@') {
            Some(state) => {
                let (state, rest) = state.split_at(state.find(',').unwrap_or(state.len()));
                format!("the state {}{rest}", name(state))
            }
            None => word.into(),
        });
        words.collect::<Vec<_>>().join(" ")
    };
    message.split('`').enumerate().map(|(index, text)| if index % 2 == 1 { name(text) } else { prose(text) }).collect()
}

fn assumption(assumption: Assumption) -> Item {
    match assumption {
        Assumption::GivenTerms => Item::new("the terms are those of Article 1"),
        Assumption::NoNegativeTerms => Item::new(
            "the terms may have any values that this contract allows, except that no agreed number is negative",
        ),
        Assumption::NoOverflow => Item::new("no value goes beyond the limits of the program"),
        Assumption::ModestValues => Item::new(
            "no huge sum that a party states, and no very long wait, takes a value beyond the limits of the program",
        ),
        Assumption::SeparateAccounts => Item::new("each party has an account of its own"),
        Assumption::StartsFrom(start) => {
            Item::new(format!("the contract starts at {} or later", constant(&Value::Time(start))))
        }
        Assumption::StartsAnyTime => Item::new("the contract may start at any time"),
        Assumption::AbleParties => {
            Item::new("a party can come by whatever an action asks for, and can act in any second")
        }
    }
}

impl Writer<'_> {
    /// An event lies within its clause, and so is looked for first.
    fn provision_at(&self, span: Span) -> Option<Provision> {
        let (contract, has) = (self.contract, |outer: Span| outer.range().contains(&span.range().start));
        let event = contract.event_ids().find(|&id| has(contract[id].span)).map(Provision::Event);
        event.or_else(|| contract.clause_ids().find(|&id| has(contract[id].span)).map(Provision::Clause))
    }

    fn finding(&self, diagnostic: &Diagnostic) -> Item {
        let Diagnostic { code, message, primary, related, .. } = diagnostic;
        // A party is the one name that a diagnostic leaves bare.
        let held_by = message.strip_suffix(" acts").and_then(|rest| rest.rsplit_once(' '));
        let message = &held_by.map_or_else(|| message.clone(), |(before, party)| format!("{before} `{party}` acts"));
        let own = self.provision_at(primary.span);
        let places: Vec<_> = own.into_iter().chain(related.iter().flat_map(|it| self.provision_at(it.span))).collect();
        let sequel = match (*code, own) {
            ("frozen-funds", _) => format!(" For example, {}.", reworded(&primary.message)),
            ("failing-event", _) => " Then none of its steps takes effect.".into(),
            ("unsafe-step", _) => " The action is then refused.".into(),
            ("backlog", _) => " Each time must be paid for before the next action.".into(),
            ("stale-deadline", _) => " Setting a later one does not cancel it.".into(),
            ("past-deadline", _) => " It then never takes effect.".into(),
            ("hostage", _) => " It can be that no deadline is running to release them.".into(),
            ("order-matters", Some(first)) => format!(" {} comes first.", self.outline.number(first)),
            _ => String::new(),
        };
        let about =
            if places.is_empty() { String::new() } else { format!(" on {}", self.outline.numbers(&places, "and")) };
        let weight = if diagnostic.is_error() { "Serious fault" } else { "Caution" };
        Item::new(format!("{weight}{about}: {}.{sequel}", reworded(message)))
    }

    pub fn findings(&self) -> Article {
        let report = self.report;
        let mut paragraphs = vec![Item::new(match report.liquid {
            _ if self.contract.assets.is_empty() => "The contract keeps no assets, so none can be stuck in it.",
            Verdict::Yes => {
                "Funds cannot be stuck for good: whatever has happened, the parties together can still empty the \
                 contract. That may need every one of them to cooperate."
            }
            Verdict::No => "Warning: funds can be stuck in the contract for good, even if all the parties cooperate.",
            Verdict::Unknown => "Warning: the analysis could not tell whether funds can be stuck for good.",
        })];
        if !report.is_complete {
            paragraphs.push(Item::new("Warning: this contract is too large or intricate for the analysis to finish."));
        } else if report.findings.is_empty() {
            paragraphs.push(Item::new(
                "Every action and deadline can come about, and no fault was found. That does not show that anyone will \
                 perform, or that the terms are fair.",
            ));
        }
        // Several steps of one paragraph can have the same fault.
        let (undecided, decided): (Vec<&Finding>, Vec<_>) = report.findings.iter().partition(|it| it.is_undecided());
        let (findings, mut told) = (decided.iter().map(|it| self.finding(&it.diagnostic)), BTreeSet::new());
        paragraphs.extend(findings.filter(|item| told.insert(item.text.clone())));
        if !undecided.is_empty() {
            let count =
                if undecided.len() == 1 { "one question".into() } else { format!("{} questions", undecided.len()) };
            let list = literal("stipulac analyze --undecided");
            paragraphs.push(Item::new(format!(
                "The analysis left {count} open, which may hide a fault. {list} has the details."
            )));
        }
        if report.unlisted > 0 {
            paragraphs.push(Item::new(format!("Further findings, {} in all, are not listed.", report.unlisted)));
        }
        if report.findings.iter().any(|finding| finding.witness.is_some()) {
            paragraphs.push(Item::new(format!(
                "{} shows, step by step, how it can come to that.",
                literal("stipulac analyze")
            )));
        }

        let assumptions = assumptions(self.particulars.terms.is_some(), self.particulars.start);
        let mut assumed = Item::listing("The analysis assumes that:", assumptions.map(assumption).into());
        assumed.closing.push(
            "It does not judge whether the contract is fair or lawful. It may miss a case in which funds hang on one \
             party’s goodwill, or in which the order of two paragraphs matters."
                .into(),
        );
        paragraphs.push(assumed);
        Article { title: "What the analysis found".into(), paragraphs }
    }
}
