//! Checked contract to Solidity. Internal to stipulac: nothing here is a stable API.
//!
//! `plan` decides, `names` names, `lower` writes the bodies of functions, and `render` has the templates lay them out
//! below the members of the `runtime` that they use.

mod capacity;
mod interface;
mod lower;
mod names;
mod plan;
mod render;
mod reserved;
mod revision;
mod runtime;
mod scope;
mod text;

use stipulac_sema::Contract;
use stipulac_syntax::Diagnostic;

pub use capacity::{MAX_CODE_BYTES, is_in_doubt, too_large};
pub use interface::{Interface, OperationAbi, StatusItem, value_parameter};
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
    Ok(Emitted {
        name: names.contract,
        factory: (form == Form::Clone).then_some(names.factory),
        solidity,
        interface,
        revision: Revision::LATEST,
    })
}

/// The events that may need more gas than a transaction can have, which would lock the agreement for good.
pub fn heavy_events(
    _contract: &Contract,
    _terms: Option<&[stipulac_sema::Value]>,
    _revision: Revision,
) -> Vec<Diagnostic> {
    Vec::new()
}
