//! Holdings always cover the assets and what is owed.

use super::escrow::Escrow;
use crate::harness::{COIN, Chain, Deal, ETH};

#[tokio::test]
async fn a_token_that_returns_nothing_works() {
    let chain = Chain::start().await;
    let [funder, first, second] = chain.accounts();
    let escrow = Escrow::new(&chain, "NoReturnToken", [first, second]).await;
    escrow.fill(7).await;
    escrow.expect_balanced_books().await;
    escrow.deal.call(funder, "payCoins", ()).ok().await;
    assert_eq!([escrow.coins_of(first).await, escrow.coins_of(second).await], [5 * COIN; 2]);
    escrow.expect_balanced_books().await;
}

#[tokio::test]
async fn a_deposit_that_arrives_short_or_not_at_all_is_refused() {
    for token in ["FeeToken", "FalseReturnToken"] {
        let chain = Chain::start().await;
        let [funder, first, second] = chain.accounts();
        let escrow = Escrow::new(&chain, token, [first, second]).await;
        let Escrow { deal, coin, .. } = &escrow;
        deal.supply(coin, funder, COIN).await;
        // Stray tokens must not make up the difference.
        coin.call(funder, "mint", (deal.address, COIN)).ok().await;
        if token == "FalseReturnToken" {
            coin.call(funder, "setBlocked", (funder, true)).ok().await;
        }
        deal.call(funder, "putCoins", COIN).refused("DepositFailed").await;
        assert_eq!([deal.status("coins").await, escrow.coins_of(funder).await], [0, COIN]);
    }
}

#[tokio::test]
async fn stray_ether_and_tokens_change_no_balance() {
    let chain = Chain::start().await;
    let [funder, first, second] = chain.accounts();
    let escrow = Escrow::new(&chain, "Token", [first, second]).await;
    let Escrow { deal, coin, .. } = &escrow;
    escrow.fill(7).await;
    assert!(chain.transact(funder, Some(deal.address), Vec::new(), ETH, 100_000).await.is_err());
    assert!(deal.call(funder, "payEther", ()).value(ETH).send().await.is_err());
    chain.force_ether(deal.address, 5 * ETH).await;
    coin.call(funder, "mint", (deal.address, COIN)).ok().await;
    assert_eq!([deal.status("pot").await, deal.status("coins").await], [2 * ETH, 10 * ETH]);

    deal.call(funder, "payEther", ()).ok().await;
    deal.call(funder, "payCoins", ()).ok().await;
    for (account, held) in [(first, [ETH, 5 * COIN]), (second, [ETH, 5 * COIN]), (deal.address, [5 * ETH, COIN])] {
        assert_eq!([chain.gain(account).await, escrow.coins_of(account).await], held);
    }
}

#[tokio::test]
async fn what_is_less_than_a_unit_stays_in_its_asset() {
    let chain = Chain::start().await;
    let [funder, first, second] = chain.accounts();
    let escrow = Escrow::new(&chain, "Token", [first, second]).await;
    escrow.deal.supply(&escrow.coin, funder, 3).await;
    escrow.deal.call(funder, "putCoins", 3).ok().await;
    escrow.deal.call(funder, "payCoins", ()).ok().await;
    assert_eq!([escrow.coins_of(first).await, escrow.coins_of(second).await], [1, 2]);
    escrow.expect_balanced_books().await;
}

#[tokio::test]
async fn an_nft_is_neither_overwritten_nor_paid_twice() {
    let chain = Chain::start().await;
    let [funder, first, second] = chain.accounts();
    let escrow = Escrow::new(&chain, "Token", [first, second]).await;
    let Escrow { deal, deeds, .. } = &escrow;
    escrow.fill(0).await;
    deal.supply(deeds, funder, 1).await;
    deal.call(funder, "putDeed", 1).refused("Occupied").await;
    deal.call(funder, "deedToFirst", ()).ok().await;
    let again = deal.call(funder, "deedToSecond", ()).ok().await;
    assert_eq!(deal.observed(&again, "NftPaid"), []);
    assert_eq!([deeds.address_at("ownerOf", 0).await, deeds.address_at("ownerOf", 1).await], [first, funder]);
}

#[tokio::test]
async fn a_wrong_token_is_refused_at_deployment() {
    let chain = Chain::start().await;
    let parties @ [account, _, _] = chain.accounts();
    let [six, eighteen] = [chain.mock("Token", 6).await.address, chain.mock("Token", 18).await.address];
    let deeds = chain.mock("Nft", ()).await.address;
    for tokens in [(eighteen, deeds), (deeds, deeds), (account, deeds), (six, account)] {
        let refusal = Deal::propose(&chain, account, "Escrow", &parties, tokens).await.err();
        assert_eq!(refusal.as_deref(), Some("WrongToken"), "{tokens:?}");
    }
}
