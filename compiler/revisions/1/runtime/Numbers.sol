// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Stipula's numbers, times and durations.
/// @dev number: `int128`, with 18 decimal places. time: `uint40`, seconds since 1970, up to the end of 9999.
/// duration: `int40`, seconds. Solidity's own checked arithmetic does the adding and subtracting.
abstract contract Numbers {
    /// @dev The number 1.
    int256 internal constant ONE = 1e18;
    /// @dev The last second of the year 9999.
    int256 internal constant END_OF_TIME = 253_402_300_799;

    /// @notice A result, an argument or a term is outside the range of its type.
    error OutOfRange();
    /// @notice A move of a negative amount or of more than is held, or a grant on an empty asset.
    error Overdraft();
    /// @notice An NFT was moved into an asset that holds one.
    error Occupied();

    function _isNumber(int256 value) internal pure returns (bool) {
        return int128(value) == value;
    }

    function _isDuration(int256 value) internal pure returns (bool) {
        return int40(value) == value;
    }

    function _isTime(int256 value) internal pure returns (bool) {
        return uint256(value) <= uint256(END_OF_TIME);
    }

    function _number(int256 value) internal pure returns (int128) {
        if (!_isNumber(value)) revert OutOfRange();
        return int128(value);
    }

    function _duration(int256 value) internal pure returns (int40) {
        if (!_isDuration(value)) revert OutOfRange();
        return int40(value);
    }

    function _time(int256 value) internal pure returns (uint40) {
        if (!_isTime(value)) revert OutOfRange();
        return uint40(uint256(value));
    }

    /// @dev Refuses an argument or a term that is past the year 9999.
    function _requireTime(uint256 time) internal pure {
        if (time > uint256(END_OF_TIME)) revert OutOfRange();
    }

    /// @dev Refuses an argument or a term that is a negative duration.
    function _requireDuration(int256 duration) internal pure {
        if (duration < 0) revert OutOfRange();
    }

    /// @dev `a` times the number `b`, rounded toward zero. The caller checks the range.
    function _product(int256 a, int256 b) internal pure returns (int256) {
        // Each factor has at most 128 bits.
        unchecked {
            return a * b / ONE;
        }
    }

    /// @dev `a` over `b` with 18 decimal places, rounded toward zero. The caller checks the range.
    function _quotient(int256 a, int256 b) internal pure returns (int256) {
        // `a` has at most 128 bits. Division by zero still reverts.
        unchecked {
            return a * ONE / b;
        }
    }

    function _mul(int256 a, int256 b) internal pure returns (int128) {
        return _number(_product(a, b));
    }

    function _div(int256 a, int256 b) internal pure returns (int128) {
        return _number(_quotient(a, b));
    }

    /// @dev `time` moved by `duration`. The caller checks the range.
    function _shifted(uint256 time, int256 duration) internal pure returns (int256) {
        // Both have at most 41 bits.
        unchecked {
            return int256(time) + duration;
        }
    }

    function _later(uint256 time, int256 duration) internal pure returns (uint40) {
        return _time(_shifted(time, duration));
    }

    function _earlier(uint256 time, int256 duration) internal pure returns (uint40) {
        return _time(_shifted(time, -duration));
    }

    /// @dev `end - start`, which always fits a duration.
    function _elapsed(uint256 end, uint256 start) internal pure returns (int40) {
        return int40(int256(end) - int256(start));
    }

    /// @dev An amount in a token's smallest units as a number, given what one such `unit` is worth.
    function _fromUnits(uint256 amount, int256 unit) internal pure returns (int128) {
        if (amount >> 127 != 0) revert OutOfRange();
        return _number(int256(amount) * unit);
    }

    /// @dev An amount of wei as a number of ether.
    function _fromWei(uint256 amount) internal pure returns (int128) {
        if (amount >> 127 != 0) revert OutOfRange();
        return int128(int256(amount));
    }

    /// @dev Rounds an amount down to a multiple of `unit`. A negative one stays negative, for `_take` to refuse.
    function _roundDown(int128 amount, int128 unit) internal pure returns (int128) {
        return amount < 0 ? amount : amount - amount % unit;
    }

    function _covers(int256 balance, int256 amount) internal pure returns (bool) {
        // A balance is never negative, and a negative amount reads as a huge one.
        return uint256(amount) <= uint256(balance);
    }

    /// @dev What is left of `balance` once `amount` has moved out.
    function _take(int256 balance, int256 amount) internal pure returns (int128) {
        if (!_covers(balance, amount)) revert Overdraft();
        // The result is between zero and the balance.
        unchecked {
            return int128(balance - amount);
        }
    }
}
