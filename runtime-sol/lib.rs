//! The Solidity helpers that stipulac inlines. Internal to stipulac: nothing here is a stable API.
//!
//! Each member of `src/*.sol` follows a line that names it and declares what it needs:
//!
//! ```text
//! //: _payEther uses _account EtherPaid, brings withdraw
//! //: _add can fail, uses _number
//! //: hook _account
//! ```
//!
//! A member *uses* what it mentions, and the build fails if that list is wrong. It *brings* what must be in a contract
//! with it. One that *can fail* is `pure` in a contract that has no trials. A *hook* stands in for what the compiler
//! writes for each contract. The build script turns these lines into [`Helper`] and [`Hook`].

include!(concat!(env!("OUT_DIR"), "/members.rs"));

pub struct Member {
    pub name: &'static str,
    pub kind: Kind,
    pub can_fail: bool,
    pub helpers: &'static [Helper],
    pub hooks: &'static [Hook],
    /// The parameters that it shows in the ABI.
    pub inputs: &'static [&'static str],
    /// With its documentation, and indented.
    pub text: &'static [Piece],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Type,
    Variable,
    Event,
    Error,
    Function,
}

pub enum Piece {
    Text(&'static str),
    /// A parameter or a local variable, which must not shadow a name of the source.
    Local(&'static str),
    /// Where ` pure` stands, unless a failure can be noted in a trial.
    PureWithoutTrials,
    /// A call of the hook `_caller`, which a contract of its own has no need of.
    Caller,
}

/// The tokens and accounts that scenarios run against.
pub const STAND_INS: &str = include_str!("testing/StandIns.sol");

/// The creation code of `tools/Probe.sol`, in hexadecimal.
pub const PROBE: &str = include_str!("tools/Probe.bin").trim_ascii();
