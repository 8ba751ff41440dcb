// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice An agreement as a minimal clone, which its factory creates only with every party's consent.
/// @dev A clone is an ERC-1167 proxy for this code, followed by the parties and the terms, which so cannot change.
abstract contract Clones {
    //: PROXY_BYTES
    /// @dev The length of the proxy's own code.
    uint256 private constant PROXY_BYTES = 45;

    //: factory
    /// @notice The factory that made this code. Only the clones that it creates have the parties' consent.
    /// @dev An imitation gives the same answer. What proves a clone is the factory's log `Created`.
    address public immutable factory = msg.sender;
    //: _implementation
    /// @dev Where this code itself lives.
    address private immutable _implementation = address(this);

    //: NotAnAgreement
    /// @notice This is the code that the clones share, and no agreement itself.
    error NotAnAgreement();

    //: _requireClone uses _implementation NotAnAgreement
    /// @dev A clone exists only once all have consented, so only the shared code is refused.
    function _requireClone() internal view {
        if (address(this) == _implementation) revert NotAnAgreement();
    }

    //: _creator
    /// @dev The account that the factory makes the first call for. It follows the call's data, as in ERC-2771.
    function _creator() internal pure returns (address creator) {
        assembly ("memory-safe") {
            creator := shr(96, calldataload(sub(calldatasize(), 20)))
        }
    }

    //: _agreedAt uses PROXY_BYTES
    /// @dev Reads bytes from the agreed values, which follow the proxy in the clone's own code.
    function _agreedAt(uint256 offset, uint256 size) internal view returns (uint256 value) {
        assembly ("memory-safe") {
            extcodecopy(address(), 0, add(PROXY_BYTES, offset), 32)
            value := shr(sub(256, shl(3, size)), mload(0))
        }
    }

    //: _addressAt uses _agreedAt
    function _addressAt(uint256 offset) internal view returns (address) {
        return address(uint160(_agreedAt(offset, 20)));
    }
}
