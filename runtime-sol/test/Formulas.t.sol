// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Formulas} from "../src/Formulas.sol";
import {vm} from "./Base.sol";

contract FormulasTest is Formulas {
    function round(int256 a, int256 unit) external returns (int256) {
        return _round(a, unit);
    }

    function pow(int256 base, int256 exponent) external returns (int256) {
        return _pow(base, exponent);
    }

    function testFuzz_RoundingLandsOnTheNeighbouringMultiples(int120 a, uint8 places) external {
        int256 unit = int256(10 ** (places % 19));
        (int256 below, int256 above, int256 nearest) = (_floor(a, unit), _ceil(a, unit), _round(a, unit));
        vm.assertTrue(below % unit == 0 && below <= a && a < below + unit);
        vm.assertEq(above, below == a ? below : below + unit);
        int256 lean = (a - below) - (above - a);
        vm.assertEq(nearest, lean > 0 || (lean == 0 && a > 0) ? above : below);
    }

    function test_RoundingOutOfRangeFails() external {
        vm.expectRevert(OutOfRange.selector);
        this.round(type(int128).max, ONE);
    }

    function test_APowerDoesNotSquareAfterItsLastBit() external {
        vm.assertEq(_pow(10e18, 20e18), 1e38);
        vm.assertEq(_pow(0, 0), ONE);
    }

    function test_APowerIsWholeAndNotNegative() external {
        vm.expectRevert(OutOfRange.selector);
        this.pow(2e18, 0.5e18);
        vm.expectRevert(OutOfRange.selector);
        this.pow(2e18, -1e18);
    }

    function testFuzz_AWholePeriodsShareIsTheWhole(int128 amount, int40 period) external {
        if (period != 0) vm.assertEq(_share(amount, period, period), amount);
    }
}
