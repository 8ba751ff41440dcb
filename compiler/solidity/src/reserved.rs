//! The names that a source's names must not take in Solidity.
//!
//! These lists decide the names in the ABI, so they never change. Whatever the compiler comes to declare beside them
//! starts with `_`, or gives way to the source.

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

/// What a contract may declare beside the source's names.
const DECLARED: &str = "\
    ANY_PARTY Agreed AlreadyCreated AnswerNotAwaited BoolSent ConsentMissing Created DUE_SHIFT Declined \
    DepositFailed DurationSent END_OF_TIME EPOCH_DAY ETHER_RESERVE ETHER_STIPEND EtherOwed EtherPaid EtherWithdrawn \
    EventFailed Failure FieldUnset Fork GasTooLow Grant GrantSpent IdSent MAX_STRING_BYTES NEVER \
    NftOwed NftPaid NftWithdrawn NotAnAgreement NotGranted NotStarted NothingOwed NumberSent ONE Occupied OutOfRange \
    Overdraft PROXY_BYTES PreconditionFalse ProposalExpired Queue Reentered SAME_SECOND_BATCH State StateEntered Status \
    StringSent TOKEN_RESERVE TOKEN_STIPEND Terms TimeSent TokenOwed TokenPaid TokenWithdrawn WithdrawalFailed \
    WrongCaller WrongState WrongToken WrongValue agree deadlineFrom decline factory initialize mayUse nextDeadline owed \
    owedNft owedToken spend status step terms tick withdraw withdrawNft withdrawToken";

/// Closed only in a contract with joint functions or transferable roles, since other sources may have these names.
pub const FOR_DEALINGS: [&str; 10] = [
    "NotTransferable",
    "OfferMade",
    "OfferRetracted",
    "RoleTransferred",
    "SuccessorNamed",
    "acceptRole",
    "holderOf",
    "offerOf",
    "retractOffer",
    "transferRole",
];

/// What else the contract itself cannot be called.
const CLOSED_TO_THE_CONTRACT: &str = "\
    Arithmetic DOMAIN_TYPE IS_VALID_SIGNATURE PROPOSAL_TYPE SOURCE TERMS_TYPE Unset \
    a account add agreed agreement among amount amountOrId and answer \
    asset b balance balanceBefore balanceQuery call clone code count create create2 createAndCall data day deadline decimals digest \
    digestOf digits domain due duration earlier encoded end eq everyone expiry extcodecopy fired floor fork forks from \
    grant gt held id implementation lastDay lastFired later leaf max mload month months node number offset once \
    otherDue otherNumber ownerQuery parent party proposal query queue reach reason reserve returndatasize role roles \
    root salt serial shl shr signature signatures size start stipend sub succeeded target text time to token unit users \
    value year";

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Whether Solidity itself has a claim on `name`.
pub fn by_solidity(name: &str) -> bool {
    let sized = |prefix: &str| {
        let size = name.strip_prefix(prefix).unwrap_or_default();
        size.starts_with(|c: char| c.is_ascii_digit()) && size.chars().all(|c| c.is_ascii_digit() || c == 'x')
    };
    // `_` marks a modifier's body.
    name == "_" || is_among(SOLIDITY, name) || ["int", "uint", "bytes", "fixed", "ufixed"].into_iter().any(sized)
}

/// Whether `name` is closed to a member or a local variable of the contract.
///
/// The compiler's private names start with `_` and never end with one, so adding one of them renames nothing.
pub fn in_contract(name: &str) -> bool {
    by_solidity(name) || (name.starts_with('_') && !name.ends_with('_')) || is_among(DECLARED, name)
}

pub fn as_contract(name: &str) -> bool {
    in_contract(name) || is_among(CLOSED_TO_THE_CONTRACT, name)
}

#[cfg(test)]
mod tests {
    use stipulac_runtime::{HOOK_NAMES, MEMBERS};

    #[test]
    fn no_name_of_the_runtime_is_open_to_a_source() {
        // Only a factory declares these, and it has none of the source's names but the contract's.
        let names = MEMBERS.iter().map(|member| member.name).chain(HOOK_NAMES);
        let names = names.filter(|name| !["DOMAIN_TYPE", "IS_VALID_SIGNATURE"].contains(name));
        let names = names.filter(|name| !super::FOR_DEALINGS.contains(name));
        assert_eq!(names.filter(|name| !super::in_contract(name)).collect::<Vec<_>>(), [""; 0]);
    }
}
