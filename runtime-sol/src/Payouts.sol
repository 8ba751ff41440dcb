// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Roles} from "./Roles.sol";
import {Steps} from "./Steps.sol";

/// @notice What the payouts of ether, tokens and NFTs share.
abstract contract Payouts is Roles, Steps {
    //: GasTooLow
    /// @notice A transfer failed on less gas than it is entitled to. Send the transaction again with more.
    error GasTooLow();
    //: NothingOwed
    /// @notice Nothing of that kind is owed to the caller.
    error NothingOwed();
    //: WithdrawalFailed
    /// @notice The chosen address cannot receive what is owed. It stays owed.
    error WithdrawalFailed();

    //: _requireGas uses GasTooLow
    /// @dev A payout gets a fixed stipend of gas, and is owed if it fails, so that no recipient can block a step.
    /// A failure counts only if the whole stipend was at hand. Otherwise whoever sets the gas limit could cause it.
    /// Under EIP-8037, gas above 2^24 also pays for new storage. It can get a payout delivered that would be owed.
    function _requireGas(uint256 gasBefore, uint256 reserve) internal pure {
        if (gasBefore < reserve) revert GasTooLow();
    }
}
