//! Revision 1 of the emitted code. It is FROZEN: deals that hold money are verified against its very bytes, so change it
//! only to keep it compiling. `tests/revisions` holds it to that. Internal to stipulac: nothing here is a stable API.
//!
//! `plan` decides, `names` names, `lower` writes the bodies of functions, and `render` has the templates lay them out
//! below the members of the `runtime` that they use.

mod capacity;
mod interface;
mod lower;
mod modules;
mod names;
mod older;
mod plan;
mod render;
mod reserved;
mod runtime;
mod scope;
mod text;

use stipulac_sema::Contract;
use stipulac_syntax::Diagnostic;

pub use capacity::{MAX_CODE_BYTES, is_in_doubt, too_large};
pub use interface::{Interface, OperationAbi, StatusItem, value_parameter};
pub use plan::Form;

/// The `settings` that solc is given.
pub const SOLC_SETTINGS: &str = include_str!("../solc-settings.json");

/// One self-contained Solidity file.
#[derive(Clone, Debug)]
pub struct Emitted {
    /// The contract's name in Solidity.
    pub name: String,
    /// The name of its factory, which the file then has too.
    pub factory: Option<String>,
    pub solidity: String,
    pub interface: Interface,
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

/// `source` is the text that `contract` was checked from, which the output quotes.
pub fn emit(contract: &Contract, source: &str, form: Form) -> Result<Emitted, Box<Diagnostic>> {
    capacity::check(contract)?;
    let plan = plan::Plan::new(contract, form);
    let names = names::Names::new(&plan);
    let (solidity, interface) = render::file(&plan, &names, source);
    Ok(Emitted { name: names.contract, factory: (form == Form::Clone).then_some(names.factory), solidity, interface })
}
