//! An emitted file with its bytecode.

use stipulac_solidity::Emitted;

use crate::{Artifact, Compilation, Error, Settings, Solc};

#[derive(Clone, Debug)]
pub struct Built {
    pub emitted: Emitted,
    /// The agreement, or the code that its clones share.
    pub contract: Artifact,
    pub factory: Option<Artifact>,
}

impl Solc {
    /// Compiles files of different names, each with the settings of its revision, in one run for each revision.
    pub fn build(&self, files: &[&Emitted]) -> Result<Vec<Built>, Error> {
        let mut built = Vec::new();
        for files in files.chunk_by(|one, next| one.revision == next.revision) {
            let names: Vec<String> = files.iter().map(|emitted| emitted.file_name()).collect();
            let sources = names.iter().zip(files).map(|(name, emitted)| (name.as_str(), emitted.solidity.as_str()));
            let compilation = self.compile(&sources.collect::<Vec<_>>(), &Settings::of(files[0].revision))?;
            for (name, emitted) in names.iter().zip(files) {
                built.push(Built::pick(&compilation, name, emitted)?);
            }
        }
        Ok(built)
    }
}

impl Built {
    /// `file` is the name under which solc was given the Solidity.
    pub fn pick(compilation: &Compilation, file: &str, emitted: &Emitted) -> Result<Self, Error> {
        let pick = |name: &String| compilation.contract(file, name).cloned().ok_or_else(|| Error::NoCode(name.clone()));
        Ok(Self {
            contract: pick(&emitted.name)?,
            factory: emitted.factory.as_ref().map(pick).transpose()?,
            emitted: emitted.clone(),
        })
    }

    /// What a transaction deploys.
    pub fn deployable(&self) -> &Artifact {
        self.factory.as_ref().unwrap_or(&self.contract)
    }
}
