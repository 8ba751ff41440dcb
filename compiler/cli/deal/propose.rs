//! `stipulac propose`: a deal file for the parties to sign.

use std::path::PathBuf;

use stipulac_chain::Proposed;
use stipulac_solidity::Form;

use super::access::Access;
use super::outline::draw_up;
use super::summary;
use crate::failure::Failure;
use crate::flags;
use crate::output::{self, shell_word};

#[derive(clap::Args)]
pub struct Args {
    /// The contract
    file: PathBuf,
    /// The parties, tokens and terms, as TOML
    #[arg(long, value_name = "T.toml")]
    terms: PathBuf,
    /// The deal file to write
    #[arg(short, long, value_name = "DEAL.json")]
    out: PathBuf,
    /// For how long, or until when, the signatures hold. A signature cannot be taken back before
    #[arg(long, value_name = "DURATION|TIME", default_value = "7 days")]
    expires: String,
    #[command(flatten)]
    access: Access,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (drawn_up, chain) = draw_up(&args.file, &args.terms, &args.out, Form::Clone, &args.access)?;
    let expiry = flags::expiry(&args.expires, chain.now()?)?;
    let Proposed { agreement, is_new } = drawn_up.propose(&chain, expiry.unsigned_abs(), &args.out)?;
    if is_new {
        let file = shell_word(&args.out);
        output::status(summary::terms(&agreement, &chain).trim_end());
        output::status(format_args!("Each party now runs `stipulac sign {file}`, but for one who deploys it."));
    } else {
        output::status(format_args!("{} holds this proposal already, and is left as it is.", args.out.display()));
    }
    output::print(&format!("{}\n", agreement.deal.address))
}
