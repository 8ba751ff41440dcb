// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EtherPayouts} from "../src/EtherPayouts.sol";
import {Payouts} from "../src/Payouts.sol";
import {Steps} from "../src/Steps.sol";
import {BOB, STRANGER, vm} from "./Base.sol";
import {GasBurningWallet, ReenteringWallet, RejectingWallet, ReturnBombWallet, Wallet} from "./mocks/Parties.sol";
import {HungryWallet} from "./mocks/Unusual.sol";
import {VaultTest} from "./Vault.sol";

contract EtherPayoutsTest is VaultTest {
    function setUp() external {
        vm.deal(address(vault), 100);
    }

    function test_PaysAnAccountAndAWallet() external {
        vm.expectEmit();
        emit EtherPayouts.EtherPaid(BOB, 3, 77);
        vault.payEther(3);
        address wallet = _payee(address(new Wallet()));
        vault.payEther(4);
        vm.assertTrue(BOB.balance == 3 && wallet.balance == 4 && vault.owed(wallet) == 0);
    }

    function test_OwesAHostileRecipientAtABoundedCost() external {
        Wallet[3] memory wallets = [Wallet(new RejectingWallet()), new GasBurningWallet(), new ReturnBombWallet()];
        for (uint256 i; i < wallets.length; ++i) {
            address party = _payee(address(wallets[i]));
            uint256 start = gasleft();
            vault.payEther(3);
            vm.assertLt(start - gasleft(), ETHER_STIPEND + 60_000);
            vault.payEther(4);
            vm.assertEq(vault.owed(party), 7);
        }
    }

    function test_WhatIsOwedIsWithdrawnOnceByItsOwner() external {
        address party = _payee(address(new RejectingWallet()));
        vault.payEther(3);
        _expectRefusal(STRANGER, Payouts.NothingOwed.selector);
        vault.withdraw(STRANGER);
        address[3] memory unfit = [party, address(0), address(vault)];
        for (uint256 i; i < unfit.length; ++i) {
            _expectRefusal(party, Payouts.WithdrawalFailed.selector);
            vault.withdraw(unfit[i]);
        }
        vm.prank(party);
        vault.withdraw(BOB);
        vm.assertEq(BOB.balance, 3);
        _expectRefusal(party, Payouts.NothingOwed.selector);
        vault.withdraw(BOB);
    }

    function test_ARecipientCannotReenter() external {
        ReenteringWallet wallet = new ReenteringWallet();
        wallet.arm(address(vault), abi.encodeCall(vault.payEther, (1)));
        _payee(address(wallet));
        vm.expectEmit();
        emit ReenteringWallet.Tried(false, Steps.Reentered.selector);
        vault.payEther(3);
        vm.assertEq(address(wallet).balance, 3);
    }

    function test_NoGasLimitTurnsAPayoutIntoADebt() external {
        address wallet = _payee(address(new Wallet()));
        vm.expectRevert(Payouts.GasTooLow.selector);
        vault.payEther{gas: 45_000}(1);
        for (uint256 limit = 10_000; limit < 150_000; limit += 2000) {
            try vault.payEther{gas: limit}(1) {} catch {}
        }
        vm.assertTrue(wallet.balance > 0 && vault.owed(wallet) == 0);
    }

    function test_ARecipientThatNeedsItsWholeStipendIsNeverOwed() external {
        address wallet = _payee(address(new HungryWallet(ETHER_STIPEND)));
        for (uint256 limit = ETHER_STIPEND; limit < ETHER_STIPEND + 80_000; limit += 1000) {
            try vault.payEther{gas: limit}(1) {} catch {}
        }
        vm.assertTrue(wallet.balance > 0 && vault.owed(wallet) == 0);
    }

    function test_APayoutThatSucceedsNeedsNoReserve() external {
        vault.payEther{gas: 60_000}(1);
        vm.assertEq(BOB.balance, 1);
    }

    function test_AWithdrawalCannotBeReentered() external {
        address party = _payee(address(new RejectingWallet()));
        vault.payEther(3);
        ReenteringWallet wallet = new ReenteringWallet();
        wallet.arm(address(vault), abi.encodeCall(vault.payEther, (1)));
        vm.expectEmit();
        emit ReenteringWallet.Tried(false, Steps.Reentered.selector);
        vm.prank(party);
        vault.withdraw(address(wallet));
    }
}
