// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Roles} from "./Roles.sol";

/// @notice Roles that change hands: the holder names an account, and that account accepts.
abstract contract Transfers is Roles {
    //: _holders
    /// @dev The account of each role that has changed hands.
    mapping(uint256 role => address) private _holders;
    //: _successors
    /// @dev The account that may accept each role.
    mapping(uint256 role => address) private _successors;

    //: SuccessorNamed
    /// @notice The holder of `role` has named `successor`, who may accept it. The zero address withdraws a naming.
    event SuccessorNamed(address indexed successor, uint256 role);
    //: RoleTransferred
    /// @notice `role` passed to `holder`. What was owed until then stays with the old account.
    event RoleTransferred(address indexed holder, uint256 role);

    //: NotTransferable
    /// @notice This is not one of the roles that can change hands.
    error NotTransferable();

    //: holderOf uses _account _successors
    /// @notice The account that holds a role now, and the one that it has named, or else the zero address.
    function holderOf(uint256 role) external view returns (address holder, address successor) {
        return (_account(role), _successors[role]);
    }

    //: _holder uses _holders
    function _holder(uint256 role, address firstHolder) internal view returns (address holder) {
        holder = _holders[role];
        if (holder == address(0)) holder = firstHolder;
    }

    //: _nameSuccessor uses _account _caller WrongCaller _successors SuccessorNamed, brings holderOf
    function _nameSuccessor(uint256 role, address successor) internal {
        if (_caller() != _account(role)) revert WrongCaller();
        _successors[role] = successor;
        emit SuccessorNamed(successor, role);
    }

    //: _passRole uses _successors _caller WrongCaller _holders RoleTransferred
    /// @dev A role that is not transferable never has a successor.
    function _passRole(uint256 role) internal {
        address successor = _successors[role];
        if (successor == address(0) || successor != _caller()) revert WrongCaller();
        (_holders[role], _successors[role]) = (successor, address(0));
        emit RoleTransferred(successor, role);
    }
}
