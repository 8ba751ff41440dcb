//! Answers that are slow to come by, above all solc's, kept by content. The cache only saves time, so a fault in it is never an error.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use alloy::primitives::keccak256;

use crate::places::cache_folder;

pub fn folder() -> Option<PathBuf> {
    cache_folder("solc")
}

pub struct Entry(PathBuf);

impl Entry {
    pub fn new(folder: &Path, version: &str, input: &str) -> Self {
        Self(folder.join(format!("{:x}", keccak256(format!("{version}\n{input}")))))
    }

    /// An entry starts with the hash of the rest, so that a damaged one is a miss and not wrong bytecode.
    pub fn read(&self) -> Option<String> {
        let text = fs::read_to_string(&self.0).ok()?;
        let (hash, answer) = text.split_once('\n')?;
        (hash == keccak256(answer).to_string()).then(|| answer.into())
    }

    pub fn write(&self, answer: &str) {
        let write = |folder: &Path| {
            fs::create_dir_all(folder)?;
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            write!(file, "{}\n{answer}", keccak256(answer))?;
            file.persist(&self.0).map_err(std::io::Error::from)
        };
        let _ = self.0.parent().map(write);
    }

    pub fn remove(&self) {
        let _ = fs::remove_file(&self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_version_and_input_hit_and_only_an_intact_entry() {
        let folder = tempfile::tempdir().unwrap();
        let entry = |version, input| Entry::new(folder.path(), version, input);
        entry("1", "a").write("answer");
        assert_eq!(
            [entry("1", "a").read(), entry("2", "a").read(), entry("1", "b").read()],
            [Some("answer".into()), None, None]
        );
        fs::write(entry("1", "a").0, fs::read_to_string(entry("1", "a").0).unwrap().replace("answer", "other"))
            .unwrap();
        assert_eq!(entry("1", "a").read(), None);
    }
}
