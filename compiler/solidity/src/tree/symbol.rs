//! What a contract can declare.

use stipulac_runtime::{Helper, Hook};
use stipulac_sema::{AssetId, ClauseId, DefinitionId, EventId, FieldId, OperationId, PartyId, TokenId};

use crate::plan::Variable;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// Written for this contract.
    Own(Own),
    /// Taken from the runtime.
    Helper(Helper),
}

/// In the order in which they are emitted, as far as the layout of storage leaves that open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Own {
    States,
    Role(PartyId),
    AnyParty,
    Account(PartyId),
    Token(TokenId),
    /// A field that never changes.
    Fixed(FieldId),
    State,
    Stored(Variable),

    Constructor,
    Initialize,
    CheckTerms,
    Definition(DefinitionId),
    Operation(OperationId),
    /// One of several clauses of an operation.
    Clause(ClauseId),
    /// The time of a standing deadline that is computed whenever it is asked for.
    Due(EventId),
    /// Stores the time of any other.
    Review(EventId),
    Event(EventId),
    TransferRole,
    AcceptRole,

    Terms,
    Status,
    DeadlineFrom,
    TermsStruct,
    StatusStruct,
    ArgumentsStruct(OperationId),
    CompiledFrom,
    StateEntered,
    Called(OperationId),

    Require,
    Start,
    Enter,
    TakeFrom(AssetId),
    Empty(AssetId),
    AddTo(AssetId),
    Pay(TokenId),
    /// The number by which grants know an asset.
    AssetNumber(AssetId),
    Hook(Hook),
    SameSecondBatch,
    /// What a failure comes to in a contract that has no trials.
    Refuse(Failure),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Failure {
    Overdraft,
    Occupied,
    Unset,
    Arithmetic,
}

impl Failure {
    pub const ALL: [Failure; 4] = [Failure::Overdraft, Failure::Occupied, Failure::Unset, Failure::Arithmetic];

    /// What a call reverts with.
    pub fn error(self) -> Helper {
        match self {
            Failure::Overdraft => Helper::Overdraft,
            Failure::Occupied => Helper::Occupied,
            Failure::Unset => Helper::FieldUnset,
            Failure::Arithmetic => Helper::OutOfRange,
        }
    }

    /// The function that notes it in a trial, and reverts otherwise.
    pub fn function(self) -> Helper {
        match self {
            Failure::Overdraft => Helper::FailOverdraft,
            Failure::Occupied => Helper::FailOccupied,
            Failure::Unset => Helper::FailUnset,
            Failure::Arithmetic => Helper::FailOutOfRange,
        }
    }
}

impl From<Own> for Symbol {
    fn from(own: Own) -> Self {
        Symbol::Own(own)
    }
}

impl From<Helper> for Symbol {
    fn from(helper: Helper) -> Self {
        Symbol::Helper(helper)
    }
}

impl From<Hook> for Symbol {
    fn from(hook: Hook) -> Self {
        Symbol::Own(Own::Hook(hook))
    }
}
