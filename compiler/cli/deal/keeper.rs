//! `stipulac keeper`: the rounds, and their log.

mod roster;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

use stipulac_chain::{Address, Mined};
use stipulac_keeper::{DEFAULT_FEE_CAP, Keeper, Note, Round, Settings};
use stipulac_sema::Value;

use super::access::Access;
use crate::failure::Failure;
use crate::{flags, output};
use roster::Roster;

/// While ticks are in flight, rounds follow each other sooner than `--interval` says.
const FIRST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);
/// Of a tick's logs; `history` has them all.
const MOST_SHOWN: usize = 8;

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
    args.access.allow(&chain)?;
    let (mut roster, account) = (Roster::new(&args.deals, &chain), wallet.key.address());
    let problems = roster.refresh();
    let count = roster.watched().len();
    // A folder may fill later.
    if count == 0 && !args.deals.iter().any(|path| path.is_dir()) {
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

    let state = args.state.clone().unwrap_or_else(|| default_state(&args.deals, chain.id, account));
    let settings = Settings {
        replace_after: args.access.patience().replace_after,
        max_lag: args.max_lag.map(|lag| lag.as_secs()),
    };
    watch(args, Keeper::new(&chain, wallet, settings, &state)?, roster)
}

fn default_state(deals: &[PathBuf], chain_id: u64, account: Address) -> PathBuf {
    let name = format!(".keeper-{chain_id}-{account:#x}");
    match deals.iter().find(|path| path.exists()) {
        Some(folder) if folder.is_dir() => folder.join(name),
        Some(file) => file.with_file_name(name),
        None => name.into(),
    }
}

fn watch(args: &Args, mut keeper: Keeper, mut roster: Roster) -> Result<(), Failure> {
    let (mut told, mut pause, mut progressed) = (HashSet::new(), FIRST_PAUSE, Instant::now());
    loop {
        let mut problems = roster.refresh();
        let outcome = keeper.round(&roster.watched(), &mut |note| {
            if note.mined.is_some() {
                progressed = Instant::now();
            }
            pause = FIRST_PAUSE;
            // A full disk under the log must not keep the deals waiting.
            let _ = output::print(&format!("{} {}\n", clock(), line(&roster, &note)));
        });
        let failed = outcome.is_err();
        let Round { waiting, problems: notes } = outcome.unwrap_or_else(|error| {
            problems.push(error.to_string());
            Round::default()
        });
        problems.extend(notes.iter().map(|note| line(&roster, note)));
        // Each is told once for as long as it lasts.
        for problem in problems.iter().filter(|problem| !told.contains(*problem)) {
            output::status(format_args!("{} warning: {problem}", clock()));
        }
        if !failed {
            told.clear();
        }
        told.extend(problems);

        if args.once && waiting == 0 {
            return if told.is_empty() { Ok(()) } else { Err(Failure::input("not every deal could be kept")) };
        }
        if args.once && progressed.elapsed() > args.access.patience().give_up_after {
            return Err(Failure::input("no tick was mined within --timeout; the next run goes on from here"));
        }
        sleep(if waiting == 0 { args.interval } else { pause.min(args.interval) });
        pause = (pause * 2).min(LONGEST_PAUSE);
    }
}

/// As RFC 3339, in UTC.
fn clock() -> String {
    let now = stipulac_keeper::now() as i64;
    let (date, second) = (Value::Time(now - now % 86_400).to_string(), now % 86_400);
    format!("{}T{:02}:{:02}:{:02}Z", date.trim_matches('"'), second / 3600, second / 60 % 60, second % 60)
}

fn line(roster: &Roster, note: &Note) -> String {
    let Some(deal) = note.deal else { return note.text.clone() };
    let Some(path) = roster.path(deal) else { return format!("{deal}: {}", note.text) };
    let effects = note.mined.as_ref().and_then(|mined| effects(path, mined));
    format!("{}: {}{}", path.display(), note.text, effects.map_or(String::new(), |effects| format!(": {effects}")))
}

/// What a tick did, in the contract's terms.
fn effects(path: &Path, mined: &Mined) -> Option<String> {
    let agreement = super::open_file(path).ok()?;
    let binding = agreement.binding().ok()?;
    let mut logs = mined.logs.iter().filter(|log| log.address == agreement.deal.address);
    let shown = logs.by_ref().take(MOST_SHOWN).map(|log| binding.record(&log.data).ok());
    let mut shown: Vec<String> =
        shown.map(|record| Some(binding.describe(&agreement.agreed, &record?))).collect::<Option<_>>()?;
    shown.extend(Some(logs.count()).filter(|&rest| rest > 0).map(|rest| format!("and {rest} more")));
    Some(shown.join("; "))
}
