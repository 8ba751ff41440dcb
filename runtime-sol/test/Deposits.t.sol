// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Deposits} from "../src/Deposits.sol";
import {ALICE, BOB, vm} from "./Base.sol";
import {InertNft, Nft} from "./mocks/Nft.sol";
import {FalseReturnToken, FeeToken, Ledger, NoReturnToken, Token} from "./mocks/Tokens.sol";
import {BoastingToken, DenyingToken} from "./mocks/Unusual.sol";
import {VaultTest} from "./Vault.sol";

contract DepositsTest is VaultTest {
    function testFuzz_TakesTokensWhetherOrNotTheyReturnAValue(uint128 amount) external {
        Ledger[2] memory tokens = [Ledger(new Token(6)), new NoReturnToken()];
        for (uint256 i; i < tokens.length; ++i) {
            _offer(tokens[i], amount);
            vm.prank(ALICE);
            vault.pullToken(address(tokens[i]), amount);
            vm.assertEq(tokens[i].balanceOf(address(vault)), amount);
        }
    }

    function test_RefusesTokensThatDoNotArriveInFull() external {
        FalseReturnToken refusing = new FalseReturnToken();
        refusing.setBlocked(ALICE, true);
        Ledger[3] memory tokens = [Ledger(new Token(6)), new FeeToken(), refusing];
        for (uint256 i; i < tokens.length; ++i) {
            _offer(tokens[i], i == 0 ? 99 : 100);
            // What the vault holds already must not make up the difference.
            tokens[i].mint(address(vault), 1000);
            _expectRefusal(ALICE, Deposits.DepositFailed.selector);
            vault.pullToken(address(tokens[i]), 100);
        }
    }

    function test_TakesAnNftFromItsOwnerAlone() external {
        Nft nft = new Nft();
        nft.mint(ALICE, 7);
        vm.prank(ALICE);
        nft.approve(address(vault), 7);
        _expectRefusal(BOB, Deposits.DepositFailed.selector);
        vault.pullNft(address(nft), 7);
        vm.prank(ALICE);
        vault.pullNft(address(nft), 7);
        vm.assertEq(nft.ownerOf(7), address(vault));
    }

    function test_RefusesAnNftThatDoesNotMove() external {
        Nft nft = new InertNft();
        nft.mint(ALICE, 7);
        nft.mint(address(vault), 8);
        for (uint256 id = 7; id <= 8; ++id) {
            _expectRefusal(ALICE, Deposits.DepositFailed.selector);
            vault.pullNft(address(nft), id);
        }
    }

    function test_WhatArrivesCountsAndNotWhatTheTokenAnswers() external {
        (Ledger denying, Ledger boasting) = (new DenyingToken(), new BoastingToken());
        _offer(denying, 100);
        _offer(boasting, 100);
        vm.prank(ALICE);
        vault.pullToken(address(denying), 100);
        vm.assertEq(denying.balanceOf(address(vault)), 100);
        _expectRefusal(ALICE, Deposits.DepositFailed.selector);
        vault.pullToken(address(boasting), 100);
    }

    function test_RefusesATokenThatTellsNoBalanceOrOwner() external {
        bytes memory reason = abi.encodeWithSelector(Deposits.WrongToken.selector, BOB);
        vm.expectRevert(reason);
        vault.pullToken(BOB, 1);
        vm.expectRevert(reason);
        vault.pullNft(BOB, 1);
    }

    function test_ChecksTheTokenContract() external {
        vault.requireErc20(address(new Token(6)), 6);
        vault.requireNft(address(new Nft()));
        address[3] memory wrong = [address(new Token(18)), address(new Nft()), BOB];
        for (uint256 i; i < wrong.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(Deposits.WrongToken.selector, wrong[i]));
            vault.requireErc20(wrong[i], 6);
        }
        vm.expectRevert(abi.encodeWithSelector(Deposits.WrongToken.selector, BOB));
        vault.requireNft(BOB);
    }

    function _offer(Ledger token, uint256 amount) private {
        token.mint(ALICE, amount);
        vm.prank(ALICE);
        token.approve(address(vault), amount);
    }
}
