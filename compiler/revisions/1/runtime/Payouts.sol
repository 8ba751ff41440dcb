// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Steps} from "./Steps.sol";

/// @notice What the payouts of ether, tokens and NFTs share.
/// @dev A payout is pushed with a fixed amount of gas. If it fails it is owed, so that no recipient can block a step.
abstract contract Payouts is Steps {
    /// @dev The gas that a token contract gets for a payout.
    uint256 internal constant TOKEN_STIPEND = 250_000;
    /// @dev The gas to have in hand before a payout of tokens: the stipend, the call's own cost, and a margin.
    uint256 internal constant TOKEN_RESERVE = 275_000;

    /// @notice The transaction has too little gas to give a payout its full stipend.
    error GasTooLow();
    /// @notice Nothing of that kind is owed to the caller.
    error NothingOwed();
    /// @notice The chosen address cannot receive what is owed. It stays owed.
    error WithdrawalFailed();
    /// @notice A token or an NFT that the call offers did not arrive in full.
    error DepositFailed();

    /// @dev Keeps whoever sets the gas limit from making a good payout fail.
    function _requireGas(uint256 reserve) internal view {
        if (gasleft() < reserve) revert GasTooLow();
    }

    /// @dev Calls a token with at most `stipend` gas, and copies no more than a word of its answer.
    /// @return succeeded Whether it did not revert, and answered either `true` or, as some tokens do, nothing.
    function _callToken(address token, uint256 stipend, bytes memory data) internal returns (bool succeeded) {
        assembly ("memory-safe") {
            succeeded := call(stipend, token, 0, add(data, 32), mload(data), 0, 32)
            if returndatasize() {
                succeeded := and(succeeded, and(gt(returndatasize(), 31), eq(mload(0), 1)))
            }
        }
    }
}
