//! The contract that the tests of payouts share.

use std::sync::LazyLock;

use stipulac_chain::{Address, Transaction, U256};
use stipulac_difftest::Hardfork;
use stipulac_solidity::Revision;

use crate::stage::{Compiled, GIVER, Stage, call, compile, word};

pub const SOURCE: &str = include_str!("Parcel.stipula");
pub const TAKER: Address = Address::repeat_byte(0x7a);
pub const FRIEND: Address = Address::repeat_byte(0xf1);
/// The id of the NFT.
pub const WORK: U256 = U256::from_limbs([7, 0, 0, 0]);

pub static PARCEL: LazyLock<Compiled> = LazyLock::new(|| compile(&[SOURCE], Revision::LATEST).remove(0));

pub fn parcel(hardfork: Hardfork, token: &str, nft: &str) -> Stage {
    Stage::new(hardfork, &PARCEL, &[TAKER], [token, nft])
}

impl Stage {
    /// A call of the giver's that has no arguments.
    pub fn step(&self, signature: &str) -> Transaction {
        call(GIVER, self.deal, signature, &[])
    }

    pub fn put_cash(&mut self, units: U256) {
        self.give(self.deal, "putCash(uint256)", &[units]);
    }

    pub fn put_work(&mut self) {
        self.mint_work("mint(address,uint256)", WORK);
        self.give(self.deal, "putWork(uint256)", &[WORK]);
    }

    pub fn block_taker(&mut self) {
        self.give(self.usd, "setBlocked(address,bool)", &[word(TAKER), U256::ONE]);
    }

    pub fn cash_withdrawal(&self, to: Address) -> Transaction {
        call(TAKER, self.deal, "withdrawToken(address,address)", &[word(self.usd), word(to)])
    }

    pub fn work_withdrawal(&self, to: Address) -> Transaction {
        call(TAKER, self.deal, "withdrawNft(address,uint256,address)", &[word(self.works), WORK, word(to)])
    }

    /// Who has the NFT, and to whom it is owed.
    pub fn work_stands(&mut self) -> [Address; 2] {
        let owner = self.view(self.works, "ownerOf(uint256)", &[WORK]);
        let creditor = self.view(self.deal, "owedNft(address,uint256)", &[word(self.works), WORK]);
        [owner, creditor].map(|word| Address::from_word(word.into()))
    }
}
