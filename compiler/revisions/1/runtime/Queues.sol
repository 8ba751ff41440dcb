// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Timed} from "./Timed.sol";

/// @notice The pending instances of an event that can be scheduled again before it has fired.
/// @dev Most often there is just one. So one instance is `held` as a plain deadline, in a slot that is in use anyway,
/// and only the others go into the queue. Only a call schedules, once all that is due has fired. So a held time that is
/// past by then has lapsed, and can be written over.
abstract contract Queues is Timed {
    /// @dev A binary search tree that only grows, so that lapsed instances are stepped over and never cost a sweep.
    /// A leaf is the odd number `due << 41 | serial << 1 | 1`, and takes no storage. A fork is the even number in the
    /// middle of the range that it covers, which reaches as far to either side as the fork's lowest set bit.
    /// No path is longer than those 81 bits, whatever times are chosen.
    struct Queue {
        uint88 root;
        uint88 lastFired;
        uint40 serial;
        mapping(uint256 => Fork) forks;
    }

    /// @dev The two halves of a range.
    struct Fork {
        uint88 earlier;
        uint88 later;
    }

    /// @dev Where the due time stands in a leaf.
    uint256 private constant DUE_SHIFT = 41;

    /// @dev Whether any instance has gone into a queue. Until then, no queue's storage needs to be read.
    bool private _queuesUsed;

    /// @dev Adds an instance, and returns the deadline to hold. A time that is already past never comes.
    function _schedule(Queue storage queue, uint40 held, uint40 due) internal returns (uint40) {
        if (due < block.timestamp) return held;
        if (held < block.timestamp) return due;
        _queuesUsed = true;
        uint256 leaf = uint256(due) << DUE_SHIFT | uint256(queue.serial++) << 1 | 1;
        queue.root = uint88(_insert(queue, queue.root, leaf));
        return held;
    }

    /// @dev The time of the first instance that is pending and due at `from` or later, or `NEVER`.
    function _firstDue(Queue storage queue, uint256 held, uint256 from) internal view returns (uint256 due) {
        due = held < from ? NEVER : _pending(held);
        if (!_queuesUsed) return due;
        uint256 leaf = _firstLeaf(queue, from);
        if (leaf != 0 && leaf >> DUE_SHIFT < due) due = leaf >> DUE_SHIFT;
    }

    /// @dev Removes the first pending instance, which is due at `time`, and returns the deadline to hold.
    function _dequeue(Queue storage queue, uint40 held, uint256 time) internal returns (uint40) {
        if (held == time) return 0;
        queue.lastFired = uint88(_firstLeaf(queue, 0));
        return held;
    }

    function _firstLeaf(Queue storage queue, uint256 from) private view returns (uint256) {
        uint256 floor = (from < _since ? _since : from) << DUE_SHIFT;
        return _leafAbove(queue, queue.root, floor < queue.lastFired ? queue.lastFired : floor);
    }

    /// @dev The least leaf under `node` that is greater than `floor`, or 0.
    function _leafAbove(Queue storage queue, uint256 node, uint256 floor) private view returns (uint256 leaf) {
        if (node & 1 == 1 || node == 0) return node > floor ? node : 0;
        Fork storage fork = queue.forks[node];
        if (floor < node) leaf = _leafAbove(queue, fork.earlier, floor);
        if (leaf == 0) leaf = _leafAbove(queue, fork.later, floor);
    }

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
            (uint256 earlier, uint256 later) = leaf < node ? (leaf, node) : (node, leaf);
            queue.forks[parent] = Fork({earlier: uint88(earlier), later: uint88(later)});
            return parent;
        }
    }
}
