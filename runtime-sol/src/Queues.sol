// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Timed} from "./Timed.sol";

/// @notice The pending instances of events whose deadlines can be set in any order.
abstract contract Queues is Timed {
    //: hook _queuesUsed
    bool private _queuesUsed;

    //: Queue uses Fork
    /// @dev The instances of an event that can be pending many times. Most often there is just one, which is kept as a
    /// single deadline. The others go here.
    /// It is a binary search tree that only grows, so that lapsed instances are stepped over and never cost a sweep.
    /// A leaf is the odd number `due << 41 | serial << 1 | 1`, and takes no storage. A fork is the even number in the
    /// middle of the range that it covers, which reaches as far to either side as the fork's lowest set bit.
    /// No path is longer than those 81 bits, whatever times are chosen.
    struct Queue {
        uint88 root;
        uint88 lastFired;
        uint40 serial;
        mapping(uint256 => Fork) forks;
    }

    //: Fork
    /// @dev The two halves of a range.
    struct Fork {
        uint88 earlier;
        uint88 later;
    }

    //: DUE_SHIFT
    /// @dev Where the due time stands in a leaf.
    uint256 private constant DUE_SHIFT = 41;

    //: _schedule uses Queue _queuesUsed DUE_SHIFT _insert
    /// @dev Adds an instance, and returns the new single one. A time that is already past never comes.
    /// Only a call schedules, once all that is due has fired. So a single deadline that is past has lapsed.
    function _schedule(Queue storage queue, uint256 single, uint256 time) internal returns (uint256) {
        if (time < block.timestamp) return single;
        if (single < block.timestamp) return time;
        _queuesUsed = true;
        uint256 leaf = time << DUE_SHIFT | uint256(queue.serial++) << 1 | 1;
        queue.root = uint88(_insert(queue, queue.root, leaf));
        return single;
    }

    //: _firstDue uses Queue NEVER _pending _queuesUsed _firstLeaf DUE_SHIFT
    /// @dev The time of the first instance that is pending, and not earlier than the given one; or `NEVER`.
    function _firstDue(Queue storage queue, uint256 single, uint256 earliest) internal view returns (uint256 first) {
        first = single < earliest ? NEVER : _pending(single);
        if (!_queuesUsed) return first;
        uint256 leaf = _firstLeaf(queue, earliest);
        if (leaf != 0 && leaf >> DUE_SHIFT < first) first = leaf >> DUE_SHIFT;
    }

    //: _dequeue uses Queue _firstLeaf
    /// @dev Removes the first pending instance, which is due at this time, and returns the new single one.
    function _dequeue(Queue storage queue, uint256 single, uint256 time) internal returns (uint256) {
        if (single == time) return 0;
        queue.lastFired = uint88(_firstLeaf(queue, 0));
        return single;
    }

    //: _firstLeaf uses Queue _since DUE_SHIFT _leafAbove
    function _firstLeaf(Queue storage queue, uint256 earliest) private view returns (uint256) {
        uint256 floor = (earliest < _since ? _since : earliest) << DUE_SHIFT;
        return _leafAbove(queue, queue.root, floor < queue.lastFired ? queue.lastFired : floor);
    }

    //: _leafAbove uses Queue Fork
    /// @dev The least leaf under `node` that is greater than `floor`, or 0.
    function _leafAbove(Queue storage queue, uint256 node, uint256 floor) private view returns (uint256 leaf) {
        if (node & 1 == 1 || node == 0) return node > floor ? node : 0;
        Fork storage fork = queue.forks[node];
        if (floor < node) leaf = _leafAbove(queue, fork.earlier, floor);
        if (leaf == 0) leaf = _leafAbove(queue, fork.later, floor);
    }

    //: _insert uses Queue Fork
    /// @dev Puts `leaf` under `node`, and returns what takes that node's place.
    function _insert(Queue storage queue, uint256 node, uint256 leaf) private returns (uint256) {
        if (node == 0) return leaf;
        // Nodes have 81 bits, so nothing here wraps but the negation that isolates the lowest bit.
        unchecked {
            uint256 reach = node & (0 - node);
            if (node ^ leaf < 2 * reach) {
                Fork storage fork = queue.forks[node];
                if (leaf < node) fork.earlier = uint88(_insert(queue, fork.earlier, leaf));
                else fork.later = uint88(_insert(queue, fork.later, leaf));
                return node;
            }
            while (node ^ leaf >= 2 * reach) reach *= 2;
            uint256 parent = leaf & (0 - reach) | reach;
            Fork storage added = queue.forks[parent];
            (added.earlier, added.later) = leaf < node ? (uint88(leaf), uint88(node)) : (uint88(node), uint88(leaf));
            return parent;
        }
    }
}
