// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Timed} from "./Timed.sol";

/// @notice The pending instances of events whose deadlines come due in the order in which they are set.
abstract contract SortedQueues is Timed {
    //: hook _queuesUsed
    bool private _queuesUsed;

    //: Queue
    /// @dev The instances of an event that can be pending many times. Most often there is just one, which is kept as a
    /// single deadline. The others go here, in the order of their times. Those before `head` have fired or lapsed.
    struct Queue {
        uint256 head;
        uint256 length;
        mapping(uint256 place => uint256 time) times;
    }

    //: _schedule uses Queue _queuesUsed
    /// @dev Adds an instance, and returns the new single one. A time that is already past never comes.
    /// Only a call schedules, once all that is due has fired. So a single deadline that is past has lapsed.
    function _schedule(Queue storage queue, uint256 single, uint256 time) internal returns (uint256) {
        if (time < block.timestamp) return single;
        if (single < block.timestamp) return time;
        _queuesUsed = true;
        // It grows by one for each call.
        unchecked {
            queue.times[queue.length++] = time;
        }
        return single;
    }

    //: _firstDue uses Queue NEVER _pending _queuesUsed _firstPlace
    /// @dev The time of the first instance that is pending, and not earlier than the given one; or `NEVER`.
    function _firstDue(Queue storage queue, uint256 single, uint256 earliest) internal view returns (uint256 first) {
        first = single < earliest ? NEVER : _pending(single);
        if (!_queuesUsed) return first;
        uint256 queued = _pending(queue.times[_firstPlace(queue, earliest)]);
        if (queued < first) first = queued;
    }

    //: _dequeue uses Queue _firstPlace
    /// @dev Removes the first pending instance, which is due at this time, and returns the new single one.
    function _dequeue(Queue storage queue, uint256 single, uint256 time) internal returns (uint256) {
        if (single == time) return 0;
        // A place is less than the length.
        unchecked {
            queue.head = _firstPlace(queue, 0) + 1;
        }
        return single;
    }

    //: _firstPlace uses Queue _since
    /// @dev A binary search, so that lapsed instances are stepped over and never cost a sweep.
    function _firstPlace(Queue storage queue, uint256 earliest) private view returns (uint256 low) {
        if (earliest < _since) earliest = _since;
        low = queue.head;
        // No place is above the length.
        unchecked {
            for (uint256 high = queue.length; low < high;) {
                uint256 middle = (low + high) / 2;
                if (queue.times[middle] < earliest) low = middle + 1;
                else high = middle;
            }
        }
    }
}
