// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Numbers} from "./Numbers.sol";

/// @notice Stipula's strings: at most 4,096 bytes, compared byte by byte.
abstract contract Strings is Numbers {
    /// @dev The longest string.
    uint256 private constant MAX_STRING_BYTES = 4096;

    function _same(string memory a, string memory b) internal pure returns (bool) {
        return keccak256(bytes(a)) == keccak256(bytes(b));
    }

    function _canJoin(string memory a, string memory b) internal pure returns (bool) {
        return bytes(a).length + bytes(b).length <= MAX_STRING_BYTES;
    }

    function _join(string memory a, string memory b) internal pure returns (string memory) {
        if (!_canJoin(a, b)) revert OutOfRange();
        return string.concat(a, b);
    }

    /// @dev Refuses an argument or a term that is too long.
    function _requireString(string memory text) internal pure {
        if (bytes(text).length > MAX_STRING_BYTES) revert OutOfRange();
    }
}
