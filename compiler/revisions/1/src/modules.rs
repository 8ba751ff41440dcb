//! The Solidity helpers that this revision inlines, as text.

macro_rules! modules {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../runtime/", $name, ".sol")))),*]
    };
}

/// Each abstract contract by name, in the order in which its members are emitted.
pub const MODULES: &[(&str, &str)] = modules![
    "Roles",
    "Consent",
    "Clones",
    "Factories",
    "Steps",
    "Untimed",
    "Timed",
    "Queues",
    "Messages",
    "Payouts",
    "EtherPayouts",
    "TokenPayouts",
    "NftPayouts",
    "Deposits",
    "Grants",
    "Numbers",
    "Calendar",
    "Strings",
];
