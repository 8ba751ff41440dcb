//! The `stipulac` command: arguments, files and the terminal.

mod build;
mod check;
mod compile;
mod failure;
mod files;
mod fuzz;
mod output;
mod progress;
mod report;
mod run;
mod scenarios;
mod source;
mod stage;
mod test;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::Failure;

/// Room for a contract nested to the language's limit, many times over. Only the pages in use are ever touched.
const STACK_BYTES: usize = 64 << 20;

/// A compiler from Stipula legal contracts to Solidity
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile contracts to Solidity
    Build(build::Args),
    /// Report the errors and warnings in contracts
    Check(check::Args),
    /// Try a contract in the interpreter: trace a scenario, or take steps at a prompt
    Run(run::Args),
    /// Run a contract's scenarios, and check their expectations
    Test(test::Args),
    /// Compare the compiled contract with the interpreter on random scenarios
    Fuzz(fuzz::Args),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Command::Build(args) => build::run(&args),
            Command::Check(args) => check::run(&args),
            Command::Run(args) => run::run(&args),
            Command::Test(args) => test::run(&args),
            Command::Fuzz(args) => fuzz::run(&args),
        }
    }
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let outcome = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| command.run()) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Err(Failure::usage(format!("cannot start a thread: {cause}"))),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
