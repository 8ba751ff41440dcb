//! The commands that deploy an agreement, take part in it and watch it.

pub mod access;
pub mod call;
pub mod consent;
pub mod deploy;
pub mod history;
pub mod keeper;
mod outline;
pub mod parties;
pub mod propose;
pub mod sign;
pub mod status;
mod summary;
mod terminal;
pub mod upkeep;
pub mod verify;

use std::path::PathBuf;

use stipulac_chain::{Address, Agreement, Chain, Scan, deal_file};
use stipulac_deal::terms;

use crate::failure::Failure;
use crate::progress::Progress;
use crate::{analyze, output};
use access::Access;

/// What every command on an existing deal takes.
#[derive(clap::Args)]
pub struct Target {
    /// The deal file
    deal: PathBuf,
    #[command(flatten)]
    access: Access,
}

fn address(text: &str) -> Result<Address, Failure> {
    terms::address(text).map_err(|(cause, help)| Failure::input(format!("{cause}: {help}")))
}

/// A scan that will take so many requests is shown from its start.
const LONG_SCAN: u64 = 20;

fn show_scans() -> impl FnMut(Scan) + Send {
    let mut progress: Option<Progress> = None;
    move |Scan { read, blocks, requests_left }| {
        if read == blocks {
            progress = None;
            return;
        }
        let progress = progress.get_or_insert_with(Progress::new);
        if requests_left >= LONG_SCAN {
            progress.start_now();
        }
        progress.show(|| format!("Reading logs: {read} of {blocks} blocks"));
    }
}

impl Target {
    /// The findings point into the source that the deal file holds.
    fn show_analysis(&self, agreement: &Agreement, chain: &Chain) -> Result<(), Failure> {
        let (Agreement { contract, deal, agreed, .. }, name) =
            (agreement, format!("the source in {}", self.deal.display()));
        analyze::before_consent(name.as_ref(), (contract, &deal.source), &agreed.terms, chain.next_time())
    }

    /// For those who consent without being asked here, or would rather read a page.
    fn name_explain(&self) {
        let file = output::shell_word(&self.deal);
        output::status(format_args!("`stipulac explain {file}` puts this agreement into plain English."));
    }

    /// The deal, which may not be deployed yet, and a node.
    fn locate(&self) -> Result<(Agreement, Chain), Failure> {
        let (mut agreement, chain) = (deal_file::open(&self.deal)?, self.access.connect()?);
        chain.watch_scans(show_scans());
        agreement.find_creation(&chain)?;
        agreement.find_holders(&chain)?;
        Ok((agreement, chain))
    }

    /// The deal and its chain, once they are seen to belong together.
    fn open(&self) -> Result<(Agreement, Chain), Failure> {
        let (agreement, chain) = self.locate()?;
        agreement.require_running(&chain)?;
        Ok((agreement, chain))
    }
}
