//! A payout needs only the gas that it uses and is made once, and a withdrawal waits for nothing.

use stipulac_chain::{Address, MAX_GAS, Transaction, U256};
use stipulac_difftest::{Hardfork, Node};

use crate::parcel::{FRIEND, TAKER, parcel};
use crate::stage::{DAY, START, Stage, call, number, selector, word};

const PAYOUTS: [&str; 3] = ["payCoins()", "payCash()", "payWork()"];

/// It holds 5 wei, 40 units of the token, and the NFT.
fn full(hardfork: Hardfork, token: &str) -> Stage {
    let mut stage = parcel(hardfork, token, "Nft");
    stage.must(&Transaction { value: number(5), ..stage.step("putCoins()") });
    stage.put_cash(number(40));
    stage.put_work();
    stage
}

/// The same, with a taker who can receive none of it.
fn undeliverable(hardfork: Hardfork) -> Stage {
    let mut stage = full(hardfork, "BlocklistToken");
    stage.disguise(TAKER, "RejectingWallet");
    stage.block_taker();
    stage
}

#[track_caller]
fn assert_has_all(stage: &mut Stage, holder: Address) {
    assert_eq!((stage.evm.balance(holder).unwrap(), stage.cash_of(holder)), (number(5), number(40)));
    assert_eq!(stage.work_stands(), [holder, Address::ZERO]);
}

/// That is the limit which `forge script` sets.
#[test]
fn a_payout_succeeds_with_the_gas_that_it_uses_and_30_per_cent() {
    for hardfork in Hardfork::ALL {
        for token in ["BlocklistToken", "NoReturnToken"] {
            let (mut rehearsal, mut stage) = (full(hardfork, token), full(hardfork, token));
            for payout in PAYOUTS {
                let used = rehearsal.must(&rehearsal.step(payout)).gas;
                let outcome = stage.send_with(used * 13 / 10, &stage.step(payout));
                assert_eq!(outcome.err(), None, "{payout} uses {used} under {hardfork}");
            }
            assert_has_all(&mut stage, TAKER);
        }
    }
}

#[test]
fn no_gas_limit_turns_a_payout_into_a_debt() {
    for hardfork in Hardfork::ALL {
        let mut stage = full(hardfork, "HookToken");
        stage.disguise(TAKER, "Wallet");
        stage.give(stage.usd, "register(address)", &[word(TAKER)]);
        for payout in PAYOUTS {
            let mut limits = (25_000..1_000_000).step_by(500);
            let mut refusals = Vec::new();
            while let Err(data) = stage.send_with(limits.next().unwrap(), &stage.step(payout)) {
                refusals.push(data);
            }
            assert!(refusals.contains(&selector("GasTooLow()")), "{payout} was never starved under {hardfork}");
        }
        assert_has_all(&mut stage, TAKER);
    }
}

#[test]
fn a_failure_counts_only_if_the_whole_stipend_was_at_hand() {
    for hardfork in Hardfork::ALL {
        let mut stage = undeliverable(hardfork);
        for (payout, stipend) in PAYOUTS.into_iter().zip([300_000, 1_000_000, 1_000_000]) {
            for limit in (25_000..=stipend).step_by(5_000) {
                let data = stage.send_with(limit, &stage.step(payout)).err();
                let data = data.unwrap_or_else(|| panic!("{payout} is owed at {limit} under {hardfork}"));
                assert!(data.is_empty() || data == selector("GasTooLow()"), "{data}");
            }
            assert!(stage.send_with(stipend + 300_000, &stage.step(payout)).is_ok());
        }
        assert_eq!(stage.view(stage.deal, "owed(address)", &[word(TAKER)]), number(5));
        assert_eq!((stage.cash_owed(TAKER), stage.work_stands()), (number(40), [stage.deal, TAKER]));
    }
}

#[test]
fn a_token_that_moves_and_answers_false_is_paid_once() {
    for hardfork in Hardfork::ALL {
        let mut stage = full(hardfork, "DenyingToken");
        stage.must(&stage.step("payCash()"));
        assert_eq!((stage.cash_of(TAKER), stage.cash_owed(TAKER)), (number(40), U256::ZERO));
    }
}

#[test]
fn a_token_that_moves_and_answers_false_is_withdrawn_once() {
    for hardfork in Hardfork::ALL {
        let mut stage = full(hardfork, "DenyingToken");
        stage.block_taker();
        stage.must(&stage.step("payCash()"));
        // Enough to pay the debt a second time.
        stage.put_cash(number(100));
        stage.must(&stage.cash_withdrawal(FRIEND));
        let again = stage.evm.send(&stage.cash_withdrawal(FRIEND)).unwrap().err();
        assert_eq!(again, Some(selector("NothingOwed()")));
        assert_eq!((stage.cash_of(FRIEND), stage.cash_of(stage.deal)), (number(40), number(100)));
    }
}

#[test]
fn no_withdrawal_depends_on_the_events_that_are_due() {
    for hardfork in Hardfork::ALL {
        let mut stage = undeliverable(hardfork);
        for step in PAYOUTS.into_iter().chain(["remind()"; 200]) {
            stage.must(&stage.step(step));
        }
        stage.make_plain(TAKER);
        stage.evm.set_time(START + DAY).unwrap();

        let limit = MAX_GAS / 32;
        assert!(stage.send_with(limit, &stage.step("tick()")).is_err());
        let coins = call(TAKER, stage.deal, "withdraw(address)", &[word(FRIEND)]);
        for withdrawal in [coins, stage.cash_withdrawal(FRIEND), stage.work_withdrawal(FRIEND)] {
            assert_eq!(stage.send_with(limit, &withdrawal).err(), None);
        }
        assert_has_all(&mut stage, FRIEND);
        assert_eq!(stage.view(stage.deal, "nextDeadline()", &[]), U256::from(START + DAY));
    }
}
