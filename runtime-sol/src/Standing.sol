// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Timed} from "./Timed.sol";

/// @notice Standing deadlines, which are never scheduled: each follows the fields.
abstract contract Standing is Timed {
    //: _NOT_READY
    /// @dev In place of a stored time, while a deadline's condition is false or something cannot be computed.
    uint256 internal constant _NOT_READY = type(uint40).max;

    //: _unserved uses _NOT_READY NEVER
    /// @dev A standing deadline's time, or `NEVER` if it has served that time or a later one.
    function _unserved(uint256 time, uint256 firstUnserved) internal pure returns (uint256) {
        return time < firstUnserved || time == _NOT_READY ? NEVER : time;
    }

    //: _moment uses _since
    /// @dev A standing deadline fires at its time. If that had passed, it fires at the step that made it ready.
    function _moment(uint256 time) internal view returns (uint256) {
        return time > _since ? time : _since;
    }
}
