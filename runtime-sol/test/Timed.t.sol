// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Steps} from "../src/Steps.sol";
import {OnTheClock, vm} from "./Base.sol";

/// @dev Keeps a diary of what has run: "call", or an event's number and logical time.
contract Diary is OnTheClock {
    uint256[] private _deadlines;
    string public entries;
    uint256 public fired;

    function plan(uint256 due) public {
        _deadlines.push(due);
    }

    function enterState(uint40 time) external {
        _since = time;
    }

    function act(uint256 eventsDueNow) external step {
        entries = string.concat(entries, "call ");
        for (uint256 i; i < eventsDueNow; ++i) {
            plan(block.timestamp);
        }
    }

    function tickInsideAStep() external step {
        this.tick();
    }

    function _nextEvent() internal view override returns (uint256 due, uint256 number) {
        due = NEVER;
        for (uint256 i; i < _deadlines.length; ++i) {
            (due, number) = _sooner(due, number, _pending(_deadlines[i]), i);
        }
    }

    function _fire(uint256 number, uint256 time) internal override {
        _deadlines[number] = 0;
        ++fired;
        entries = string.concat(entries, vm.toString(number), "@", vm.toString(time), " ");
    }
}

contract TimedTest {
    Diary private diary = new Diary();

    function setUp() external {
        diary.plan(30);
        diary.plan(20);
        diary.plan(30);
    }

    function test_FiresAtTheDueSecondAndNotBefore() external {
        vm.warp(19);
        diary.tick();
        vm.assertEq(diary.nextDeadline(), 20);
        vm.warp(20);
        diary.tick();
        vm.assertEq(diary.entries(), "1@20 ");
    }

    function test_ReplaysByTimeThenBySourceOrderAroundACall() external {
        vm.warp(99);
        diary.act(1);
        vm.assertEq(diary.entries(), "1@20 0@30 2@30 call 3@99 ");
        vm.assertEq(diary.nextDeadline(), type(uint256).max);
    }

    function test_FiresAtMostABatch() external {
        vm.warp(99);
        diary.tick(0);
        diary.tick(2);
        vm.assertEq(diary.entries(), "1@20 0@30 ");
    }

    function test_AnEventDueBeforeTheStateWasEnteredHasLapsed() external {
        diary.enterState(30);
        vm.warp(99);
        diary.tick();
        vm.assertEq(diary.entries(), "0@30 2@30 ");
    }

    function test_ACallLeavesALongBacklogForLater() external {
        diary.act(40);
        vm.assertLt(diary.fired(), 40);
        diary.tick();
        vm.assertEq(diary.fired(), 40);
    }

    function test_TickCannotEnterAStep() external {
        vm.expectRevert(Steps.Reentered.selector);
        diary.tickInsideAStep();
    }
}
