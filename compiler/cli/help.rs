//! The examples in each command's `--help`, and completions for shells.

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use crate::failure::Failure;
use crate::{Cli, output};

/// Each starts with its command.
const EXAMPLES: &[&str] = &[
    "init rental",
    "init --example loan",
    "build --target solidity Rent.stipula",
    "build Rent.stipula --emit sol,abi,bin --factory -o out",
    "check Rent.stipula --types",
    "check *.stipula --json --deny-warnings",
    "run Rent.stipula",
    "run Rent.stipula late.scenario --json",
    "test Rent.stipula --gas",
    "test Rent.stipula late.scenario --on interpreter",
    "fuzz Rent.stipula --runs 1000 --seed 7",
    "analyze Rent.stipula --undecided",
    "analyze Rent.stipula --terms terms.toml --witness found.scenario",
    "equiv Rent.stipula Draft.stipula --witness differs.scenario",
    "explain Rent.stipula --terms terms.toml",
    "explain deal.json -o deal.html",
    "graph Rent.stipula",
    "graph Rent.stipula -o Rent.svg",
    "open Rent.stipula",
    "open deal.json --port 4000 --no-browser",
    "fmt Rent.stipula",
    "fmt --check *.stipula",
    "lsp",
    "completions bash",
    "deploy Rent.stipula --template",
    "deploy Rent.stipula --terms terms.toml --out deal.json --account alice",
    "deploy deal.json --account alice",
    "propose Rent.stipula --terms terms.toml --out deal.json --expires '3 days'",
    "sign deal.json --account bob",
    "sign deal.json --typed-data",
    "sign deal.json --as Treasury --account carol",
    "verify deal.json --export verification",
    "agree deal.json --account bob",
    "agree deal.json --as Treasury",
    "decline deal.json --account bob",
    "call deal.json 'pay[2]' --account bob",
    "call deal.json 'dispute(\"flat tyre\")' --account bob",
    "retract deal.json extend --account bob",
    "transfer deal.json Lender --to 0x90F79bf6EB2c4f870365E785982E1f101E93b906 --account alice",
    "transfer deal.json Lender --cancel --account alice",
    "accept deal.json Lender --account dave",
    "tick deal.json --account alice",
    "withdraw deal.json --account bob",
    "may-use deal.json use-1 Licensee",
    "spend deal.json use-1 --account bob",
    "status deal.json --json",
    "status deal.json --ics",
    "history deal.json",
    "keeper deals/ --account keeper --max-fee 20",
    "keeper deal.json --once --yes --keystore key.json --password-file password",
];

fn examples(name: &str) -> impl Iterator<Item = &'static str> {
    EXAMPLES.iter().copied().filter(move |example| example.split(' ').next() == Some(name))
}

pub fn command() -> Command {
    let start = "To start: stipulac init rental\n\n\
        Exit codes: 0 success; 1 the input is at fault or a check failed; 2 wrong usage or a missing program; 3 undecided";
    Cli::command().after_help(start).mut_subcommands(|command| {
        let lines: String = examples(command.get_name()).map(|example| format!("\n  stipulac {example}")).collect();
        command.after_help(format!("Examples:{lines}"))
    })
}

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell, which must load what is printed: in bash, `source <(stipulac completions bash)`
    shell: Shell,
}

pub fn completions(args: &CompletionsArgs) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command(), "stipulac", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_examples_that_it_accepts() {
        for name in command().get_subcommands().map(Command::get_name) {
            assert!(examples(name).count() > 0, "{name}");
            for example in examples(name) {
                let parts = example.split('\'').enumerate();
                let words = parts.flat_map(
                    |(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
                );
                command()
                    .try_get_matches_from(["stipulac"].into_iter().chain(words))
                    .unwrap_or_else(|error| panic!("{error}"));
            }
        }
    }
}
