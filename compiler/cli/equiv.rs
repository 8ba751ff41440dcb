//! `stipulac equiv`: do two drafts bind their parties in the same way?

use std::path::PathBuf;

use stipulac_analysis::{Equivalence, equivalence};

use crate::analyze::{Effort, save_witness};
use crate::failure::Failure;
use crate::report::Reporter;
use crate::{output, source};

#[derive(clap::Args)]
pub struct Args {
    /// A contract
    #[arg(value_name = "A")]
    first: PathBuf,
    /// Another draft of it
    #[arg(value_name = "B")]
    second: PathBuf,
    /// If they differ, save a scenario that holds for A and fails for B
    #[arg(long, value_name = "OUT.scenario")]
    witness: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut reporter = Reporter::default();
    let (first, second) = (source::load(&args.first, &mut reporter)?, source::load(&args.second, &mut reporter)?);
    let (first, second) = first.zip(second).ok_or(Failure::REPORTED)?;
    match equivalence(&first.contract, &second.contract, args.effort.units()) {
        Equivalence::Equivalent => output::print("equivalent, assuming that nothing overflows\n"),
        Equivalence::Different { reason, witness } => {
            let shown =
                witness.as_deref().unwrap_or("No scenario for A can show this. Try the two the other way round.\n");
            output::print(&format!("different: {reason}\n\n{shown}"))?;
            if let Some((path, text)) = args.witness.as_ref().zip(witness) {
                save_witness(path, &text, &[&args.first, &args.second])?;
            }
            Err(Failure::REPORTED)
        }
        Equivalence::Unknown { obstacle, plays, steps } => {
            let searched = format!("{plays} random scenarios with {steps} steps in all showed no difference");
            output::print(&format!("unknown: {searched}, but no proof was found: {obstacle}\n"))?;
            Err(Failure::UNDECIDED)
        }
    }
}
