// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Numbers} from "../src/Numbers.sol";
import {vm} from "./Base.sol";

contract NumbersTest is Numbers {
    int256 private constant MAX = type(int128).max;
    int256 private constant MIN = type(int128).min;
    uint256 private constant LAST = 253_402_300_799;

    function mul(int256 a, int256 b) external pure returns (int256) {
        return _mul(a, b);
    }

    function div(int256 a, int256 b) external pure returns (int256) {
        return _div(a, b);
    }

    function take(int256 balance, int256 amount) external pure returns (int256) {
        return _take(balance, amount);
    }

    function duration(int256 value) external pure returns (int256) {
        return _duration(value);
    }

    function later(uint256 time, int256 delay) external pure returns (uint256) {
        return _later(time, delay);
    }

    function fromUnits(uint256 amount, int256 unit) external pure returns (int256) {
        return _fromUnits(amount, unit);
    }

    function fromWei(uint256 amount) external pure returns (int256) {
        return _fromWei(amount);
    }

    function requireTerms(uint256 time, int256 delay) external pure {
        _requireTime(time);
        _requireDuration(delay);
    }

    function test_RoundsTowardZero() external pure {
        vm.assertEq(_mul(1.5e18, -2.5e18), -3.75e18);
        vm.assertEq(_mul(-3, 0.5e18), -1);
        vm.assertEq(_div(2e18, 3e18), 0.666666666666666666e18);
        vm.assertEq(_div(-2e18, 3e18), -0.666666666666666666e18);
    }

    function testFuzz_WholeFactorsAreExact(int64 a, int32 b) external pure {
        int256 product = _mul(a, b * ONE);
        vm.assertEq(product, int256(a) * b);
        if (b != 0) vm.assertEq(_div(product, b * ONE), a);
    }

    function test_ReachesTheEndsOfEachRange() external view {
        vm.assertEq(_mul(MAX, ONE), MAX);
        vm.assertEq(_div(MIN, ONE), MIN);
        vm.assertEq(_duration(-2 ** 39), -2 ** 39);
        vm.assertEq(_later(LAST - 1, 1), LAST);
        vm.assertEq(_earlier(5, 5), uint256(0));
        vm.assertEq(_elapsed(0, LAST), -END_OF_TIME);
        vm.assertEq(_fromWei(2 ** 127 - 1), MAX);
        vm.assertEq(_fromUnits(1_500_000, 1e12), 1.5e18);
        this.requireTerms(LAST, 0);
    }

    function test_RefusesWhatIsPastThem() external {
        bytes[12] memory calls = [
            abi.encodeCall(this.mul, (MAX, ONE + 1)),
            abi.encodeCall(this.mul, (MIN, MIN)),
            abi.encodeCall(this.div, (MIN, -ONE)),
            abi.encodeCall(this.duration, (2 ** 39)),
            abi.encodeCall(this.duration, (-2 ** 39 - 1)),
            abi.encodeCall(this.later, (LAST, 1)),
            abi.encodeCall(this.later, (0, -1)),
            abi.encodeCall(this.fromWei, (2 ** 127)),
            abi.encodeCall(this.fromUnits, (2 ** 100, 1e12)),
            abi.encodeCall(this.fromUnits, (type(uint256).max, 1)),
            abi.encodeCall(this.requireTerms, (LAST + 1, 0)),
            abi.encodeCall(this.requireTerms, (0, -1))
        ];
        for (uint256 i; i < calls.length; ++i) {
            (bool succeeded, bytes memory reason) = address(this).call(calls[i]);
            vm.assertTrue(!succeeded && bytes4(reason) == OutOfRange.selector);
        }
    }

    function test_RefusesDivisionByZero() external {
        vm.expectRevert(abi.encodeWithSignature("Panic(uint256)", 0x12));
        this.div(1, 0);
    }

    function test_RoundsDownButKeepsANegativeAmountNegative() external pure {
        vm.assertEq(_roundDown(1.9999999e18, 1e12), 1.999999e18);
        vm.assertTrue(_roundDown(-1, 1e12) < 0);
    }

    function testFuzz_TakesNoMoreThanIsHeld(uint120 held, int128 amount) external {
        int256 balance = int256(uint256(held));
        vm.assertEq(_take(balance, balance), 0);
        if (amount >= 0 && amount <= balance) return vm.assertEq(_take(balance, amount), balance - amount);
        vm.expectRevert(Overdraft.selector);
        this.take(balance, amount);
    }
}
