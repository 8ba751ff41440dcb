// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Roles} from "./Roles.sol";

/// @notice What surrounds every step: the check for consent, and the lock against re-entry.
abstract contract Steps is Roles {
    /// @dev Not zero while a step is under way.
    uint256 private transient _busy;

    /// @notice A payout or a token called back into a step that is under way.
    error Reentered();
    /// @notice No clause of this function is for the current state.
    error WrongState();
    /// @notice The clause's precondition does not hold.
    error PreconditionFalse();
    /// @notice A field was read before anything was written to it.
    error FieldUnset();

    /// @dev Runs a function once all have agreed, after every event that is due, and with re-entry barred.
    modifier step() {
        _beginStep();
        _;
        _endStep();
    }

    /// @dev Refuses to run an agreement that is not in force.
    function _requireConsent() internal view virtual;

    /// @dev Checks consent, takes the lock, and fires the events that are due.
    function _beginStep() internal virtual;

    /// @dev Fires the events that the step has enabled, and releases the lock.
    function _endStep() internal virtual;

    function _lock() internal {
        if (_busy != 0) revert Reentered();
        _busy = 1;
    }

    function _unlock() internal {
        _busy = 0;
    }
}
