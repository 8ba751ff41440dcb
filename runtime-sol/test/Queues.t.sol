// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {vm} from "./Base.sol";
import {InATree, InOrder, Queued} from "./Queued.sol";

/// @dev What holds for both kinds of queue.
abstract contract QueueLaws {
    uint256 private constant NEVER = type(uint256).max;

    Queued internal queue;
    /// @dev The pending times, unsorted, with `NEVER` for those that have gone.
    uint256[] private list;
    uint256 internal clock = 1000;

    function testFuzz_AgreesWithAList(uint256 seed) external {
        // A small spread makes ties, and a large one deep trees.
        uint256 spread = 4 * 2 ** (seed % 30);
        vm.warp(clock);
        for (uint256 i; i < 60; ++i) {
            seed = uint256(keccak256(abi.encode(seed)));
            (uint256 action, uint256 delay) = (seed % 10, (seed >> 8) % spread);
            if (action < 5) _schedule(_dueTime(delay));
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
        queue.schedule(1);
        queue.schedule(253_402_300_799);
        queue.tick();
        vm.assertEq(queue.nextDeadline(), 253_402_300_799);
    }

    function test_InstancesOfOneSecondFireOneByOne() external {
        for (uint256 i; i < 5; ++i) {
            queue.schedule(9);
        }
        vm.warp(9);
        queue.tick(4);
        vm.assertEq(queue.nextDeadline(), 9);
        queue.tick(1);
        vm.assertEq(queue.nextDeadline(), NEVER);
    }

    function test_LapsedInstancesCostNoSweep() external {
        for (uint256 due = 1; due <= 1000; ++due) {
            queue.schedule(due);
        }
        vm.warp(1000);
        queue.enterState();
        vm.assertEq(queue.nextDeadline{gas: 60_000}(), 1000);
    }

    /// @dev A time to schedule, which may be just past.
    function _dueTime(uint256 delay) internal virtual returns (uint256);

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

contract QueuesTest is QueueLaws {
    function setUp() external {
        queue = new InATree();
    }

    function test_TheFirstSecondOvertakesTheLast() external {
        queue.schedule(253_402_300_799);
        queue.schedule(1);
        vm.assertEq(queue.nextDeadline(), 1);
        queue.tick();
        vm.assertEq(queue.nextDeadline(), 253_402_300_799);
    }

    function _dueTime(uint256 delay) internal view override returns (uint256) {
        return clock + delay - 1;
    }
}

contract SortedQueuesTest is QueueLaws {
    uint256 private latest;

    function setUp() external {
        queue = new InOrder();
    }

    /// @dev None is earlier than the one before it.
    function _dueTime(uint256 delay) internal override returns (uint256) {
        if (clock + delay - 1 > latest) latest = clock + delay - 1;
        return latest;
    }
}
