//! Sets the stage for a play: accounts, tokens, and the agreement with everyone's consent.

use std::sync::OnceLock;

use alloy::json_abi::Function;
use alloy::primitives::{Address, Bytes, U256, keccak256};
use alloy::sol;
use alloy::sol_types::{SolCall, SolValue};
use stipulac_chain::{Key, Transaction};
use stipulac_deal::binding::{Agreed, Binding, IAgreement, Proposal, create_function};
use stipulac_interpreter::{Call, Setup};
use stipulac_sema::Contract;
use stipulac_solc::{Built, Settings, Solc};

use super::node::{Node, Receipt};
use super::{Expense, Purpose};
use crate::Error;
use crate::error::Result;

sol! {
    interface IStandIn {
        function supply(address[] holders, uint256 amount, address spender);
        function setBlocked(address holder, bool isBlocked);
        function give(address to, uint256 id, address spender);
    }
}

/// What each account starts with, of ether and of each token: more than any number of calls can spend.
pub const FORTUNE: U256 = U256::from_limbs([0, 0, 0, 1]);
/// An account that is no party. It deploys the tokens, and is the keeper.
pub const STRANGER: Address = Address::repeat_byte(0x57);

/// The creation code of the contracts in `StandIns.sol`.
pub struct StandIns {
    token: Vec<u8>,
    nft: Vec<u8>,
    rejecter: Vec<u8>,
}

impl StandIns {
    pub fn compile(solc: &Solc) -> std::result::Result<Self, stipulac_solc::Error> {
        let compilation = solc.compile(&[("StandIns.sol", stipulac_runtime::STAND_INS)], &Settings::default())?;
        let code = |name: &str| compilation.contract("StandIns.sol", name).map(|each| each.creation_code.clone());
        let code = |name: &str| code(name).unwrap_or_default();
        Ok(Self { token: code("StandInToken"), nft: code("StandInNft"), rejecter: code("StandInRejecter") })
    }
}

/// A compiled contract under test.
pub struct Subject<'a> {
    pub binding: Binding<'a>,
    pub built: &'a Built,
    pub stand_ins: &'a StandIns,
    source: &'a str,
    /// The `create` of its factory, if it has one.
    create: Option<Function>,
}

impl<'a> Subject<'a> {
    pub fn new(source: &'a str, contract: &'a Contract, built: &'a Built, stand_ins: &'a StandIns) -> Result<Self> {
        let binding = Binding::new(contract, &built.contract.abi, &built.emitted.interface)?;
        Ok(Self {
            binding,
            built,
            stand_ins,
            source,
            create: built.factory.as_ref().map(|factory| create_function(&factory.abi)).transpose()?,
        })
    }
}

pub struct Deployment {
    pub address: Address,
    /// With the accounts that hold the roles now.
    pub agreed: Agreed,
    /// Each account that holds or has held a role, once.
    pub accounts: Vec<Address>,
    pub expenses: Vec<Expense>,
    /// If the agreement is left for the first call to create.
    pub opening: Option<Opening>,
}

/// Two ways for one party to create a clone.
pub struct Opening {
    pub with_call: Transaction,
    pub plain: Transaction,
}

/// The key of a party's account. It is no secret.
fn signer(party: usize) -> &'static Key {
    static SIGNERS: [OnceLock<Key>; 64] = [const { OnceLock::new() }; 64];
    let key = || keccak256(format!("stipulac test party {party}"));
    SIGNERS[party].get_or_init(|| Key::from_hex(&key().to_string()).expect("these 64 hashes are valid keys"))
}

/// Sends a transaction that must succeed.
pub fn must(node: &mut dyn Node, what: &str, transaction: &Transaction) -> Result<Receipt> {
    node.send(transaction)?.map_err(|data| Error::Reverted(what.into(), data))
}

fn create(node: &mut dyn Node, what: &str, from: Address, code: Vec<u8>) -> Result<(Address, u64)> {
    let receipt = must(node, &format!("the deployment of {what}"), &Transaction::create(from, code))?;
    Ok((receipt.created.ok_or_else(|| Error::NotCreated(what.into()))?, receipt.gas))
}

/// With a `first` call, a clone is only made ready to be created.
pub fn deploy(node: &mut dyn Node, subject: &Subject, setup: &Setup, first: Option<&Call>) -> Result<Deployment> {
    let contract = subject.binding.contract;
    if setup.start == 0 {
        return Err(Error::StartsAtZero);
    }
    node.reset(setup.start)?;
    let parties: Vec<Address> = setup.accounts.iter().map(|party| signer(party.0).address()).collect();
    let firsts = parties.iter().enumerate().filter(|(index, account)| !parties[..*index].contains(account));
    let accounts: Vec<Address> = firsts.map(|(_, &account)| account).collect();
    for &account in accounts.iter().chain(&[STRANGER]) {
        node.set_balance(account, FORTUNE)?;
    }

    let tokens = contract.tokens.iter().map(|token| {
        let code = match token.decimals {
            Some(decimals) => [subject.stand_ins.token.as_slice(), &U256::from(decimals).abi_encode()].concat(),
            None => subject.stand_ins.nft.clone(),
        };
        Ok(create(node, "a test token", STRANGER, code)?.0)
    });
    let agreed = Agreed { tokens: tokens.collect::<Result<_>>()?, parties, terms: setup.terms.clone() };

    let ((address, expenses), opening) = match &subject.create {
        None => (deploy_alone(node, subject, &agreed, &accounts)?, None),
        Some(function) => deploy_clone(node, subject, function, &agreed, setup, first)?,
    };

    let supply = IStandIn::supplyCall { holders: accounts.clone(), amount: FORTUNE, spender: address }.abi_encode();
    for (_, &token) in contract.tokens.iter().zip(&agreed.tokens).filter(|(token, _)| token.decimals.is_some()) {
        must(node, "a test token", &Transaction::call(STRANGER, token, supply.clone()))?;
    }
    Ok(Deployment { address, agreed, accounts, expenses, opening })
}

fn expense(purpose: Purpose, gas: u64) -> Expense {
    Expense { purpose, gas, carries_ether: false, transfers: 0 }
}

/// The agreement's address, and what it has cost so far.
type Placed = (Address, Vec<Expense>);

/// The first party deploys, and the others agree.
fn deploy_alone(node: &mut dyn Node, subject: &Subject, agreed: &Agreed, accounts: &[Address]) -> Result<Placed> {
    let code =
        [subject.built.contract.creation_code.as_slice(), &subject.binding.constructor_arguments(agreed)].concat();
    let (address, gas) = create(node, "the contract", accounts[0], code)?;
    let mut expenses = vec![expense(Purpose::Creation, gas)];
    for &account in &accounts[1..] {
        let agree = Transaction::call(account, address, IAgreement::agreeCall {}.abi_encode());
        expenses.push(expense(Purpose::Consent, must(node, "agree()", &agree)?.gas));
    }
    Ok((address, expenses))
}

/// The others sign, and the first party or the first caller sends.
fn deploy_clone(
    node: &mut dyn Node,
    subject: &Subject,
    function: &Function,
    agreed: &Agreed,
    setup: &Setup,
    first: Option<&Call>,
) -> Result<(Placed, Option<Opening>)> {
    let (factory, gas) = create(node, "the factory", STRANGER, subject.built.deployable().creation_code.clone())?;
    let (chain_id, salt, expiry) = (node.chain_id()?, keccak256("salt"), setup.start.unsigned_abs());
    let proposal =
        Proposal { chain_id, factory, source: subject.source, agreed, salt, expiry, create: function.clone() };
    let digest = proposal.digest()?;
    let first = first.filter(|_| subject.built.emitted.revision.creates_with_a_call());
    let sender = agreed.parties[first.map_or(0, |call| call.party.0)];
    let signatures = setup.accounts.iter().map(|party| match signer(party.0) {
        key if key.address() == sender => Ok(Bytes::new()),
        key => Ok(key.sign(digest)?.as_bytes().into()),
    });
    let signatures: Vec<Bytes> = signatures.collect::<Result<_>>()?;
    let plain = Transaction::call(sender, factory, proposal.creation(signatures.clone(), None));
    let (address, mut expenses) = (proposal.address(&subject.binding)?, vec![expense(Purpose::Factory, gas)]);
    let Some((data, value)) = first.map(|call| subject.binding.call(call)) else {
        expenses.push(expense(Purpose::Creation, must(node, "the factory's create()", &plain)?.gas));
        return Ok(((address, expenses), None));
    };
    let with_call = Transaction { data: proposal.creation(signatures, Some(data)), value, ..plain.clone() };
    Ok(((address, expenses), Some(Opening { with_call, plain })))
}

/// The code that makes an account reject ether and NFTs: an EIP-7702 delegation, under which it can still send.
pub fn rejecting_code(node: &mut dyn Node, stand_ins: &StandIns) -> Result<Bytes> {
    let (rejecter, _) = create(node, "a test account", STRANGER, stand_ins.rejecter.clone())?;
    Ok([[0xef, 0x01, 0x00].as_slice(), rejecter.as_slice()].concat().into())
}
