// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Payouts} from "../src/Payouts.sol";
import {Steps} from "../src/Steps.sol";
import {TokenPayouts} from "../src/TokenPayouts.sol";
import {ALICE, BOB, STRANGER, vm} from "./Base.sol";
import {GasBurningWallet, ReenteringWallet} from "./mocks/Parties.sol";
import {BlocklistToken, FalseReturnToken, HookToken, Ledger, NoReturnToken, Token} from "./mocks/Tokens.sol";
import {DenyingToken, HungryWallet} from "./mocks/Unusual.sol";
import {VaultTest} from "./Vault.sol";

contract TokenPayoutsTest is VaultTest {
    function test_PaysWhetherOrNotTheTokenReturnsAValue() external {
        Ledger[2] memory tokens = [Ledger(new Token(6)), new NoReturnToken()];
        for (uint256 i; i < tokens.length; ++i) {
            address token = _funded(tokens[i]);
            vm.expectEmit();
            emit TokenPayouts.TokenPaid(BOB, token, 3, 77);
            vault.payToken(token, 3);
            vm.assertTrue(tokens[i].balanceOf(BOB) == 3 && vault.owedToken(token, BOB) == 0);
        }
    }

    function test_OwesWhatTheTokenRefusesUntilItIsWithdrawn() external {
        BlocklistToken[2] memory tokens = [new BlocklistToken(), new FalseReturnToken()];
        for (uint256 i; i < tokens.length; ++i) {
            address token = _funded(tokens[i]);
            tokens[i].setBlocked(BOB, true);
            vault.payToken(token, 3);
            vault.payToken(token, 4);
            vm.assertEq(vault.owedToken(token, BOB), 7);

            _expectRefusal(STRANGER, Payouts.NothingOwed.selector);
            vault.withdrawToken(token, STRANGER);
            address[3] memory unfit = [BOB, address(0), address(vault)];
            for (uint256 j; j < unfit.length; ++j) {
                _expectRefusal(BOB, Payouts.WithdrawalFailed.selector);
                vault.withdrawToken(token, unfit[j]);
            }
            vm.prank(BOB);
            vault.withdrawToken(token, ALICE);
            vm.assertTrue(tokens[i].balanceOf(ALICE) == 7 && vault.owedToken(token, BOB) == 0);
        }
    }

    function test_AHookCannotBurnMoreThanTheStipend() external {
        address party = _payee(address(new GasBurningWallet()));
        address token = _hooked(party);
        uint256 start = gasleft();
        vault.payToken(token, 3);
        vm.assertLt(start - gasleft(), TOKEN_STIPEND + 60_000);
        vm.assertEq(vault.owedToken(token, party), 3);
    }

    function test_AHookCannotReenter() external {
        ReenteringWallet wallet = new ReenteringWallet();
        address token = _hooked(_payee(address(wallet)));
        wallet.arm(address(vault), abi.encodeCall(vault.payToken, (token, 1)));
        vm.expectEmit();
        emit ReenteringWallet.Tried(false, Steps.Reentered.selector);
        vault.payToken(token, 3);
    }

    function test_OnlyAFailureNeedsTheReserve() external {
        BlocklistToken token = new BlocklistToken();
        vault.payToken{gas: 100_000}(_funded(token), 3);
        vm.assertEq(token.balanceOf(BOB), 3);
        token.setBlocked(BOB, true);
        vm.expectRevert(Payouts.GasTooLow.selector);
        vault.payToken{gas: TOKEN_STIPEND}(address(token), 3);
    }

    function test_NoGasLimitTurnsAPayoutIntoADebt() external {
        address party = _payee(address(new HungryWallet(TOKEN_STIPEND - 60_000)));
        address token = _hooked(party);
        for (uint256 limit = 10_000; limit < TOKEN_STIPEND + 200_000; limit += 10_000) {
            try vault.payToken{gas: limit}(token, 1) {} catch {}
        }
        vm.assertTrue(Ledger(token).balanceOf(party) > 0 && vault.owedToken(token, party) == 0);
    }

    function test_NoGasLimitHasATokenThatAnswersFalsePaidTwice() external {
        Ledger token = new DenyingToken();
        _funded(token);
        for (uint256 limit = 10_000; limit < 100_000; limit += 1000) {
            try vault.payToken{gas: limit}(address(token), 1) {} catch {}
        }
        vm.assertTrue(token.balanceOf(BOB) > 0 && vault.owedToken(address(token), BOB) == 0);
    }

    function _funded(Ledger token) private returns (address) {
        token.mint(address(vault), 100);
        return address(token);
    }

    function _hooked(address party) private returns (address) {
        HookToken token = new HookToken();
        token.register(party);
        return _funded(token);
    }
}
