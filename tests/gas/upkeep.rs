//! The stated budgets of the adapter for automation networks, under each hardfork.

use std::sync::LazyLock;

use ethers::abi::{ParamType, Token, decode, encode};
use stipulac_chain::{Address, MAX_GAS, Transaction, U256, keccak256};
use stipulac_difftest::{Embedded, Hardfork, Node};
use stipulac_solc::{Compilation, Settings, Solc};
use stipulac_solidity::Form;

/// The limit that the manual gives for a transaction that calls `performUpkeep`.
const BUDGET: u64 = 5_000_000;
/// Limits of an `eth_call` under Amsterdam: with no reservoir, one of less than a slot, and ever larger ones.
const CHECK_LIMITS: [u64; 6] = [BUDGET, MAX_GAS + 90_000, MAX_GAS + 400_000, 50_000_000, 600_000_000, u32::MAX as u64];
const SENDER: Address = Address::repeat_byte(0x11);
const START: i64 = 1_800_000_000;

static CODE: LazyLock<Compilation> = LazyLock::new(|| {
    let source = include_str!("../anvil/contracts/Drip.stipula");
    let drip = stipulac_solidity::emit(&stipulac_sema::check(source).contract.unwrap(), source, Form::Alone).unwrap();
    let sources = [
        ("Upkeep.sol", include_str!("../../runtime-sol/automation/Upkeep.sol")),
        ("Hoarder.sol", include_str!("Hoarder.sol")),
        ("Drip.sol", drip.solidity.as_str()),
    ];
    Solc::find().unwrap().cached().compile(&sources, &Settings::default()).unwrap()
});

fn token(address: Address) -> Token {
    Token::Address(address.into_array().into())
}

fn call(from: Address, to: Address, signature: &str, arguments: &[Token]) -> Transaction {
    Transaction::call(from, to, [&keccak256(signature)[..4], &encode(arguments)].concat())
}

fn list(agreement: Address) -> Token {
    Token::Array(vec![token(agreement)])
}

struct Network {
    node: Embedded,
    upkeep: Address,
}

impl Network {
    fn new(hardfork: Hardfork) -> Self {
        let mut network = Self { node: Embedded::new(hardfork), upkeep: Address::ZERO };
        network.node.reset(START).unwrap();
        network.upkeep = network.deploy("Upkeep", &[]);
        network
    }

    fn deploy(&mut self, name: &str, arguments: &[Token]) -> Address {
        let code = &CODE.contract(&format!("{name}.sol"), name).unwrap().creation_code;
        let creation = Transaction::create(SENDER, [code.as_slice(), &encode(arguments)].concat());
        self.node.limit_gas(None);
        self.node.send(&creation).unwrap().unwrap().created.unwrap()
    }

    /// What to perform, if the check is true.
    fn check(&mut self, data: &[Token], gas: u64) -> Option<Token> {
        self.node.limit_gas(Some(gas));
        let check = call(SENDER, self.upkeep, "checkUpkeep(bytes)", &[Token::Bytes(encode(data))]);
        let answer = self.node.call(&check).unwrap().unwrap();
        let answer = decode(&[ParamType::Bool, ParamType::Bytes], &answer).unwrap();
        (answer[0] == Token::Bool(true)).then(|| answer[1].clone())
    }

    fn perform(&mut self, data: Token, gas: u64) {
        self.node.limit_gas(Some(gas));
        self.node.send(&call(SENDER, self.upkeep, "performUpkeep(bytes)", &[data])).unwrap().unwrap();
    }

    fn is_settled(&mut self, agreement: Address) -> bool {
        let answer = self.node.call(&call(SENDER, agreement, "nextDeadline()", &[])).unwrap().unwrap();
        U256::from_be_slice(&answer) == U256::MAX
    }
}

#[test]
fn a_true_check_means_progress_whatever_reservoir_the_check_had() {
    let mut network = Network::new(Hardfork::Amsterdam);
    for gas in CHECK_LIMITS {
        // A new slot costs 110,020, so 18 just fit.
        for slots in [1, 17, 18, 19, 20, 22, 60] {
            let hoarder = network.deploy("Hoarder", &[Token::Uint(slots.into())]);
            let picked = network.check(&[list(hoarder)], gas);
            assert!(picked.is_some() || slots > 17, "{slots} slots, checked with {gas}");
            if let Some(data) = picked {
                network.perform(data, BUDGET);
                assert!(network.is_settled(hoarder), "{slots} slots, checked with {gas}");
            }
        }
    }
}

#[test]
fn a_list_can_name_the_gas_for_an_event_that_amsterdam_makes_dear() {
    for (hardfork, gas) in [(Hardfork::Osaka, MAX_GAS), (Hardfork::Amsterdam, 50_000_000)] {
        let mut network = Network::new(hardfork);
        let hoarder = network.deploy("Hoarder", &[Token::Uint(60.into())]);
        assert_eq!(network.check(&[list(hoarder)], gas).is_some(), hardfork == Hardfork::Osaka);
        let data = network.check(&[list(hoarder), Token::Uint(7_000_000.into())], gas).unwrap();
        network.perform(data, BUDGET + 5_200_000);
        assert!(network.is_settled(hoarder));
    }
}

#[test]
fn a_check_that_is_sent_as_a_transaction_keeps_none_of_the_state_that_it_makes() {
    let mut network = Network::new(Hardfork::Amsterdam);
    let hoarder = network.deploy("Hoarder", &[Token::Uint(1.into())]);
    network.node.limit_gas(Some(50_000_000));
    let check = call(SENDER, network.upkeep, "checkUpkeep(bytes)", &[Token::Bytes(encode(&[list(hoarder)]))]);
    let gas = network.node.send(&check).unwrap().unwrap().gas;
    assert!(gas < 1_000_000 && !network.is_settled(hoarder), "{gas}");
}

#[test]
fn an_emitted_contracts_backlog_is_paid_within_the_budget() {
    const EVENTS: u64 = 120;
    const DROP: u64 = 1_000_000_000_000_000;
    for (hardfork, gas) in [(Hardfork::Osaka, MAX_GAS), (Hardfork::Amsterdam, 50_000_000)] {
        let mut network = Network::new(hardfork);
        let [first, second] = [0x22, 0x33].map(Address::repeat_byte);
        let drip = network.deploy("Drip", &[SENDER, first, second].map(token));
        let value = U256::from(2 * EVENTS * DROP);
        network.node.set_balance(SENDER, value).unwrap();
        let consent = [first, second].map(|party| call(party, drip, "agree()", &[]));
        let fund = Transaction { value, ..call(SENDER, drip, "fund()", &[]) };
        let schedule = (0..EVENTS).map(|_| call(SENDER, drip, "schedule()", &[]));
        for transaction in consent.into_iter().chain([fund]).chain(schedule) {
            network.node.send(&transaction).unwrap().unwrap();
        }
        assert!(network.check(&[list(drip)], gas).is_none());

        network.node.set_time(START + 86_400).unwrap();
        let mut rounds = 0;
        while let Some(data) = network.check(&[list(drip)], gas) {
            let before = network.node.balance(second).unwrap();
            network.perform(data, BUDGET);
            assert!(network.node.balance(second).unwrap() > before);
            rounds += 1;
        }
        assert!(rounds > 1 && network.is_settled(drip), "{rounds} rounds under {hardfork}");
        assert_eq!(network.node.balance(second).unwrap(), U256::from(EVENTS * DROP));
    }
}
