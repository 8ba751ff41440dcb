//! An NFT that went in comes out, whichever way its contract wants it sent.

use stipulac_chain::{Address, MAX_GAS};
use stipulac_difftest::{Hardfork, Node};
use stipulac_solidity::Revision;

use crate::parcel::{FRIEND, PARCEL, SOURCE, TAKER, WORK, parcel};
use crate::stage::{Compiled, Stage, compile, number, selector, word};

#[test]
fn one_without_a_safe_transfer_is_delivered_to_an_account() {
    for hardfork in Hardfork::ALL {
        for nft in ["PlainNft", "LenientNft"] {
            let mut stage = parcel(hardfork, "BlocklistToken", nft);
            stage.put_work();
            stage.must(&stage.step("payWork()"));
            assert_eq!(stage.work_stands(), [TAKER, Address::ZERO], "{nft} under {hardfork}");
        }
    }
}

#[test]
fn one_without_a_safe_transfer_is_owed_to_a_contract_until_it_names_an_account() {
    for hardfork in Hardfork::ALL {
        for nft in ["PlainNft", "LenientNft", "EarlyNft"] {
            let mut stage = parcel(hardfork, "BlocklistToken", nft);
            stage.put_work();
            stage.disguise(TAKER, "Wallet");
            stage.must(&stage.step("payWork()"));
            stage.make_plain(TAKER);

            stage.disguise(FRIEND, "RejectingWallet");
            let refusal = stage.evm.send(&stage.work_withdrawal(FRIEND)).unwrap().err();
            assert_eq!(refusal, Some(selector("WithdrawalFailed()")), "{nft} under {hardfork}");
            assert_eq!(stage.work_stands(), [stage.deal, TAKER], "{nft} under {hardfork}");

            stage.make_plain(FRIEND);
            stage.must(&stage.work_withdrawal(FRIEND));
            assert_eq!(stage.work_stands(), [FRIEND, Address::ZERO], "{nft} under {hardfork}");
        }
    }
}

#[test]
fn one_whose_owner_must_use_transfer_comes_out_by_a_withdrawal() {
    for hardfork in Hardfork::ALL {
        let mut stage = parcel(hardfork, "BlocklistToken", "EarlyNft");
        stage.put_work();
        stage.must(&stage.step("payWork()"));
        assert_eq!(stage.work_stands(), [stage.deal, TAKER]);
        stage.must(&stage.work_withdrawal(TAKER));
        assert_eq!(stage.work_stands(), [TAKER, Address::ZERO]);
    }
}

/// At this limit Amsterdam sets no gas aside for state, so the stipend has to pay for every new slot.
fn delivers_an_enumerable_nft(compiled: &Compiled, is_wallet: bool, has_another: bool) -> bool {
    let mut stage = Stage::new(Hardfork::Amsterdam, compiled, &[TAKER], ["BlocklistToken", "EnumerableNft"]);
    let mint = "mintListed(address,uint256)";
    stage.mint_work(mint, WORK);
    stage.give(stage.deal, "putWork(uint256)", &[WORK]);
    // This one has to move up in the deal's list.
    stage.give(stage.works, mint, &[word(stage.deal), number(8)]);
    if has_another {
        stage.give(stage.works, mint, &[word(TAKER), number(9)]);
    }
    if is_wallet {
        stage.disguise(TAKER, "Wallet");
    }
    assert!(stage.send_with(MAX_GAS, &stage.step("payWork()")).is_ok());
    stage.work_stands() == [TAKER, Address::ZERO]
}

#[test]
fn an_enumerable_one_is_delivered_under_amsterdam_at_the_execution_cap() {
    for (is_wallet, has_another) in [(false, false), (false, true), (true, false), (true, true)] {
        assert!(delivers_an_enumerable_nft(&PARCEL, is_wallet, has_another), "{is_wallet}, {has_another}");
    }
    let first = compile(&[SOURCE], Revision::One);
    assert!(!delivers_an_enumerable_nft(&first[0], false, false), "the mock is too cheap to show anything");
}
