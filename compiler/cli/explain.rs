//! `stipulac explain`: a contract or a deal in plain English.

use std::path::{Path, PathBuf};

use stipulac_analysis::Report;
use stipulac_chain::{Agreement, deal_file, files};
use stipulac_deal::binding::Agreed;
use stipulac_deal::terms;
use stipulac_explain::{Diagram, Document, Particulars, explain};
use stipulac_sema::Contract;

use crate::failure::Failure;
use crate::graph::{deliver, ending};
use crate::report::Reporter;
use crate::{analyze, flags, source};

#[derive(clap::Args)]
pub struct Args {
    /// The contract, or a deal file
    file: PathBuf,
    /// Use these terms, and these addresses if it has any
    #[arg(long, value_name = "T.toml")]
    terms: Option<PathBuf>,
    /// For the analysis: the agreement starts then or later [default: today; for a deployed deal, any time]
    #[arg(long, value_name = "TIME", value_parser = flags::time)]
    start: Option<i64>,
    /// What to write [default: by the ending of OUT, or else markdown]
    #[arg(long)]
    format: Option<Format>,
    /// The file to write, in place of standard output
    #[arg(short, long, value_name = "OUT")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Markdown,
    Html,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let format = match (args.format, ending(args.out.as_deref()).as_str()) {
        (Some(format), _) => format,
        (None, "html" | "htm") => Format::Html,
        (None, "pdf" | "doc" | "docx" | "odt" | "svg") => {
            return Err(Failure::usage("the text is written as .md or .html; a browser prints .html, also to a PDF"));
        }
        (None, _) => Format::Markdown,
    };
    let (contract, text, particulars) = if is_deal(&args.file) { load_deal(args)? } else { load_source(args)? };
    let (document, report) = word(&contract, &text, &particulars);
    let written = match format {
        Format::Markdown => document.markdown(),
        Format::Html => document.html(&text, &Diagram::new(&contract, &report)),
    };
    let inputs: Vec<&Path> = [&*args.file].into_iter().chain(args.terms.as_deref()).collect();
    deliver(&written, args.out.as_deref(), &inputs)
}

/// For a party who is asked to consent to a deal, which therefore has not started.
pub fn before_consent(agreement: &Agreement, now: Option<u64>) -> String {
    let start = now.and_then(|now| now.try_into().ok()).unwrap_or_else(stipulac_chain::today);
    word(&agreement.contract, &agreement.deal.source, &of_deal(agreement, Some(start))).0.markdown()
}

fn word(contract: &Contract, text: &str, particulars: &Particulars) -> (Document, Report) {
    let report = analyze::report(contract, text, particulars.start.unwrap_or(1), particulars.terms.clone());
    (explain(contract, &report, particulars), report)
}

/// A pipe is not looked into, since it can be read only once.
pub fn is_deal(path: &Path) -> bool {
    ending(Some(path)) == "json"
        || path.is_file() && files::read_text(path).is_ok_and(|text| text.trim_start().starts_with('{'))
}

fn load_deal(args: &Args) -> Result<(Contract, String, Particulars), Failure> {
    if args.terms.is_some() {
        return Err(Failure::usage("a deal file has its own terms, so leave out --terms"));
    }
    let agreement = deal_file::open(&args.file)?;
    // A deal that is under way must not be told that a deadline, past by now, could never have come.
    let start = args.start.or_else(|| agreement.is_only_proposed().then(stipulac_chain::today));
    let particulars = of_deal(&agreement, start);
    Ok((agreement.contract, agreement.deal.source, particulars))
}

fn load_source(args: &Args) -> Result<(Contract, String, Particulars), Failure> {
    let mut reporter = Reporter::default();
    let source = source::load(&args.file, &mut reporter)?.ok_or(Failure::REPORTED)?;
    let read = |path: &PathBuf| {
        source::load_terms(path, &mut reporter, |text| read_terms((&source.contract, &source.text), text))
    };
    let particulars = args.terms.as_ref().map(read).transpose()?.unwrap_or_default();
    let start = Some(args.start.unwrap_or_else(stipulac_chain::today));
    Ok((source.contract, source.text, Particulars { start, ..particulars }))
}

/// A draft may have no addresses yet. Once it has one, all must be right.
fn read_terms(contract: (&Contract, &str), text: &str) -> terms::Read<Particulars> {
    match terms::has_addresses(text) {
        true => terms::read(contract, text).map(|(agreed, warnings)| (of_agreed(&agreed), warnings)),
        false => terms::read_values(contract, text)
            .map(|(values, warnings)| (Particulars { terms: Some(values), ..Particulars::default() }, warnings)),
    }
}

fn of_agreed(agreed: &Agreed) -> Particulars {
    Particulars::with_addresses(&agreed.terms, &agreed.parties, &agreed.tokens)
}

fn of_deal(Agreement { deal, agreed, .. }: &Agreement, start: Option<i64>) -> Particulars {
    Particulars {
        deal: (!deal.address.is_zero()).then(|| (deal.address.to_string(), deal.chain_id)),
        start,
        today: Some(stipulac_chain::today()),
        ..of_agreed(agreed)
    }
}
