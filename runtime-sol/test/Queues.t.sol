// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Queues} from "../src/Queues.sol";
import {InForce, vm} from "./Base.sol";

contract Queued is InForce, Queues {
    Queue private _queue;
    uint40 private _held;

    function schedule(uint256 due) external {
        _held = _schedule(_queue, _held, uint40(due));
    }

    function enterState() external {
        _since = uint40(block.timestamp);
    }

    function firstDue(uint256 from) external view returns (uint256) {
        return _firstDue(_queue, _held, from);
    }

    function _nextEvent() internal view override returns (uint256, uint256) {
        return (_firstDue(_queue, _held, 0), 0);
    }

    function _fire(uint256, uint256 time) internal override {
        _held = _dequeue(_queue, _held, time);
    }
}

contract QueuesTest {
    uint256 private constant NEVER = type(uint256).max;

    Queued private queue = new Queued();
    /// @dev The pending times, unsorted, with `NEVER` for those that have gone.
    uint256[] private list;
    uint256 private clock = 1000;

    function testFuzz_AgreesWithAList(uint256 seed) external {
        // A small spread makes ties, and a large one deep trees.
        uint256 spread = 4 * 2 ** (seed % 30);
        vm.warp(clock);
        for (uint256 i; i < 60; ++i) {
            seed = uint256(keccak256(abi.encode(seed)));
            (uint256 action, uint256 delay) = (seed % 10, (seed >> 8) % spread);
            if (action < 5) _schedule(clock + delay - 1);
            else if (action < 7) vm.warp(clock += delay / 3);
            else if (action < 9) _fireOne();
            else _lapse();
            vm.assertEq(queue.nextDeadline(), _least(0));
            vm.assertEq(queue.firstDue(clock + delay), _least(clock + delay));
        }
        vm.warp(clock += spread);
        while (_least(0) != NEVER) {
            _fireOne();
            vm.assertEq(queue.nextDeadline(), _least(0));
        }
    }

    function test_HoldsTheLastSecondOfTime() external {
        queue.schedule(253_402_300_799);
        queue.schedule(1);
        queue.tick();
        vm.assertEq(queue.nextDeadline(), 253_402_300_799);
    }

    function test_LapsedInstancesCostNoSweep() external {
        for (uint256 due = 1; due <= 1000; ++due) {
            queue.schedule(due);
        }
        vm.warp(1000);
        queue.enterState();
        vm.assertEq(queue.nextDeadline{gas: 60_000}(), 1000);
    }

    /// @dev Only a call schedules. By then, what is past has either fired or lapsed.
    function _schedule(uint256 due) private {
        if (due % 3 == 0) _lapse();
        while (_least(0) < clock) _fireOne();
        queue.schedule(due);
        if (due >= clock) list.push(due);
    }

    function _fireOne() private {
        queue.tick(1);
        uint256 due = _least(0);
        if (due > clock) return;
        uint256 i;
        while (list[i] != due) ++i;
        list[i] = NEVER;
    }

    function _lapse() private {
        queue.enterState();
        for (uint256 i; i < list.length; ++i) {
            if (list[i] < clock) list[i] = NEVER;
        }
    }

    function _least(uint256 from) private view returns (uint256 least) {
        least = NEVER;
        for (uint256 i; i < list.length; ++i) {
            if (list[i] >= from && list[i] < least) least = list[i];
        }
    }
}
