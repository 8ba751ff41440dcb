//! A deal file and its chain, as they are at each request.

mod deployment;
mod errand;
mod following;
mod handing;
mod history;
mod preview;
mod seat;
mod view;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use stipulac_chain::offer::Digest;
use stipulac_chain::{Address, Agreement, Chain, Error, deal_file, keccak256, network_name, today};
use stipulac_deal::Deal;
use stipulac_explain::{Particulars, Teller};
use stipulac_solidity::Form;

use self::errand::Errands;
use crate::messages::{Caller, DealReading, Download};
use crate::problem::{Result, problem};
use crate::site::file_name;
use crate::views::reading::reading;
use crate::{Node, lock};

/// A deal's address and earliest start, which its text depends on too.
type Circumstances = (Address, Option<i64>);

pub struct Desk {
    pub path: PathBuf,
    node: Arc<Node>,
    /// The deal as it last verified, with a proposal's digest. This is only for show: each action verifies afresh.
    verified: Mutex<Option<(Deal, Option<Digest>)>>,
    /// The identity of the deal, once it has been found on its chain. A copy of a proposal never comes to say so.
    found: Mutex<Option<String>>,
    reading: Mutex<Option<(Circumstances, DealReading)>>,
    errands: Mutex<Errands>,
}

/// The same for as long as a file holds one agreement, however far that has got.
fn identity(Deal { chain_id, source, parties, tokens, terms, creation, .. }: &Deal) -> String {
    let proposal = creation.proposal.as_ref().map(|offer| (offer.factory, offer.salt, offer.expiry));
    keccak256(format!("{:?}", (chain_id, source, parties, tokens, terms, proposal))).to_string()
}

/// A contract of its own that is not on the chain yet.
fn is_undeployed(agreement: &Agreement) -> bool {
    agreement.deal.deployed.is_none() && agreement.deal.form() == Form::Alone
}

impl Caller {
    fn account(&self) -> Result<Address> {
        self.account.parse().map_err(|_| problem("the wallet did not give a valid account"))
    }

    fn require_chain(&self, id: u64) -> Result<()> {
        let given = self.chain.strip_prefix("0x").map_or(self.chain.parse(), |hex| u64::from_str_radix(hex, 16)).ok();
        if given == Some(id) {
            return Ok(());
        }
        let given = given.map_or("another network".into(), network_name);
        Err(problem(format!("your wallet is on {given}, but this deal is on {}", network_name(id))))
    }
}

impl Desk {
    pub fn new(path: &Path, node: Arc<Node>) -> Self {
        let (verified, found, reading, errands) = Default::default();
        Self { path: path.into(), node, verified, found, reading, errands }
    }

    /// The deal, with what its chain knows beyond the file.
    fn locate(&self, chain: &Chain) -> std::result::Result<Agreement, Error> {
        let mut agreement = deal_file::open(&self.path)?;
        let was_requested = agreement.deal.creation.requested.is_some();
        agreement.find_creation(chain)?;
        // No other copy of the file can find a wallet's deployment once the node has forgotten its transaction.
        if was_requested && agreement.deal.deployed.is_some() {
            self.amend(&agreement.deal, |latest| latest.find_creation(chain))?;
        }
        *lock(&self.found) = agreement.deal.deployed.map(|_| identity(&agreement.deal));
        agreement.find_holders(chain)?;
        Ok(agreement)
    }

    /// Changes the file, if it still holds this agreement.
    fn amend<T>(
        &self,
        known: &Deal,
        change: impl FnOnce(&mut Agreement) -> std::result::Result<T, Error>,
    ) -> std::result::Result<T, Error> {
        // A deployment's address is settled only when it is mined.
        let address = if known.form() == Form::Alone { deal_file::read(&self.path)?.address } else { known.address };
        deal_file::amend(&Deal { address, ..known.clone() }, &self.path, change).map(|(_, outcome)| outcome)
    }

    /// This needs no node.
    pub fn reading(&self) -> Result<DealReading> {
        Ok(self.reading_of(&deal_file::open(&self.path)?))
    }

    fn reading_of(&self, Agreement { deal, contract, agreed, revision, .. }: &Agreement) -> DealReading {
        // A deal that is under way must not be told that a deadline, past by now, could never have come.
        let identity = identity(deal);
        let start = (deal.deployed.is_none() && lock(&self.found).as_ref() != Some(&identity)).then(today);
        let mut last = lock(&self.reading);
        let is_same = |(key, read): &&(_, DealReading)| *key == (deal.address, start) && read.identity == identity;
        if let Some((_, read)) = last.as_ref().filter(is_same) {
            return read.clone();
        }
        let has_address = deal.deployed.is_some() || deal.form() == Form::Clone;
        let particulars = Particulars {
            deal: has_address.then(|| (deal.address.to_string(), deal.chain_id)),
            start,
            today: Some(today()),
            ..Particulars::with_addresses(&agreed.terms, &agreed.parties, &agreed.tokens)
        };
        let reading = reading((contract, &deal.source), *revision, &particulars);
        let read = DealReading { identity, name: contract.name.text.clone(), reading };
        last.insert(((deal.address, start), read)).1.clone()
    }

    pub fn calendar(&self) -> Result<Download> {
        let chain = self.node.connect()?;
        let agreement = self.locate(&chain)?;
        let (standing, teller) = (agreement.standing_or_proposal(&chain)?, Teller::new(&agreement.contract));
        let deadlines = teller.deadlines(&agreement.machine(&standing));
        if deadlines.is_empty() || !agreement.is_running(&standing) {
            return Err(problem("no deadline is running"));
        }
        let text = teller.calendar(&agreement.label(), standing.time, &deadlines);
        Ok(Download { name: format!("{}.ics", agreement.contract.name.text), text })
    }

    /// For the other parties.
    pub fn copy(&self) -> Result<Download> {
        Ok(Download { name: file_name(&self.path), text: deal_file::read(&self.path)?.to_json() })
    }
}
