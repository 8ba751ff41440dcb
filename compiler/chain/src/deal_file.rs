//! Deal files on disk. One that holds another deal is never written over.

use std::path::Path;

use stipulac_deal::Deal;
use stipulac_solidity::Revision;

use crate::files::{self, Staged};
use crate::{Agreement, Error, FileError, Result};

/// Reads a deal file, without checking its source.
pub fn read(path: &Path) -> Result<Deal> {
    let fault = |cause| Error::File(path.into(), cause);
    let text = files::read_text(path).map_err(|error| fault(FileError::Unreadable(error.message)))?;
    Deal::parse(&text).map_err(|cause| fault(FileError::Invalid(cause)))
}

/// Reads a deal file, and checks its source and terms.
pub fn open(path: &Path) -> Result<Agreement> {
    open_as(read(path)?, path)
}

pub fn open_as(deal: Deal, path: &Path) -> Result<Agreement> {
    Agreement::open(deal).map_err(|error| match error {
        Error::Deal(cause) => Error::File(path.into(), FileError::Invalid(cause)),
        other => other,
    })
}

/// The revision under which to draw up a deal for `path`: that of an earlier run's file, so that it is taken up.
pub fn revision_for(path: &Path, source: &str) -> Revision {
    let earlier = path.is_file().then(|| read(path).ok()).flatten().filter(|deal| deal.source == source);
    earlier.and_then(|deal| deal.revision().ok()).unwrap_or(Revision::LATEST)
}

/// The deal at `path`, if it is this one from an earlier run. Anything else there is an error.
pub fn earlier(path: &Path, deal: &Deal) -> Result<Option<Deal>> {
    if !path.exists() {
        return Ok(None);
    }
    match read(path) {
        Ok(earlier) if earlier.is_same_agreement(deal) => Ok(Some(earlier)),
        Err(error @ Error::File(_, FileError::Invalid(stipulac_deal::Error::UnknownRevision(_)))) => Err(error),
        _ => Err(Error::File(path.into(), FileError::Taken)),
    }
}

/// Unless the file `exists`, its name must still be free.
pub fn save(deal: &Deal, path: &Path, exists: bool) -> Result<()> {
    let staged = Staged::new(path, deal.to_json().as_bytes())?;
    if exists { staged.commit() } else { staged.commit_new() }
}

/// Changes the file as it is now, since others may have signed it since `known` was read, or be signing it.
pub fn amend<T>(known: &Deal, path: &Path, change: impl FnOnce(&mut Agreement) -> Result<T>) -> Result<(Agreement, T)> {
    let _turn = files::take_turn(path);
    let mut latest = open(path)?;
    if latest.deal.address != known.address || !latest.deal.is_same_agreement(known) {
        return Err(Error::File(path.into(), FileError::Swapped));
    }
    let outcome = change(&mut latest)?;
    save(&latest.deal, path, true)?;
    Ok((latest, outcome))
}
