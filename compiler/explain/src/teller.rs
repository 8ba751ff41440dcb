//! What happens as a contract runs, in sentences that refer to the paragraphs of its text.

use stipulac_interpreter::scenario::write_value;
use stipulac_interpreter::{Action, Call, Effect, Happening};
use stipulac_sema::{ClauseId, Contract, EventId, Kind, OperationId, PartyId, Value};

use crate::text::{Outline, Provision, constant, series};

/// More sentences than this for one step are counted, and not told.
const MAX_SENTENCES: usize = 40;

pub struct Teller<'c> {
    pub contract: &'c Contract,
    outline: Outline,
}

/// A value as the text gives it.
pub fn plain(value: &Value) -> String {
    if let Value::String(_) = value { write_value(value) } else { constant(value) }
}

pub fn plain_time(time: i64) -> String {
    plain(&Value::Time(time))
}

impl<'c> Teller<'c> {
    pub fn new(contract: &'c Contract) -> Self {
        Self { contract, outline: Outline::new(contract) }
    }

    /// `§5.1`
    pub fn clause(&self, clause: ClauseId) -> String {
        self.outline.number(Provision::Clause(clause))
    }

    pub fn event(&self, event: EventId) -> String {
        self.outline.number(Provision::Event(event))
    }

    pub fn party(&self, party: PartyId) -> &'c str {
        &self.contract[party].name.text
    }

    /// `A, B and C`
    pub fn parties<'p>(&self, parties: impl IntoIterator<Item = &'p PartyId>) -> String {
        series(parties.into_iter().map(|&party| self.party(party).into()), "and")
    }

    /// The currency, or the collection of an NFT.
    pub fn unit(&self, kind: Kind) -> &'c str {
        match kind {
            Kind::Ether => "ether",
            Kind::Erc20(token) | Kind::Nft(token) => &self.contract[token].name.text,
        }
    }

    pub fn quantity(&self, kind: Kind, content: &Value) -> String {
        match kind {
            Kind::Nft(_) => format!("the NFT {content} of {}", self.unit(kind)),
            _ => format!("{content} {}", self.unit(kind)),
        }
    }

    /// `“extend”, with until = 2030-03-01 00:00 UTC`
    pub fn action(&self, operation: OperationId, arguments: &[Value]) -> String {
        let operation = &self.contract[operation];
        let names = &self.contract[operation.clauses[0]].params;
        let stated = names.iter().zip(arguments).map(|(name, value)| format!("{} = {}", name.text, plain(value)));
        let with = if arguments.is_empty() { "" } else { ", with " };
        format!("“{}”{with}{}", operation.name, series(stated, "and"))
    }

    /// What a party does, or the clock, without a full stop.
    pub fn deed(&self, action: &Action) -> String {
        match action {
            Action::Call(Call { party, operation, arguments, assets }) => {
                let kinds = self.contract[*operation].assets.iter();
                let handed = series(kinds.zip(assets).map(|(&kind, content)| self.quantity(kind, content)), "and");
                let handing = if assets.is_empty() { "" } else { ", and hands over " };
                let verb = if self.contract[*operation].is_joint() { "consents to" } else { "takes" };
                format!(
                    "{} {verb} the action {}{handing}{handed}",
                    self.party(*party),
                    self.action(*operation, arguments)
                )
            }
            Action::WaitUntil(time) => format!("Time passes until {}", plain_time(*time)),
            Action::Spend { party, code } => format!("{} uses the code {code:?}", self.party(*party)),
            Action::Retract { party, operation } => {
                format!("{} retracts the offer of {}", self.party(*party), self.action(*operation, &[]))
            }
            Action::Transfer { role, .. } => format!("The role of {} changes hands", self.party(*role)),
        }
    }

    /// None for what the deed itself says.
    pub fn sentence(&self, effect: &Effect) -> Option<String> {
        Some(match effect {
            Effect::Ran(clause) => format!("{} takes effect.", self.clause(*clause)),
            Effect::Fired(event) => format!("The deadline of {} takes effect.", self.event(*event)),
            Effect::Failed(event, _) => format!("The deadline of {} fails, and has no effect.", self.event(*event)),
            Effect::Lapsed(event) => format!("The deadline of {} passes without effect.", self.event(*event)),
            Effect::Scheduled { event, due } => {
                format!("The deadline of {} is set for {}.", self.event(*event), plain_time(*due))
            }
            Effect::Sent { to, value } => format!("{} is told {}.", self.party(*to), plain(value)),
            Effect::Paid { to, kind, content, is_refund } => {
                let verb = if *is_refund { "gets back" } else { "receives" };
                format!("{} {verb} {}.", self.party(*to), self.quantity(*kind, content))
            }
            Effect::Entered(state) => format!("The state becomes {}.", self.contract[*state].name.text),
            Effect::Offered { clause, awaited } => {
                format!("This is an offer under {}, and waits for {}.", self.clause(*clause), self.parties(awaited))
            }
            Effect::OfferLapsed(operation) => format!("The offer of {} lapses.", self.action(*operation, &[])),
            Effect::Spent { .. } | Effect::Retracted { .. } | Effect::Transferred(_) => return None,
        })
    }

    pub fn sentences(&self, happenings: &[Happening]) -> Vec<String> {
        let told = happenings.iter().take(MAX_SENTENCES).filter_map(|each| self.sentence(&each.effect));
        let untold = happenings.len().checked_sub(MAX_SENTENCES).filter(|&count| count > 0);
        told.chain(untold.map(|count| format!("Another {count} things happen, which are left out here."))).collect()
    }
}
