//! Nothing runs until every party has agreed, and a party may be any kind of account.

use std::collections::BTreeSet;
use std::rc::Rc;

use ethers::abi::{StateMutability, Tokenize};
use ethers::prelude::Address;

use super::escrow::Escrow;
use crate::harness::{COIN, Chain, Deal, ETH, HOUR};

const TERMS: (i128, i128, i128) = (ETH, ETH, HOUR);

async fn proposed(chain: &Rc<Chain>, deployer: Address, parties: [Address; 3]) -> Deal {
    Deal::propose(chain, deployer, "BikeRental", &parties, TERMS).await.unwrap()
}

async fn hire(deal: &Deal, rider: Address) -> Option<String> {
    deal.call(rider, "hire", ()).value(2 * ETH).send().await.err()
}

#[tokio::test]
async fn nothing_runs_until_the_last_party_agrees() {
    let chain = Chain::start().await;
    let parties @ [owner, rider, arbiter] = chain.accounts();
    let deal = proposed(&chain, chain.stranger(), parties).await;
    assert_eq!(deal.read("terms", ()).await, (owner, rider, arbiter, ETH, ETH, HOUR).into_tokens());
    for answer in ["agree", "decline"] {
        deal.call(chain.stranger(), answer, ()).refused("AnswerNotAwaited").await;
    }
    for party in parties {
        assert_eq!(hire(&deal, rider).await.as_deref(), Some("NotStarted"));
        deal.call(party, "agree", ()).ok().await;
        deal.call(party, "agree", ()).refused("AnswerNotAwaited").await;
    }
    deal.call(owner, "decline", ()).refused("AnswerNotAwaited").await;
    assert_eq!(hire(&deal, rider).await, None);
}

#[tokio::test]
async fn deploying_is_agreeing_and_one_answer_covers_every_role() {
    let chain = Chain::start().await;
    let [owner, rider] = chain.accounts();
    let deal = proposed(&chain, rider, [owner, rider, owner]).await;
    assert_eq!(hire(&deal, rider).await.as_deref(), Some("NotStarted"));
    deal.call(owner, "agree", ()).ok().await;
    assert_eq!(hire(&deal, rider).await, None);
}

#[tokio::test]
async fn declining_is_final() {
    let chain = Chain::start().await;
    let parties @ [owner, rider, arbiter] = chain.accounts();
    let deal = proposed(&chain, owner, parties).await;
    deal.call(rider, "agree", ()).ok().await;
    deal.call(owner, "decline", ()).ok().await;
    deal.call(arbiter, "agree", ()).refused("AnswerNotAwaited").await;
    assert_eq!(hire(&deal, rider).await.as_deref(), Some("NotStarted"));
}

#[tokio::test]
async fn there_is_no_owner_or_admin() {
    let chain = Chain::start().await;
    let deal = proposed(&chain, chain.stranger(), chain.accounts()).await;
    let writers = deal
        .abi()
        .functions()
        .filter(|function| matches!(function.state_mutability, StateMutability::Payable | StateMutability::NonPayable));
    let clauses = ["hire", "giveBack", "accept", "dispute", "rule"];
    let expected = BTreeSet::from_iter(clauses.into_iter().chain(["agree", "decline", "tick", "withdraw"]));
    assert_eq!(writers.map(|function| &*function.name).collect::<BTreeSet<_>>(), expected);
    assert!(!deal.abi().fallback && !deal.abi().receive);
}

#[tokio::test]
async fn a_contract_and_a_delegated_account_agree_call_and_are_paid() {
    let chain = Chain::start().await;
    let [_, delegated] = chain.accounts();
    let wallet = chain.wallet("Wallet").await.address;
    chain.delegate(delegated, wallet).await;
    let escrow = Escrow::new(&chain, "Token", [wallet, delegated]).await;
    let Escrow { deal, deeds, .. } = &escrow;

    for (id, party, deed) in [(1, wallet, "deedToFirst"), (2, delegated, "deedToSecond")] {
        escrow.fill(id).await;
        for payout in ["payEther", "payCoins", deed] {
            deal.call(party, payout, ()).ok().await;
        }
        assert_eq!(deeds.address_at("ownerOf", id).await, party);
    }
    deal.expect("Open", [-4 * ETH, 2 * ETH, 2 * ETH]).await;
    assert_eq!([escrow.coins_of(wallet).await, escrow.coins_of(delegated).await], [10 * COIN; 2]);
}

#[tokio::test]
async fn an_account_that_delegates_to_hostile_code_later_blocks_nobody() {
    let chain = Chain::start().await;
    let [funder, first, second, refuge] = chain.accounts();
    let escrow = Escrow::new(&chain, "Token", [first, second]).await;
    escrow.fill(7).await;
    chain.delegate(first, chain.mock("GasBurningWallet", ()).await.address).await;
    escrow.deal.call(funder, "payEther", ()).ok().await;
    escrow.deal.expect("Open", [-2 * ETH, 0, ETH]).await;
    escrow.deal.call(first, "withdraw", refuge).ok().await;
    assert_eq!(chain.gain(refuge).await, ETH);
}
