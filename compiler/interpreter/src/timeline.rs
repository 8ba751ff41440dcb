//! Tells what happened: in words for people, and as data for programs.

use chrono::{DateTime, SecondsFormat};
use serde_json::{Value as Json, json};
use stipulac_sema::{ClauseId, Contract, EventId, Expr, ExprKind, Holder, Kind, PartyId, StateId, Value};
use stipulac_syntax::Span;

use crate::scenario::write_value;
use crate::{Action, Call, Effect, Happening, Hazard, Machine, Reason, Refusal, Setup};

/// A longer piece of the source is cut short where it is quoted.
const MAX_QUOTED_CHARS: usize = 100;

/// A contract with its source, from which it quotes and takes line numbers.
pub struct Narrator<'c> {
    contract: &'c Contract,
    source: &'c str,
    line_feeds: Vec<usize>,
}

/// `2030-01-31T10:00:00Z`
pub fn rfc3339(time: i64) -> String {
    DateTime::from_timestamp(time, 0).map_or(time.to_string(), |time| time.to_rfc3339_opts(SecondsFormat::Secs, true))
}

/// Numbers and ids are decimal strings, which no reader rounds. A duration counts seconds.
pub fn value_data(value: &Value) -> Json {
    match value {
        Value::Number(_) | Value::Id(_) => value.to_string().into(),
        Value::Bool(holds) => (*holds).into(),
        Value::String(text) => text.as_str().into(),
        Value::Time(time) => rfc3339(*time).into(),
        Value::Duration(seconds) => (*seconds).into(),
    }
}

impl<'c> Narrator<'c> {
    pub fn new(contract: &'c Contract, source: &'c str) -> Self {
        Narrator { contract, source, line_feeds: source.match_indices('\n').map(|(at, _)| at).collect() }
    }

    pub fn contract(&self) -> &'c Contract {
        self.contract
    }

    /// The line of the contract on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.line_feeds.partition_point(|&at| at < span.start as usize) + 1
    }

    /// A piece of the contract, on one line; empty if the narrator was not given the source.
    pub fn quote(&self, span: Span) -> String {
        let words: Vec<&str> =
            self.source.get(span.range()).unwrap_or_default().split_whitespace().take(MAX_QUOTED_CHARS).collect();
        let text = words.join(" ").replace(char::is_control, "?");
        text.char_indices().nth(MAX_QUOTED_CHARS).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
    }

    /// `` `pay` (line 12) ``
    pub fn clause(&self, clause: ClauseId) -> String {
        format!("`{}` (line {})", self.contract[clause].name.text, self.line(self.contract[clause].span))
    }

    /// `the event of line 14`
    pub fn event(&self, event: EventId) -> String {
        let noun = if self.contract[event].standing().is_some() { "standing deadline" } else { "event" };
        format!("the {noun} of line {}", self.line(self.contract[event].span))
    }

    /// `2 ether`, `2.5 USDC` or `Deeds #7`
    pub fn content(&self, kind: Kind, content: &Value) -> String {
        match kind {
            Kind::Ether => format!("{content} ether"),
            Kind::Erc20(token) => format!("{content} {}", self.contract[token].name.text),
            Kind::Nft(token) => format!("{} #{content}", self.contract[token].name.text),
        }
    }

    fn party(&self, party: PartyId) -> &'c str {
        &self.contract[party].name.text
    }

    /// `A and B`
    pub fn parties<'p>(&self, parties: impl IntoIterator<Item = &'p PartyId>) -> String {
        parties.into_iter().map(|&party| self.party(party)).collect::<Vec<_>>().join(" and ")
    }

    fn state(&self, state: StateId) -> &'c str {
        &self.contract[state].name.text
    }

    /// One phrase, without the time.
    pub fn words(&self, happening: &Happening) -> String {
        match &happening.effect {
            Effect::Ran(clause) => format!("{} runs", self.clause(*clause)),
            Effect::Fired(event) => format!("{} fires", self.event(*event)),
            Effect::Failed(event, refusal) => {
                format!("{} fails and has no effect: {}", self.event(*event), self.fault(refusal))
            }
            Effect::Lapsed(event) => format!("{} lapses", self.event(*event)),
            Effect::Scheduled { event, due } => {
                let (due, state) = (Value::Time(*due), self.state(self.contract[*event].states[0]));
                format!("{} is set for {due}, if the state is then @{state}", self.event(*event))
            }
            Effect::Sent { to, value } => format!("{} is sent {}", self.party(*to), write_value(value)),
            Effect::Paid { to, kind, content, is_refund } => {
                let verb = if *is_refund { "gets back" } else { "receives" };
                format!("{} {verb} {}", self.party(*to), self.content(*kind, content))
            }
            Effect::Entered(state) => format!("the state becomes @{}", self.state(*state)),
            Effect::Spent { party, code } => {
                format!("{} uses {}", self.party(*party), write_value(&Value::String(code.clone())))
            }
            Effect::Offered { clause, awaited } => {
                format!("{} is on offer, and waits for {}", self.clause(*clause), self.parties(awaited))
            }
            Effect::Retracted { party, operation } => {
                format!("{} retracts the offer of `{}`", self.party(*party), self.contract[*operation].name)
            }
            Effect::OfferLapsed(operation) => format!("the offer of `{}` lapses", self.contract[*operation].name),
            Effect::Transferred(role) => format!("the role of {} changes hands", self.party(*role)),
        }
    }

    /// An object with `kind`, `time`, and the keys that `docs/scenarios.md` lists for that kind.
    pub fn data(&self, happening: &Happening) -> Json {
        let line = |event: &EventId| self.line(self.contract[*event].span);
        let mut object = match &happening.effect {
            Effect::Ran(clause) => {
                let clause = &self.contract[*clause];
                json!({ "kind": "ran", "function": clause.name.text, "line": self.line(clause.span) })
            }
            Effect::Fired(event) => json!({ "kind": "fired", "line": line(event) }),
            Effect::Failed(event, refusal) => {
                json!({ "kind": "failed", "line": line(event), "reason": refusal.reason.word() })
            }
            Effect::Lapsed(event) => json!({ "kind": "lapsed", "line": line(event) }),
            Effect::Scheduled { event, due } => {
                json!({ "kind": "scheduled", "line": line(event), "due": rfc3339(*due) })
            }
            Effect::Sent { to, value } => {
                json!({ "kind": "sent", "to": self.party(*to), "type": value.ty().word(), "value": value_data(value) })
            }
            Effect::Paid { to, kind, content, is_refund } => json!({
                "kind": "paid", "to": self.party(*to), "asset": self.contract.kind_text(*kind),
                "value": value_data(content), "refund": is_refund,
            }),
            Effect::Entered(state) => json!({ "kind": "entered", "state": self.state(*state) }),
            Effect::Spent { party, code } => json!({ "kind": "spent", "party": self.party(*party), "code": code }),
            Effect::Offered { clause, awaited } => {
                let (clause, awaited) = (&self.contract[*clause], awaited.iter().map(|&role| self.party(role)));
                let (function, line) = (&clause.name.text, self.line(clause.span));
                json!({ "kind": "offered", "function": function, "line": line, "awaiting": awaited.collect::<Json>() })
            }
            Effect::Retracted { party, operation } => {
                json!({ "kind": "retracted", "party": self.party(*party), "function": self.contract[*operation].name })
            }
            Effect::OfferLapsed(operation) => {
                json!({ "kind": "offer-lapsed", "function": self.contract[*operation].name })
            }
            Effect::Transferred(role) => json!({ "kind": "transferred", "party": self.party(*role) }),
        };
        object["time"] = rfc3339(happening.time).into();
        object
    }

    /// Why an action was refused, in a sentence or a few. The machine is as the refusal left it.
    pub fn why(&self, machine: &Machine, action: &Action, refusal: &Refusal) -> Vec<String> {
        if let Action::Retract { party, operation } = *action {
            let name = &self.contract[operation].name;
            return vec![match machine.offers().get(&operation) {
                Some(offer) => format!(
                    "the offer of `{name}` is by {}, and not by {}",
                    self.parties(&offer.roles),
                    self.party(party)
                ),
                None => format!("`{name}` is not on offer. An offer lapses when anything else takes effect"),
            }];
        }
        let (Action::Call(call), Some(nearest)) = (action, refusal.clause) else { return vec![self.fault(refusal)] };
        let (contract, state) = (self.contract, machine.state());
        let operation = &contract[call.operation];
        let open = operation.clauses.iter().copied().filter(|&id| contract[id].states.contains(state));
        match refusal.reason {
            Reason::State => {
                let allowed = contract.state_ids();
                let allowed =
                    allowed.filter(|&at| operation.clauses.iter().any(|&id| contract[id].states.contains(at)));
                let allowed: Vec<String> = allowed.map(|state| format!("@{}", self.state(state))).collect();
                let allowed = if allowed.is_empty() { "no state".to_owned() } else { allowed.join(", ") };
                vec![format!("the state is @{}, and {} is for {allowed}", self.state(state), self.clause(nearest))]
            }
            Reason::Caller => {
                let callers = contract.party_ids();
                let callers = callers.filter(|&role| open.clone().any(|id| contract[id].callers.contains(role)));
                let callers: Vec<&str> = callers.map(|role| self.party(role)).collect();
                vec![format!(
                    "in @{}, only {} may call {}",
                    self.state(state),
                    callers.join(if operation.is_joint() { " and " } else { " or " }),
                    self.clause(nearest)
                )]
            }
            Reason::Precondition => {
                let tried = open.filter(|&id| machine.may_call(call.party, id));
                let explain = |id: ClauseId| {
                    let condition = contract[id].precondition.as_ref()?;
                    let values = self.values(machine, condition, Some((call, id)));
                    let values = values.map_or(String::new(), |values| format!(", but {values}"));
                    Some(format!("{} requires `{}`{values}", self.clause(id), self.quote(condition.span)))
                };
                tried.filter_map(explain).collect()
            }
            _ => vec![format!("{} fails: {}", self.clause(nearest), self.fault(refusal))],
        }
    }

    /// Why an agreement cannot start with these terms, if it cannot.
    pub fn why_not_started(&self, setup: &Setup, refusal: &Refusal) -> String {
        let mut parts = self.contract.agreement.condition.iter().flat_map(Expr::conjuncts);
        let Some(part) = parts.find(|part| Some(part.span) == refusal.span) else { return self.fault(refusal) };
        let values = self.values(&Machine::unstarted(self.contract, setup), part, None);
        let cause = if refusal.reason == Reason::Precondition { "" } else { ", which cannot be computed" };
        let values = values.map_or(String::new(), |values| format!(": {values}"));
        format!("the terms do not meet `{}` (line {}){cause}{values}", self.quote(part.span), self.line(part.span))
    }

    fn fault(&self, refusal: &Refusal) -> String {
        let place =
            refusal.span.map_or("a step".to_owned(), |at| format!("`{}` (line {})", self.quote(at), self.line(at)));
        match refusal.reason {
            Reason::Overdraft => format!("{place} takes more than there is, or a negative amount"),
            Reason::Occupied => format!("{place} moves an NFT into an asset that holds one"),
            Reason::Unset => format!("{place} is read before it is set"),
            Reason::Arithmetic => match refusal.hazard {
                Some(Hazard::ZeroDivisor) => format!("{place} divides by zero"),
                Some(Hazard::SplitMonth) => format!("{place} counts a fraction of a month"),
                Some(Hazard::BadPower) => format!("{place} has a power that is negative or not whole"),
                _ => format!("{place} is out of range"),
            },
            Reason::Ownership => "the caller cannot own an NFT that the contract holds, or offer one twice".to_owned(),
            Reason::Grant => "this code was never issued, has ended, or is for another party".to_owned(),
            Reason::Limit => format!("{place} would fire more than 100,000 times in one step"),
            Reason::State | Reason::Caller | Reason::Precondition => format!("the {} is wrong", refusal.reason.word()),
        }
    }

    /// What the names in an expression stand for now, if it has any: `` `h` is 1, `cost` is 2 ``.
    pub(crate) fn values(&self, machine: &Machine, expr: &Expr, call: Option<(&Call, ClauseId)>) -> Option<String> {
        let mut named: Vec<&str> = Vec::new();
        let mut phrases = Vec::new();
        expr.walk(&mut |part| {
            let name = match (&part.kind, call.map(|(_, clause)| &self.contract[clause])) {
                (ExprKind::Now, _) => "now",
                (ExprKind::Field(field), _) => &self.contract[*field].name.text,
                (ExprKind::Defined(id, _), _) => &self.contract[*id].name.text,
                (ExprKind::Holding(Holder::Asset(asset)), _) => &self.contract[*asset].name.text,
                (ExprKind::Param(at), Some(clause)) => &clause.params[*at].text,
                (ExprKind::Holding(Holder::Param(at)), Some(clause)) => &clause.asset_params[*at].text,
                _ => return,
            };
            if !named.contains(&name) {
                named.push(name);
                let value = machine.evaluate(part, call.map(|(call, _)| call));
                let lack =
                    |refusal: Refusal| if refusal.reason == Reason::Unset { "unset" } else { "out of range" }.into();
                phrases.push(format!("`{name}` is {}", value.map_or_else(lack, |value| write_value(&value))));
            }
        });
        (!phrases.is_empty()).then(|| phrases.join(", "))
    }
}
