//! Sees what a party has chosen through its wallet, one request at a time.
//!
//! The server keeps each errand, so a page that is reloaded, or open twice, goes on with the same one. A request is handed
//! out once. It is handed out again only if the wallet refused it, and no other is until the chain shows what became of it.

use std::collections::BTreeMap;
use std::time::Duration;

use alloy::primitives::B256;
use serde_json::{Value, json};
use stipulac_chain::offer::Digest;
use stipulac_chain::prepare::{Intent, Plan};
use stipulac_chain::{Address, Agreement, Bytes, Chain, Error, Fate, Standing};
use stipulac_deal::Requested;
use stipulac_deal::binding::Dealings;
use stipulac_sema::{self as sema, PartyId, StateId};

use super::Desk;
use crate::lock;
use crate::messages::{ErrandView, Outcome, Outlook, Problem, Report, Stage, Ticket, WalletRequest};
use crate::problem::{Result, problem};

/// For how long a transaction's gas allows for deadlines that overtake it.
pub const PATIENCE: Duration = Duration::from_secs(3600);
/// EIP-1193's codes for a request that the user rejected, and for one that the wallet could not take up.
const REJECTED: i64 = 4001;
const NOT_TAKEN_UP: [i64; 4] = [4100, 4200, 4900, 4901];

pub enum Work {
    Sign { typed_data: Value, digest: Digest, safe: Option<PartyId> },
    Send { plan: Plan, needs_deployer: bool },
}

/// All that the outcome of an action depends on, but for the time.
#[derive(PartialEq)]
pub struct Snapshot(StateId, [Vec<Option<sema::Value>>; 2], Dealings);

impl Snapshot {
    pub fn of(Standing { status, dealings, .. }: &Standing) -> Self {
        Self(status.state, [status.assets.clone(), status.fields.clone()], dealings.clone())
    }
}

pub struct Errand {
    agreement: Agreement,
    account: Address,
    work: Work,
    /// How the agreement stood when the outlook was worked out.
    seen: Option<Snapshot>,
    /// While the wallet or the chain has a transaction.
    requested: Option<Requested>,
    view: ErrandView,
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

    fn is_out(&self) -> bool {
        matches!(self.view.stage, Stage::Asked | Stage::Sent)
    }

    fn enter(&mut self, stage: Stage, message: impl Into<Option<String>>) {
        (self.view.stage, self.view.message) = (stage, message.into());
        self.requested = self.requested.filter(|_| self.is_out());
    }

    fn is_deployment(&self) -> bool {
        matches!(&self.work, Work::Send { plan, .. } if matches!(plan.intent, Intent::Deploy))
    }
}

impl Desk {
    pub fn is_busy(&self) -> bool {
        lock(&self.errands).values().any(Errand::is_out)
    }

    pub(super) fn begin(&self, errand: Errand) -> Result<ErrandView> {
        let mut errands = lock(&self.errands);
        if errands.get(&errand.account).is_some_and(Errand::is_out) {
            return Err(problem("your wallet still has an earlier request from this page. See that through first"));
        }
        Ok(errands.entry(errand.account).insert_entry(errand).get().view.clone())
    }

    /// One that has begun and not ended, for a page that has lost it.
    pub(super) fn errand_of(&self, account: Address) -> Option<ErrandView> {
        let is_under_way =
            |errand: &&Errand| errand.is_out() || (errand.view.stage == Stage::Ready && errand.view.done > 0);
        lock(&self.errands).get(&account).filter(is_under_way).map(|errand| errand.view.clone())
    }

    fn with_errand<T>(&self, id: u32, work: impl FnOnce(&mut Errand) -> Result<T>) -> Result<T> {
        let mut errands = lock(&self.errands);
        let errand = errands.values_mut().find(|errand| errand.view.id == id);
        work(
            errand
                .ok_or_else(|| problem("this action has been closed, perhaps in another tab. Look at the history"))?,
        )
    }

    /// The next request for the wallet.
    pub fn advance(&self, Ticket { id, caller }: &Ticket) -> Result<WalletRequest> {
        let chain = self.node.connect()?;
        self.with_errand(*id, |errand| {
            if errand.view.stage != Stage::Ready {
                return Err(problem("this request has gone to the wallet already, so it was not sent again"));
            }
            let account = self.admit(&errand.agreement, &chain, caller)?;
            if account != errand.account {
                return Err(problem(format!(
                    "your wallet has changed to the account {account}, so nothing was sent. This action is for {}: \
                     change back to go on",
                    errand.account
                )));
            }
            let request = match &errand.work {
                Work::Sign { typed_data, .. } => WalletRequest {
                    method: "eth_signTypedData_v4".into(),
                    params: json!([account, typed_data.to_string()]),
                },
                Work::Send { .. } => self.next_transaction(errand, &chain)?,
            };
            errand.enter(Stage::Asked, None);
            Ok(request)
        })
    }

    fn next_transaction(&self, errand: &mut Errand, chain: &Chain) -> Result<WalletRequest> {
        let Errand { agreement, work: Work::Send { plan, needs_deployer }, seen, view, .. } = errand else {
            return Err(problem("this action has no transaction"));
        };
        // A withdrawal's own tick changes how things stand, and only ever adds to what is owed.
        let depends_on_it = !matches!(plan.intent, Intent::Tick { .. } | Intent::Withdraw);
        if let Some(seen) = seen.as_ref().filter(|_| depends_on_it)
            && *seen != Snapshot::of(&agreement.standing(chain)?)
        {
            let message =
                "The agreement has moved on since this was shown, so nothing more was sent. Look at it again.";
            errand.enter(Stage::Failed, message.to_owned());
            return Err(problem(message));
        }
        if *needs_deployer {
            chain.install_deployer()?;
            *needs_deployer = false;
        }
        let transaction = &plan.steps[view.done].transaction;
        let gas = agreement.gas_for(chain, &plan.intent, transaction, "pending", PATIENCE)?;
        let (requested, request) = chain.request_for(transaction, gas)?;
        if matches!(plan.intent, Intent::Deploy) {
            // The file has it before the wallet does, so that the contract is found whatever happens to this run.
            let is_first = self.amend(&agreement.deal, |latest| {
                latest.find_creation(chain)?;
                latest.require_no_request(chain)?;
                let is_first = latest.deal.deployed.is_none() && latest.deal.creation.pending.is_none();
                if is_first {
                    latest.note_deployer(chain, requested.from, requested.nonce)?;
                    latest.deal.creation.requested = Some(requested);
                }
                Ok(is_first)
            })?;
            if !is_first {
                return Err(problem("this deal has been deployed in the meantime, so nothing was sent"));
            }
        }
        errand.requested = Some(requested);
        Ok(WalletRequest { method: "eth_sendTransaction".into(), params: json!([request]) })
    }

    /// Takes the wallet's answer. Saying the same twice changes nothing.
    pub fn report(&self, Report { id, step, outcome }: &Report) -> Result<ErrandView> {
        self.with_errand(*id, |errand| {
            match (outcome, &errand.work) {
                _ if (errand.view.stage, errand.view.done) != (Stage::Asked, *step) => {}
                (Outcome::Result { text }, Work::Sign { .. }) => self.keep_signature(errand, text)?,
                (Outcome::Result { text }, Work::Send { .. }) => {
                    let hash = text.parse::<B256>().ok();
                    errand.requested.iter_mut().for_each(|requested| requested.hash = hash);
                    errand.enter(if hash.is_some() { Stage::Sent } else { Stage::Asked }, None);
                }
                (Outcome::Error { code: Some(REJECTED), .. }, _) => {
                    errand.enter(
                        Stage::Ready,
                        "You rejected the request in your wallet, so it was not carried out.".to_owned(),
                    );
                }
                (Outcome::Error { code, message }, work) => {
                    let words =
                        format!("Your wallet reported an error: “{}”.", message.chars().take(300).collect::<String>());
                    // A wallet can fail after it has sent, as when its own node is slow to answer.
                    let is_unsent =
                        matches!(work, Work::Sign { .. }) || code.is_some_and(|code| NOT_TAKEN_UP.contains(&code));
                    match is_unsent {
                        true => errand.enter(Stage::Ready, words + " Nothing was signed or sent."),
                        false => errand.enter(Stage::Asked, words + " It may have sent the transaction even so."),
                    }
                }
            }
            self.record_request(errand)?;
            Ok(errand.view.clone())
        })
    }

    fn record_request(&self, errand: &Errand) -> std::result::Result<(), Error> {
        if !errand.is_deployment() {
            return Ok(());
        }
        self.amend(&errand.agreement.deal, |latest| {
            latest.deal.creation.requested = errand.requested.filter(|_| latest.deal.deployed.is_none());
            Ok(())
        })
    }

    /// If the node is down, the errand stays as it is, and the page reports the signature again.
    fn keep_signature(&self, errand: &mut Errand, text: &str) -> Result<()> {
        let (Work::Sign { digest, safe, .. }, chain) = (&errand.work, self.node.connect()?) else { return Ok(()) };
        let signature = text.parse::<Bytes>().unwrap_or_default();
        match self.amend(&errand.agreement.deal, |latest| latest.add_signature(&chain, *digest, *safe, &signature)) {
            Ok(_) => {
                errand.view.done = 1;
                errand.enter(Stage::Done, "Your signature is in the deal file.".to_owned());
            }
            Err(error @ Error::Node(_)) => return Err(error.into()),
            Err(error) => errand.enter(Stage::Ready, Box::<Problem>::from(error).message),
        }
        Ok(())
    }

    pub fn follow(&self, id: u32) -> Result<ErrandView> {
        let chain = self.node.connect()?;
        self.with_errand(id, |errand| self.look(errand, &chain).map(|()| errand.view.clone()))
    }

    fn look(&self, errand: &mut Errand, chain: &Chain) -> Result<()> {
        let (Some(requested), Work::Send { plan, .. }) = (&mut errand.requested, &errand.work) else { return Ok(()) };
        let (own_hash, transaction) = (requested.hash, &plan.steps[errand.view.done].transaction);
        match chain.follow(requested)? {
            Fate::Pending => {}
            Fate::Superseded => errand.enter(
                Stage::Failed,
                "Your wallet cancelled this transaction, or replaced it with a different one. It was not sent again. \
                 Look at the history before you repeat it."
                    .to_owned(),
            ),
            Fate::Mined(mined) if !mined.succeeded() => {
                let data = chain.dry_run(transaction)?.err();
                let cause = data.map(|data| errand.agreement.refusal(chain, &plan.intent, transaction, &data));
                let why = cause.map(|cause| format!(" As things stand: {}", Box::<Problem>::from(cause).message));
                let words = "The transaction was mined, but failed. It changed nothing, and cost only its fee.";
                errand.enter(Stage::Failed, format!("{words}{}", why.unwrap_or_default()));
            }
            Fate::Mined(mined) => {
                let is_last = errand.view.done + 1 == plan.steps.len();
                if is_last && matches!(plan.intent, Intent::Deploy | Intent::CreateClone(_)) {
                    self.amend(&errand.agreement.deal, |latest| latest.find_creation(chain))?;
                }
                let was_sped_up = own_hash.is_some_and(|hash| hash != mined.transaction_hash);
                let note = if was_sped_up {
                    "Your wallet replaced the transaction with a faster one, which did the same. "
                } else {
                    ""
                };
                errand.view.done += 1;
                match is_last {
                    true => errand.enter(Stage::Done, format!("{note}Done, in block {}.", mined.block_number)),
                    false => errand.enter(Stage::Ready, was_sped_up.then(|| note.to_owned())),
                }
            }
        }
        Ok(())
    }

    /// Forgets an errand, unless the node has a transaction of it that may yet be mined.
    pub fn dismiss(&self, id: u32) -> Result<()> {
        let mut errands = lock(&self.errands);
        let Some(errand) = errands.values_mut().find(|errand| errand.view.id == id) else { return Ok(()) };
        if errand.requested.is_some() {
            let chain = self.node.connect()?;
            self.look(errand, &chain)?;
            errand.requested.map_or(Ok(0), |_| chain.require_idle(errand.account))?;
        }
        errands.retain(|_, errand| errand.view.id != id);
        Ok(())
    }
}
