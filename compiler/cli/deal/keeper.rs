//! `stipulac keeper`: its flags and its log.

use std::path::PathBuf;
use std::time::Duration;

use stipulac_keeper::{DEFAULT_FEE_CAP, Keeper, Report, Roster, Schedule, Settings};
use stipulac_sema::Value;

use super::access::Access;
use crate::failure::Failure;
use crate::{flags, output};

#[derive(clap::Args)]
pub struct Args {
    /// Deal files, or folders of them
    #[arg(required = true, value_name = "DEAL")]
    deals: Vec<PathBuf>,
    /// Settle what is due, and end
    #[arg(long)]
    once: bool,
    /// The pause between two looks at the deals
    #[arg(long, value_name = "SECONDS", default_value = "12", value_parser = interval)]
    interval: Duration,
    /// Where to record the transactions in flight [default: a hidden file beside the first deal]
    #[arg(long, value_name = "PATH")]
    state: Option<PathBuf>,
    /// Send nothing while the node's latest block is older than this [default: 300; no limit on anvil]
    #[arg(long, value_name = "SECONDS", value_parser = flags::pause)]
    max_lag: Option<Duration>,
    #[command(flatten)]
    access: Access,
}

fn interval(text: &str) -> Result<Duration, String> {
    Some(flags::pause(text)?).filter(|pause| !pause.is_zero()).ok_or("it must be a number of seconds above zero".into())
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.access.nonce.is_some() {
        return Err(Failure::usage("the keeper chooses its own nonces, so it takes no --nonce"));
    }
    let (wallet, chain) = (args.access.wallet()?, args.access.connect()?);
    chain.allow(args.access.mainnet)?;
    let (mut roster, account) = (Roster::new(&args.deals, &chain), wallet.key.address());
    let problems = roster.refresh();
    let count = roster.watched().len();
    if roster.is_hopeless() {
        problems.iter().for_each(output::status);
        return Err(Failure::input("there is no deal to keep"));
    }
    let cap = Value::Number(wallet.fee_cap.unwrap_or(DEFAULT_FEE_CAP).min(u64::MAX.into()) as i128 * 1_000_000_000);
    let deals = if count == 1 { "deal" } else { "deals" };
    output::status(format_args!(
        "Keeping {count} {deals} on {} as {account}, at up to {cap} gwei for gas.",
        chain.name()
    ));
    args.access.confirm("Send each tick without asking again?")?;

    let state = args.state.clone().unwrap_or_else(|| roster.default_state(account));
    let settings = Settings {
        replace_after: args.access.patience().replace_after,
        max_lag: args.max_lag.map(|lag| lag.as_secs()),
    };
    let settle_within = args.once.then(|| args.access.patience().give_up_after);
    let schedule = Schedule { interval: args.interval, settle_within };
    Ok(Keeper::new(&chain, wallet, settings, &state)?.watch(roster, schedule, &mut log)?)
}

fn log(report: Report) {
    match report {
        // A full disk under the log must not keep the deals waiting.
        Report::Did(line) => drop(output::print(&format!("{} {line}\n", clock()))),
        Report::Problem(line) => output::status(format_args!("{} warning: {line}", clock())),
    }
}

/// As RFC 3339, in UTC.
fn clock() -> String {
    let now = stipulac_keeper::now() as i64;
    let (date, second) = (Value::Time(now - now % 86_400).to_string(), now % 86_400);
    format!("{}T{:02}:{:02}:{:02}Z", date.trim_matches('"'), second / 3600, second / 60 % 60, second % 60)
}
