// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The keeper's interface, for a contract without deadlines.
abstract contract Untimed {
    //: tick
    /// @notice Does nothing: this agreement has no timed events.
    function tick() external {}

    /// @notice Does nothing: this agreement has no timed events.
    function tick(uint256) external {}

    //: nextDeadline
    /// @notice Always `type(uint256).max`, which stands for never: this agreement needs no keeper.
    function nextDeadline() external pure returns (uint256) {
        return type(uint256).max;
    }
}
