//! What comes before the states: the parties and terms, the holdings, and the rules that hold throughout.

use stipulac_sema::{Builtin, Definition, Expr, ExprKind, FieldId, Kind, Operator, StateId, StatementKind, Type};
use stipulac_syntax::Span;

use super::outline::Provision;
use super::phrase::{Scope, constant, sort};
use super::{Writer, series};
use crate::document::{Article, Item, literal, name};

/// What a contract makes use of, so that it is told no rule that it does not need.
#[derive(Default)]
struct Uses {
    arithmetic: bool,
    months: bool,
    logic: bool,
    shares: bool,
    halves: bool,
    dates: bool,
    bond_days: bool,
    powers: bool,
    grants: bool,
}

impl Uses {
    fn note(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Chain(_, links) => {
                let has = |either: [Operator; 2]| links.iter().any(|link| either.contains(&link.operator));
                self.shares |= has([Operator::Share, Operator::Per]);
                self.arithmetic |= has([Operator::Multiply, Operator::Divide]) || self.shares;
                self.months |= has([Operator::AddMonths, Operator::SubtractMonths]);
            }
            ExprKind::Minutes(_) | ExprKind::Call(Builtin::Mod, _) => self.arithmetic = true,
            ExprKind::Call(Builtin::Pow, _) => (self.arithmetic, self.powers) = (true, true),
            ExprKind::Call(Builtin::Round, _) => self.halves = true,
            ExprKind::Call(Builtin::Year | Builtin::Month | Builtin::Day | Builtin::Weekday, _) => self.dates = true,
            ExprKind::Call(Builtin::Days360, _) => (self.dates, self.bond_days) = (true, true),
            ExprKind::All(_) | ExprKind::Any(_) => self.logic = true,
            _ => {}
        }
    }
}

impl Writer<'_> {
    pub fn preface(&self) -> Vec<Item> {
        let mut text = String::from(
            "This text was derived from the contract’s source by fixed rules. What is carried out is the program, not this text. \
             Names in italics were chosen by the author, and what a name suggests has no effect.",
        );
        if !self.constants.is_empty() {
            text += " Square brackets give the agreed value of a term.";
        }
        let deal = self.particulars.deal.iter().map(|(address, chain)| {
            Item::new(format!(
                "It describes the deal at the address {} on chain {chain}, as the deal file gives it. {} checks that \
                 file against the chain.",
                literal(address),
                literal("stipulac verify")
            ))
        });
        [Item::new(text).noted(&self.contract.name.doc)].into_iter().chain(deal).collect()
    }

    pub fn agreement(&self) -> Article {
        let (contract, accounts) = (self.contract, &self.particulars.accounts);
        let parties = contract.party_ids().map(|party| {
            let account = accounts.get(party.0).map(|account| {
                let first = contract.party_ids().take(party.0).find(|other| accounts[other.0] == *account);
                let shared = first.map(|other| format!(", which is also that of {}", self.party(other)));
                let at_first = if contract[party].transferable.is_some() { "at first " } else { "" };
                format!(", {at_first}with the account {}{}", literal(account), shared.unwrap_or_default())
            });
            Item::new(self.party(party) + &account.unwrap_or_default()).noted(&contract[party].name.doc)
        });
        let mut paragraphs = vec![Item::listing("The parties are:", parties.collect()).at(contract.agreement.span)];
        for (parties, terms) in &contract.agreement.lines {
            let verb = if parties.len() == 1 { "sets" } else { "agree on" };
            let terms = terms.iter().map(|&term| self.record(term)).collect();
            paragraphs.push(Item::listing(format!("{} {verb} the following:", self.parties(parties, "and")), terms));
        }
        paragraphs.extend(contract.agreement.condition.iter().map(|condition| {
            Item::new(format!(
                "The contract accepts only terms under which {}.",
                self.outside("the start").condition(condition)
            ))
        }));
        let powers = self.joint_powers();
        let afterwards = match powers {
            Some(_) => "Afterwards it can be varied or ended only as set out here",
            None => "Nobody can amend it afterwards, or end it otherwise than as set out here",
        };
        let start = format!(
            "The contract starts, in the state {}, once every party has agreed to all of it, its terms included. {afterwards}.",
            self.state(StateId::INITIAL)
        );
        paragraphs.push(Item::new(start).noted(&contract.agreement.doc));
        paragraphs.extend(powers.into_iter().chain(self.transferable_roles()));
        Article { title: "The parties and their agreement".into(), paragraphs }
    }

    fn outside<'s>(&'s self, occasion: &'s str) -> Scope<'s> {
        Scope { writer: self, clause: None, occasion, is_fresh: false }
    }

    pub fn definitions(&self) -> Option<Article> {
        let scope = self.outside("the step that uses it");
        let meanings = self.contract.definitions.iter().map(|Definition { name: word, span, value }| {
            let meaning = match value.ty {
                Type::Bool => format!("is true when {}", scope.condition(value)),
                _ => format!("means {}", scope.value(value)),
            };
            Item::new(format!("{} {meaning}.", name(&word.text))).noted(&word.doc).at(*span)
        });
        let rule = Item::new("Each of these is worked out afresh wherever it is used, from the values at that moment.");
        let paragraphs = [rule].into_iter().chain(meanings).collect();
        (!self.contract.definitions.is_empty()).then(|| Article { title: "Definitions".into(), paragraphs })
    }

    fn record(&self, id: FieldId) -> Item {
        let (field, terms) = (&self.contract[id], &self.contract.agreement.terms);
        let place = terms.iter().position(|&term| term == id);
        let agreed = place.and_then(|place| self.particulars.terms.as_ref()?.get(place));
        let value = match (place, agreed, &field.initial) {
            (_, Some(value), _) => format!(": {}", constant(value)),
            (Some(_), None, Some(value)) => format!(", which is {} unless agreed otherwise", constant(value)),
            (Some(_), None, None) => String::new(),
            (None, _, Some(value)) => format!(", at first {}", constant(value)),
            (None, _, None) => ", at first without a value".into(),
        };
        let later = if place.is_some() && self.changing[id.0] { " (the articles below can change it)" } else { "" };
        Item::new(format!("{}, {}{value}{later}", name(&field.name.text), sort(field.ty))).noted(&field.name.doc)
    }

    pub fn holdings(&self) -> Article {
        let contract = self.contract;
        let assets = contract.assets.iter().map(|asset| {
            let content = match asset.kind {
                Kind::Nft(_) => format!("one NFT (a unique token) of the collection {}", self.unit(asset.kind)),
                _ => self.unit(asset.kind),
            };
            Item::new(format!("{}, for {content}", name(&asset.name.text))).noted(&asset.name.doc)
        });
        let tokens = contract.token_ids().map(|id| {
            let what = match contract[id].decimals {
                Some(places) => format!("the token, with {places} decimal places,"),
                None => "the collection of NFTs".into(),
            };
            let address = self.particulars.tokens.get(id.0).map(|address| format!("the address {}", literal(address)));
            let address = address.unwrap_or_else(|| "an address that the parties agree on".into());
            Item::new(format!("{} is {what} at {address}.", name(&contract[id].name.text)))
        });
        let records: Vec<Item> =
            contract.field_ids().filter(|&id| !contract.is_term(id)).map(|id| self.record(id)).collect();
        let first = match contract.assets.is_empty() {
            true => Item::new("The contract keeps no assets."),
            false => Item::listing("The contract keeps assets in these holdings, empty at first:", assets.collect()),
        };
        let head = Span { start: contract.name.span.start, end: contract.agreement.span.start };
        let mut paragraphs = vec![first.at(head)];
        paragraphs.extend(tokens);
        paragraphs.extend((!records.is_empty()).then(|| Item::listing("It keeps a record of:", records)));
        Article { title: "What the contract holds".into(), paragraphs }
    }

    pub fn rules(&self) -> Article {
        let (contract, mut uses) = (self.contract, Uses::default());
        contract.each_expression(&mut |expr| uses.note(expr));
        contract.each_statement(&mut |statement| uses.grants |= matches!(statement.kind, StatementKind::Grant { .. }));
        let kinds = contract.operations.iter().flat_map(|operation| operation.assets.iter().copied());
        let (nfts, money): (Vec<Kind>, Vec<Kind>) =
            kinds.chain(contract.assets.iter().map(|asset| asset.kind)).partition(|kind| matches!(kind, Kind::Nft(_)));
        let (has_nfts, has_money) = (!nfts.is_empty(), !money.is_empty());
        let [has_deadlines, has_standing] =
            [false, true].map(|is| contract.events.iter().any(|it| it.standing().is_some() == is));
        let has_blanks = contract.field_ids().any(|id| contract[id].initial.is_none() && !contract.is_term(id));

        let hazards = [
            (has_money, "pay or move more than is there, or a negative sum"),
            (has_nfts, "put an NFT where there is one already"),
            (uses.grants, "grant the use of an NFT that is not there"),
            (has_blanks, "use a record that has no value yet"),
            (uses.arithmetic, "divide by zero"),
            (uses.months, "count a fraction of a month"),
            (uses.powers, "raise a number to a power that is negative or not whole"),
            (true, "work out a value beyond the limits of the program"),
        ];
        let hazards: Vec<&str> = hazards.into_iter().filter(|hazard| hazard.0).map(|hazard| hazard.1).collect();
        let failure = format!(
            "Steps are carried out in the order given, each with the amounts and values that the one before has left. \
             An action takes effect wholly or not at all: if its condition or any step fails, it is refused and \
             nothing changes. A step or condition fails if it would {}.",
            hazards.join("; or ")
        );
        let rules = [
            (true, ONE_STATE),
            (true, failure.as_str()),
            (contract.joint_operations().next().is_some(), JOINT),
            (has_deadlines, DEADLINES),
            (has_deadlines, DEADLINE_LIMITS),
            (has_standing, STANDING),
            (has_standing, STANDING_LIMITS),
            (has_money, MONEY),
            (has_nfts, NFTS),
            (has_money || has_nfts, DELIVERY),
            (uses.grants, GRANTS),
            (uses.arithmetic, ROUNDING),
            (uses.shares, SHARES),
            (uses.halves, HALVES),
            (uses.months, MONTHS),
            (uses.dates, DATES),
            (uses.bond_days, BOND_DAYS),
            (uses.logic, LOGIC),
            (true, PUBLIC),
        ];
        let mut paragraphs: Vec<Item> = rules.into_iter().filter(|rule| rule.0).map(|rule| Item::new(rule.1)).collect();
        paragraphs.extend(self.precedence());
        Article { title: "Rules that hold throughout".into(), paragraphs }
    }

    /// The order of clauses and of events, which the articles do not keep.
    fn precedence(&self) -> impl Iterator<Item = Item> {
        let contract = self.contract;
        let mut orders: Vec<Item> = Vec::new();
        for operation in contract.operations.iter().filter(|operation| operation.clauses.len() > 1) {
            let numbers = series(operation.clauses.iter().map(|&id| self.outline.number(Provision::Clause(id))), "and");
            orders.push(Item::new(format!(
                "The action {} falls under the first of {numbers}, in this order, whose state, party and condition \
                 fit, and under no other.",
                name(&operation.name)
            )));
        }
        let mut states: Vec<StateId> = contract.events.iter().flat_map(|event| event.states.clone()).collect();
        states.sort_unstable();
        let ties = states.windows(2).any(|pair| pair[0] == pair[1]).then(|| Item::new(TIES));
        orders.into_iter().chain(ties)
    }
}

const ONE_STATE: &str = "The contract is in one state at a time. A party can do only what the articles below allow in \
    that state, and nobody is made to act. The contract knows nothing of the outside world but the time and what the \
    parties tell it.";
const JOINT: &str = "Where parties act together, each takes the action and states the same. Until the last of them has, \
    that is only an offer, and nothing changes. Stating something else replaces the offer, and whoever has joined it can \
    retract it. Every offer lapses when any action or deadline takes effect, or a role changes hands.";
const DEADLINES: &str = "An ordinary deadline runs once a step has set it. Its time is fixed then, and each setting makes \
    one more deadline. It takes effect ahead of any action in the same second, so an action at the deadline is too \
    late. Leaving a state does not cancel a deadline: it takes effect if the contract is in its state at any point in \
    the second when it is due, and otherwise lapses for good.";
const DEADLINE_LIMITS: &str = "A deadline that is set for a time already past never takes effect. If any step of a \
    deadline fails, none of them takes effect, the state stays as it is, and the deadline is spent. What a deadline \
    pays is sent with the next transaction on the contract, which anyone may make; a delay changes no outcome.";
const STANDING: &str = "A standing deadline needs no step to set it, and never lapses. It takes effect at its time, ahead of \
    any action in that second. If its time has passed when a step brings the contract into its state or meets its \
    condition, it takes effect straight after that step. Of several deadlines that are due, the earliest goes first.";
const STANDING_LIMITS: &str = "A standing deadline takes effect again only for a later time than the last. If any of its \
    steps fails, none takes effect, and that time is spent. While its time or condition cannot be worked out, it does not \
    run. What it pays is sent with the next transaction on the contract, which anyone may make; a delay changes no outcome.";
const SHARES: &str =
    "Where a number is multiplied by one length of time and divided by another, only the result is rounded.";
const HALVES: &str = "“Rounded”, without “up” or “down”, means to the nearest, and a half goes away from zero.";
const DATES: &str = "Years, months and days are those of UTC.";
const BOND_DAYS: &str = "By 30E/360, every month has 30 days and a year 360, and a 31st counts as the 30th.";
const MONEY: &str = "A sum that is paid or moved is rounded down to the smallest unit of its currency, and the rest \
    stays where it was.";
const NFTS: &str = "An NFT moves whole. Where there is none, nothing moves, and its id counts as 0.";
const DELIVERY: &str = "What cannot be delivered to a party stays owed to that party, who can withdraw it.";
const GRANTS: &str = "A code for the use of an NFT is public, and the contract tells anyone who may use it. It ends \
    when the NFT leaves the place where it was when the code was issued. A code for one use also ends when it is used.";
const ROUNDING: &str = "Each multiplication and division is rounded toward zero: a number to 18 decimal places, and a \
    length of time to whole seconds.";
const MONTHS: &str = "A calendar month leads to the same day of another month, or to its last day if it has no such \
    day. A year is 12 calendar months.";
const LOGIC: &str = "“Or” in a condition means one or both. A condition is read from left to right, and only as far \
    as is needed to settle it.";
const PUBLIC: &str = "Everything is public: anyone can read the terms, and all that a party states or is notified of.";
const TIES: &str = "Of a state’s deadlines that are due in the same second, the one that stands first in its article \
    takes effect first, and may lead to a state in which the others lapse.";
