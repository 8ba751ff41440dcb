//! Gas cannot pick an outcome. The recipients are wallets that fail unless they get a good part of their stipend.

use ethers::prelude::Address;

use super::escrow::Escrow;
use crate::harness::{COIN, Chain, DAY, Deal, ETH, Receipt};

/// Checks that at every gas limit a call reverts, or logs just what it does with gas to spare. Then makes the call.
async fn sweep(deal: &Deal, caller: Address, function: &str) {
    let history = |receipt: Receipt| -> Vec<_> { receipt.logs.into_iter().map(|log| (log.topics, log.data)).collect() };
    let mut before = deal.chain.snapshot().await;
    let expected = history(deal.call(caller, function, ()).ok().await);

    let (mut reverts, mut successes) = (0, 0);
    for limit in (30_000..2_000_000).step_by(2500) {
        deal.chain.restore(before).await;
        before = deal.chain.snapshot().await;
        match deal.call(caller, function, ()).gas(limit).send().await {
            Ok(receipt) => {
                assert_eq!(history(receipt), expected, "with {limit} gas");
                successes += 1;
            }
            Err(_) => reverts += 1,
        }
        if successes == 20 {
            break;
        }
    }
    assert!(reverts > 20 && successes == 20, "{reverts} reverts and {successes} successes");
}

#[tokio::test]
async fn a_call_with_due_events_of_which_one_fails() {
    let chain = Chain::start().await;
    let ([a], b) = (chain.accounts(), chain.wallet("Wallet").await.address);
    let deal = Deal::agreed(&chain, "Relay", &[a, b], ()).await;
    deal.call(a, "start", ()).value(8 * ETH).ok().await;
    chain.wait(DAY).await;
    sweep(&deal, b, "collect").await;
    deal.expect("Closed", [-5 * ETH, 5 * ETH]).await;
}

#[tokio::test]
async fn a_tick_that_pays_ether_tokens_and_an_nft() {
    let chain = Chain::start().await;
    let payees @ [first, second] = [chain.wallet("Wallet").await.address, chain.wallet("Wallet").await.address];
    let escrow = Escrow::new(&chain, "HookToken", payees).await;
    escrow.hook_payees().await;
    escrow.fill(7).await;
    escrow.deal.call(escrow.funder, "payLater", ()).ok().await;
    chain.wait(DAY).await;
    sweep(&escrow.deal, chain.stranger(), "tick").await;
    escrow.deal.expect("Open", [-2 * ETH, ETH, ETH]).await;
    assert_eq!([escrow.coins_of(first).await, escrow.coins_of(second).await], [5 * COIN; 2]);
    assert_eq!(escrow.deeds.address_at("ownerOf", 7).await, second);
}

/// With nothing left to do after a starved payout, the call could well afford to record a debt.
#[tokio::test]
async fn a_call_that_ends_with_its_payout() {
    let chain = Chain::start().await;
    let ([funder, first], second) = (chain.accounts(), chain.wallet("Wallet").await.address);
    let escrow = Escrow::new(&chain, "Token", [first, second]).await;
    escrow.fill(7).await;
    sweep(&escrow.deal, funder, "payEther").await;
    escrow.deal.expect("Open", [-2 * ETH, ETH, ETH]).await;
}
