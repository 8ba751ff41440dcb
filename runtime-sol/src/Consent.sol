// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Roles} from "./Roles.sol";

/// @notice Consent, given on the chain in one transaction for each account.
abstract contract Consent is Roles {
    //: hook _awaited
    uint64 internal _awaited;
    //: hook _stands
    bool internal _stands = true;

    //: hook _await
    /// @dev Sets `_awaited`, whose type is the smallest that has a bit for each party.
    function _await(uint256 roles) internal virtual;

    //: Agreed
    /// @notice `party` agreed, in every role that it holds.
    event Agreed(address indexed party);
    //: Declined
    /// @notice `party` called the agreement off before it started.
    event Declined(address indexed party);

    //: NotStarted
    /// @notice Some party has not agreed, so nothing can run.
    error NotStarted();
    //: AnswerNotAwaited
    /// @notice The caller is no party, has agreed already, or the agreement has started or been declined.
    error AnswerNotAwaited();

    //: agree uses _callerRoles _awaited _stands _await AnswerNotAwaited Agreed
    /// @notice Agrees to the terms. The agreement starts when the last party has done so.
    function agree() external {
        uint256 roles = _callerRoles(_awaited);
        if (roles == 0 || !_stands) revert AnswerNotAwaited();
        _await(_awaited ^ roles);
        emit Agreed(msg.sender);
    }

    //: decline uses _callerRoles _awaited _stands AnswerNotAwaited Declined
    /// @notice Calls the agreement off for good. Any party may, until all have agreed.
    function decline() external {
        if (_callerRoles(type(uint64).max) == 0 || _awaited == 0 || !_stands) revert AnswerNotAwaited();
        _stands = false;
        emit Declined(msg.sender);
    }

    //: _awaitConsent uses _callerRoles _await Agreed, brings agree decline
    /// @dev Starts to wait for the parties. One who deploys has agreed.
    function _awaitConsent(uint256 everyone) internal {
        uint256 roles = _callerRoles(everyone);
        _await(everyone ^ roles);
        if (roles != 0) emit Agreed(msg.sender);
    }

    //: _requireStarted uses _awaited NotStarted
    /// @dev A declined agreement waits for ever.
    function _requireStarted() internal view {
        if (_awaited != 0) revert NotStarted();
    }
}
