//! The sets of Ethereum's rules that a test can run under.

use std::fmt;
use std::str::FromStr;

use revm::primitives::hardfork::SpecId;
use revm::primitives::{eip170, eip7954};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hardfork {
    #[default]
    Osaka,
    Amsterdam,
}

impl Hardfork {
    pub const ALL: [Hardfork; 2] = [Hardfork::Osaka, Hardfork::Amsterdam];

    /// As flags and nodes spell it.
    pub fn name(self) -> &'static str {
        match self {
            Hardfork::Osaka => "osaka",
            Hardfork::Amsterdam => "amsterdam",
        }
    }

    /// The most code that a contract may have. Its creation code may have twice as much.
    pub fn max_code_bytes(self) -> usize {
        match self {
            Hardfork::Osaka => eip170::MAX_CODE_SIZE,
            Hardfork::Amsterdam => eip7954::MAX_CODE_SIZE,
        }
    }

    pub(super) fn spec(self) -> SpecId {
        match self {
            Hardfork::Osaka => SpecId::OSAKA,
            Hardfork::Amsterdam => SpecId::AMSTERDAM,
        }
    }
}

impl fmt::Display for Hardfork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Hardfork::Osaka => "Osaka",
            Hardfork::Amsterdam => "Amsterdam",
        })
    }
}

impl FromStr for Hardfork {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|hardfork| hardfork.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| format!("the hardfork must be {}", Self::ALL.map(Self::name).join(" or ")))
    }
}
