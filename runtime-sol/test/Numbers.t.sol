// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Numbers} from "../src/Numbers.sol";
import {vm} from "./Base.sol";

contract NumbersTest is Numbers {
    int256 private constant MAX = type(int128).max;
    int256 private constant MIN = type(int128).min;
    uint256 private constant LAST = 253_402_300_799;

    function add(int256 a, int256 b) external returns (int256) {
        return _add(a, b);
    }

    function sub(int256 a, int256 b) external returns (int256) {
        return _sub(a, b);
    }

    function mul(int256 a, int256 b) external returns (int256) {
        return _mul(a, b);
    }

    function div(int256 a, int256 b) external returns (int256) {
        return _div(a, b);
    }

    function duration(int256 value) external returns (int256) {
        return _duration(value);
    }

    function later(uint256 time, int256 delay) external returns (uint256) {
        return _later(time, delay);
    }

    function requireTerms(uint256 time, int256 delay) external pure {
        _requireTime(time);
        _requireDuration(delay);
    }

    function test_RoundsTowardZero() external {
        vm.assertEq(_mul(1.5e18, -2.5e18), -3.75e18);
        vm.assertEq(_mul(-3, 0.5e18), -1);
        vm.assertEq(_div(2e18, 3e18), 0.666666666666666666e18);
        vm.assertEq(_div(-2e18, 3e18), -0.666666666666666666e18);
    }

    function testFuzz_WholeFactorsAreExact(int64 a, int32 b) external {
        int256 product = _mul(a, b * ONE);
        vm.assertEq(product, int256(a) * b);
        if (b != 0) vm.assertEq(_div(product, b * ONE), a);
    }

    function test_ReachesTheEndsOfEachRange() external {
        vm.assertEq(_add(MAX - 1, 1), MAX);
        vm.assertEq(_sub(MIN + 1, 1), MIN);
        vm.assertEq(_mul(MAX, ONE), MAX);
        vm.assertEq(_div(MIN, ONE), MIN);
        vm.assertEq(_duration(-2 ** 39), -2 ** 39);
        vm.assertEq(_later(LAST - 1, 1), LAST);
        vm.assertEq(_earlier(5, 5), uint256(0));
        vm.assertEq(_elapsed(0, LAST), -int256(LAST));
        this.requireTerms(LAST, 0);
    }

    function test_RefusesWhatIsPastThem() external {
        bytes[11] memory calls = [
            abi.encodeCall(this.add, (MAX, 1)),
            abi.encodeCall(this.sub, (MIN, 1)),
            abi.encodeCall(this.mul, (MAX, ONE + 1)),
            abi.encodeCall(this.mul, (MIN, MIN)),
            abi.encodeCall(this.div, (MIN, -ONE)),
            abi.encodeCall(this.duration, (2 ** 39)),
            abi.encodeCall(this.duration, (-2 ** 39 - 1)),
            abi.encodeCall(this.later, (LAST, 1)),
            abi.encodeCall(this.later, (0, -1)),
            abi.encodeCall(this.requireTerms, (LAST + 1, 0)),
            abi.encodeCall(this.requireTerms, (0, -1))
        ];
        for (uint256 i; i < calls.length; ++i) {
            (bool succeeded, bytes memory reason) = address(this).call(calls[i]);
            vm.assertTrue(!succeeded && bytes4(reason) == OutOfRange.selector);
        }
    }

    function test_RefusesDivisionByZero() external {
        vm.expectRevert(OutOfRange.selector);
        this.div(1, 0);
    }
}
