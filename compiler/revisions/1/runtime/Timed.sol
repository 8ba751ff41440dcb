// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Steps} from "./Steps.sol";

/// @notice Steps and the keeper's interface, for a contract with timed events.
/// @dev A chain cannot run an event on time. So each step first replays the events that have fallen due, in order
/// and each as at its own due time, and when a keeper comes changes nothing.
abstract contract Timed is Steps {
    /// @notice Why an event failed.
    enum Failure {
        Overdraft,
        Occupied,
        Unset,
        Arithmetic
    }

    /// @dev The time of an event that is not pending.
    uint256 internal constant NEVER = type(uint256).max;
    /// @dev The most events that fire straight after a call. More stay due, so that they cannot block the call.
    uint256 internal constant SAME_SECOND_BATCH = 16;

    /// @dev When the current state was entered. An event that was due before then has lapsed.
    uint40 internal _since;

    /// @notice Event `number`, due at `time`, could not be carried out, and so had no effect.
    event EventFailed(uint256 number, Failure reason, uint256 time);

    /// @notice Fires every event that is due. Anyone may call this.
    function tick() external {
        tick(type(uint256).max);
    }

    /// @notice Fires at most `max` of the events that are due, oldest first. Anyone may call this.
    function tick(uint256 max) public {
        _lock();
        _fireDue(max);
        _unlock();
    }

    /// @notice When the next event fires, unless a call comes first; `type(uint256).max` for never.
    function nextDeadline() external view returns (uint256 due) {
        (due,) = _nextEvent();
    }

    /// @dev The first of the events that wait for the current state, or `NEVER`.
    function _nextEvent() internal view virtual returns (uint256 due, uint256 number);

    /// @dev Runs event `number` as at `time`, and removes that instance of it.
    function _fire(uint256 number, uint256 time) internal virtual;

    function _beginStep() internal override {
        _requireConsent();
        _lock();
        _fireDue(type(uint256).max);
    }

    function _endStep() internal override {
        _fireDue(SAME_SECOND_BATCH);
        _unlock();
    }

    function _fireDue(uint256 max) private {
        for (uint256 fired = 0; fired < max; ++fired) {
            (uint256 due, uint256 number) = _nextEvent();
            if (due > block.timestamp) return;
            _fire(number, due);
        }
    }

    /// @dev `deadline`, or `NEVER` if it is not set or has lapsed.
    function _pending(uint256 deadline) internal view returns (uint256) {
        return deadline == 0 || deadline < _since ? NEVER : deadline;
    }

    /// @dev The earlier of two events. The first one wins a tie.
    function _sooner(uint256 due, uint256 number, uint256 otherDue, uint256 otherNumber)
        internal
        pure
        returns (uint256, uint256)
    {
        return otherDue < due ? (otherDue, otherNumber) : (due, number);
    }

    function _fail(uint256 number, Failure reason, uint256 time) internal {
        emit EventFailed(number, reason, time);
    }
}
