//! Puts the verdicts on random contracts against the interpreter.

use std::fmt;
use std::ops::Range;

use stipulac_analysis::{Equivalence, Options, Report, Verdict, analyze, equivalence};
use stipulac_interpreter::random::{FIRINGS_PER_STEP, Player};
use stipulac_interpreter::{Action, DEFAULT_START, Effect, Happening, Hazard, Machine, Narrator, Play, scenario};
use stipulac_sema::{Contract, Expr, ExprKind, ONE, Statement, StatementKind, Value};

use crate::exhaustive;

/// How many verdicts of one sort there were, and how many of them `unknown`.
#[derive(Clone, Copy, Default)]
pub struct Share(pub usize, pub usize);

impl Share {
    fn count(&mut self, is_unknown: bool) {
        *self = Share(self.0 + 1, self.1 + usize::from(is_unknown));
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} unknown ({:.1}%)", self.1, self.0, 100.0 * self.1 as f64 / self.0.max(1) as f64)
    }
}

#[derive(Default)]
pub struct Totals {
    pub liquidity: Share,
    pub tiny_liquidity: Share,
    pub reachability: Share,
    pub pairs: Share,
    pub dead: usize,
    pub frozen: usize,
    pub searched: usize,
    pub extreme: usize,
    pub overflowing: usize,
    pub equivalent: usize,
    pub contradictions: Vec<String>,
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "liquidity: {}; of tiny contracts: {}", self.liquidity, self.tiny_liquidity)?;
        writeln!(
            f,
            "{} contracts can freeze funds; {} exhaustive searches of tiny ones ended",
            self.frozen, self.searched
        )?;
        writeln!(f, "whether a clause can run: {}; {} dead", self.reachability, self.dead)?;
        writeln!(
            f,
            "{} were analysed with extreme terms too, and {} of those overflow",
            self.extreme, self.overflowing
        )?;
        writeln!(f, "pairs: {}; {} equivalent", self.pairs, self.equivalent)?;
        write!(f, "{} contradictions", self.contradictions.len())
    }
}

/// Each seed gives a random contract and a tiny one.
pub fn run(seeds: Range<u64>, budget: u64) -> Totals {
    let mut totals = Totals::default();
    for (seed, is_tiny) in seeds.flat_map(|seed| [(seed, false), (seed, true)]) {
        let source = if is_tiny { stipulac_generator::tiny(seed) } else { stipulac_generator::contract(seed) };
        let contract = stipulac_sema::check(&source).contract.unwrap();
        let report = analyze(&contract, &source, &Options { start: DEFAULT_START, terms: None, budget });
        if !contract.assets.is_empty() {
            if is_tiny { &mut totals.tiny_liquidity } else { &mut totals.liquidity }
                .count(report.liquid == Verdict::Unknown);
        }
        totals.frozen += usize::from(report.liquid == Verdict::No);
        for &verdict in report.clauses.iter().chain(&report.events) {
            totals.reachability.count(verdict == Verdict::Unknown);
            totals.dead += usize::from(verdict == Verdict::No);
        }
        let mut faults = Vec::new();
        let mut check = |report: &Report, terms: Option<&[Value]>| {
            faults.extend(reached_dead_clause(&contract, report, terms, seed));
            faults.extend(if is_tiny { wrong_liquidity(&contract, report, terms, &mut totals.searched) } else { None });
        };
        check(&report, None);
        if let Some(terms) = extreme_terms(&contract, seed, is_tiny) {
            let report =
                analyze(&contract, &source, &Options { start: DEFAULT_START, terms: Some(terms.clone()), budget });
            check(&report, Some(&terms));
            totals.extreme += 1;
            totals.overflowing +=
                usize::from(report.findings.iter().any(|each| each.diagnostic.message.contains("can overflow")));
        }
        faults.extend(wrong_equivalence(&contract, &altered(&contract, seed), budget, &mut totals));
        totals.contradictions.extend(faults.into_iter().map(|fault| format!("seed {seed}: {fault}\n{source}")));
    }
    totals
}

/// Terms that the contract accepts, and whose products overflow.
fn extreme_terms(contract: &Contract, seed: u64, is_tiny: bool) -> Option<Vec<Value>> {
    let mut setup = Player::new(contract, seed).plain_setup(DEFAULT_START);
    let large = if is_tiny { 10 } else { [10, 15, 19, 20][seed as usize % 4] };
    let mut numbers = setup.terms.iter_mut().filter(|term| matches!(term, Value::Number(_))).peekable();
    numbers.peek()?;
    numbers.for_each(|term| *term = Value::Number(ONE * 10_i128.pow(large)));
    Machine::with_limit(contract, &setup, FIRINGS_PER_STEP).opening().is_ok().then_some(setup.terms)
}

/// Plays under the analysis's assumptions, with other seeds than its own.
fn plays(contract: &Contract, terms: Option<&[Value]>, seed: u64) -> impl Iterator<Item = Play> {
    let mut player = Player::new(contract, seed + 1_000).without_extremes();
    (0..25).filter_map(move |_| {
        let mut setup = player.plain_setup(DEFAULT_START);
        setup.terms = terms.map_or(setup.terms, <[Value]>::to_vec);
        let is_assumed = terms.is_some() || !setup.terms.iter().any(|term| matches!(term, Value::Number(..0)));
        is_assumed.then(|| player.play_from(setup, 40))
    })
}

fn overflows(happening: &Happening) -> bool {
    matches!(happening.effect, Effect::Failed(_, refusal) if refusal.hazard == Some(Hazard::OutOfRange))
}

fn reached_dead_clause(contract: &Contract, report: &Report, terms: Option<&[Value]>, seed: u64) -> Option<String> {
    plays(contract, terms, seed).find_map(|play| {
        let mut machine = Machine::new(contract, &play.setup);
        let opening = machine.opening().unwrap_or_default().to_vec();
        let trace =
            opening.into_iter().chain(play.actions.iter().flat_map(|action| machine.act(action).unwrap_or_default()));
        let dead = trace.take_while(|each| !overflows(each)).find(|each| match each.effect {
            Effect::Ran(clause) => report.clauses[clause.0] == Verdict::No,
            Effect::Fired(event) => report.events[event.0] == Verdict::No,
            _ => false,
        });
        dead.map(|each| format!("{:?} is called dead\n{}", each.effect, scenario::write(contract, "reaches it", &play)))
    })
}

fn wrong_liquidity(
    contract: &Contract,
    report: &Report,
    terms: Option<&[Value]>,
    searched: &mut usize,
) -> Option<String> {
    let real: Vec<_> =
        exhaustive::starts(contract, terms).into_iter().map(exhaustive::liquidity).collect::<Option<_>>()?;
    *searched += 1;
    for (goal, verdict) in report.assets.iter().chain([&report.liquid]).enumerate() {
        if *verdict == Verdict::Yes && !real.iter().all(|each| each[goal].0) {
            return Some(format!("goal {goal} is called liquid, and is not"));
        }
    }
    // A witness may use other values than 0 to 3, so each is searched from where it ends.
    for finding in report.findings.iter().filter(|finding| finding.diagnostic.code == "frozen-funds") {
        let play = finding.witness.as_ref()?;
        let mut machine = Machine::new(contract, &play.setup);
        play.actions.iter().for_each(|action| drop(machine.act(action)));
        let named = contract
            .assets
            .iter()
            .position(|asset| finding.diagnostic.message.contains(&format!("`{}`", asset.name.text)));
        if exhaustive::liquidity(machine).is_some_and(|real| real[named.unwrap_or(contract.assets.len())].1) {
            return Some(format!("`{}` is wrong", finding.diagnostic.message));
        }
    }
    None
}

/// A draft that may or may not mean the same.
fn altered(contract: &Contract, seed: u64) -> Contract {
    let (mut rng, mut draft) = (fastrand::Rng::with_seed(seed), contract.clone());
    draft.name.text.push_str("Draft");
    let (clause, state) = (rng.usize(..draft.clauses.len()), stipulac_sema::StateId(rng.usize(..draft.states.len())));
    let (body, events) = (&mut draft.clauses[clause].body, draft.events.len());
    match rng.u8(..8) {
        0 | 1 if body.len() > 1 => {
            let at = rng.usize(1..body.len());
            body.swap(at - 1, at);
        }
        2 if !body.is_empty() => drop(body.remove(rng.usize(..body.len()))),
        3 => draft.clauses[clause].target = Some(state),
        4 if events > 1 => {
            draft = draft.with_events_swapped(stipulac_sema::EventId(0), stipulac_sema::EventId(rng.usize(1..events)))
        }
        5 => contract
            .operations
            .iter()
            .filter(|each| each.clauses.len() > 1)
            .for_each(|each| draft.clauses.swap(each.clauses[0].0, each.clauses[1].0)),
        6 => body.iter_mut().for_each(|Statement { kind, .. }| {
            if let StatementKind::Send { value: Expr { kind: ExprKind::Literal(Value::Number(number)), .. }, .. } = kind
            {
                *number = number.saturating_add(ONE);
            }
        }),
        _ => {}
    }
    draft
}

fn wrong_equivalence(first: &Contract, second: &Contract, budget: u64, totals: &mut Totals) -> Option<String> {
    let verdict = equivalence(first, second, budget);
    totals.pairs.count(matches!(verdict, Equivalence::Unknown { .. }));
    match verdict {
        Equivalence::Equivalent => {
            totals.equivalent += 1;
            let differing = plays(first, None, 7)
                .chain(plays(second, None, 8))
                .find(|play| behaviour(first, play).zip(behaviour(second, play)).any(|(a, b)| a != b));
            differing.map(|play| {
                format!("a draft is called equivalent\n{}", scenario::write(first, "tells them apart", &play))
            })
        }
        Equivalence::Different { witness: Some(text), .. } => {
            let passes = |contract: &Contract| {
                scenario::run(&Narrator::new(contract, ""), &scenario::read(contract, &text).0.unwrap()[0])
                    .failure
                    .is_none()
            };
            (!passes(first) || passes(second)).then(|| format!("this witness does not tell two drafts apart\n{text}"))
        }
        Equivalence::Different { witness: None, .. } => {
            Some("two drafts with the same functions differ without a witness".into())
        }
        Equivalence::Unknown { .. } => None,
    }
}

/// Whether each action is accepted, and what is received on it in any order.
fn behaviour<'a>(contract: &'a Contract, play: &'a Play) -> impl Iterator<Item = Option<Vec<String>>> {
    let mut machine = Machine::new(contract, &play.setup);
    play.actions.iter().map(move |action: &Action| {
        let trace = machine.act(action).ok()?;
        let mut received: Vec<String> = trace
            .iter()
            .filter_map(|each| Some(format!("{} {}", each.time, scenario::write_observation(contract, &each.effect)?)))
            .collect();
        received.sort();
        Some(received)
    })
}
