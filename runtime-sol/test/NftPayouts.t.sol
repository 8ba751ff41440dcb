// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {NftPayouts} from "../src/NftPayouts.sol";
import {Payouts} from "../src/Payouts.sol";
import {BOB, STRANGER, vm} from "./Base.sol";
import {InertNft, Nft} from "./mocks/Nft.sol";
import {GasBurningWallet, ReturnBombWallet, Wallet} from "./mocks/Parties.sol";
import {HungryWallet} from "./mocks/Unusual.sol";
import {VaultTest} from "./Vault.sol";

contract NftPayoutsTest is VaultTest {
    Nft private nft = new Nft();

    function test_PaysAWallet() external {
        nft.mint(address(vault), 0);
        address wallet = _payee(address(new Wallet()));
        vm.expectRevert(Payouts.GasTooLow.selector);
        vault.payNft{gas: 45_000}(address(nft), 0);
        vm.expectEmit();
        emit NftPayouts.NftPaid(wallet, address(nft), 0, 77);
        vault.payNft{gas: 150_000}(address(nft), 0);
        vm.assertEq(nft.ownerOf(0), wallet);
    }

    function test_OwesAPartyThatCannotHoldItUntilItIsWithdrawn() external {
        address[3] memory parties = [address(this), address(new GasBurningWallet()), address(new ReturnBombWallet())];
        for (uint256 id; id < parties.length; ++id) {
            nft.mint(address(vault), id);
            address party = _payee(parties[id]);
            vault.payNft{gas: TOKEN_STIPEND + 200_000}(address(nft), id);
            vm.assertEq(vault.owedNft(address(nft), id), party);

            _expectRefusal(STRANGER, Payouts.NothingOwed.selector);
            vault.withdrawNft(address(nft), id, STRANGER);
            _expectRefusal(party, Payouts.WithdrawalFailed.selector);
            vault.withdrawNft(address(nft), id, address(vault));
            _expectRefusal(party, Payouts.WithdrawalFailed.selector);
            vault.withdrawNft(address(nft), id, address(0));
            vm.prank(party);
            vault.withdrawNft(address(nft), id, BOB);
            vm.assertTrue(nft.ownerOf(id) == BOB && vault.owedNft(address(nft), id) == address(0));
        }
    }

    function test_AnNftThatDoesNotMoveIsOwedAndStaysSo() external {
        nft = new InertNft();
        nft.mint(address(vault), 7);
        vault.payNft(address(nft), 7);
        _expectRefusal(BOB, Payouts.WithdrawalFailed.selector);
        vault.withdrawNft(address(nft), 7, BOB);
        vm.assertEq(vault.owedNft(address(nft), 7), BOB);
    }

    function test_NoGasLimitTurnsAPayoutIntoADebt() external {
        address wallet = _payee(address(new HungryWallet(TOKEN_STIPEND - 50_000)));
        nft.mint(address(vault), 7);
        for (uint256 limit = 10_000; nft.ownerOf(7) != wallet; limit += 10_000) {
            try vault.payNft{gas: limit}(address(nft), 7) {} catch {}
            vm.assertEq(vault.owedNft(address(nft), 7), address(0));
        }
    }
}
