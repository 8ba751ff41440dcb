// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Failures} from "./Failures.sol";

/// @notice Stipula's numbers, times and durations.
/// @dev They are computed in whole words, and each result is checked against the range of its type. A number fits
/// `int128`, and has 18 decimal places. A time is seconds since 1970, up to the end of 9999. A duration fits `int40`.
abstract contract Numbers is Failures {
    //: ONE
    /// @dev The number 1. A number has 18 decimal places, and fits in 128 bits.
    int256 internal constant ONE = 1e18;
    //: END_OF_TIME
    /// @dev The last second of the year 9999.
    uint256 internal constant END_OF_TIME = 253_402_300_799;

    //: _number can fail, uses _failOutOfRange
    function _number(int256 result) internal returns (int256 checked) {
        if (int128(result) == result) checked = result;
        else _failOutOfRange();
    }

    //: _duration can fail, uses _failOutOfRange
    function _duration(int256 result) internal returns (int256 checked) {
        if (int40(result) == result) checked = result;
        else _failOutOfRange();
    }

    //: _time can fail, uses END_OF_TIME _failOutOfRange
    /// @dev A negative result reads as a huge one, and so fails too.
    function _time(int256 result) internal returns (uint256 checked) {
        if (uint256(result) <= END_OF_TIME) checked = uint256(result);
        else _failOutOfRange();
    }

    //: _add can fail, uses _number
    function _add(int256 a, int256 b) internal returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a + b);
        }
    }

    //: _sub can fail, uses _number
    function _sub(int256 a, int256 b) internal returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a - b);
        }
    }

    //: _mul can fail, uses _number ONE
    /// @dev Rounds toward zero.
    function _mul(int256 a, int256 b) internal returns (int256) {
        // Each has at most 128 bits.
        unchecked {
            return _number(a * b / ONE);
        }
    }

    //: _div can fail, uses _number ONE _failOutOfRange
    /// @dev Rounds toward zero.
    function _div(int256 a, int256 b) internal returns (int256 quotient) {
        // Each has at most 128 bits.
        unchecked {
            if (b != 0) quotient = _number(a * ONE / b);
            else _failOutOfRange();
        }
    }

    //: _later can fail, uses _time
    function _later(uint256 time, int256 duration) internal returns (uint256) {
        // Each has at most 40 bits.
        unchecked {
            return _time(int256(time) + duration);
        }
    }

    //: _earlier can fail, uses _time
    function _earlier(uint256 time, int256 duration) internal returns (uint256) {
        // Each has at most 40 bits.
        unchecked {
            return _time(int256(time) - duration);
        }
    }

    //: _elapsed
    /// @dev The first time less the second, which always fits a duration.
    function _elapsed(uint256 time, uint256 origin) internal pure returns (int256) {
        // Each has at most 40 bits.
        unchecked {
            return int256(time) - int256(origin);
        }
    }

    //: _requireTime uses END_OF_TIME OutOfRange
    /// @dev Refuses an argument or a term that is past the year 9999.
    function _requireTime(uint256 time) internal pure {
        if (time > END_OF_TIME) revert OutOfRange();
    }

    //: _requireDuration uses OutOfRange
    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }
}
