// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Steps} from "./Steps.sol";

/// @notice The right to use an NFT that the contract holds: `uses` and `use_once`.
abstract contract Grants is Steps {
    /// @dev The `number`-th grant, which lets `users` use the NFT in the `asset`-th asset.
    struct Grant {
        uint64 number;
        uint32 asset;
        uint64 users;
        bool once;
    }

    /// @dev Every grant, by its code.
    mapping(string code => Grant) private _grants;
    /// @dev For each asset, how many grants had been issued when its NFT last left. Those have ended.
    mapping(uint256 asset => uint256 count) private _grantsEnded;
    /// @dev How many grants have been issued.
    uint256 internal _grantsIssued;

    /// @notice `party` used the grant with this `code`.
    event GrantSpent(address indexed party, string code);

    /// @notice No grant with this code is in force for the caller.
    error NotGranted();

    /// @notice Whether `account` may use the grant with this `code` now. Ask with `eth_call`, which is free.
    /// @dev Not a view, because an event that is due may end the grant, and so has to fire first.
    function mayUse(string calldata code, address account) external step returns (bool) {
        return _inForce(_grants[code], account);
    }

    /// @notice Uses the grant with this `code`, which ends it if it was for one use.
    function spend(string calldata code) external step {
        Grant storage grant = _grants[code];
        if (!_inForce(grant, msg.sender)) revert NotGranted();
        if (grant.once) grant.users = 0;
        emit GrantSpent(msg.sender, code);
    }

    /// @dev Issues the next code.
    function _grant(uint32 asset, uint256 users, bool once) internal returns (string memory code) {
        uint256 number = ++_grantsIssued;
        code = _grantCode(number);
        _grants[code] = Grant({number: uint64(number), asset: asset, users: uint64(users), once: once});
    }

    /// @dev "use-1", "use-2" and so on.
    function _grantCode(uint256 number) internal pure returns (string memory) {
        bytes memory digits = "";
        for (; number != 0; number /= 10) {
            digits = bytes.concat(bytes1(uint8(48 + number % 10)), digits);
        }
        return string.concat("use-", string(digits));
    }

    /// @dev Ends every grant on the NFT that is leaving `asset`.
    function _endGrants(uint256 asset) internal {
        _grantsEnded[asset] = _grantsIssued;
    }

    function _inForce(Grant memory grant, address account) private view returns (bool) {
        if (grant.number <= _grantsEnded[grant.asset]) return false;
        for (uint256 role = 1; role <= grant.users; role <<= 1) {
            if (grant.users & role != 0 && _account(role) == account) return true;
        }
        return false;
    }
}
