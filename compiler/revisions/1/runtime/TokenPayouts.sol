// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Payouts} from "./Payouts.sol";

/// @notice ERC-20 tokens paid to parties. Amounts are in the token's smallest units.
abstract contract TokenPayouts is Payouts {
    /// @notice The tokens that could not be paid to a party, who can take them with `withdrawToken`.
    mapping(address token => mapping(address party => uint256 amount)) public owedToken;

    /// @notice `amount` of `token` became the property of `to` at `time`.
    event TokenPaid(address indexed to, address token, uint256 amount, uint256 time);
    /// @notice `amount` of `token` could not be transferred to `party`, and is now owed to it.
    event TokenOwed(address indexed party, address token, uint256 amount);
    /// @notice `party` withdrew the `amount` of `token` that it was owed.
    event TokenWithdrawn(address indexed party, address token, uint256 amount);

    /// @notice Sends all of `token` that is owed to the caller to an address of the caller's choice.
    function withdrawToken(address token, address to) external step {
        uint256 amount = owedToken[token][msg.sender];
        if (amount == 0) revert NothingOwed();
        owedToken[token][msg.sender] = 0;
        emit TokenWithdrawn(msg.sender, token, amount);
        if (to == address(0) || to == address(this)) revert WithdrawalFailed();
        if (!_transferToken(token, to, amount, gasleft())) revert WithdrawalFailed();
    }

    function _payToken(address token, uint256 role, int256 amount, uint256 time) internal {
        _logToken(token, role, amount, time);
        _pushToken(token, role, amount);
    }

    function _logToken(address token, uint256 role, int256 amount, uint256 time) internal {
        if (amount != 0) emit TokenPaid(_account(role), token, uint256(amount), time);
    }

    /// @dev Transfers tokens, or else owes them, so that a blocklisted party cannot block a step.
    function _pushToken(address token, uint256 role, int256 amount) internal {
        if (amount == 0) return;
        address to = _account(role);
        _requireGas(TOKEN_RESERVE);
        if (_transferToken(token, to, uint256(amount), TOKEN_STIPEND)) return;
        owedToken[token][to] += uint256(amount);
        emit TokenOwed(to, token, uint256(amount));
    }

    function _transferToken(address token, address to, uint256 amount, uint256 stipend) private returns (bool) {
        return _callToken(token, stipend, abi.encodeWithSignature("transfer(address,uint256)", to, amount));
    }
}
