// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Roles} from "./Roles.sol";

/// @notice Values sent to parties, `v -> A`. Each is a log, which anyone can read.
abstract contract Messages is Roles {
    //: NumberSent
    /// @notice `to` was sent a number, with 18 decimal places, at `time`.
    event NumberSent(address indexed to, int256 value, uint256 time);
    //: BoolSent
    /// @notice `to` was sent a truth value at `time`.
    event BoolSent(address indexed to, bool value, uint256 time);
    //: StringSent
    /// @notice `to` was sent a string at `time`.
    event StringSent(address indexed to, string value, uint256 time);
    //: TimeSent
    /// @notice `to` was sent a time, in seconds since 1970, at `time`.
    event TimeSent(address indexed to, uint256 value, uint256 time);
    //: DurationSent
    /// @notice `to` was sent a duration, in seconds, at `time`.
    event DurationSent(address indexed to, int256 value, uint256 time);
    //: IdSent
    /// @notice `to` was sent the id of an NFT at `time`.
    event IdSent(address indexed to, uint256 value, uint256 time);

    //: _sendNumber uses NumberSent _account
    function _sendNumber(uint256 role, int256 value, uint256 time) internal {
        emit NumberSent(_account(role), value, time);
    }

    //: _sendBool uses BoolSent _account
    function _sendBool(uint256 role, bool value, uint256 time) internal {
        emit BoolSent(_account(role), value, time);
    }

    //: _sendString uses StringSent _account
    function _sendString(uint256 role, string memory value, uint256 time) internal {
        emit StringSent(_account(role), value, time);
    }

    //: _sendTime uses TimeSent _account
    function _sendTime(uint256 role, uint256 value, uint256 time) internal {
        emit TimeSent(_account(role), value, time);
    }

    //: _sendDuration uses DurationSent _account
    function _sendDuration(uint256 role, int256 value, uint256 time) internal {
        emit DurationSent(_account(role), value, time);
    }

    //: _sendId uses IdSent _account
    function _sendId(uint256 role, uint256 value, uint256 time) internal {
        emit IdSent(_account(role), value, time);
    }
}
