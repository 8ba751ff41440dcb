// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TokenCalls} from "./TokenCalls.sol";

/// @notice ERC-20 tokens paid to parties. Amounts are in the token's smallest units.
abstract contract TokenPayouts is TokenCalls {
    //: owedToken
    /// @notice The tokens that could not be paid to a party, who can take them with `withdrawToken`.
    mapping(address token => mapping(address party => uint256 amount)) public owedToken;

    //: TokenPaid
    /// @notice `amount` of `token` became the property of `to` at `time`.
    event TokenPaid(address indexed to, address token, uint256 amount, uint256 time);
    //: TokenOwed
    /// @notice `amount` of `token` could not be transferred to `party`, and is now owed to it.
    event TokenOwed(address indexed party, address token, uint256 amount);
    //: TokenWithdrawn
    /// @notice `party` withdrew the `amount` of `token` that it was owed.
    event TokenWithdrawn(address indexed party, address token, uint256 amount);

    //: withdrawToken uses _lock _unlock owedToken NothingOwed TokenWithdrawn _transferToken WithdrawalFailed
    /// @notice Sends all of a token that is owed to the caller to an address of the caller's choice.
    /// @dev It fires no events, so no backlog can hold it up.
    function withdrawToken(address token, address to) external {
        _lock();
        uint256 amount = owedToken[token][msg.sender];
        if (amount == 0) revert NothingOwed();
        owedToken[token][msg.sender] = 0;
        emit TokenWithdrawn(msg.sender, token, amount);
        if (to == address(0) || to == address(this) || !_transferToken(token, to, amount, gasleft())) {
            revert WithdrawalFailed();
        }
        _unlock();
    }

    //: _payToken uses _account TokenPaid _transferToken TOKEN_STIPEND _requireGas TOKEN_RESERVE owedToken TokenOwed, brings withdrawToken
    /// @dev Transfers tokens, or else owes them, so that a blocklisted party cannot block a step.
    function _payToken(address token, uint256 role, uint256 amount, uint256 time) internal {
        address payee = _account(role);
        emit TokenPaid(payee, token, amount, time);
        uint256 gasBefore = gasleft();
        if (_transferToken(token, payee, amount, TOKEN_STIPEND)) return;
        _requireGas(gasBefore, TOKEN_RESERVE);
        // It grows by less than 2^127 at a time.
        unchecked {
            owedToken[token][payee] += amount;
        }
        emit TokenOwed(payee, token, amount);
    }

    //: _transferToken uses _askToken _callToken _BALANCE_OF _TRANSFER
    /// @dev Some tokens answer `false` and move all the same. Then only the balance tells, so that nobody is paid twice.
    /// If the balance cannot be read either, the token is taken at its word.
    function _transferToken(address token, address payee, uint256 amount, uint256 stipend) private returns (bool) {
        (, uint256 balanceBefore) = _askToken(token, _BALANCE_OF, uint160(address(this)));
        (bool succeeded, bool confirmed) = _callToken(token, stipend, _TRANSFER, 2, uint160(payee), amount, 0);
        if (!succeeded || confirmed) return succeeded;
        (bool answered, uint256 balanceAfter) = _askToken(token, _BALANCE_OF, uint160(address(this)));
        return answered && balanceAfter < balanceBefore;
    }
}
