//! `stipulac graph`: the state machine as Mermaid, DOT or SVG.

use std::path::{Path, PathBuf};

use stipulac_chain::files::Staged;
use stipulac_explain::Diagram;

use crate::failure::Failure;
use crate::report::Reporter;
use crate::{analyze, output, source};

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    /// What to write [default: by the ending of OUT, or else mermaid]
    #[arg(long)]
    format: Option<Format>,
    /// The file to write, in place of standard output
    #[arg(short, long, value_name = "OUT")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Mermaid,
    Dot,
    Svg,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let format = match (args.format, ending(args.out.as_deref()).as_str()) {
        (Some(format), _) => format,
        (None, "svg") => Format::Svg,
        (None, "dot" | "gv") => Format::Dot,
        (None, "png" | "jpg" | "jpeg" | "pdf" | "html") => {
            return Err(Failure::usage("a diagram is written as .svg, .dot or .mmd; a browser shows and prints .svg"));
        }
        (None, _) => Format::Mermaid,
    };
    let source = source::load(&args.file, &mut Reporter::default())?.ok_or(Failure::REPORTED)?;
    let report = analyze::report(&source.contract, &source.text, stipulac_chain::today(), None);
    if !report.is_complete {
        output::status("The analysis ran out of budget, so dead clauses and frozen funds are not marked.");
    }
    let diagram = Diagram::new(&source.contract, &report);
    let too_large = || Failure::input("this contract has too many states and clauses to draw; use --format dot");
    let text = match format {
        Format::Mermaid => diagram.mermaid(),
        Format::Dot => diagram.dot(),
        Format::Svg => diagram.svg().ok_or_else(too_large)?,
    };
    deliver(&text, args.out.as_deref(), &[&args.file])
}

/// In lower case; empty if there is none.
pub fn ending(path: Option<&Path>) -> String {
    path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Prints a text or saves it, but never over what it was made from, nor over any other contract, terms or deal.
pub fn deliver(text: &str, out: Option<&Path>, inputs: &[&Path]) -> Result<(), Failure> {
    let Some(path) = out else { return output::print(text) };
    if let Ok(existing) = path.canonicalize()
        && (matches!(ending(out).as_str(), "stipula" | "scenario" | "toml" | "json")
            || inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)))
    {
        return Err(Failure::usage(format!("{} would be lost; name another file with --out", path.display())));
    }
    Ok(Staged::new(path, text.as_bytes())?.commit()?)
}
