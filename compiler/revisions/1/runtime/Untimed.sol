// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Steps} from "./Steps.sol";

/// @notice Steps and the keeper's interface, for a contract that schedules no event.
abstract contract Untimed is Steps {
    /// @notice Does nothing: this agreement has no timed events.
    function tick() external {}

    /// @notice Does nothing: this agreement has no timed events.
    function tick(uint256) external {}

    /// @notice Always `type(uint256).max`, which stands for never: this agreement needs no keeper.
    function nextDeadline() external pure returns (uint256) {
        return type(uint256).max;
    }

    function _beginStep() internal override {
        _requireConsent();
        _lock();
    }

    function _endStep() internal override {
        _unlock();
    }
}
