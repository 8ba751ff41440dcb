//! `stipulac analyze`: frozen funds, dead clauses, unsafe steps, hostages and ambiguities.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value as Json, json};
use stipulac_analysis::{DEFAULT_BUDGET, Finding, Options, Report, Verdict, analyze};
use stipulac_chain::files::Staged;
use stipulac_chain::today;
use stipulac_deal::terms;
use stipulac_interpreter::scenario;
use stipulac_sema::{Contract, Value};
use stipulac_solidity::heavy_events;
use stipulac_syntax::Diagnostic;

use crate::failure::Failure;
use crate::output;
use crate::report::{Lines, Reporter, to_json};
use crate::run::view::section;
use crate::source::{self, Source};

/// A longer witness is cut in a diagnostic; `--witness` and `--json` have all of it.
const WITNESS_LINES: usize = 14;

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Fix the terms, which otherwise range over all values
    #[arg(long, value_name = "T.toml")]
    terms: Option<PathBuf>,
    /// Today: the agreement starts then or later [default: the present day]
    #[arg(long, value_name = "TIME", value_parser = crate::flags::time)]
    start: Option<i64>,
    /// Save the witnesses as scenarios
    #[arg(long, value_name = "OUT.scenario")]
    witness: Option<PathBuf>,
    /// List each question that was left undecided, and not only their number
    #[arg(long)]
    undecided: bool,
    #[command(flatten)]
    effort: Effort,
}

#[derive(clap::Args)]
pub struct Effort {
    /// The most work to do, in millions of steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_BUDGET / MILLION, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    budget: u64,
}

const MILLION: u64 = 1_000_000;

impl Effort {
    pub fn units(&self) -> u64 {
        self.budget * MILLION
    }
}

/// With the default budget.
pub fn report(contract: &Contract, text: &str, start: i64, terms: Option<Vec<Value>>) -> Report {
    analyze(contract, text, &Options { start, terms, budget: DEFAULT_BUDGET })
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut reporter = Reporter::default();
    let source = source::load(&args.file, &mut reporter)?.ok_or(Failure::REPORTED)?;
    let read = |path: &PathBuf| {
        source::load_terms(path, &mut reporter, |text| terms::read_values((&source.contract, &source.text), text))
    };
    let options = Options {
        start: args.start.unwrap_or_else(today),
        terms: args.terms.as_ref().map(read).transpose()?,
        budget: args.effort.units(),
    };
    let mut report = analyze(&source.contract, &source.text, &options);
    let heavy = heavy_events(&source.contract, options.terms.as_deref(), source.revision);
    for diagnostic in heavy {
        let before = |finding: &Finding| finding.diagnostic.primary.span <= diagnostic.primary.span;
        let at = report.findings.iter().take_while(|finding| before(finding)).count();
        report.findings.insert(at, Finding { diagnostic, witness: None });
    }
    if let Some(path) = &args.witness {
        let lines = Lines::new(&source.text);
        let all: Vec<String> =
            report.findings.iter().filter_map(|finding| witness(&source.contract, &lines, finding)).collect();
        if !all.is_empty() {
            save_witness(path, &all.join("\n"), &[&args.file])?;
        }
    }
    if args.json {
        output::print(&format!("{}\n", data(&source, &options, &report)))?;
    } else {
        show(&source.path, &source.text, &source.contract, &report, args.undecided)?;
        output::print(&summary(&source.contract, &options, &report))?;
    }
    match report.liquid {
        _ if report.findings.iter().any(|finding| finding.diagnostic.is_error()) => Err(Failure::REPORTED),
        Verdict::Yes if report.is_complete => Ok(()),
        _ => Err(Failure::UNDECIDED),
    }
}

/// A witness replaces an earlier one, but never a contract.
pub fn save_witness(path: &Path, text: &str, inputs: &[&Path]) -> Result<(), Failure> {
    if path
        .canonicalize()
        .is_ok_and(|path| inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path)))
    {
        return Err(Failure::usage(format!(
            "{} is the contract itself; name another file for the witness",
            path.display()
        )));
    }
    Ok(Staged::new(path, text.as_bytes())?.commit()?)
}

fn witness(contract: &Contract, lines: &Lines, finding: &Finding) -> Option<String> {
    let Diagnostic { message, primary, .. } = &finding.diagnostic;
    Some(scenario::write(
        contract,
        &format!("line {}: {message}", lines.position(primary.span.start).0),
        finding.witness.as_ref()?,
    ))
}

/// What a party is told before it deploys, proposes, agrees or signs.
pub fn before_consent(
    path: &Path,
    (contract, text): (&Contract, &str),
    terms: &[Value],
    now: Option<u64>,
) -> Result<(), Failure> {
    let start = now.and_then(|time| time.try_into().ok()).unwrap_or_else(today);
    let report = report(contract, text, start, Some(terms.to_vec()));
    show(path, text, contract, &report, false)?;
    output::status(section("analysis", [verdict(&report)]).trim_end());
    Ok(())
}

/// The findings as diagnostics, each with its witness. Those that are undecided are only counted, unless it `lists_all`.
fn show(path: &Path, text: &str, contract: &Contract, report: &Report, lists_all: bool) -> Result<(), Failure> {
    let lines = Lines::new(text);
    let with_witness = |finding: &Finding| {
        let Some(scenario) = witness(contract, &lines, finding) else { return finding.diagnostic.clone() };
        let mut steps: Vec<&str> = scenario.lines().skip(1).filter(|line| *line != "expect nothing").collect();
        if steps.len() > WITNESS_LINES {
            steps.splice(WITNESS_LINES / 2..steps.len() - WITNESS_LINES / 2, ["…"]);
        }
        finding.diagnostic.clone().note(format!("this scenario shows it:\n    {}", steps.join("\n    ")))
    };
    let (listed, counted): (Vec<&Finding>, Vec<_>) =
        report.findings.iter().partition(|each| lists_all || !each.is_undecided());
    Reporter::default().report(path, text, &listed.into_iter().map(with_witness).collect::<Vec<_>>())?;
    if !counted.is_empty() {
        let count =
            if counted.len() == 1 { "1 question is".into() } else { format!("{} questions are", counted.len()) };
        output::status(format_args!("note: {count} undecided. `stipulac analyze --undecided` says which"));
    }
    Ok(())
}

fn assumptions(options: &Options) -> Vec<String> {
    options.assumptions().iter().map(ToString::to_string).collect()
}

fn verdict(report: &Report) -> String {
    let dead = report.clauses.iter().chain(&report.events).filter(|&&each| each == Verdict::No).count();
    let is_heavy = report.findings.iter().any(|finding| finding.diagnostic.code == "heavy-event");
    let funds = match report.liquid {
        Verdict::Yes | Verdict::Unknown if is_heavy => "A HEAVY EVENT CAN LOCK THE FUNDS",
        Verdict::Yes => "funds cannot freeze",
        Verdict::No => "FUNDS CAN FREEZE",
        Verdict::Unknown => "it is not known whether funds can freeze",
    };
    let warnings = report.findings.iter().filter(|each| !each.diagnostic.is_error() && !each.is_undecided()).count()
        + report.unlisted;
    let cut = if report.is_complete { "" } else { "; the budget ran out" };
    format!("{funds}; dead clauses: {dead}; warnings: {warnings}{cut}")
}

fn summary(contract: &Contract, options: &Options, report: &Report) -> String {
    let assets = contract
        .assets
        .iter()
        .zip(&report.assets)
        .map(|(asset, verdict)| format!("  {}: {}\n", asset.name.text, verdict.word()));
    let unlisted = if report.unlisted > 0 {
        format!("{} of the warnings are not shown.\n", report.unlisted)
    } else {
        String::new()
    };
    let (liquid, assumed) = (report.liquid.word(), assumptions(options).join(", "));
    format!("liquid: {liquid}\n{}{}\n{unlisted}assuming that {assumed}\n", assets.collect::<String>(), verdict(report))
}

fn data(source: &Source, options: &Options, report: &Report) -> Json {
    let (contract, lines) = (&source.contract, Lines::new(&source.text));
    let first_lines = |verdict: Verdict| {
        let mut found: Vec<usize> =
            report.spans(contract, verdict).iter().map(|span| lines.position(span.start).0).collect();
        found.dedup();
        found
    };
    let assets = contract
        .assets
        .iter()
        .zip(&report.assets)
        .map(|(asset, verdict)| (asset.name.text.clone(), json!(verdict.word())));
    let findings = report.findings.iter().map(|finding| {
        let mut object = to_json(&source.path.to_string_lossy(), &lines, &finding.diagnostic);
        object["witness"] = json!(witness(contract, &lines, finding));
        object
    });
    json!({
        "liquid": report.liquid.word(),
        "assets": assets.collect::<Map<_, _>>(),
        "unreachable": first_lines(Verdict::No),
        "undecided": first_lines(Verdict::Unknown),
        "findings": findings.collect::<Json>(),
        "unlisted": report.unlisted,
        "complete": report.is_complete,
        "assumptions": assumptions(options),
    })
}
