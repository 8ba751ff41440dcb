//! The deals that a keeper watches. Files may come, change and go while it runs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io, mem};

use stipulac_chain::{Address, Agreement, Chain};
use stipulac_deal::Deal;
use stipulac_keeper::Watched;

use crate::source;

pub struct Roster<'a> {
    given: &'a [PathBuf],
    chain: &'a Chain,
    files: BTreeMap<PathBuf, File>,
}

struct File {
    /// When it was last changed, and its size.
    stamp: Option<(SystemTime, u64)>,
    deal: Result<Watched, String>,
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
        problems.extend(bad.map(|(path, problem)| format!("{}: {problem}", path.display())));
        problems
    }

    pub fn watched(&self) -> Vec<Watched> {
        self.files.values().filter_map(|file| file.deal.as_ref().ok().copied()).collect()
    }

    pub fn path(&self, deal: Address) -> Option<&Path> {
        let is_it = |file: &File| file.deal.as_ref().is_ok_and(|watched| watched.address == deal);
        self.files.iter().find(|(_, file)| is_it(file)).map(|(path, _)| path.as_path())
    }

    fn read(&self, path: &Path) -> Result<Watched, String> {
        let text = source::read_text(path).map_err(|error| error.message)?;
        let deal = Deal::parse(&text).map_err(|error| error.to_string())?;
        self.chain.require_id(deal.chain_id, "the deal is on").map_err(|error| error.to_string())?;
        let (address, deployed) = (deal.address, deal.deployed);
        // This copy of a proposal need not know that it has been created.
        let code_hash =
            deployed.map_or_else(|| Agreement::open(deal)?.code_hash(), |deployment| Ok(deployment.code_hash));
        Ok(Watched { address, code_hash: code_hash.map_err(|error| error.to_string())? })
    }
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
