use serde_json::{Value, json};

use super::Fault::{self, *};
use crate::rpc::RpcError;

const MESSAGES: &[(Fault, i64, &str)] = &[
    // geth, and so op-geth and Nitro
    (Behind, -32000, "header not found"),
    (Behind, -32000, "unknown block"),
    (Behind, -32602, "block range extends beyond current head block"),
    (Indexing, -32000, "transaction indexing is in progress"),
    (Unsupported, -32000, "finalized block not found"),
    (Unsupported, -32602, "too many arguments, want at most 3"),
    (BatchTooLarge, -32600, "batch too large"),
    (AlreadyKnown, -32000, "already known"),
    (Other, -32000, "address already reserved"),
    (NonceUsed, -32000, "nonce too low: next nonce 4, tx nonce 3"),
    (Other, -32000, "nonce too high"),
    (Underpriced, -32000, "replacement transaction underpriced"),
    (Underpriced, -32000, "transaction gas price below minimum: gas tip cap 1, minimum needed 7"),
    (Underpriced, -32000, "max fee per gas less than block base fee: address 0x1, maxFeePerGas: 1, baseFee: 7"),
    (Other, -32000, "intrinsic gas too low: gas 21000, minimum needed 24000"),
    (Other, -32000, "tx fee (1.10 ether) exceeds the configured cap (1.00 ether)"),
    (Other, -32000, "insufficient funds for gas * price + value"),
    (OverGasCap, -32000, "exceeds block gas limit"),
    (OverGasCap, -32000, "transaction gas limit too high (cap: 16777216, tx: 30000000)"),
    (Halted, -32000, "gas required exceeds allowance (16777216)"),
    (Halted, -32000, "contract creation code storage out of gas"),
    (Halted, -32000, "max code size exceeded"),
    (Halted, -32000, "max initcode size exceeded: code size 49153 limit 49152"),
    (Reverted, -32000, "execution reverted"),
    // Nethermind
    (AlreadyKnown, -32010, "AlreadyKnown"),
    (NonceUsed, -32010, "OldNonce, Current nonce: 22, nonce of rejected tx: 17"),
    (Underpriced, -32010, "FeeTooLowToCompete"),
    (Underpriced, -32010, "ReplacementNotAllowed"),
    // Besu
    (AlreadyKnown, -32000, "Known transaction"),
    (Underpriced, -32009, "Gas price below configured minimum gas price"),
    (Underpriced, -32009, "Gas price below current base fee"),
    (Other, -32003, "Intrinsic gas exceeds gas limit"),
    (OverGasCap, -32005, "Transaction gas limit exceeds block gas limit"),
    (Other, -32007, "Sender account not authorized to send transactions"),
    // Erigon
    (AlreadyKnown, -32000, "INTERNAL_ERROR: existing tx with same hash"),
    (Underpriced, -32000, "INTERNAL_ERROR: could not replace existing tx"),
    // reth and anvil
    (Underpriced, -32003, "transaction priority fee below minimum required priority fee 5"),
    (AlreadyKnown, -32003, "transaction already imported"),
    (OverGasCap, -32000, "intrinsic gas too high"),
    (Other, -32000, "intrinsic gas too high -- CallGasCostMoreThanGasLimit"),
    (Halted, -32003, "out of gas: gas required exceeds: 16777216"),
    (Halted, -32603, "EVM error CreateContractSizeLimit"),
    (Behind, -32602, "BlockOutOfRangeError: block height is 4 but requested was 5"),
    // Hardhat
    (Behind, -32000, "Received invalid block tag 5. Latest block number is 4"),
    (NonceUsed, -32000, "Nonce too low. Expected nonce to be 2 but got 1."),
    (Underpriced, -32000, "Transaction gas price is 1, which is below the minimum of 2"),
    (Underpriced, -32000, "Transaction maxFeePerGas (1) is too low for the next block, which has a baseFeePerGas of 7"),
    (Halted, -32000, "Transaction ran out of gas"),
    (Halted, -32603, "Error: Transaction reverted: trying to deploy a contract whose code is too large"),
    (Halted, -32603, "Transaction reverted: contract call run out of gas and made the transaction revert"),
    // Providers
    (RateLimited, -32007, "100/second request limit reached - reduce calls per second or upgrade your account"),
    (RateLimited, -32012, "credits limited to 6000/sec"),
    (RateLimited, -32005, "daily request count exceeded, request rate limited"),
    (RateLimited, -32005, "limit exceeded"),
    (RateLimited, 429, "Your app has exceeded its compute units per second capacity."),
    (Other, -32005, "query returned more than 10000 results"),
    // A contract's reason
    (Reverted, 3, "execution reverted: rate limit"),
    (Reverted, -32000, "execution reverted: already known"),
    (Reverted, 3, "execution reverted: contract call run out of gas"),
    (Reverted, -32603, "VM Exception while processing transaction: reverted with reason string 'out of gas'"),
];

#[test]
fn each_clients_words_are_understood() {
    for &(fault, code, message) in MESSAGES {
        assert_eq!(Fault::classify(code, message), fault, "{message}");
    }
}

#[test]
fn the_data_of_an_error_tells_a_revert_from_a_halt() {
    let read = |message: &str, data: Value| {
        let error = RpcError::Refused { code: -32015, message: message.into(), data };
        (error.fault().unwrap(), error.revert_data().map(|data| data.to_vec()))
    };
    assert_eq!(read("VM execution error", json!("Reverted 0x0102")), (Reverted, Some(vec![1, 2])));
    assert_eq!(read("VM execution error", json!("revert")), (Reverted, Some(vec![])));
    assert_eq!(read("VM execution error", json!("OutOfGas")), (Halted, None));
    assert_eq!(read("out of gas", json!({ "data": "0x01" })), (Reverted, Some(vec![1])));
    assert_eq!(read("out of gas", json!({ "data": "0x" })).0, Halted);
    assert_eq!(read("header not found", json!("no block 0x1234")), (Behind, None));
}
