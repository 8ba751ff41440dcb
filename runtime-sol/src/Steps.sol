// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What surrounds every step, and the lock against re-entry.
abstract contract Steps {
    //: hook _beginStep
    /// @dev Checks consent, takes the lock, and fires the events that are due.
    function _beginStep() internal virtual;

    //: hook _endStep
    /// @dev Fires the events that the step has enabled, and releases the lock.
    function _endStep() internal virtual;

    //: _busy
    /// @dev Not zero while a step, a tick or a withdrawal is under way.
    uint256 private transient _busy;

    //: Reentered
    /// @notice A payout or a token called back into a step that is under way.
    error Reentered();
    //: WrongState
    /// @notice No clause of this function is for the current state.
    error WrongState();
    //: PreconditionFalse
    /// @notice The clause's precondition does not hold.
    error PreconditionFalse();

    //: step uses _beginStep _endStep
    /// @dev Runs a function once all have agreed, after every event that is due, and with re-entry barred.
    /// So a call at a deadline's own second is too late.
    modifier step() {
        _beginStep();
        _;
        _endStep();
    }

    //: _lock uses _busy Reentered
    function _lock() internal {
        if (_busy != 0) revert Reentered();
        _busy = 1;
    }

    //: _unlock uses _busy
    function _unlock() internal {
        _busy = 0;
    }
}
