use ethers::prelude::Address;

use crate::harness::{COIN, Chain, Contract, DAY, Deal, ETH};

const PRINCIPAL: i128 = 1000 * COIN;
/// 3.33… per cent, so that the debt has more decimals than the token.
const RATE: i128 = ETH / 30;
const INTEREST: i128 = 33_333_333;
const SECURITY: i128 = 2 * ETH;

async fn pledged() -> (Deal, Contract, [Address; 2]) {
    let chain = Chain::start().await;
    let parties @ [_, borrower] = chain.accounts();
    let usdc = chain.mock("Token", 6).await;
    let deal = Deal::agreed(&chain, "Loan", &parties, (usdc.address, 1000 * ETH, RATE, SECURITY, 90 * DAY)).await;
    deal.call(borrower, "pledge", ()).value(SECURITY).ok().await;
    deal.expect("Pledged", [0, -SECURITY]).await;
    (deal, usdc, parties)
}

/// The loan has been made, and 400 of it paid back.
async fn partly_repaid() -> (Deal, Contract, [Address; 2]) {
    let (deal, usdc, parties @ [lender, borrower]) = pledged().await;
    deal.call(lender, "lend", PRINCIPAL).refused("DepositFailed").await;
    deal.supply(&usdc, lender, PRINCIPAL).await;
    deal.call(lender, "lend", PRINCIPAL).ok().await;
    assert_eq!(balances(&deal, &usdc).await, [0, PRINCIPAL, 0]);
    deal.supply(&usdc, borrower, 2 * PRINCIPAL).await;
    deal.call(borrower, "repay", 400 * COIN).ok().await;
    assert_eq!(balances(&deal, &usdc).await, [400 * COIN, 2600 * COIN, 0]);
    assert_eq!(deal.status("debt").await, 600 * ETH + 1000 * RATE);
    (deal, usdc, parties)
}

/// The lender's, the borrower's and the contract's.
async fn balances(deal: &Deal, usdc: &Contract) -> [i128; 3] {
    let [lender, borrower] = deal.chain.accounts();
    let of = |account| usdc.integer("balanceOf", account);
    [of(lender).await, of(borrower).await, of(deal.address).await]
}

#[tokio::test]
async fn the_pledge_goes_back_if_no_loan_is_made() {
    let (deal, ..) = pledged().await;
    deal.reach_deadline(7 * DAY).await;
    deal.expect("Lapsed", [0, 0]).await;
}

#[tokio::test]
async fn is_repaid_with_change() {
    let (deal, usdc, [_, borrower]) = partly_repaid().await;
    deal.chain.wait(90 * DAY - 1).await;
    deal.call(borrower, "repay", 700 * COIN).ok().await;
    deal.expect("Repaid", [0, 0]).await;
    assert_eq!(balances(&deal, &usdc).await, [PRINCIPAL + INTEREST, 2 * PRINCIPAL - INTEREST, 0]);
}

#[tokio::test]
async fn the_pledge_is_forfeit_on_default() {
    let (deal, usdc, [_, borrower]) = partly_repaid().await;
    deal.reach_deadline(90 * DAY).await;
    deal.call(borrower, "repay", 700 * COIN).refused("WrongState").await;
    deal.expect("Defaulted", [SECURITY, -SECURITY]).await;
    assert_eq!(balances(&deal, &usdc).await, [400 * COIN, 2600 * COIN, 0]);
}
