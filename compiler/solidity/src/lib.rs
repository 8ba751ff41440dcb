//! Checked contract to Solidity. Internal to stipulac: nothing here is a stable API.
//!
//! `plan` decides and `names` names. `members` writes each member as a typed `tree`, with `lower` for the blocks of the
//! source. `link` follows the symbols in that tree to all that it needs, and `print` lays the result out.

mod capacity;
mod interface;
mod link;
mod lower;
mod members;
mod names;
mod plan;
mod print;
mod reserved;
mod revision;
mod scope;
mod text;
mod tree;

use stipulac_sema::{Contract, Value};
use stipulac_syntax::Diagnostic;

pub use capacity::{MAX_CODE_BYTES, too_large};
pub use interface::{Interface, OperationAbi, StatusItem, joint_number, value_parameter};
pub use plan::Form;
pub use revision::Revision;

/// One self-contained Solidity file.
#[derive(Clone, Debug)]
pub struct Emitted {
    /// The contract's name in Solidity.
    pub name: String,
    /// The name of its factory, which the file then has too.
    pub factory: Option<String>,
    pub solidity: String,
    pub interface: Interface,
    pub revision: Revision,
    /// Whether it takes solc to tell if its code fits on a chain.
    pub size_is_in_doubt: bool,
}

impl Emitted {
    /// The contract that is deployed from this file, and that the file is named after.
    pub fn deployable(&self) -> &str {
        self.factory.as_ref().unwrap_or(&self.name)
    }

    pub fn file_name(&self) -> String {
        format!("{}.sol", self.deployable())
    }
}

/// The latest revision's Solidity. `source` is the text that `contract` was checked from, which the output quotes.
pub fn emit(contract: &Contract, source: &str, form: Form) -> Result<Emitted, Box<Diagnostic>> {
    Revision::LATEST.emit(contract, source, form)
}

/// Every revision after the first. They differ only in what the plan decides.
fn emit_planned(contract: &Contract, source: &str, form: Form, revision: Revision) -> Result<Emitted, Box<Diagnostic>> {
    capacity::check(contract)?;
    let plan = plan::Plan::new(contract, form, revision);
    let mut names = names::Names::new(&plan);
    let blocks = members::Blocks::new(&plan, &names);
    names.name_shared(&plan, &blocks.first);
    let definitions = members::definitions(&plan, &names, source);
    let author = members::Author { plan: &plan, names: &names, source, blocks, definitions };
    let linked = link::link(author.roots(), form, plan.has_trials, |own| author.define(own));
    let factory = (form == Form::Clone).then(|| author.factory()).map(|factory| {
        let linked = link::link(factory.roots(), form, false, |own| author.define(own));
        (factory, linked)
    });
    let interface = author.interface();
    names.give_way_to(&linked);
    Ok(Emitted {
        solidity: print::file(&plan, &names, &linked, factory.as_ref()),
        name: names.contract,
        factory: factory.map(|_| names.factory),
        interface,
        revision: plan.revision,
        size_is_in_doubt: capacity::is_in_doubt(&linked),
    })
}

/// The events that may need more gas than a transaction can have, which would lock the agreement for good.
/// Every revision so far has the same bound.
pub fn heavy_events(contract: &Contract, terms: Option<&[Value]>, _: Revision) -> Vec<Diagnostic> {
    plan::heavy_events(contract, terms)
}
