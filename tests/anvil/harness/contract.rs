//! Calls, logs and errors, all by name through a contract's ABI.

use std::rc::Rc;

use ethers::abi::{self, Abi, Function, Param, ParamType, Token, Tokenize};
use ethers::prelude::{Address, Bytes, I256, Log};
use serde_json::json;

use super::Chain;
use super::artifacts::Artifact;
use super::chain::AMPLE_GAS;

pub struct Contract {
    pub chain: Rc<Chain>,
    pub address: Address,
    pub(super) artifact: &'static Artifact,
}

/// The name of the error with which a transaction reverted, or else its revert data.
pub type Refusal = String;

#[derive(Debug)]
pub struct Receipt {
    pub logs: Vec<Log>,
    pub gas_used: u64,
}

/// A transaction that is being put together.
#[must_use]
pub struct Call<'a> {
    contract: &'a Contract,
    name: &'a str,
    from: Address,
    data: Vec<u8>,
    value: i128,
    gas: u64,
}

impl Contract {
    pub(super) async fn deploy(
        chain: &Rc<Chain>,
        artifact: &'static Artifact,
        from: Address,
        args: Vec<Token>,
    ) -> Result<Self, Refusal> {
        let inputs = artifact.abi.constructor().map_or(&[][..], |constructor| &constructor.inputs);
        let code = [artifact.code.clone(), abi::encode(&fit(args, inputs))].concat();
        let receipt = chain.transact(from, None, code, 0, AMPLE_GAS).await;
        let address = receipt.map_err(|data| error_name(&artifact.abi, &data))?.contract_address.unwrap();
        Ok(Self { chain: chain.clone(), address, artifact })
    }

    pub fn abi(&self) -> &'static Abi {
        &self.artifact.abi
    }

    pub fn encode(&self, name: &str, args: impl Tokenize) -> Bytes {
        self.prepare(name, args.into_tokens()).1.into()
    }

    pub fn call<'a>(&'a self, from: Address, name: &'a str, args: impl Tokenize) -> Call<'a> {
        Call { contract: self, name, from, data: self.encode(name, args).to_vec(), value: 0, gas: AMPLE_GAS }
    }

    /// What a function returns in a dry run, with a lone struct unpacked.
    pub async fn read(&self, name: &str, args: impl Tokenize) -> Vec<Token> {
        let (function, data) = self.prepare(name, args.into_tokens());
        let answer = self.chain.dry_run(json!({ "to": self.address, "data": Bytes::from(data) })).await;
        let answer = answer.unwrap_or_else(|data| panic!("{name} reverted: {}", self.error_name(&data)));
        match &function.decode_output(&answer).unwrap()[..] {
            [Token::Tuple(members)] => members.clone(),
            outputs => outputs.to_vec(),
        }
    }

    pub async fn integer(&self, name: &str, args: impl Tokenize) -> i128 {
        integer(&self.read(name, args).await[0])
    }

    pub async fn address_at(&self, name: &str, args: impl Tokenize) -> Address {
        self.read(name, args).await.remove(0).into_address().unwrap()
    }

    /// The arguments of each log of this contract's with this name.
    pub fn logs(&self, receipt: &Receipt, name: &str) -> Vec<Vec<Token>> {
        let event = self.abi().event(name).unwrap();
        let logs = receipt.logs.iter().filter(|log| log.address == self.address && log.topics[0] == event.signature());
        let decoded = logs.map(|log| event.parse_log(log.clone().into()).unwrap());
        decoded.map(|log| log.params.into_iter().map(|param| param.value).collect()).collect()
    }

    pub fn error_name(&self, data: &[u8]) -> Refusal {
        error_name(self.abi(), data)
    }

    fn prepare(&self, name: &str, args: Vec<Token>) -> (&'static Function, Vec<u8>) {
        let overloads = self.abi().functions_by_name(name).unwrap();
        let function = overloads.iter().find(|function| function.inputs.len() == args.len());
        let function = function.unwrap_or_else(|| panic!("no {name} takes {args:?}"));
        (function, function.encode_input(&fit(args, &function.inputs)).unwrap())
    }
}

impl Call<'_> {
    pub fn value(self, value: i128) -> Self {
        Self { value, ..self }
    }

    pub fn gas(self, gas: u64) -> Self {
        Self { gas, ..self }
    }

    pub async fn send(self) -> Result<Receipt, Refusal> {
        let Self { contract, from, data, value, gas, .. } = self;
        let receipt = contract.chain.transact(from, Some(contract.address), data, value, gas).await;
        let receipt = receipt.map_err(|data| contract.error_name(&data))?;
        Ok(Receipt { logs: receipt.logs, gas_used: receipt.gas_used.unwrap().as_u64() })
    }

    pub async fn ok(self) -> Receipt {
        let name = self.name;
        self.send().await.unwrap_or_else(|error| panic!("{name} reverted: {error}"))
    }

    pub async fn refused(self, error: &str) {
        let name = self.name;
        assert_eq!(self.send().await.err().as_deref(), Some(error), "the error of {name}");
    }
}

pub fn integer(token: &Token) -> i128 {
    match token {
        Token::Int(word) | Token::Uint(word) => I256::from_raw(*word).as_i128(),
        other => panic!("{other:?} is no integer"),
    }
}

/// Lets a test write any integer as an `i128`, and a struct's members flat.
fn fit(args: Vec<Token>, inputs: &[Param]) -> Vec<Token> {
    let kinds = match inputs {
        [Param { kind: ParamType::Tuple(members), .. }] => members.clone(),
        _ => inputs.iter().map(|input| input.kind.clone()).collect(),
    };
    assert_eq!(args.len(), kinds.len(), "{args:?} for {kinds:?}");
    let fitted = args.into_iter().zip(kinds).map(|pair| match pair {
        (Token::Int(word), ParamType::Uint(_)) => Token::Uint(word),
        (arg, _) => arg,
    });
    match inputs {
        [Param { kind: ParamType::Tuple(_), .. }] => vec![Token::Tuple(fitted.collect())],
        _ => fitted.collect(),
    }
}

fn error_name(abi: &Abi, data: &[u8]) -> Refusal {
    let error = abi.errors().find(|error| data.starts_with(&error.signature()[..4]));
    error.map_or_else(|| Bytes::from(data.to_vec()).to_string(), |error| error.name.clone())
}
