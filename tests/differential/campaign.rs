//! Compiles many contracts in few runs of solc, and fuzzes each against the interpreter.

use std::fmt;

use stipulac_difftest::{Embedded, Hardfork, StandIns, Subject, Trial, try_random_play};
use stipulac_interpreter::random::{Player, Tally};
use stipulac_interpreter::scenario;
use stipulac_sema::Contract;
use stipulac_solc::{Built, Settings, Solc};
use stipulac_solidity::{Emitted, Form};

const PLAY_LENGTH: usize = 50;

#[derive(Clone)]
pub struct Case {
    pub seed: u64,
    pub source: String,
    pub contract: Contract,
    pub emitted: Emitted,
    /// The same code and the same plays run under each.
    pub hardforks: Vec<Hardfork>,
}

impl Case {
    pub fn new(seed: u64, source: String, form: Form) -> Self {
        let contract =
            stipulac_sema::check(&source).contract.unwrap_or_else(|| panic!("this does not check:\n{source}"));
        let emitted = stipulac_solidity::emit(&contract, &source, form).unwrap();
        Self { seed, source, contract, emitted, hardforks: vec![Hardfork::Osaka] }
    }

    pub fn under(self, hardforks: &[Hardfork]) -> Self {
        Self { hardforks: hardforks.to_vec(), ..self }
    }

    pub fn random(seed: u64, form: Form) -> Self {
        Self::new(seed, stipulac_generator::contract(seed), form)
    }
}

#[derive(Default)]
pub struct Totals {
    pub contracts: usize,
    pub tally: Tally,
    /// Payouts that were rejected, and so owed.
    pub owed: usize,
    pub reached: usize,
    pub clauses: usize,
    pub differences: Vec<String>,
}

impl Totals {
    pub fn add(&mut self, other: Totals) {
        self.contracts += other.contracts;
        self.tally.add(&other.tally);
        self.owed += other.owed;
        self.reached += other.reached;
        self.clauses += other.clauses;
        self.differences.extend(other.differences);
    }

    /// Accepted calls and fired events, as a share of all steps and events.
    pub fn lively_share(&self) -> f64 {
        let Tally { accepted, fired, failed, .. } = self.tally;
        (accepted + fired) as f64 / (self.tally.steps() + fired + failed) as f64
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} contracts, {} differences\n{}", self.contracts, self.differences.len(), self.tally)?;
        writeln!(
            f,
            "{} standing deadlines were overdue, {} recurred in a step",
            self.tally.overdue, self.tally.recurred
        )?;
        let Tally { offered, completed, lapsed_offers, transfers, .. } = self.tally;
        writeln!(
            f,
            "{offered} offers, {completed} joint calls completed, {lapsed_offers} lapses, {transfers} transfers"
        )?;
        writeln!(f, "{:.1}% accepted calls or fired events", 100.0 * self.lively_share())?;
        write!(f, "{} of {} clauses reached, {} payouts owed", self.reached, self.clauses, self.owed)
    }
}

pub struct Campaign {
    solc: Solc,
    stand_ins: StandIns,
    pub settings: Settings,
    /// For each contract, at least.
    pub steps: usize,
}

impl Campaign {
    pub fn new(steps: usize) -> Self {
        let solc = Solc::find().unwrap().cached();
        Self { stand_ins: StandIns::compile(&solc).unwrap(), solc, settings: Settings::default(), steps }
    }

    pub fn run(&self, cases: &[Case]) -> Totals {
        let files: Vec<String> = (0..cases.len()).map(|index| format!("{index}.sol")).collect();
        let sources: Vec<_> =
            files.iter().zip(cases).map(|(file, case)| (file.as_str(), case.emitted.solidity.as_str())).collect();
        let mut totals = Totals::default();
        let compilation = match self.solc.compile(&sources, &self.settings) {
            Ok(compilation) => compilation,
            // solc's back end does not say which file it failed on.
            Err(_) if cases.len() > 1 => {
                cases.chunks(cases.len().div_ceil(2)).for_each(|half| totals.add(self.run(half)));
                return totals;
            }
            Err(error) => return Totals { differences: vec![format!("seed {}: {error}", cases[0].seed)], ..totals },
        };
        totals.differences.extend(
            compilation
                .warnings
                .iter()
                .filter(|each| !each.is_about_size())
                .map(|each| format!("from seed {}: {}", cases[0].seed, each.text)),
        );
        for (file, case) in files.iter().zip(cases) {
            totals.add(self.fuzz_under_each(case, &Built::pick(&compilation, file, &case.emitted).unwrap()));
        }
        totals
    }

    fn fuzz_under_each(&self, case: &Case, built: &Built) -> Totals {
        let runs: Vec<Totals> = case.hardforks.iter().map(|&hardfork| self.fuzz(case, built, hardfork)).collect();
        let owed: Vec<usize> = runs.iter().map(|run| run.owed).collect();
        let mut totals = Totals::default();
        runs.into_iter().for_each(|run| totals.add(run));
        // Among rejected payouts, one that only ran out of its stipend would pass for another of them.
        if totals.differences.is_empty() && owed.iter().any(|&count| count != owed[0]) {
            let Case { seed, hardforks, source, .. } = case;
            totals.differences.push(format!("seed {seed}: {owed:?} payouts are owed under {hardforks:?}\n{source}"));
        }
        Totals { contracts: 1, ..totals }
    }

    /// In every third play, recipients reject payments and tokens blocklist them.
    fn fuzz(&self, case: &Case, built: &Built, hardfork: Hardfork) -> Totals {
        let subject = Subject::new(&case.source, &case.contract, built, &self.stand_ins).unwrap();
        let (mut node, mut player) = (Embedded::new(hardfork), Player::new(&case.contract, case.seed));
        let mut totals = Totals::default();
        // A play has no steps if its terms are refused.
        for play in 1..=self.steps {
            let difference = match try_random_play(&mut node, &subject, &mut player, PLAY_LENGTH, play % 3 == 0) {
                Ok(Trial::Same(owed)) => {
                    totals.owed += owed;
                    None
                }
                Ok(Trial::Different(finding)) => {
                    let scenario = scenario::write(&case.contract, "difference", &finding.play);
                    Some(format!("with {} under {hardfork}, {}\n{scenario}", finding.keeper, finding.message))
                }
                Err(error) => Some(format!("under {hardfork}, {error}")),
            };
            totals.differences.extend(difference.map(|text| format!("seed {}: {text}\n{}", case.seed, case.source)));
            if player.tally.steps() >= self.steps || !totals.differences.is_empty() {
                break;
            }
        }
        totals.clauses = player.coverage.total();
        totals.reached = totals.clauses - player.coverage.unreached(&case.contract).len();
        Totals { tally: player.tally, ..totals }
    }
}
