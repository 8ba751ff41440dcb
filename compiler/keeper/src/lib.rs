//! Ticks agreements when they are due. Internal to stipulac: nothing here is a stable API.
//!
//! Each round reads the deadlines and the account's nonce as of one block, so it knows which of its own ticks those
//! deadlines reflect. A transaction is in the journal before any node has it. A deal has one tick in flight at most,
//! which is only ever sent again or replaced at the same nonce.

mod batch;
mod error;
mod journal;
mod outcomes;
mod plan;
mod roster;
mod sending;
mod survey;
mod watch;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::time::{Duration, SystemTime};

use alloy::primitives::{Address, B256, U64};
use serde_json::json;
use stipulac_chain::chain::look_again;
use stipulac_chain::{Chain, Mined, Wallet};

pub use error::{Error, Result};
use journal::Journal;
pub use roster::Roster;
use survey::Head;
pub use watch::{Report, Schedule};

/// 100 gwei. Nobody watches a keeper, so it is never without a cap.
pub const DEFAULT_FEE_CAP: u128 = 100_000_000_000;
const DEFAULT_MAX_LAG: u64 = 300;
const FIRST_REST: u64 = 15;
const LONGEST_REST: u64 = 3600;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Watched {
    pub address: Address,
    pub code_hash: B256,
}

pub struct Settings {
    /// How long a transaction may wait before it is taken to be stuck.
    pub replace_after: Duration,
    /// In seconds, how old the node's latest block may be.
    pub max_lag: Option<u64>,
}

/// Something that the keeper did, or that keeps it from its work.
pub struct Note {
    pub deal: Option<Address>,
    pub text: String,
    /// The receipt of a tick that had an effect.
    pub mined: Option<Mined>,
}

impl Note {
    fn new(deal: impl Into<Option<Address>>, text: impl Into<String>) -> Self {
        Self { deal: deal.into(), text: text.into(), mined: None }
    }
}

#[derive(Default)]
pub struct Round {
    /// How many due deals a later round should settle, if nothing changes.
    pub waiting: usize,
    pub problems: Vec<Note>,
}

/// A deal that has failed is left alone for longer each time.
#[derive(Default)]
struct Rest {
    failures: u32,
    until: u64,
    reason: String,
}

pub struct Keeper<'a> {
    chain: &'a Chain,
    wallet: Wallet,
    settings: Settings,
    journal: Journal,
    /// Such a node may mine only when it is sent something.
    on_demand: bool,
    highest_block: u64,
    last_mined_at: u64,
    rests: HashMap<Address, Rest>,
    /// Since when someone else's transaction has been about to settle each deal's deadline.
    yielding: HashMap<(Address, u64), u64>,
}

/// What one round goes by.
struct View<'a> {
    deals: &'a [Watched],
    head: Head,
    /// The first of the account's nonces that is not used up.
    nonce: u64,
    /// With their deadlines.
    due: HashMap<Address, u64>,
}

impl<'a> Keeper<'a> {
    /// Locks the state file until it is dropped.
    pub fn new(chain: &'a Chain, mut wallet: Wallet, mut settings: Settings, state: &Path) -> Result<Self> {
        let journal = Journal::open(state, chain.id, wallet.key.address())?;
        let on_demand = chain.is_development_node();
        wallet.fee_cap.get_or_insert(DEFAULT_FEE_CAP);
        settings.max_lag = settings.max_lag.or((!on_demand).then_some(DEFAULT_MAX_LAG));
        let (rests, yielding) = Default::default();
        Ok(Self { chain, wallet, settings, journal, on_demand, highest_block: 0, last_mined_at: 0, rests, yielding })
    }

    /// Looks at every deal, and sends what is needed without waiting for it. An error ends only this round.
    pub fn round(&mut self, deals: &[Watched], log: &mut dyn FnMut(Note)) -> Result<Round> {
        let (mut round, head) = (Round::default(), self.fresh_head()?);
        let nonce = self.chain.rpc.request::<U64>("eth_getTransactionCount", json!([self.account(), head.tag()]))?.to();
        self.follow_up(&head, nonce, log)?;

        let addresses = Vec::from_iter(deals.iter().map(|deal| deal.address).collect::<BTreeSet<_>>());
        let deadlines = survey::deadlines(self.chain, &addresses, &head.tag())?;
        let time = self.on_demand.then(|| self.chain.next_time()).flatten().unwrap_or(0).max(head.time);
        let mut due = HashMap::new();
        for deal in addresses {
            match (deadlines[&deal], self.rests.get(&deal).filter(|rest| rest.until > now())) {
                (Err(reason), _) => round.problems.push(Note::new(deal, reason)),
                (Ok(deadline), _) if deadline > time => {}
                (Ok(_), Some(rest)) => round.problems.push(Note::new(deal, &rest.reason)),
                (Ok(deadline), None) => drop(due.insert(deal, deadline)),
            }
        }
        self.yielding.retain(|(deal, deadline), _| due.get(deal) == Some(deadline));
        if !due.is_empty() {
            self.serve(&View { deals, head, nonce, due }, &mut round, log)?;
        }
        Ok(round)
    }

    fn account(&self) -> Address {
        self.wallet.key.address()
    }

    /// A node that is behind shows events as due which have long been fired.
    fn fresh_head(&mut self) -> Result<Head> {
        let shown = self.highest_block.max(self.chain.shown());
        let Some(head) = look_again(|| Ok(Some(Head::read(self.chain)?).filter(|head| head.number >= shown)))? else {
            return Err(Error::NodeWentBack(shown));
        };
        if let Some(lag) = self.settings.max_lag.filter(|&lag| now().saturating_sub(head.time) > lag) {
            return Err(Error::NodeLags(lag));
        }
        self.highest_block = head.number;
        Ok(head)
    }

    fn rest(&mut self, deal: Address, reason: String) -> Note {
        let rest = self.rests.entry(deal).or_default();
        rest.until = now() + (FIRST_REST << rest.failures.min(8)).min(LONGEST_REST);
        rest.failures += 1;
        rest.reason = reason;
        Note::new(deal, &rest.reason)
    }
}

/// In seconds since 1970.
pub fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}
