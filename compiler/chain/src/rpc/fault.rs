//! What a node's error means. This is the one place that reads a node's words.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Too many requests; waiting mends it.
    RateLimited,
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
    Other,
}

impl Fault {
    pub fn classify(code: i64, message: &str) -> Self {
        let message = message.to_lowercase();
        let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| message.contains(phrase));
        let about_size = mentions(&["range", "results", "logs", "size", "batch"]);
        if mentions(&["rate limit", "rate exceeded", "too many requests"])
            || (matches!(code, 429 | -32005) && !about_size)
        {
            Fault::RateLimited
        } else if mentions(&["batch"]) {
            Fault::BatchTooLarge
        } else if mentions(&["already", "known transaction"]) {
            Fault::AlreadyKnown
        } else if mentions(&["nonce too low", "oldnonce"]) {
            Fault::NonceUsed
        } else if mentions(&["underpriced", "base fee", "fee per gas less"]) {
            Fault::Underpriced
        } else if mentions(&["gas limit too high", "exceeds block gas limit"]) {
            Fault::OverGasCap
        } else if mentions(&["out of gas", "outofgas", "gas required exceeds", "evm error", "invalid opcode"]) {
            Fault::Halted
        } else if code == 3 || mentions(&["revert"]) {
            Fault::Reverted
        } else {
            Fault::Other
        }
    }
}
