//! The commands that deploy an agreement, take part in it and watch it.

pub mod access;
pub mod call;
pub mod consent;
pub mod deploy;
pub mod history;
pub mod keeper;
pub mod propose;
mod sending;
pub mod status;
mod summary;
pub mod upkeep;
pub mod verify;

use std::path::{Path, PathBuf};

use stipulac_chain::{Agreement, Chain, Scan};
use stipulac_deal::Deal;

use crate::failure::Failure;
use crate::progress::Progress;
use crate::{output, source};
use access::Access;

/// What every command on an existing deal takes.
#[derive(clap::Args)]
pub struct Target {
    /// The deal file
    deal: PathBuf,
    #[command(flatten)]
    access: Access,
}

/// Reads a deal file, without looking at a chain.
pub fn read(path: &Path) -> Result<Deal, Failure> {
    let text = source::read_text(path).map_err(|error| about(path, &error.message))?;
    Deal::parse(&text).map_err(|error| about(path, &error))
}

/// Reads a deal file, and checks its source and terms.
pub fn open_file(path: &Path) -> Result<Agreement, Failure> {
    Agreement::open(read(path)?).map_err(|error| about(path, &error))
}

fn about(path: &Path, problem: &dyn std::fmt::Display) -> Failure {
    Failure::input(format!("{}: {problem}", path.display()))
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
    fn agreement(&self) -> Result<Agreement, Failure> {
        open_file(&self.deal)
    }

    /// For those who consent without being asked here, or would rather read a page.
    fn name_explain(&self) {
        let file = output::shell_word(&self.deal);
        output::status(format_args!("`stipulac explain {file}` puts this agreement into plain English."));
    }

    /// The deal, which may not be deployed yet, and a node.
    fn locate(&self) -> Result<(Agreement, Chain), Failure> {
        let (mut agreement, chain) = (self.agreement()?, self.access.connect()?);
        chain.watch_scans(show_scans());
        agreement.find_creation(&chain)?;
        Ok((agreement, chain))
    }

    /// The deal and its chain, once they are seen to belong together.
    fn open(&self) -> Result<(Agreement, Chain), Failure> {
        let (agreement, chain) = self.locate()?;
        if agreement.is_only_proposed() {
            return Err(Failure::input(
                "this deal is only proposed: `stipulac sign` consents to it, and `stipulac deploy` creates it",
            ));
        }
        agreement.check(&chain)?;
        Ok((agreement, chain))
    }
}
