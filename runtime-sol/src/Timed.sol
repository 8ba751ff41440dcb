// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Steps} from "./Steps.sol";

/// @notice The keeper's interface, for a contract with deadlines.
abstract contract Timed is Steps {
    //: hook _since
    uint40 internal _since;

    //: hook _nextEvent
    /// @dev The first of the events that wait for the current state, or `NEVER`.
    function _nextEvent() internal view virtual returns (uint256 due, uint256 number);

    //: hook _fire
    /// @dev Runs event `number` as at `time`, and removes that instance of it.
    function _fire(uint256 number, uint256 time) internal virtual;

    //: NEVER
    /// @dev The time of an event that is not pending.
    uint256 internal constant NEVER = type(uint256).max;

    //: tick uses _lock _unlock _fireDue
    /// @notice Fires every event that is due. Anyone may call this.
    function tick() external {
        tick(type(uint256).max);
    }

    /// @notice Fires the events that are due, oldest first, but no more than this many. Anyone may call this.
    function tick(uint256 max) public {
        _lock();
        _fireDue(max);
        _unlock();
    }

    //: nextDeadline uses _nextEvent
    /// @notice When the next event fires, unless a call comes first; `type(uint256).max` for never.
    function nextDeadline() external view returns (uint256 due) {
        (due,) = _nextEvent();
    }

    //: _fireDue uses _nextEvent _fire
    /// @dev A chain cannot run an event on time. So the events that have fallen due are replayed, in order and each as
    /// at its own due time, and when a keeper comes changes nothing.
    function _fireDue(uint256 most) internal {
        for (uint256 fired = 0; fired < most; ++fired) {
            (uint256 time, uint256 number) = _nextEvent();
            if (time > block.timestamp) return;
            _fire(number, time);
        }
    }

    //: _pending uses _since NEVER
    /// @dev A stored deadline, or `NEVER` if it is not set or has lapsed.
    function _pending(uint256 stored) internal view returns (uint256) {
        return stored == 0 || stored < _since ? NEVER : stored;
    }

    //: _sooner
    /// @dev The earlier of two events. The first one wins a tie.
    function _sooner(uint256 time, uint256 number, uint256 otherTime, uint256 otherNumber)
        internal
        pure
        returns (uint256, uint256)
    {
        return otherTime < time ? (otherTime, otherNumber) : (time, number);
    }
}
