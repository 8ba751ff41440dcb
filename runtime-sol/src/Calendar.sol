// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Numbers} from "./Numbers.sol";

/// @notice The Gregorian calendar, in UTC.
abstract contract Calendar is Numbers {
    //: EPOCH_DAY
    /// @dev Days and months count from 1 March of the year 0, which puts each leap day at the end of a year.
    /// This is the day of 1 January 1970.
    uint256 private constant EPOCH_DAY = 719_468;

    //: _wholeMonths can fail, uses ONE _failOutOfRange
    /// @dev A number as a count of months. A fraction of a month has no meaning.
    function _wholeMonths(int256 number) internal returns (int256 count) {
        // Nothing is added or multiplied.
        unchecked {
            if (number % ONE == 0) count = number / ONE;
            else _failOutOfRange();
        }
    }

    //: _addMonths can fail, uses EPOCH_DAY _monthOf _firstDayOf _time
    /// @dev The same day and time, so many months later. A day past the end of that month becomes its last day.
    function _addMonths(uint256 time, int256 count) internal returns (uint256) {
        // A time has 40 bits and a count of months 69, far from the 255 that would overflow.
        unchecked {
            uint256 day = time / 1 days + EPOCH_DAY;
            uint256 month = _monthOf(day);
            if (int256(month) + count < 0) return _time(-1);
            uint256 target = uint256(int256(month) + count);
            day += _firstDayOf(target) - _firstDayOf(month);
            uint256 lastDay = _firstDayOf(target + 1) - 1;
            if (day > lastDay) day = lastDay;
            return _time(int256((day - EPOCH_DAY) * 1 days + time % 1 days));
        }
    }

    //: _monthOf uses _firstDayOf
    function _monthOf(uint256 day) private pure returns (uint256 month) {
        // A day has at most 24 bits.
        unchecked {
            // 400 years are 4,800 months or 146,097 days, which gives the month to within one.
            month = day * 4800 / 146_097 + 1;
            while (_firstDayOf(month) > day) --month;
        }
    }

    //: _firstDayOf
    function _firstDayOf(uint256 month) private pure returns (uint256) {
        // A count of months has at most 69 bits.
        unchecked {
            uint256 year = month / 12;
            // From March on, every five months hold 153 days.
            return year * 365 + year / 4 - year / 100 + year / 400 + (153 * (month % 12) + 2) / 5;
        }
    }
}
