//! `contracts/Escrow.stipula`, with its tokens.

use std::rc::Rc;

use ethers::prelude::Address;

use crate::harness::{COIN, Chain, Contract, Deal, ETH};

pub struct Escrow {
    pub deal: Deal,
    pub coin: Contract,
    pub deeds: Contract,
    pub funder: Address,
    payees: [Address; 2],
}

impl Escrow {
    /// An empty escrow, whose coin is the mock named `token`.
    pub async fn new(chain: &Rc<Chain>, token: &str, payees: [Address; 2]) -> Self {
        let [funder] = chain.accounts();
        let coin = if token == "Token" { chain.mock(token, 6).await } else { chain.mock(token, ()).await };
        let deeds = chain.mock("Nft", ()).await;
        let deal = Deal::agreed(chain, "Escrow", &[funder, payees[0], payees[1]], (coin.address, deeds.address)).await;
        Self { deal, coin, deeds, funder, payees }
    }

    /// Puts in 2 ether, 10 coins and the NFT `id`.
    pub async fn fill(&self, id: i128) {
        let Self { deal, coin, deeds, funder, .. } = self;
        deal.call(*funder, "putEther", ()).value(2 * ETH).ok().await;
        deal.supply(coin, *funder, 10 * COIN).await;
        deal.call(*funder, "putCoins", 10 * COIN).ok().await;
        deal.supply(deeds, *funder, id).await;
        deal.call(*funder, "putDeed", id).ok().await;
    }

    /// Has the coin, a `HookToken`, call both payees.
    pub async fn hook_payees(&self) {
        for payee in self.payees {
            self.coin.call(self.funder, "register", payee).ok().await;
        }
    }

    pub async fn coins_of(&self, account: Address) -> i128 {
        self.coin.integer("balanceOf", account).await
    }

    /// Checks that the ether and coins held are exactly the assets plus what is owed.
    pub async fn expect_balanced_books(&self) {
        let Self { deal, coin, .. } = self;
        let (mut ether, mut coins) = (deal.status("pot").await, deal.status("coins").await / (ETH / COIN));
        for payee in self.payees {
            ether += deal.integer("owed", payee).await;
            coins += deal.integer("owedToken", (coin.address, payee)).await;
        }
        assert_eq!([deal.chain.gain(deal.address).await, self.coins_of(deal.address).await], [ether, coins]);
    }
}
