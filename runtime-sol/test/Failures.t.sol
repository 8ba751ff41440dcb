// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Balances} from "../src/Balances.sol";
import {Calendar} from "../src/Calendar.sol";
import {Strings} from "../src/Strings.sol";
import {vm} from "./Base.sol";

contract FailuresTest is Balances, Calendar, Strings {
    function fail(Failure reason) public {
        if (reason == Failure.Overdraft) _failOverdraft();
        else if (reason == Failure.Occupied) _failOccupied();
        else if (reason == Failure.Unset) _failUnset();
        else _failOutOfRange();
    }

    function tryBoth(Failure first, Failure second) external returns (bool) {
        _beginTrial();
        fail(first);
        fail(second);
        return _trialFailed(3, 77);
    }

    function tryNothing() external returns (bool) {
        _beginTrial();
        return _trialFailed(3, 77);
    }

    /// @dev Each helper that can fail, given what makes it fail.
    function tryHelper(uint256 which) external returns (bool harmless) {
        _beginTrial();
        if (which == 0) harmless = _covered(2, 1) == 0;
        else if (which == 1) harmless = _covered(-1, 1) == 0;
        else if (which == 2) harmless = _add(type(int128).max, 1) == 0;
        else if (which == 3) harmless = _sub(type(int128).min, 1) == 0;
        else if (which == 4) harmless = _mul(type(int128).min, type(int128).min) == 0;
        else if (which == 5) harmless = _div(1, 0) == 0;
        else if (which == 6) harmless = _duration(2 ** 39) == 0;
        else if (which == 7) harmless = _later(END_OF_TIME, 1) == 0;
        else if (which == 8) harmless = _earlier(0, 1) == 0;
        else if (which == 9) harmless = _wholeMonths(ONE / 2) == 0;
        else if (which == 10) harmless = _addMonths(0, -100_000) == 0;
        else harmless = _same(_join(string(new bytes(4096)), "x"), "");
        return _trialFailed(3, 77) && harmless;
    }

    function test_OutsideATrialEachFailureRevertsWithItsOwnError() external {
        bytes4[4] memory errors = [Overdraft.selector, Occupied.selector, FieldUnset.selector, OutOfRange.selector];
        for (uint256 i; i < errors.length; ++i) {
            vm.expectRevert(errors[i]);
            this.fail(Failure(i));
        }
    }

    function test_ATrialLogsItsFirstFailure() external {
        for (uint256 i; i < 16; ++i) {
            vm.expectEmit();
            emit EventFailed(3, Failure(i / 4), 77);
            vm.assertTrue(this.tryBoth(Failure(i / 4), Failure(i % 4)));
        }
    }

    /// @dev The calls are internal, so that all share one transaction's transient storage.
    function failAfterTrials() external {
        _beginTrial();
        _failUnset();
        vm.assertTrue(_trialFailed(1, 77));
        _beginTrial();
        vm.assertFalse(_trialFailed(2, 77));
        _failOccupied();
    }

    function test_ATrialLeavesNothingBehind() external {
        vm.assertFalse(this.tryNothing());
        vm.expectRevert(Occupied.selector);
        this.failAfterTrials();
    }

    function test_InATrialEachHelperGoesOnWithAHarmlessValue() external {
        for (uint256 which; which < 12; ++which) {
            vm.expectEmit();
            emit EventFailed(3, which < 2 ? Failure.Overdraft : Failure.Arithmetic, 77);
            vm.assertTrue(this.tryHelper(which));
        }
    }
}
