//! The `stipulac` command: arguments, files and the terminal.

mod analyze;
mod build;
mod check;
mod compile;
mod deal;
mod equiv;
mod explain;
mod failure;
mod flags;
mod fmt;
mod fuzz;
mod gas;
mod graph;
mod help;
mod init;
mod lsp;
mod open;
mod output;
mod progress;
mod report;
mod run;
mod scenarios;
mod secrets;
mod source;
mod stage;
mod test;

use std::process::ExitCode;

use clap::{FromArgMatches, Parser, Subcommand};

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
    /// Start a project from an example
    Init(init::Args),
    /// Open a contract or a deal in the browser: read it, try it, and sign it with your own wallet
    Open(open::Args),
    /// Compile contracts to Solidity
    Build(build::Args),
    /// Report the errors and warnings in contracts
    Check(check::Args),
    /// Rewrite contracts in the canonical style
    Fmt(fmt::Args),
    /// Try a contract in the interpreter: trace a scenario, or take steps at a prompt
    Run(run::Args),
    /// Run a contract's scenarios, and check their expectations
    Test(test::Args),
    /// Compare the compiled contract with the interpreter on random scenarios
    Fuzz(fuzz::Args),
    /// Look for frozen funds, dead clauses and other mistakes
    Analyze(analyze::Args),
    /// Decide whether two drafts bind their parties in the same way
    Equiv(equiv::Args),
    /// Put a contract or a deal into plain English
    Explain(explain::Args),
    /// Draw a contract's states, calls and deadlines
    Graph(graph::Args),
    /// Deploy an agreement, and write its deal file
    Deploy(deal::deploy::Args),
    /// Write a deal file for the parties to sign; a factory then creates the agreement cheaply
    Propose(deal::propose::Args),
    /// Verify a proposed deal, and sign it
    Sign(deal::sign::Args),
    /// Check that the contract on the chain is what a deal file says
    Verify(deal::verify::Args),
    /// Verify a deal, and agree to it
    Agree(deal::consent::Args),
    /// Call off a deal that has not started
    Decline(deal::consent::Args),
    /// Call a function of a deal
    Call(deal::call::Args),
    /// Take back an offer for a joint function of a deal
    Retract(deal::parties::RetractArgs),
    /// Name the account that may take a role of a deal over
    Transfer(deal::parties::TransferArgs),
    /// Verify a deal, and take over a role for which this account is named
    Accept(deal::parties::RoleArgs),
    /// Fire the events of a deal that are due
    Tick(deal::upkeep::TickArgs),
    /// Take what a deal could not deliver
    Withdraw(deal::upkeep::WithdrawArgs),
    /// Ask whether an account may use a usage code
    MayUse(deal::upkeep::MayUseArgs),
    /// Use a usage code
    Spend(deal::upkeep::SpendArgs),
    /// Show how a deal stands now
    Status(deal::status::Args),
    /// Show all that has happened in a deal, and replay it on the interpreter
    History(deal::history::Args),
    /// Watch deals, and tick each when it is due
    Keeper(deal::keeper::Args),
    /// Serve an editor, over the Language Server Protocol
    Lsp(lsp::Args),
    /// Print a script that completes these commands in a shell
    Completions(help::CompletionsArgs),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Command::Init(args) => init::run(&args),
            Command::Open(args) => open::run(&args),
            Command::Lsp(args) => lsp::run(&args),
            Command::Completions(args) => help::completions(&args),
            Command::Build(args) => build::run(&args),
            Command::Check(args) => check::run(&args),
            Command::Fmt(args) => fmt::run(&args),
            Command::Run(args) => run::run(&args),
            Command::Test(args) => test::run(&args),
            Command::Fuzz(args) => fuzz::run(&args),
            Command::Analyze(args) => analyze::run(&args),
            Command::Equiv(args) => equiv::run(&args),
            Command::Explain(args) => explain::run(&args),
            Command::Graph(args) => graph::run(&args),
            Command::Deploy(args) => deal::deploy::run(&args),
            Command::Propose(args) => deal::propose::run(&args),
            Command::Sign(args) => deal::sign::run(&args),
            Command::Verify(args) => deal::verify::run(&args),
            Command::Agree(args) => deal::consent::agree(&args),
            Command::Decline(args) => deal::consent::decline(&args),
            Command::Call(args) => deal::call::run(&args),
            Command::Retract(args) => deal::parties::retract(&args),
            Command::Transfer(args) => deal::parties::transfer(&args),
            Command::Accept(args) => deal::parties::accept(&args),
            Command::Tick(args) => deal::upkeep::tick(&args),
            Command::Withdraw(args) => deal::upkeep::withdraw(&args),
            Command::MayUse(args) => deal::upkeep::may_use(&args),
            Command::Spend(args) => deal::upkeep::spend(&args),
            Command::Status(args) => deal::status::run(&args),
            Command::Keeper(args) => deal::keeper::run(&args),
            Command::History(args) => deal::history::run(&args),
        }
    }
}

fn main() -> ExitCode {
    let command = match help::command().try_get_matches().and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli.command,
        // clap quotes the argument at fault, which may be a key or a URL in the wrong place.
        Err(error) if error.use_stderr() && secrets::hide(&error.to_string()) != error.to_string() => {
            output::status(secrets::hide(error.to_string().trim_end()));
            return ExitCode::from(2);
        }
        Err(error) => error.exit(),
    };
    let outcome = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| command.run()) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Err(Failure::usage(format!("cannot start a thread: {cause}"))),
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    output::report(&failure);
    failure.exit_code()
}
