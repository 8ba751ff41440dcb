// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Who is who. Each party is one bit of a word, so `Buyer | Seller` is a set of roles.
abstract contract Roles {
    //: hook _account
    /// @dev The account of the first of `roles`, or the zero address if none of them exists.
    function _account(uint256 roles) internal view virtual returns (address);

    //: hook _caller
    /// @dev Who makes the call. In a contract of its own, the compiler writes `msg.sender` in place of this.
    function _caller() internal view virtual returns (address) {
        return msg.sender;
    }

    //: WrongCaller
    /// @notice The caller holds none of the roles that may make this call.
    error WrongCaller();

    //: _callerRoles uses _account _caller
    /// @dev Those of the given roles that the caller holds. One account may hold several.
    function _callerRoles(uint256 among) internal view returns (uint256 roles) {
        for (uint256 role = 1; role <= among; role <<= 1) {
            if (among & role != 0 && _account(role) == _caller()) roles |= role;
        }
    }

    //: _calledBy uses _callerRoles
    function _calledBy(uint256 roles) internal view returns (bool) {
        return _callerRoles(roles) != 0;
    }

    //: _requireCaller uses _callerRoles WrongCaller
    /// @dev Refuses a caller who holds none of the roles.
    function _requireCaller(uint256 roles) internal view {
        if (_callerRoles(roles) == 0) revert WrongCaller();
    }
}
