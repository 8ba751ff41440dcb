// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TokenCalls} from "./TokenCalls.sol";

/// @notice Tokens and NFTs that callers bring, and the checks on their contracts.
abstract contract Deposits is TokenCalls {
    //: WrongToken
    /// @notice `token` has no code, does not answer as its standard says, or has other decimals than the source.
    error WrongToken(address token);
    //: WrongValue
    /// @notice The ether sent is not the sum of the amounts named.
    error WrongValue();
    //: DepositFailed
    /// @notice A token or an NFT that the call offers did not arrive in full.
    error DepositFailed();

    //: _requireErc20 uses WrongToken
    function _requireErc20(address token, uint256 decimals) internal view {
        (bool succeeded, bytes memory answer) = token.staticcall(abi.encodeWithSignature("decimals()"));
        if (!succeeded || answer.length < 32 || uint256(bytes32(answer)) != decimals) revert WrongToken(token);
    }

    //: _requireNft uses WrongToken
    function _requireNft(address token) internal view {
        if (token.code.length == 0) revert WrongToken(token);
    }

    //: _pullToken uses _answerOf _BALANCE_OF _pull DepositFailed
    /// @dev Takes tokens from the caller. One that charges a fee is refused, since the books would not add up.
    function _pullToken(address token, uint256 amount) internal {
        if (amount == 0) return;
        uint256 expected = _answerOf(token, _BALANCE_OF, uint160(address(this))) + amount;
        _pull(token, amount);
        if (_answerOf(token, _BALANCE_OF, uint160(address(this))) < expected) revert DepositFailed();
    }

    //: _pullNft uses _answerOf _OWNER_OF _caller _pull DepositFailed
    /// @dev Takes an NFT from the caller, and checks that it was the caller's and is now this contract's.
    function _pullNft(address token, uint256 id) internal {
        if (_answerOf(token, _OWNER_OF, id) != uint160(_caller())) revert DepositFailed();
        _pull(token, id);
        if (_answerOf(token, _OWNER_OF, id) != uint160(address(this))) revert DepositFailed();
    }

    //: _pull uses _callToken _TRANSFER_FROM _caller DepositFailed
    /// @dev ERC-20 and ERC-721 share this function. What counts is what arrives, and not what it answers.
    function _pull(address token, uint256 amountOrId) private {
        (bool succeeded,) =
            _callToken(token, gasleft(), _TRANSFER_FROM, 3, uint160(_caller()), uint160(address(this)), amountOrId);
        if (!succeeded) revert DepositFailed();
    }

    //: _answerOf uses _askToken WrongToken
    function _answerOf(address token, bytes4 selector, uint256 argument) private view returns (uint256) {
        (bool answered, uint256 answer) = _askToken(token, selector, argument);
        if (!answered) revert WrongToken(token);
        return answer;
    }
}
