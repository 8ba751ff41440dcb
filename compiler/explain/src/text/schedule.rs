//! The dates and amounts that follow from given terms.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_interpreter::{Effect, Happening, Machine, Setup};
use stipulac_sema::{Kind, PartyId, Value};

use super::outline::Provision;
use super::phrase::constant;
use super::{Writer, series};
use crate::course::{Course, Deed, Stage};
use crate::document::{Article, Item, name};

/// A longer course shows only its first stages and its last.
const FIRST_ROWS: usize = 12;
const LAST_ROWS: usize = 3;
/// What happens if nobody acts is told for so many states, in fewer rows.
const MAX_IDLE: usize = 6;
const IDLE_ROWS: usize = 2;
/// The most firings at one second that are followed.
const FIRINGS: usize = 1_000;

impl Writer<'_> {
    pub fn schedule(&self) -> Option<Article> {
        let (contract, start) = (self.contract, self.particulars.start.or(self.particulars.today)?);
        let first = Machine::with_limit(
            contract,
            &Setup { start, ..Setup::new(contract, self.particulars.terms.clone()?) },
            FIRINGS,
        );
        let opening = self.events(first.opening().ok()?);
        let mut paragraphs = vec![Item::new(format!(
            "This article is an illustration, and adds nothing to the others. It was worked out by running the contract \
             on these terms, as if it started at {}.{opening}",
            constant(&Value::Time(start))
        ))];
        let course = Course::performed(&first);
        if course.stages.iter().any(|stage| stage.deed.is_some()) {
            let lead = "If everyone performs. Here every payment that is asked for is made. A time with “by” is the last \
                        second before a deadline or a change in the amount, and the payment may be due earlier. A time with \
                        “at” is only an example. This is one way to an end, so not every step in it is a duty";
            let mut item = self.course(lead, &first, &course, FIRST_ROWS);
            item.closing.extend(self.totals(&course));
            paragraphs.push(item);
        }
        paragraphs.push(self.course("If nobody acts at all", &first, &Course::idle(&first), IDLE_ROWS));
        let mut seen = BTreeSet::from([first.state()]);
        let entries = course.stages.iter().filter(|stage| stage.deed.is_some() && seen.insert(stage.after.state()));
        for Stage { after, .. } in entries.filter(|stage| !self.is_an_end(stage.after.state())).take(MAX_IDLE) {
            let (state, time) = (self.state(after.state()), constant(&Value::Time(after.now())));
            let lead = format!("If nobody acts once the contract has come into the state {state}, at {time}");
            paragraphs.push(self.course(&lead, after, &Course::idle(after), IDLE_ROWS));
        }
        Some(Article { title: "Schedule".into(), paragraphs })
    }

    fn course(&self, lead: &str, first: &Machine, Course { stages, is_endless }: &Course, shown: usize) -> Item {
        let (head, rest) = stages.split_at(if stages.len() > shown + LAST_ROWS + 1 { shown } else { stages.len() });
        let mut rows: Vec<Item> = head.iter().map(|stage| self.stage(stage)).collect();
        if *is_endless {
            rows.push(Item::new("and so on, for hundreds of steps or without end"));
            return Item::listing(format!("{lead}:"), rows);
        }
        if let Some(skipped @ 1..) = rest.len().checked_sub(LAST_ROWS) {
            rows.push(Item::new(format!("then {skipped} more steps, which are left out here")));
            rows.extend(rest[skipped..].iter().map(|stage| self.stage(stage)));
        }
        let last = stages.last().map_or(first, |stage| &stage.after);
        let held = self.contract.asset_ids().filter_map(|id| {
            Some(format!(
                "{} in {}",
                self.content(self.contract[id].kind, last.asset(id)?),
                name(&self.contract[id].name.text)
            ))
        });
        let held = Some(series(held, "and")).filter(|held| !held.is_empty()).unwrap_or("nothing".into());
        let verb = if self.is_an_end(last.state()) { "is at an end" } else { "stays" };
        let outcome = format!("contract {verb} in the state {}, and holds {held}.", self.state(last.state()));
        if rows.is_empty() {
            return Item::new(format!("{lead}, no deadline takes effect. The {outcome}"));
        }
        Item { closing: vec![format!("Then the {outcome}")], ..Item::listing(format!("{lead}:"), rows) }
    }

    fn stage(&self, Stage { deed, happenings, after }: &Stage) -> Item {
        let time = constant(&Value::Time(after.now()));
        Item::new(match deed {
            Some(deed) => format!(
                "{} {time}: {}.{}",
                if deed.is_latest { "by" } else { "at" },
                self.deed(deed),
                self.events(happenings)
            ),
            None => format!("at {time}:{}", self.events(happenings)),
        })
    }

    fn deed(&self, Deed { call, clause, is_example, .. }: &Deed) -> String {
        let contract = self.contract;
        let stated = series(call.arguments.iter().map(constant), "and");
        let handed = contract[call.operation]
            .assets
            .iter()
            .zip(&call.assets)
            .map(|(&kind, content)| self.content(kind, content));
        let given = [("stating", stated), ("handing over", series(handed, "and"))]
            .into_iter()
            .filter(|(_, what)| !what.is_empty());
        format!(
            "{} takes the action {} ({}){}{}",
            self.party(call.party),
            name(&contract[*clause].name.text),
            self.outline.number(Provision::Clause(*clause)),
            given.map(|(verb, what)| format!(", {verb} {what}")).collect::<String>(),
            if *is_example { " (as an example)" } else { "" }
        )
    }

    /// A sentence for each deadline, payment and change of state, each after a space.
    fn events(&self, happenings: &[Happening]) -> String {
        let number = |event| self.outline.number(Provision::Event(event));
        let sentences = happenings.iter().filter_map(|each| match &each.effect {
            Effect::Fired(event) => Some(format!(" The deadline of {} takes effect.", number(*event))),
            Effect::Failed(event, _) => Some(format!(" The deadline of {} fails, and has no effect.", number(*event))),
            Effect::Paid { to, kind, content, .. } => {
                Some(format!(" {} receives {}.", self.party(*to), self.content(*kind, content)))
            }
            Effect::Entered(state) => Some(format!(" The state becomes {}.", self.state(*state))),
            _ => None,
        });
        let mut sentences: Vec<String> = sentences.collect();
        if sentences.len() > 2 * FIRST_ROWS {
            sentences.splice(FIRST_ROWS..sentences.len() - LAST_ROWS, [" More of the kind follows at once.".into()]);
        }
        sentences.concat()
    }

    fn content(&self, kind: Kind, content: &Value) -> String {
        match kind {
            Kind::Nft(_) => format!("the NFT {content} of {}", self.unit(kind)),
            _ => format!("{content} {}", self.unit(kind)),
        }
    }

    /// What each party hands over and receives in all. None if the course has no end, or a sum is out of range.
    fn totals(&self, course: &Course) -> Option<String> {
        let mut sums: BTreeMap<(PartyId, bool, Kind), i128> = BTreeMap::new();
        for (party, receives, kind, content) in course.stages.iter().flat_map(Stage::transfers) {
            if let Value::Number(amount @ 1..) = content {
                let sum = sums.entry((party, receives, kind)).or_default();
                *sum = sum.checked_add(*amount)?;
            }
        }
        let phrases = sums.iter().map(|(&(party, receives, kind), &sum)| {
            format!(
                "{} {} {}",
                self.party(party),
                if receives { "receives" } else { "hands over" },
                self.content(kind, &Value::Number(sum))
            )
        });
        (!course.is_endless && !sums.is_empty()).then(|| format!("In all, {}.", series(phrases, "and")))
    }
}
