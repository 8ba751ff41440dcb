//! An agreement on the embedded EVM, with tokens and parties of a test's choice.

use std::sync::LazyLock;

use stipulac_chain::{Address, Bytes, Executed, Transaction, U256, keccak256};
use stipulac_deal::binding::{Agreed, Binding};
use stipulac_difftest::{Embedded, Hardfork, Node, Receipt};
use stipulac_sema::Contract;
use stipulac_solc::{Artifact, Built, Compilation, Settings, Solc};
use stipulac_solidity::{Form, Revision};

use crate::check;

pub const START: i64 = 2_000_000_000;
pub const DAY: i64 = 86_400;
/// The first party, who sends whatever names no sender.
pub const GIVER: Address = Address::repeat_byte(0x61);

static MOCKS: LazyLock<Compilation> = LazyLock::new(|| {
    let sources = [
        ("Nft.sol", include_str!("../../runtime-sol/test/mocks/Nft.sol")),
        ("Parties.sol", include_str!("../../runtime-sol/test/mocks/Parties.sol")),
        ("Tokens.sol", include_str!("../../runtime-sol/test/mocks/Tokens.sol")),
        ("Unusual.sol", include_str!("../../runtime-sol/test/mocks/Unusual.sol")),
        ("Nfts.sol", include_str!("Nfts.sol")),
    ];
    Solc::find().unwrap().cached().compile(&sources, &Settings::plain()).unwrap()
});

fn mock(name: &str) -> &'static Artifact {
    MOCKS.contracts.iter().find(|each| each.name == name).unwrap()
}

pub struct Compiled {
    contract: Contract,
    built: Built,
}

pub fn compile(sources: &[&str], revision: Revision) -> Vec<Compiled> {
    let contracts: Vec<Contract> = sources.iter().map(|source| check(source)).collect();
    let emit = |(contract, source): (&Contract, &&str)| revision.emit(contract, source, Form::Alone).unwrap();
    let emitted: Vec<_> = contracts.iter().zip(sources).map(emit).collect();
    let built = Solc::find().unwrap().cached().build(&emitted.iter().collect::<Vec<_>>()).unwrap();
    contracts.into_iter().zip(built).map(|(contract, built)| Compiled { contract, built }).collect()
}

pub fn word(account: Address) -> U256 {
    account.into_word().into()
}

pub fn number(value: u128) -> U256 {
    U256::from(value)
}

pub fn selector(signature: &str) -> Bytes {
    Bytes::copy_from_slice(&keccak256(signature)[..4])
}

pub fn call(from: Address, to: Address, signature: &str, words: &[U256]) -> Transaction {
    let words = words.iter().flat_map(|word| word.to_be_bytes::<32>());
    Transaction::call(from, to, selector(signature).into_iter().chain(words).collect::<Vec<u8>>())
}

pub struct Stage {
    pub evm: Embedded,
    pub deal: Address,
    pub usd: Address,
    pub works: Address,
}

impl Stage {
    /// The contract has an ERC-20 token and then an NFT, which get these mocks. The giver has approved a fortune.
    pub fn new(hardfork: Hardfork, compiled: &Compiled, others: &[Address], mocks: [&str; 2]) -> Self {
        let mut evm = Embedded::new(hardfork);
        evm.reset(START).unwrap();
        evm.set_balance(GIVER, number(u128::MAX)).unwrap();
        let mut create = |code: Vec<u8>| evm.send(&Transaction::create(GIVER, code)).unwrap().unwrap().created.unwrap();
        let [usd, works] = mocks.map(|name| create(mock(name).creation_code.clone()));

        let Compiled { contract, built } = compiled;
        let binding = Binding::new(contract, &built.contract.abi, &built.emitted.interface).unwrap();
        let agreed = Agreed { parties: [&[GIVER], others].concat(), tokens: vec![usd, works], terms: Vec::new() };
        let deal = create([built.contract.creation_code.clone(), binding.constructor_arguments(&agreed)].concat());

        let mut stage = Self { evm, deal, usd, works };
        for &party in others {
            stage.must(&call(party, deal, "agree()", &[]));
        }
        stage.give(usd, "mint(address,uint256)", &[word(GIVER), number(u128::MAX)]);
        stage.give(usd, "approve(address,uint256)", &[word(deal), number(u128::MAX)]);
        stage
    }

    /// Makes an account behave like a mock. It cannot send until it is plain again.
    pub fn disguise(&mut self, account: Address, name: &str) {
        self.evm.set_code(account, mock(name).runtime_code.clone().into()).unwrap();
    }

    pub fn make_plain(&mut self, account: Address) {
        self.evm.set_code(account, Bytes::new()).unwrap();
    }

    #[track_caller]
    pub fn must(&mut self, transaction: &Transaction) -> Receipt {
        let outcome = self.evm.send(transaction).unwrap();
        outcome.unwrap_or_else(|data| panic!("{:.10} reverts with {data}", transaction.data.to_string()))
    }

    /// A call by the giver that must succeed.
    #[track_caller]
    pub fn give(&mut self, to: Address, signature: &str, words: &[U256]) -> Receipt {
        self.must(&call(GIVER, to, signature, words))
    }

    pub fn send_with(&mut self, gas_limit: u64, transaction: &Transaction) -> Executed<Receipt> {
        self.evm.limit_gas(Some(gas_limit));
        let outcome = self.evm.send(transaction).unwrap();
        self.evm.limit_gas(None);
        outcome
    }

    /// The first word of the answer.
    #[track_caller]
    pub fn view(&mut self, to: Address, signature: &str, words: &[U256]) -> U256 {
        U256::from_be_slice(&self.evm.call(&call(GIVER, to, signature, words)).unwrap().unwrap()[..32])
    }

    /// Gives the giver an NFT, which the deal may take.
    pub fn mint_work(&mut self, mint: &str, id: U256) {
        self.give(self.works, mint, &[word(GIVER), id]);
        self.give(self.works, "approve(address,uint256)", &[word(self.deal), id]);
    }

    pub fn cash_owed(&mut self, party: Address) -> U256 {
        self.view(self.deal, "owedToken(address,address)", &[word(self.usd), word(party)])
    }

    pub fn cash_of(&mut self, holder: Address) -> U256 {
        self.view(self.usd, "balanceOf(address)", &[word(holder)])
    }
}
