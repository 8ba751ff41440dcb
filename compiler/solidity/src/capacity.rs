//! What the EVM cannot hold.

use stipulac_sema::Contract;
use stipulac_syntax::Diagnostic;

use crate::link::Linked;
use crate::tree::{ExprKind, Member, Statement};

/// EIP-170.
pub const MAX_CODE_BYTES: usize = 24_576;
/// The most members of a Solidity enum.
const MAX_STATES: usize = 256;

/// Refuses, before any work, a contract that cannot fit whatever solc makes of it.
pub fn check(contract: &Contract) -> Result<(), Box<Diagnostic>> {
    if let Some(extra) = contract.states.get(MAX_STATES) {
        let message = format!("this contract has {} states, and Solidity can hold {MAX_STATES}", contract.states.len());
        let diagnostic = Diagnostic::error("too-many-states", extra.name.span, message)
            .label("the first state past the limit")
            .help("count with a field in place of a row of similar states, or split the contract");
        return Err(diagnostic.into());
    }
    // An operation has at least its selector and its log's topic; a clause or an event has at least a jump.
    let least = 45 * contract.operations.len() + 8 * (contract.clauses.len() + contract.events.len());
    if least > MAX_CODE_BYTES {
        return Err(too_large(contract, &format!("at least {least}")).into());
    }
    Ok(())
}

/// Whether it takes solc to tell if a contract fits. The estimate is generous.
pub fn is_in_doubt(linked: &Linked) -> bool {
    let mut bytes = 50 * linked.helpers.len();
    for member in linked.own.values() {
        match member {
            Member::Function(function) => {
                bytes += 60 + 40 * function.parameters.len();
                Statement::each_expression(&function.body, &mut |expr| {
                    bytes += if let ExprKind::Literal(text) = &expr.kind { 4 + 2 * text.len() } else { 16 };
                });
            }
            Member::Variable { value: Some(value), .. } => {
                bytes += if let ExprKind::Literal(text) = &value.kind { 2 * text.len() } else { 0 };
            }
            Member::Enum { .. } | Member::Struct { .. } | Member::Log { .. } | Member::Variable { .. } => bytes += 40,
        }
    }
    bytes > MAX_CODE_BYTES
}

/// The error for a contract whose code has `size` bytes.
pub fn too_large(contract: &Contract, size: &str) -> Diagnostic {
    let message = format!("this contract compiles to {size} bytes of code, and Ethereum allows {MAX_CODE_BYTES}");
    Diagnostic::error("too-large", contract.name.span, message)
        .note("a chain would refuse to deploy it")
        .help("merge clauses that differ only in their state or caller, shorten long strings, or split the contract")
}
