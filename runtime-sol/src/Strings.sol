// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Failures} from "./Failures.sol";

/// @notice Stipula's strings: at most 4,096 bytes, compared byte by byte.
abstract contract Strings is Failures {
    //: MAX_STRING_BYTES
    /// @dev The longest string.
    uint256 private constant MAX_STRING_BYTES = 4096;

    //: _same
    function _same(string memory a, string memory b) internal pure returns (bool) {
        return keccak256(bytes(a)) == keccak256(bytes(b));
    }

    //: _join can fail, uses MAX_STRING_BYTES _failOutOfRange
    function _join(string memory a, string memory b) internal returns (string memory joined) {
        // Each is at most as long as the limit.
        unchecked {
            if (bytes(a).length + bytes(b).length <= MAX_STRING_BYTES) joined = string.concat(a, b);
            else _failOutOfRange();
        }
    }

    //: _keccak
    function _keccak(string memory text) internal pure returns (uint256) {
        return uint256(keccak256(bytes(text)));
    }

    //: _requireString uses MAX_STRING_BYTES OutOfRange
    /// @dev Refuses an argument or a term that is too long.
    function _requireString(string memory text) internal pure {
        if (bytes(text).length > MAX_STRING_BYTES) revert OutOfRange();
    }
}
