// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Steps} from "./Steps.sol";

/// @notice Consent given on chain, one transaction for each account.
/// @dev The compiler narrows `uint64` here to the smallest type that has a bit for each party.
abstract contract Consent is Steps {
    /// @dev The roles that have not agreed yet.
    uint64 internal _awaited;
    /// @dev True unless a party has declined. This way round its slot is never empty, which makes it cheaper to write.
    bool internal _stands = true;

    /// @notice `party` agreed, in every role that it holds.
    event Agreed(address indexed party);
    /// @notice `party` called the agreement off before it started.
    event Declined(address indexed party);

    /// @notice Some party has not agreed, so nothing can run.
    error NotStarted();
    /// @notice The caller is no party, has agreed already, or the agreement has started or been declined.
    error AnswerNotAwaited();

    /// @notice Agrees to the terms. The agreement starts when the last party has done so.
    function agree() public {
        uint256 roles = _callerRoles(_awaited);
        if (roles == 0 || !_stands) revert AnswerNotAwaited();
        _awaited ^= uint64(roles);
        emit Agreed(msg.sender);
    }

    /// @notice Calls the agreement off for good. Any party may, until all have agreed.
    function decline() external {
        if (_callerRoles(type(uint64).max) == 0 || _awaited == 0 || !_stands) revert AnswerNotAwaited();
        _stands = false;
        emit Declined(msg.sender);
    }

    /// @dev Starts to wait for `everyone`. A party who deploys has agreed.
    function _awaitConsent(uint256 everyone) internal {
        _awaited = uint64(everyone);
        if (_callerRoles(everyone) != 0) agree();
    }

    /// @dev A declined agreement waits for ever.
    function _requireConsent() internal view override {
        if (_awaited != 0) revert NotStarted();
    }
}
