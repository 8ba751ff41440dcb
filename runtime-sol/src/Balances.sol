// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Failures} from "./Failures.sol";

/// @notice Amounts of ether and of tokens. Each is a number, with 18 decimal places whatever its token has.
abstract contract Balances is Failures {
    //: _fromWei uses OutOfRange
    /// @dev An amount of wei as a number of ether.
    function _fromWei(uint256 amount) internal pure returns (int256) {
        if (amount >> 127 != 0) revert OutOfRange();
        return int256(amount);
    }

    //: _fromUnits uses _fromWei
    /// @dev An amount in a token's smallest units as a number, given what one such unit is worth.
    function _fromUnits(uint256 amount, uint256 unit) internal pure returns (int256) {
        // The factors have at most 127 and 60 bits.
        unchecked {
            return _fromWei(uint256(_fromWei(amount)) * unit);
        }
    }

    //: _roundDown
    /// @dev Rounds an amount down to what its token can move. A negative one stays negative, and so is refused.
    function _roundDown(int256 amount, int256 unit) internal pure returns (int256) {
        // The result is between zero and the amount.
        unchecked {
            return amount < 0 ? amount : amount - amount % unit;
        }
    }

    //: _covered can fail, uses _failOverdraft
    /// @dev The amount, if it can leave the balance. A negative amount reads as a huge one, and so cannot.
    function _covered(int256 amount, int256 balance) internal returns (int256 checked) {
        if (uint256(amount) <= uint256(balance)) checked = amount;
        else _failOverdraft();
    }

    //: _less
    /// @dev What is left of a balance that covers the amount.
    function _less(int256 balance, int256 amount) internal pure returns (int256) {
        // The result is between zero and the balance.
        unchecked {
            return balance - amount;
        }
    }
}
