// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Wallet} from "./Parties.sol";
import {BlocklistToken, Token} from "./Tokens.sol";

/// @notice Moves the tokens, and answers `false`.
contract DenyingToken is BlocklistToken {
    function _move(address from, address to, uint256 amount) internal override returns (bool) {
        super._move(from, to, amount);
        return false;
    }
}

/// @notice Moves nothing, and answers `true`.
contract BoastingToken is Token(6) {
    function _move(address, address, uint256) internal pure override returns (bool) {
        return true;
    }
}

/// @notice Accepts a payout only if it comes with so much gas.
contract HungryWallet is Wallet {
    uint256 private immutable _NEED;

    constructor(uint256 need) {
        _NEED = need;
    }

    function _onPaid() internal view override {
        require(gasleft() >= _NEED, "starved");
    }
}
