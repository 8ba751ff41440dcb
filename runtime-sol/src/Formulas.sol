// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Numbers} from "./Numbers.sol";

/// @notice The built-in functions on numbers, and the exact share of a period.
abstract contract Formulas is Numbers {
    //: _min
    function _min(int256 a, int256 b) internal pure returns (int256) {
        return a < b ? a : b;
    }

    //: _max
    function _max(int256 a, int256 b) internal pure returns (int256) {
        return a > b ? a : b;
    }

    //: _earliest
    function _earliest(uint256 a, uint256 b) internal pure returns (uint256) {
        return a < b ? a : b;
    }

    //: _latest
    function _latest(uint256 a, uint256 b) internal pure returns (uint256) {
        return a > b ? a : b;
    }

    //: _abs can fail, uses _sub
    function _abs(int256 a) internal returns (int256) {
        return a < 0 ? _sub(0, a) : a;
    }

    //: _floor can fail, uses _sub
    /// @dev Rounds toward minus infinity, to a multiple of the unit.
    function _floor(int256 a, int256 unit) internal returns (int256) {
        // The unit has at most 60 bits.
        unchecked {
            return _sub(a, (a % unit + unit) % unit);
        }
    }

    //: _ceil can fail, uses _add
    /// @dev Rounds toward plus infinity, to a multiple of the unit.
    function _ceil(int256 a, int256 unit) internal returns (int256) {
        // The unit has at most 60 bits.
        unchecked {
            return _add(a, (unit - a % unit) % unit);
        }
    }

    //: _round can fail, uses _number
    /// @dev Rounds to the nearest multiple of the unit, and a half away from zero.
    function _round(int256 a, int256 unit) internal returns (int256) {
        // The number has at most 128 bits, and the unit 60.
        unchecked {
            int256 pushed = a < 0 ? a - unit / 2 : a + unit / 2;
            return _number(pushed - pushed % unit);
        }
    }

    //: _mod can fail, uses _failOutOfRange
    /// @dev The remainder has the sign of the first number.
    function _mod(int256 a, int256 b) internal returns (int256 remainder) {
        if (b != 0) remainder = a % b;
        else _failOutOfRange();
    }

    //: _pow can fail, uses ONE _failOutOfRange _mul
    /// @dev By squaring. Each product is rounded, so the order of the steps is part of the language.
    function _pow(int256 base, int256 exponent) internal returns (int256 power) {
        if (exponent < 0 || exponent % ONE != 0) _failOutOfRange();
        power = ONE;
        for (int256 bits = exponent / ONE; bits > 0; bits >>= 1) {
            if (bits & 1 == 1) power = _mul(power, base);
            if (bits > 1) base = _mul(base, base);
        }
    }

    //: _share can fail, uses _number _failOutOfRange
    /// @dev A number times a duration, in either order, over a duration. It is rounded once, toward zero.
    function _share(int256 a, int256 b, int256 period) internal returns (int256 part) {
        // The factors have at most 128 and 40 bits.
        unchecked {
            if (period != 0) part = _number(a * b / period);
            else _failOutOfRange();
        }
    }
}
