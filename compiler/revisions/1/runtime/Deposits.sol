// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Payouts} from "./Payouts.sol";

/// @notice Tokens and NFTs that callers bring, and the checks on their contracts.
abstract contract Deposits is Payouts {
    /// @notice `token` has no code, does not answer as its standard says, or has other decimals than the source.
    error WrongToken(address token);
    /// @notice The ether sent is not the sum of the amounts named.
    error WrongValue();

    function _requireErc20(address token, uint256 decimals) internal view {
        if (_askToken(token, abi.encodeWithSignature("decimals()")) != decimals) revert WrongToken(token);
    }

    function _requireNft(address token) internal view {
        if (token.code.length == 0) revert WrongToken(token);
    }

    /// @dev Takes tokens from the caller. One that charges a fee is refused, since the books would not add up.
    function _pullToken(address token, uint256 amount) internal {
        if (amount == 0) return;
        bytes memory balanceQuery = abi.encodeWithSignature("balanceOf(address)", address(this));
        uint256 balanceBefore = _askToken(token, balanceQuery);
        _pull(token, amount);
        if (_askToken(token, balanceQuery) < balanceBefore + amount) revert DepositFailed();
    }

    /// @dev Takes an NFT from the caller, and checks that it was the caller's and is now this contract's.
    function _pullNft(address token, uint256 id) internal {
        bytes memory ownerQuery = abi.encodeWithSignature("ownerOf(uint256)", id);
        if (_askToken(token, ownerQuery) != uint160(msg.sender)) revert DepositFailed();
        _pull(token, id);
        if (_askToken(token, ownerQuery) != uint160(address(this))) revert DepositFailed();
    }

    /// @dev ERC-20 and ERC-721 share this function's signature.
    function _pull(address token, uint256 amountOrId) private {
        bytes memory data =
            abi.encodeWithSignature("transferFrom(address,address,uint256)", msg.sender, address(this), amountOrId);
        if (!_callToken(token, gasleft(), data)) revert DepositFailed();
    }

    function _askToken(address token, bytes memory query) private view returns (uint256) {
        (bool succeeded, bytes memory answer) = token.staticcall(query);
        if (!succeeded || answer.length < 32) revert WrongToken(token);
        return uint256(bytes32(answer));
    }
}
