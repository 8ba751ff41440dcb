//! No recipient can block anyone.

use super::escrow::Escrow;
use crate::harness::{COIN, Chain, ETH, HOUR};

#[tokio::test]
async fn a_hostile_recipient_is_owed_and_the_others_are_paid() {
    for wallet in ["RejectingWallet", "GasBurningWallet", "ReturnBombWallet"] {
        let chain = Chain::start().await;
        let [_, second, refuge] = chain.accounts();
        let first = chain.wallet(wallet).await.address;
        let escrow = Escrow::new(&chain, "HookToken", [first, second]).await;
        let Escrow { deal, coin, deeds, funder, .. } = &escrow;
        coin.call(*funder, "register", first).ok().await;
        escrow.fill(7).await;

        // One stipend, and the step itself.
        for (payout, most_gas) in [("payEther", 400_000), ("payCoins", 1_150_000), ("deedToFirst", 1_100_000)] {
            let gas = deal.call(*funder, payout, ()).ok().await.gas_used;
            assert!(gas < most_gas, "{wallet} made {payout} cost {gas}");
        }
        assert_eq!([chain.gain(second).await, escrow.coins_of(second).await], [ETH, 5 * COIN]);
        escrow.expect_balanced_books().await;

        let withdrawals = |caller, to| {
            [
                deal.call(caller, "withdraw", to),
                deal.call(caller, "withdrawToken", (coin.address, to)),
                deal.call(caller, "withdrawNft", (deeds.address, 7, to)),
            ]
        };
        for (caller, to, refusal) in [
            (second, second, Some("NothingOwed")),
            (first, first, Some("WithdrawalFailed")),
            (first, refuge, None),
            (first, refuge, Some("NothingOwed")),
        ] {
            for withdrawal in withdrawals(caller, to) {
                assert_eq!(withdrawal.send().await.err().as_deref(), refusal, "{wallet}");
            }
        }
        assert_eq!([chain.gain(refuge).await, escrow.coins_of(refuge).await], [ETH, 5 * COIN]);
        assert_eq!(deeds.address_at("ownerOf", 7).await, refuge);
        escrow.expect_balanced_books().await;
    }
}

/// Copying the data would cost the payer about as much again as making it cost the recipient.
#[tokio::test]
async fn a_return_bomb_costs_no_more_than_burning_the_stipend() {
    let mut costs = Vec::new();
    for wallet in ["ReturnBombWallet", "GasBurningWallet"] {
        let chain = Chain::start().await;
        let [funder, second] = chain.accounts();
        let escrow = Escrow::new(&chain, "Token", [chain.wallet(wallet).await.address, second]).await;
        escrow.fill(7).await;
        costs.push(escrow.deal.call(funder, "payEther", ()).ok().await.gas_used);
    }
    assert!(costs[0] <= costs[1], "{costs:?}");
}

#[tokio::test]
async fn a_blocklisted_party_does_not_stop_an_event() {
    for token in ["BlocklistToken", "FalseReturnToken"] {
        let chain = Chain::start().await;
        let [funder, first, second, refuge] = chain.accounts();
        let escrow = Escrow::new(&chain, token, [first, second]).await;
        let Escrow { deal, coin, .. } = &escrow;
        escrow.fill(7).await;
        deal.call(funder, "payLater", ()).ok().await;
        coin.call(funder, "setBlocked", (first, true)).ok().await;

        deal.reach_deadline(HOUR).await;
        deal.expect("Open", [-2 * ETH, ETH, ETH]).await;
        assert_eq!([escrow.coins_of(first).await, escrow.coins_of(second).await], [0, 5 * COIN]);
        escrow.expect_balanced_books().await;
        deal.call(first, "withdrawToken", (coin.address, first)).refused("WithdrawalFailed").await;
        deal.call(first, "withdrawToken", (coin.address, refuge)).ok().await;
        assert_eq!(escrow.coins_of(refuge).await, 5 * COIN);
    }
}
