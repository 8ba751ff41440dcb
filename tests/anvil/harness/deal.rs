//! A deployed agreement, with what every agreement's ABI offers.

use std::ops::Deref;
use std::rc::Rc;

use ethers::abi::{Param, ParamType, Token, Tokenize};
use ethers::prelude::{Address, U256};

use super::{Chain, Contract, Receipt, Refusal, artifacts, integer};

pub struct Deal {
    contract: Contract,
    parties: Vec<Address>,
}

impl Deref for Deal {
    type Target = Contract;

    fn deref(&self) -> &Contract {
        &self.contract
    }
}

impl Deal {
    /// Deploys, with `terms` standing for the token addresses and the terms.
    pub async fn propose(
        chain: &Rc<Chain>,
        deployer: Address,
        name: &str,
        parties: &[Address],
        terms: impl Tokenize,
    ) -> Result<Self, Refusal> {
        let args = parties.iter().copied().map(Token::Address).chain(terms.into_tokens()).collect();
        let contract = Contract::deploy(chain, artifacts::agreement(name), deployer, args).await?;
        Ok(Self { contract, parties: parties.into() })
    }

    /// Deploys, and has every party agree.
    pub async fn agreed(chain: &Rc<Chain>, name: &str, parties: &[Address], terms: impl Tokenize) -> Self {
        let deal = Self::propose(chain, chain.stranger(), name, parties, terms).await.unwrap();
        for party in parties {
            deal.call(*party, "agree", ()).ok().await;
        }
        deal
    }

    pub async fn tick(&self) -> Receipt {
        self.call(self.chain.stranger(), "tick", ()).ok().await
    }

    pub async fn next_deadline(&self) -> Option<i128> {
        let due = self.read("nextDeadline", ()).await.remove(0);
        (due != Token::Uint(U256::MAX)).then(|| integer(&due))
    }

    /// Checks that the next event is `seconds` away and does not fire a second early, and then fires it.
    pub async fn reach_deadline(&self, seconds: i128) -> Receipt {
        self.chain.wait(seconds - 1).await;
        assert_eq!(self.tick().await.logs, [], "an event fired early");
        self.chain.wait(1).await;
        let receipt = self.tick().await;
        assert_ne!(receipt.logs, [], "no event fired");
        receipt
    }

    /// An asset's balance, or a field's value, as last settled.
    pub async fn status(&self, name: &str) -> i128 {
        let outputs = &self.abi().function("status").unwrap().outputs;
        assert!(!matches!(outputs[..], [Param { kind: ParamType::Tuple(_), .. }]), "status has no named outputs");
        let index = outputs.iter().position(|output| output.name.trim_end_matches('_') == name);
        integer(&self.read("status", ()).await[index.unwrap_or_else(|| panic!("status has no {name}"))])
    }

    /// Checks the state, and the ether that each party has gained. The contract must hold the difference.
    pub async fn expect<const N: usize>(&self, state: &str, gains: [i128; N]) {
        assert_eq!(self.artifact.states[self.integer("status", ()).await as usize], state);
        let mut actual = Vec::new();
        for party in &self.parties {
            actual.push(self.chain.gain(*party).await);
        }
        assert_eq!(actual, gains, "the parties' gains in @{state}");
        assert_eq!(self.chain.gain(self.address).await, -gains.iter().sum::<i128>(), "the ether held in @{state}");
    }

    /// Mints tokens or an NFT for `owner`, who approves this agreement to take them.
    pub async fn supply(&self, token: &Contract, owner: Address, amount_or_id: i128) {
        token.call(self.chain.stranger(), "mint", (owner, amount_or_id)).ok().await;
        token.call(owner, "approve", (self.address, amount_or_id)).ok().await;
    }

    /// The recipient, amount and logical time of each log of a payout or of a value sent.
    pub fn observed(&self, receipt: &Receipt, log: &str) -> Vec<(Address, i128, i128)> {
        let row = |args: Vec<Token>| {
            let [to, .., amount, time] = &args[..] else { panic!("{log} has {args:?}") };
            (to.clone().into_address().unwrap(), integer(amount), integer(time))
        };
        self.logs(receipt, log).into_iter().map(row).collect()
    }

    /// The recipient and text of each string sent.
    pub fn strings(&self, receipt: &Receipt) -> Vec<(Address, String)> {
        let row = |args: Vec<Token>| (args[0].clone().into_address().unwrap(), args[1].clone().into_string().unwrap());
        self.logs(receipt, "StringSent").into_iter().map(row).collect()
    }

    pub async fn may_use(&self, code: &str, account: Address) -> bool {
        self.read("mayUse", (code.to_owned(), account)).await == [Token::Bool(true)]
    }
}
