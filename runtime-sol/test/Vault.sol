// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Deposits} from "../src/Deposits.sol";
import {EtherPayouts} from "../src/EtherPayouts.sol";
import {NftPayouts} from "../src/NftPayouts.sol";
import {TokenPayouts} from "../src/TokenPayouts.sol";
import {Untimed} from "../src/Untimed.sol";
import {InForce, vm} from "./Base.sol";

/// @dev Takes deposits, and pays its second role as at the time 77.
contract Vault is InForce, Untimed, EtherPayouts, TokenPayouts, NftPayouts, Deposits {
    function payEther(int256 amount) external step {
        _payEther(2, amount, 77);
    }

    function payToken(address token, uint256 amount) external step {
        _payToken(token, 2, amount, 77);
    }

    function payNft(address token, uint256 id) external step {
        _payNft(token, 2, id, 77);
    }

    function pullToken(address token, uint256 amount) external step {
        _pullToken(token, amount);
    }

    function pullNft(address token, uint256 id) external step {
        _pullNft(token, id);
    }

    function requireErc20(address token, uint256 decimals) external view {
        _requireErc20(token, decimals);
    }

    function requireNft(address token) external view {
        _requireNft(token);
    }
}

abstract contract VaultTest {
    /// @dev The gas that a recipient of ether gets, and that a token does.
    uint256 internal constant ETHER_STIPEND = 300_000;
    uint256 internal constant TOKEN_STIPEND = 1_000_000;

    Vault internal vault = new Vault();

    /// @dev Makes `account` the party that is paid.
    function _payee(address account) internal returns (address) {
        vault.setSecond(account);
        return account;
    }

    /// @dev Expects the next call, made by `caller`, to revert.
    function _expectRefusal(address caller, bytes4 reason) internal {
        vm.prank(caller);
        vm.expectRevert(reason);
    }
}
