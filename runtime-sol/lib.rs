//! The Solidity helpers that stipulac inlines, as text. Internal to stipulac: nothing here is a stable API.

macro_rules! modules {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("src/", $name, ".sol")))),*]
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

/// The tokens and accounts that scenarios run against.
pub const STAND_INS: &str = include_str!("testing/StandIns.sol");

/// The creation code of `tools/Probe.sol`, in hexadecimal.
pub const PROBE: &str = include_str!("tools/Probe.bin").trim_ascii();
