// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Numbers} from "./Numbers.sol";

/// @notice Steps of whole months in the Gregorian calendar, UTC.
/// @dev Days and months count from 1 March of the year 0, which puts each leap day at the end of a year.
abstract contract Calendar is Numbers {
    /// @dev The days from 1 March of the year 0 to 1 January 1970.
    int256 private constant EPOCH_DAY = 719_468;

    /// @dev A number as a count of months. A fraction of a month has no meaning.
    function _wholeMonths(int256 number) internal pure returns (int256) {
        if (number % ONE != 0) revert OutOfRange();
        return number / ONE;
    }

    /// @dev The same day and time, `months` later. A day past the end of that month becomes its last day.
    function _addMonths(uint256 time, int256 months) internal pure returns (uint40) {
        return _time(_shiftedMonths(time, months));
    }

    /// @dev As `_addMonths`, but the caller checks the range.
    function _shiftedMonths(uint256 time, int256 months) internal pure returns (int256) {
        // A time has 40 bits and a count of months 69, far from the 255 that would overflow.
        unchecked {
            int256 day = int256(time / 1 days) + EPOCH_DAY;
            // 400 years are 4,800 months or 146,097 days, which gives the month to within one.
            int256 month = day * 4800 / 146_097 + 1;
            while (_firstDayOf(month) > day) --month;

            int256 target = month + months;
            if (target < 0) return -1;
            day += _firstDayOf(target) - _firstDayOf(month);
            int256 lastDay = _firstDayOf(target + 1) - 1;
            if (day > lastDay) day = lastDay;
            return (day - EPOCH_DAY) * 1 days + int256(time % 1 days);
        }
    }

    function _firstDayOf(int256 month) private pure returns (int256) {
        // A count of months has at most 69 bits.
        unchecked {
            int256 year = month / 12;
            // From March on, every five months hold 153 days.
            return year * 365 + year / 4 - year / 100 + year / 400 + (153 * (month % 12) + 2) / 5;
        }
    }
}
