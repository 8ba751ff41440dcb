//! `stipulac lsp`: the language server.

use stipulac_lsp::Error;

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {
    /// Talk on standard input and output, which is the default; some editors pass this flag
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: &Args) -> Result<(), Failure> {
    stipulac_lsp::serve().map_err(|error| match error {
        Error::NoThread(_) => Failure::usage(error.to_string()),
        _ => Failure::input(error.to_string()),
    })
}
