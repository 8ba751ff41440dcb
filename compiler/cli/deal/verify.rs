//! `stipulac verify`: is the contract on the chain what the deal file says?

use std::path::PathBuf;

use stipulac_chain::{Agreement, Chain, Rebuilt};
use stipulac_solc::Solc;

use super::{Target, summary};
use crate::failure::Failure;
use crate::files::Staged;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Also write the source, and what Etherscan and Sourcify take, to this folder
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
}

pub fn rebuild(agreement: &Agreement) -> Result<Rebuilt, Failure> {
    Ok(agreement.rebuild(&Solc::find_version(&agreement.deal.compiler.solc)?.cached())?)
}

/// Returns what was verified, in words.
pub fn verified(agreement: &Agreement, chain: &Chain) -> Result<(String, Rebuilt), Failure> {
    let rebuilt = rebuild(agreement)?;
    agreement.verify(chain, &rebuilt)?;
    let is = if agreement.is_only_proposed() { "will be" } else { "is" };
    let verdict = format!("Verified: {} {is} the deal's source, compiled, with these terms.\n", agreement.deal.address);
    Ok((verdict + &summary::terms(agreement, chain), rebuilt))
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.locate()?;
    let (text, rebuilt) = verified(&agreement, &chain)?;
    output::print(&text)?;
    let Some(folder) = &args.export else { return Ok(()) };
    let (input, arguments) = rebuilt.export();
    for (ending, content) in
        [("stipula", &agreement.deal.source), ("input.json", &input), ("arguments.txt", &arguments)]
    {
        let path = folder.join(format!("{}.{ending}", rebuilt.built.emitted.deployable()));
        // The folder may hold the user's own draft under that name.
        let staged = Staged::new(&path, content.as_bytes())?;
        if std::fs::read(&path).is_ok_and(|there| there == content.as_bytes()) {
            staged.commit()
        } else {
            staged.commit_new()
        }?;
        output::print(&format!("{}\n", path.display()))?;
    }
    output::print(&format!("The compiler is solc v{}.\n", agreement.deal.compiler.solc))
}
