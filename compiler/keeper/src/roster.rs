//! The deals that a keeper watches. Files may come, change and go while it runs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io, mem};

use stipulac_chain::{Address, Agreement, Chain, Error, Mined, deal_file};

use crate::{Note, Watched};

/// Of a tick's logs; `history` has them all.
const MOST_SHOWN: usize = 8;

pub struct Roster<'a> {
    given: &'a [PathBuf],
    chain: &'a Chain,
    files: BTreeMap<PathBuf, File>,
}

struct File {
    /// When it was last changed, and its size.
    stamp: Option<(SystemTime, u64)>,
    deal: Result<Watched, Error>,
}

impl<'a> Roster<'a> {
    pub fn new(given: &'a [PathBuf], chain: &'a Chain) -> Self {
        Self { given, chain, files: BTreeMap::new() }
    }

    /// Reads the files that have changed, and returns what is wrong with any.
    pub fn refresh(&mut self) -> Vec<String> {
        let (mut known, mut problems) = (mem::take(&mut self.files), Vec::new());
        for given in self.given {
            let paths = if given.is_dir() { deals_in(given) } else { Ok(vec![given.clone()]) };
            let paths = paths.inspect_err(|cause| problems.push(format!("{}: {cause}", given.display())));
            for path in paths.unwrap_or_default() {
                let stamp = fs::metadata(&path).and_then(|file| Ok((file.modified()?, file.len()))).ok();
                let unchanged = known.remove(&path).filter(|file| file.stamp == stamp && file.deal.is_ok());
                let file = unchanged.unwrap_or_else(|| File { stamp, deal: self.read(&path) });
                self.files.insert(path, file);
            }
        }
        let bad = self.files.iter().filter_map(|(path, file)| Some((path, file.deal.as_ref().err()?)));
        problems.extend(bad.map(|(path, problem)| match problem {
            Error::File(..) => problem.to_string(),
            _ => format!("{}: {problem}", path.display()),
        }));
        problems
    }

    pub fn watched(&self) -> Vec<Watched> {
        self.files.values().filter_map(|file| file.deal.as_ref().ok().copied()).collect()
    }

    /// Whether there is no deal, and no folder that may fill later.
    pub fn is_hopeless(&self) -> bool {
        self.watched().is_empty() && !self.given.iter().any(|path| path.is_dir())
    }

    /// A hidden file beside the first deal.
    pub fn default_state(&self, account: Address) -> PathBuf {
        let name = format!(".keeper-{}-{account:#x}", self.chain.id);
        match self.given.iter().find(|path| path.exists()) {
            Some(folder) if folder.is_dir() => folder.join(name),
            Some(file) => file.with_file_name(name),
            None => name.into(),
        }
    }

    /// A note with its deal's file, and with what its tick did.
    pub(crate) fn describe(&self, note: &Note) -> String {
        let Some(deal) = note.deal else { return note.text.clone() };
        let Some(path) = self.path(deal) else { return format!("{deal}: {}", note.text) };
        let effects = note.mined.as_ref().and_then(|mined| effects(path, mined, self.chain));
        format!("{}: {}{}", path.display(), note.text, effects.map_or(String::new(), |effects| format!(": {effects}")))
    }

    fn path(&self, deal: Address) -> Option<&Path> {
        let is_it = |file: &File| file.deal.as_ref().is_ok_and(|watched| watched.address == deal);
        self.files.iter().find(|(_, file)| is_it(file)).map(|(path, _)| path.as_path())
    }

    fn read(&self, path: &Path) -> Result<Watched, Error> {
        let deal = deal_file::read(path)?;
        self.chain.require_id(deal.chain_id, "the deal is on")?;
        let address = deal.address;
        let code_hash = match deal.deployed {
            Some(deployment) => deployment.code_hash,
            // This copy of a proposal need not know that it has been created.
            None => Agreement::open(deal)?.code_hash()?,
        };
        Ok(Watched { address, code_hash })
    }
}

/// What a tick did, in the contract's terms.
fn effects(path: &Path, mined: &Mined, chain: &Chain) -> Option<String> {
    let mut agreement = deal_file::open(path).ok()?;
    agreement.find_holders(chain).ok()?;
    let (binding, records) = (agreement.binding().ok()?, agreement.records(mined).ok()?);
    let mut shown: Vec<String> =
        records.iter().take(MOST_SHOWN).map(|record| binding.describe(&agreement.present, record)).collect();
    shown.extend(Some(records.len() - shown.len()).filter(|&rest| rest > 0).map(|rest| format!("and {rest} more")));
    Some(shown.join("; "))
}

/// The folder's own `.json` files, but for hidden ones.
fn deals_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| {
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json")) && !is_hidden && path.is_file()
    });
    Ok(paths)
}
