// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Queues} from "../src/Queues.sol";
import {SortedQueues} from "../src/SortedQueues.sol";
import {OnTheClock} from "./Base.sol";

/// @dev One event that can be pending many times.
abstract contract Queued is OnTheClock {
    function schedule(uint256 due) external virtual;

    function firstDue(uint256 from) external view virtual returns (uint256);

    function enterState() external {
        _since = uint40(block.timestamp);
    }
}

contract InATree is Queued, Queues {
    Queue private _queue;
    uint256 private _held;

    function schedule(uint256 due) external override {
        _held = _schedule(_queue, _held, due);
    }

    function firstDue(uint256 from) external view override returns (uint256) {
        return _firstDue(_queue, _held, from);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        return (_firstDue(_queue, _held, 0), 0);
    }

    function _fire(uint256, uint256 time) internal override {
        _held = _dequeue(_queue, _held, time);
    }
}

contract InOrder is Queued, SortedQueues {
    Queue private _queue;
    uint256 private _held;

    function schedule(uint256 due) external override {
        _held = _schedule(_queue, _held, due);
    }

    function firstDue(uint256 from) external view override returns (uint256) {
        return _firstDue(_queue, _held, from);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        return (_firstDue(_queue, _held, 0), 0);
    }

    function _fire(uint256, uint256 time) internal override {
        _held = _dequeue(_queue, _held, time);
    }
}
