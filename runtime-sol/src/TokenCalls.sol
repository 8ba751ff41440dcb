// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Payouts} from "./Payouts.sol";

/// @notice Calls to ERC-20 and ERC-721 contracts, which get bounded gas and of whose answer one word is read.
abstract contract TokenCalls is Payouts {
    //: hook TOKEN_STIPEND
    uint256 internal constant TOKEN_STIPEND = 1_000_000;

    //: _QUESTION_STIPEND
    /// @dev The gas that a token gets to tell a balance or an owner.
    uint256 private constant _QUESTION_STIPEND = 100_000;
    //: _QUESTION_RESERVE
    /// @dev The gas that lets a call pass on the whole stipend: it holds a 64th back, and has a price of its own.
    uint256 private constant _QUESTION_RESERVE = 122_000;
    //: TOKEN_RESERVE uses TOKEN_STIPEND _QUESTION_RESERVE
    /// @dev The same for a transfer, and one question.
    uint256 internal constant TOKEN_RESERVE = TOKEN_STIPEND * 64 / 63 + 20_000 + _QUESTION_RESERVE;

    //: _BALANCE_OF
    bytes4 internal constant _BALANCE_OF = bytes4(keccak256("balanceOf(address)"));
    //: _OWNER_OF
    bytes4 internal constant _OWNER_OF = bytes4(keccak256("ownerOf(uint256)"));
    //: _TRANSFER
    bytes4 internal constant _TRANSFER = bytes4(keccak256("transfer(address,uint256)"));
    //: _TRANSFER_FROM
    bytes4 internal constant _TRANSFER_FROM = bytes4(keccak256("transferFrom(address,address,uint256)"));
    //: _SAFE_TRANSFER_FROM
    bytes4 internal constant _SAFE_TRANSFER_FROM = bytes4(keccak256("safeTransferFrom(address,address,uint256)"));

    //: _askToken uses _QUESTION_STIPEND _QUESTION_RESERVE _requireGas
    /// @dev Calls a view that takes one word. The answer is 0 if it gives none.
    function _askToken(address token, bytes4 selector, uint256 argument)
        internal
        view
        returns (bool answered, uint256 answer)
    {
        uint256 gasBefore = gasleft();
        assembly ("memory-safe") {
            mstore(0, selector)
            mstore(4, argument)
            answered := staticcall(_QUESTION_STIPEND, token, 0, 36, 0, 32)
            answered := and(answered, gt(returndatasize(), 31))
            answer := mul(answered, mload(0))
        }
        if (!answered) _requireGas(gasBefore, _QUESTION_RESERVE);
    }

    //: _callToken
    /// @dev Calls a function with the first two of three words, or with all. It has confirmed if it answered `true`
    /// or, as some tokens do, nothing.
    function _callToken(address token, uint256 stipend, bytes4 selector, uint256 words, uint256 a, uint256 b, uint256 c)
        internal
        returns (bool succeeded, bool confirmed)
    {
        assembly ("memory-safe") {
            let input := mload(0x40)
            mstore(input, selector)
            mstore(add(input, 4), a)
            mstore(add(input, 36), b)
            mstore(add(input, 68), c)
            succeeded := call(stipend, token, 0, input, add(4, shl(5, words)), 0, 32)
            confirmed := or(iszero(returndatasize()), and(gt(returndatasize(), 31), eq(mload(0), 1)))
        }
    }
}
