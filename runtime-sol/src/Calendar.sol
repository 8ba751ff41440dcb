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

    //: _year uses EPOCH_DAY _monthOf ONE
    function _year(uint256 time) internal pure returns (int256) {
        return int256((_monthOf(time / 1 days + EPOCH_DAY) + 2) / 12) * ONE;
    }

    //: _month uses EPOCH_DAY _monthOf ONE
    /// @dev From 1 for January.
    function _month(uint256 time) internal pure returns (int256) {
        return int256((_monthOf(time / 1 days + EPOCH_DAY) + 2) % 12 + 1) * ONE;
    }

    //: _day uses EPOCH_DAY _firstDayOf _monthOf ONE
    /// @dev Of the month, from 1.
    function _day(uint256 time) internal pure returns (int256) {
        // A day has at most 24 bits, and is not before the first of its month.
        unchecked {
            uint256 day = time / 1 days + EPOCH_DAY;
            return int256(day - _firstDayOf(_monthOf(day)) + 1) * ONE;
        }
    }

    //: _weekday uses ONE
    /// @dev From 1 for Monday. 1 January 1970 was a Thursday.
    function _weekday(uint256 time) internal pure returns (int256) {
        // A day has at most 24 bits.
        unchecked {
            return int256((time / 1 days + 3) % 7 + 1) * ONE;
        }
    }

    //: _days360 uses _bondDay ONE
    /// @dev The days between two times by 30E/360.
    function _days360(uint256 from, uint256 to) internal pure returns (int256) {
        // A day has at most 24 bits.
        unchecked {
            return (_bondDay(to) - _bondDay(from)) * ONE;
        }
    }

    //: _bondDay uses EPOCH_DAY _monthOf _firstDayOf
    /// @dev The number of a day, where every month has 30 and a 31st counts as the 30th.
    function _bondDay(uint256 time) private pure returns (int256) {
        // A day has at most 24 bits, and is not before the first of its month.
        unchecked {
            uint256 day = time / 1 days + EPOCH_DAY;
            uint256 month = _monthOf(day);
            uint256 passed = day - _firstDayOf(month);
            return int256(month * 30 + (passed < 30 ? passed : 29));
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
