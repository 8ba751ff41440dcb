//! What a party has chosen, on its way through its wallet. `handing` gives the wallet each request, and `following` sees
//! what becomes of it.
//!
//! The server keeps each errand, so a page that is reloaded, or open twice, goes on with the same one. A transaction is handed
//! out once. It is handed out again only if the wallet refused it, and no other is until the chain shows what became of it.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::Value;
use stipulac_chain::offer::Digest;
use stipulac_chain::prepare::{Intent, Plan};
use stipulac_chain::{Address, Agreement, Standing};
use stipulac_deal::Requested;
use stipulac_deal::binding::{Dealings, Status};
use stipulac_sema::PartyId;

use super::Desk;
use crate::lock;
use crate::messages::{ErrandView, Outlook, Stage};
use crate::problem::{Result, problem};

/// For how long a transaction's gas allows for deadlines that overtake it.
pub const PATIENCE: Duration = Duration::from_secs(3600);

pub enum Work {
    Sign { typed_data: Value, digest: Digest, safe: Option<PartyId> },
    Send { plan: Plan, needs_deployer: bool },
}

/// What the outcome of an action depends on, but for the time.
#[derive(PartialEq)]
pub struct Snapshot(Status, Dealings);

impl Snapshot {
    /// A deadline that waits for another state drops out as time passes, so deadlines are left out.
    pub fn of(Standing { status, dealings, .. }: &Standing) -> Self {
        Self(Status { deadlines: Vec::new(), ..status.clone() }, dealings.clone())
    }
}

pub struct Errand {
    pub agreement: Agreement,
    pub account: Address,
    pub work: Work,
    /// How the agreement stood when the outlook was worked out.
    pub seen: Option<Snapshot>,
    /// While the wallet or the chain has a transaction. To be asked for a signature twice does no harm.
    pub requested: Option<Requested>,
    pub view: ErrandView,
}

/// An account has one at a time.
pub type Errands = BTreeMap<Address, Errand>;

impl Errand {
    pub fn new(agreement: Agreement, account: Address, work: Work, outlook: Outlook, seen: Option<Snapshot>) -> Self {
        // A page that outlives its server must not meet its old id in a new one.
        let id = getrandom::u32().unwrap_or_default();
        let view = ErrandView { id, stage: Stage::Ready, outlook, done: 0, message: None };
        Self { agreement, account, work, seen, requested: None, view }
    }

    pub fn enter(&mut self, stage: Stage, message: &str) {
        (self.view.stage, self.view.message) = (stage, (!message.is_empty()).then(|| message.into()));
        self.requested = self.requested.filter(|_| matches!(stage, Stage::Asked | Stage::Sent));
    }

    pub fn is_deployment(&self) -> bool {
        matches!(&self.work, Work::Send { plan, .. } if matches!(plan.intent, Intent::Deploy))
    }
}

impl Desk {
    pub fn is_busy(&self) -> bool {
        lock(&self.errands).values().any(|errand| errand.requested.is_some())
    }

    pub(super) fn begin(&self, errand: Errand) -> Result<ErrandView> {
        let mut errands = lock(&self.errands);
        if errands.get(&errand.account).is_some_and(|earlier| earlier.requested.is_some()) {
            return Err(problem("your wallet still has an earlier request from this page. See that through first"));
        }
        Ok(errands.entry(errand.account).insert_entry(errand).get().view.clone())
    }

    /// One that is half done, or has failed unnoticed.
    pub(super) fn errand_of(&self, account: Address) -> Option<ErrandView> {
        let needs_attention = |errand: &&Errand| match errand.view.stage {
            Stage::Ready => errand.view.done > 0,
            Stage::Asked | Stage::Sent => errand.requested.is_some(),
            Stage::Done => false,
            Stage::Failed => true,
        };
        lock(&self.errands).get(&account).filter(needs_attention).map(|errand| errand.view.clone())
    }

    pub(super) fn with_errand<T>(&self, id: u32, work: impl FnOnce(&mut Errand) -> Result<T>) -> Result<T> {
        let closed = || problem("this action has been closed, perhaps in another tab. Look at the history");
        work(lock(&self.errands).values_mut().find(|errand| errand.view.id == id).ok_or_else(closed)?)
    }
}
