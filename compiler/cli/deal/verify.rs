//! `stipulac verify`: is the contract on the chain what the deal file says?

use std::path::PathBuf;

use stipulac_chain::files::Staged;

use super::{Target, summary};
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Also write the source, and what Etherscan and Sourcify take, to this folder
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (agreement, chain) = args.target.locate()?;
    let verified = agreement.verify(&chain)?;
    let rebuilt = verified.rebuilt();
    output::print(&summary::verified(&agreement, &chain))?;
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
