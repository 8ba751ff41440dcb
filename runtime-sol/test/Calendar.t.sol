// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Calendar} from "../src/Calendar.sol";
import {vm} from "./Base.sol";

contract CalendarTest is Calendar {
    /// @dev Computed by chrono, in `tests/calendar.rs`.
    string private constant VECTORS = "runtime-sol/test/calendar.csv";

    function addMonths(uint256 time, int256 number) external returns (uint256) {
        return _addMonths(time, _wholeMonths(number));
    }

    function test_AgreesWithChrono() external {
        vm.assertEq(vm.readLine(VECTORS), "time,months,result");
        uint256 rows;
        for (string memory row = vm.readLine(VECTORS); bytes(row).length != 0; row = vm.readLine(VECTORS)) {
            string[] memory cells = vm.split(row, ",");
            (uint256 time, int256 months) = (vm.parseUint(cells[0]), vm.parseInt(cells[1]) * ONE);
            if (keccak256(bytes(cells[2])) == keccak256("out-of-range")) {
                vm.expectRevert(OutOfRange.selector);
                this.addMonths(time, months);
            } else {
                vm.assertEq(this.addMonths(time, months), vm.parseUint(cells[2]));
            }
            ++rows;
        }
        vm.assertLt(500, rows);
    }

    function test_RefusesAFractionAndTheLargestCounts() external {
        int256 most = type(int128).max - type(int128).max % ONE;
        int256[4] memory counts = [ONE / 2, -ONE - 1, most, -most];
        for (uint256 i; i < counts.length; ++i) {
            vm.expectRevert(OutOfRange.selector);
            this.addMonths(2e9, counts[i]);
        }
    }

    function testFuzz_FourCenturiesAreAWholeCycle(uint32 time) external {
        vm.assertEq(_addMonths(time, 0), uint256(time));
        vm.assertEq(_addMonths(time, 4800), uint256(time) + 146_097 days);
    }
}
