//! An emitted file with its bytecode.

use stipulac_solidity::Emitted;

use crate::{Artifact, Compilation, Error};

#[derive(Clone, Debug)]
pub struct Built {
    pub emitted: Emitted,
    /// The agreement, or the code that its clones share.
    pub contract: Artifact,
    pub factory: Option<Artifact>,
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
