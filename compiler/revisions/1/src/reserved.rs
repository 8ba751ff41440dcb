//! The names that a source's names must not take in Solidity.

use crate::runtime;

/// Solidity's keywords, the words that it reserves or warns of, its units, and its built-in names.
const SOLIDITY: &str = "\
    abi abstract addmod address after alias anonymous apply as assembly assert at auto basefee blobbasefee blobhash \
    block blockhash bool break byte bytes calldata case catch clz constant constructor continue contract copyof days \
    default define delete do ecrecover else emit enum erc7201 error ether event external fallback false final finney \
    fixed for function gasleft gwei hex hours if immutable implements import in indexed inline int interface internal \
    is keccak256 layout leave let library log0 log1 log2 log3 log4 macro mapping match mcopy memory memoryguard \
    minutes modifier msg mulmod mutable new now null of override partial payable pragma prevrandao private promise \
    public pure receive reference relocatable require return returns revert ripemd160 sealed seconds selfdestruct \
    sha256 sha3 sizeof static storage string struct suicide super supports switch szabo this throw tload transient \
    true try tstore tx type typedef typeof ufixed uint unchecked unicode using var view virtual weeks wei while years";

/// What the templates declare, beside the runtime's members.
const GENERATED: [&str; 9] =
    ["ANY_PARTY", "State", "StateEntered", "Status", "Terms", "deadlineFrom", "initialize", "status", "terms"];

/// Whether Solidity itself has a claim on `name`.
pub fn by_solidity(name: &str) -> bool {
    let sized = |prefix: &str| {
        let size = name.strip_prefix(prefix).unwrap_or_default();
        size.starts_with(|c: char| c.is_ascii_digit()) && size.chars().all(|c| c.is_ascii_digit() || c == 'x')
    };
    // `_` marks a modifier's body.
    name == "_"
        || SOLIDITY.split(' ').any(|word| word == name)
        || ["int", "uint", "bytes", "fixed", "ufixed"].into_iter().any(sized)
}

/// Whether `name` is closed to a member or a local variable of the contract.
///
/// The compiler's private names start with `_` and never end with one, so adding one of them renames nothing.
pub fn in_contract(name: &str) -> bool {
    by_solidity(name)
        || (name.starts_with('_') && !name.ends_with('_'))
        || GENERATED.contains(&name)
        || runtime::declares(name)
}
