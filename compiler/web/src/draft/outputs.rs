//! The files that the page can make: a scenario and a deal. Each is new, and lies beside the contract.

use std::path::PathBuf;

use stipulac_chain::files::Staged;
use stipulac_chain::{Outline, deal_file};
use stipulac_solidity::Form;

use super::simulator::moment;
use super::{Checked, Draft};
use crate::Node;
use crate::messages::{Order, Saving};
use crate::problem::{Result, in_field, problem};
use crate::site::file_name;

const MAX_NAME_BYTES: usize = 100;

impl Draft {
    /// Only a plain name is taken, so that no request reaches another folder or another kind of file.
    fn beside(&self, key: &str, name: &str, ending: &str) -> Result<PathBuf> {
        let stem = name.trim().strip_suffix(ending).unwrap_or(name.trim());
        let is_plain = stem.starts_with(char::is_alphanumeric)
            && stem.chars().all(|c| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_' | '.'));
        if !is_plain || stem.len() > MAX_NAME_BYTES {
            return Err(in_field(
                key,
                ("this is no name for a file".into(), "use a few letters, digits, spaces or dashes"),
            ));
        }
        Ok(self.path.with_file_name(format!("{stem}{ending}")))
    }

    /// Returns the file's name.
    pub fn save(&self, Saving { play, name }: &Saving) -> Result<String> {
        let path = self.beside("0", name, ".scenario")?;
        let text = self.load().checked()?.scenario(&path.file_stem().unwrap_or_default().to_string_lossy(), play)?;
        Staged::new(&path, text.as_bytes())?.commit_new()?;
        Ok(file_name(&path))
    }

    /// What `propose` does, or `deploy` before it asks for a key.
    pub fn draw_up(&self, order: &Order, node: &Node) -> Result<PathBuf> {
        let (path, loaded) = (self.beside("file", &order.file, ".json")?, self.load());
        let source = loaded.checked_as(&order.version)?.source;
        let revision = deal_file::revision_for(&path, source);
        let contract =
            &stipulac_deal::check(source, revision).contract.ok_or_else(|| problem("the contract has errors"))?;
        let agreed = &Checked { contract, source }.agreed(&order.entries)?;

        node.forget();
        let chain = node.connect()?;
        chain.allow(node.real_money)?;
        let now = chain.now()?;
        let expiry = order.is_proposal.then(|| moment("expires", &order.expires, now)).transpose()?;
        let form = if order.is_proposal { Form::Clone } else { Form::Alone };
        let drawn_up =
            Outline { source, contract, agreed, form, revision, path: &path }.check(&chain)?.draw_up(&chain)?;
        match expiry {
            Some(expiry) => drop(drawn_up.propose(&chain, expiry.unsigned_abs(), &path)?),
            None => drawn_up.save(&path)?,
        }
        Ok(path)
    }
}
