// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Roles} from "./Roles.sol";
import {Steps} from "./Steps.sol";

/// @notice The right to use an NFT that the contract holds: `uses` and `use_once`.
abstract contract Grants is Roles, Steps {
    //: Grant
    /// @dev The `number`-th grant, which lets `users` use the NFT in the `asset`-th asset.
    struct Grant {
        uint64 number;
        uint32 asset;
        uint64 users;
        bool once;
    }

    //: _grants uses Grant
    /// @dev Every grant, by its code.
    mapping(string code => Grant) private _grants;
    //: _grantsEnded
    /// @dev For each asset, how many grants had been issued when its NFT last left. Those have ended.
    mapping(uint256 asset => uint256 count) internal _grantsEnded;
    //: _grantsIssued
    /// @dev How many grants have been issued. A grant with a higher number is void.
    uint256 internal _grantsIssued;

    //: GrantSpent
    /// @notice `party` used the grant with this `code`.
    event GrantSpent(address indexed party, string code);

    //: NotGranted
    /// @notice No grant with this code is in force for the caller.
    error NotGranted();

    //: mayUse uses step _inForce _grants
    /// @notice Whether an account may use the grant with this code now. Ask with `eth_call`, which is free.
    /// @dev Not a view, because an event that is due may end the grant, and so has to fire first.
    function mayUse(string calldata code, address account) external step returns (bool) {
        return _inForce(_grants[code], account);
    }

    //: spend uses step Grant _grants _inForce NotGranted GrantSpent
    /// @notice Uses the grant with this code, which ends it if it was for one use.
    function spend(string calldata code) external step {
        Grant storage grant = _grants[code];
        if (!_inForce(grant, msg.sender)) revert NotGranted();
        if (grant.once) grant.users = 0;
        emit GrantSpent(msg.sender, code);
    }

    //: _uses uses _issueGrant
    function _uses(uint256 asset, uint256 users) internal returns (string memory) {
        return _issueGrant(asset, users, false);
    }

    //: _useOnce uses _issueGrant
    function _useOnce(uint256 asset, uint256 users) internal returns (string memory) {
        return _issueGrant(asset, users, true);
    }

    //: _issueGrant uses _grantsIssued _grantCode Grant _grants, brings mayUse spend
    /// @dev Issues the next code.
    function _issueGrant(uint256 asset, uint256 users, bool once) private returns (string memory issued) {
        uint256 number = ++_grantsIssued;
        issued = _grantCode(number);
        Grant storage grant = _grants[issued];
        (grant.number, grant.asset, grant.users, grant.once) = (uint64(number), uint32(asset), uint64(users), once);
    }

    //: _grantCode
    /// @dev "use-1", "use-2" and so on.
    function _grantCode(uint256 number) private pure returns (string memory) {
        bytes memory digits = "";
        for (; number != 0; number /= 10) {
            digits = bytes.concat(bytes1(uint8(48 + number % 10)), digits);
        }
        return string.concat("use-", string(digits));
    }

    //: _inForce uses Grant _grantsEnded _grantsIssued _account
    function _inForce(Grant storage grant, address user) private view returns (bool) {
        if (grant.number <= _grantsEnded[grant.asset] || grant.number > _grantsIssued) return false;
        uint256 users = grant.users;
        for (uint256 role = 1; role <= users; role <<= 1) {
            if (users & role != 0 && _account(role) == user) return true;
        }
        return false;
    }
}
