// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Balances} from "../src/Balances.sol";
import {vm} from "./Base.sol";

contract BalancesTest is Balances {
    function take(int256 balance, int256 amount) external returns (int256) {
        return _less(balance, _covered(amount, balance));
    }

    function fromUnits(uint256 amount, uint256 unit) external pure returns (int256) {
        return _fromUnits(amount, unit);
    }

    function fromWei(uint256 amount) external pure returns (int256) {
        return _fromWei(amount);
    }

    function test_ConvertsUpToTheLargestNumber() external pure {
        vm.assertEq(_fromWei(2 ** 127 - 1), type(int128).max);
        vm.assertEq(_fromUnits(1_500_000, 1e12), 1.5e18);
    }

    function test_RefusesWhatIsPastIt() external {
        vm.expectRevert(OutOfRange.selector);
        this.fromWei(2 ** 127);
        vm.expectRevert(OutOfRange.selector);
        this.fromUnits(2 ** 100, 1e12);
        vm.expectRevert(OutOfRange.selector);
        this.fromUnits(type(uint256).max, 1);
        // The product would wrap to zero.
        vm.expectRevert(OutOfRange.selector);
        this.fromUnits(2 ** 244, 1e12);
    }

    function test_RoundsDownButKeepsANegativeAmountNegative() external pure {
        vm.assertEq(_roundDown(1.9999999e18, 1e12), 1.999999e18);
        vm.assertTrue(_roundDown(-1, 1e12) < 0);
    }

    function testFuzz_TakesNoMoreThanIsHeld(uint120 held, int128 amount) external {
        int256 balance = int256(uint256(held));
        vm.assertEq(this.take(balance, balance), 0);
        if (amount >= 0 && amount <= balance) return vm.assertEq(this.take(balance, amount), balance - amount);
        vm.expectRevert(Overdraft.selector);
        this.take(balance, amount);
    }
}
