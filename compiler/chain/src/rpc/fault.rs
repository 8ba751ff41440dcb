//! What a node's error means. This is the one place that reads a node's words.
//!
//! Clients give one code to unrelated errors: -32005 is Infura's rate limit and Besu's gas limit. So the words come first.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Too many requests; waiting mends it.
    RateLimited,
    /// The node does not have the block yet, or its state; waiting mends it.
    Behind,
    /// The node cannot yet say whether it knows a transaction.
    Indexing,
    /// A batch holds more requests than the node takes.
    BatchTooLarge,
    /// The node has this very transaction.
    AlreadyKnown,
    /// A mined transaction has used this nonce.
    NonceUsed,
    /// A higher fee would be accepted.
    Underpriced,
    /// The gas limit is above what the chain allows one transaction.
    OverGasCap,
    /// The EVM stopped without revert data, as when the gas runs out or the code is too large.
    Halted,
    Reverted,
    /// The node has no such method, or does not take these parameters.
    Unsupported,
    Other,
}

/// In lower case. The first row that matches decides.
const PHRASES: &[(Fault, &[&str])] = &[
    (Fault::RateLimited, &["rate limit", "rate exceeded", "too many requests"]),
    (Fault::BatchTooLarge, &["batch"]),
    (Fault::RateLimited, &["request limit", "credits limited", "concurrent requests", "compute units per second"]),
    (Fault::Indexing, &["indexing is in progress"]),
    // A node may lack these for good.
    (Fault::Unsupported, &["pending block", "pending state", "finalized block", "safe block"]),
    (
        Fault::Behind,
        &[
            "header not found",
            "header for hash not found",
            "block not found",
            "unknown block",
            "could not be found",
            "beyond current head",
            "beyond head block",
            "blockoutofrange",
            "received invalid block tag",
            "cannot query unfinalized data",
            "missing trie node",
            "no state available",
            "world state unavailable",
        ],
    ),
    (Fault::NonceUsed, &["nonce too low", "nonce is too low", "oldnonce", "nonce has already been used"]),
    (
        Fault::AlreadyKnown,
        &["already known", "alreadyknown", "already imported", "already exists", "already_exists", "with same hash"],
    ),
    (Fault::Other, &["unknown transaction", "callgascostmorethangaslimit"]),
    (Fault::AlreadyKnown, &["known transaction"]),
    (
        Fault::Underpriced,
        &[
            "underpriced",
            "gas price below",
            "gas price too low",
            "gas price is too low",
            "fee too low",
            "feetoolow",
            "fee below minimum",
            "below the minimum of",
            "too low for the next block",
            "less than block base fee",
            "fee per gas less",
            "replacementnotallowed",
            "could not replace existing",
        ],
    ),
    (
        Fault::OverGasCap,
        &[
            "gas limit too high",
            "intrinsic gas too high",
            "exceeds block gas limit",
            "exceeds transaction gas cap",
            "gas limit cap",
            "gaslimitcap",
            "gaslimitexceeded",
            "greater than the cap",
        ],
    ),
    (
        Fault::Halted,
        &[
            "out of gas",
            "outofgas",
            "gas required exceeds",
            "evm error",
            "invalid opcode",
            "invalidfeopcode",
            "badinstruction",
            "invalid jump",
            "stack underflow",
            "stack limit reached",
            "max code size exceeded",
            "createcontractsizelimit",
            "initcode size",
            "initcode too large",
            "init code length",
            "createinitcodesizelimit",
        ],
    ),
];

/// Hardhat calls these halts reverts.
const HALTS_AS_REVERTS: [&str; 2] =
    ["reverted: trying to deploy a contract whose code is too large", "reverted: contract call run out of gas"];

impl Fault {
    pub fn classify(code: i64, message: &str) -> Self {
        let message = message.to_lowercase();
        // What follows this word is the contract's own reason, which can say anything.
        if let Some((before, rest)) = message.find("revert").map(|at| message.split_at(at)) {
            let halted = before.ends_with("transaction ") && HALTS_AS_REVERTS.iter().any(|halt| rest.starts_with(halt));
            return if halted { Fault::Halted } else { Fault::Reverted };
        }
        let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| message.contains(phrase));
        if let Some(&(fault, _)) = PHRASES.iter().find(|(_, phrases)| mentions(phrases)) {
            return fault;
        }
        match code {
            429 | 1008 | -32005 | -32055 if !mentions(&["range", "results", "logs", "size"]) => Fault::RateLimited,
            3 => Fault::Reverted,
            -32601 | -32602 => Fault::Unsupported,
            _ => Fault::Other,
        }
    }

    /// Whether the same request may succeed a moment later.
    pub fn passes(self) -> bool {
        matches!(self, Fault::RateLimited | Fault::Behind | Fault::Indexing)
    }
}

#[cfg(test)]
mod tests;
