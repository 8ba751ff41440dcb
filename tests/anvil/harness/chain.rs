//! One anvil node and its clock.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use ethers::abi::{Token, Tokenize};
use ethers::prelude::{Address, Bytes, H256, Http, Middleware, Provider, RpcError, TransactionReceipt, U256};
use ethers::signers::{MnemonicBuilder, coins_bip39::English};
use ethers::utils::{keccak256, rlp::RlpStream};
use serde_json::{Value, json};
use stipulac_difftest::anvil::Anvil;

use super::{Contract, ETH, START, artifacts};

const MNEMONIC: &str = "test test test test test test test test test test test junk";
const OPENING_BALANCE: i128 = 10_000 * ETH;
/// Under the cap that EIP-7825 puts on a transaction.
pub(super) const AMPLE_GAS: u64 = 16_000_000;

pub struct Chain {
    _node: Anvil,
    provider: Provider<Http>,
    accounts: Vec<Address>,
    wallets: RefCell<Vec<Address>>,
    now: Cell<i128>,
}

pub struct Snapshot {
    id: Value,
    now: i128,
}

impl Chain {
    pub async fn start() -> Rc<Self> {
        let start = START.to_string();
        let args =
            ["--timestamp", &start, "--base-fee", "0", "--gas-price", "0", "--mnemonic", MNEMONIC, "--no-mining"];
        let node = Anvil::start(&args).unwrap();
        let provider = Provider::try_from(node.url()).unwrap();
        let accounts = provider.get_accounts().await.unwrap();
        Rc::new(Self { _node: node, provider, accounts, wallets: RefCell::default(), now: Cell::new(START) })
    }

    pub fn accounts<const N: usize>(&self) -> [Address; N] {
        self.accounts[..N].try_into().unwrap()
    }

    /// An account that is no party to anything. It deploys, ticks and acts for wallets.
    pub fn stranger(&self) -> Address {
        self.accounts[9]
    }

    /// The ether that `account` has now, less what it had at the start.
    pub async fn gain(&self, account: Address) -> i128 {
        let balance = self.provider.get_balance(account, None).await.unwrap().as_u128() as i128;
        balance - if self.accounts.contains(&account) { OPENING_BALANCE } else { 0 }
    }

    pub async fn wait(&self, seconds: i128) {
        self.now.set(self.now.get() + seconds);
        self.hold_clock().await;
        self.request("evm_mine", json!([])).await;
    }

    pub async fn mock(self: &Rc<Self>, name: &str, args: impl Tokenize) -> Contract {
        Contract::deploy(self, artifacts::mock(name), self.stranger(), args.into_tokens()).await.unwrap()
    }

    /// Deploys one of the mock parties. From then on, a call "from" its address goes through it.
    pub async fn wallet(self: &Rc<Self>, name: &str) -> Contract {
        let wallet = self.mock(name, ()).await;
        self.wallets.borrow_mut().push(wallet.address);
        wallet
    }

    /// Gives `account` the code of `delegate`, by an EIP-7702 transaction.
    pub async fn delegate(&self, account: Address, delegate: Address) {
        let index = self.accounts.iter().position(|known| *known == account).unwrap() as u32;
        let key = MnemonicBuilder::<English>::default().phrase(MNEMONIC).index(index).unwrap().build().unwrap();
        let chain_id = self.provider.get_chainid().await.unwrap();
        let nonce = self.provider.get_transaction_count(account, None).await.unwrap();
        let mut fields = RlpStream::new_list(3);
        fields.append(&chain_id).append(&delegate).append(&nonce);
        let signature = key.sign_hash(keccak256([&[5], fields.as_raw()].concat()).into()).unwrap();
        let authorization = json!({
            "chainId": chain_id, "address": delegate, "nonce": nonce,
            "yParity": U256::from(signature.v - 27), "r": signature.r, "s": signature.s,
        });
        self.mine(&json!({
            "from": self.stranger(), "to": self.stranger(), "gas": U256::from(AMPLE_GAS),
            "maxFeePerGas": "0x0", "maxPriorityFeePerGas": "0x0", "authorizationList": [authorization],
        }))
        .await;
        let code = self.provider.get_code(account, None).await.unwrap();
        assert_eq!(code, [&[0xef, 1, 0], delegate.as_bytes()].concat());
    }

    /// Adds ether to `account` without calling it, as a block reward or a `selfdestruct` does.
    pub async fn force_ether(&self, account: Address, amount: i128) {
        let balance = self.provider.get_balance(account, None).await.unwrap();
        self.request("anvil_setBalance", json!([account, balance + amount])).await;
    }

    pub async fn snapshot(&self) -> Snapshot {
        Snapshot { id: self.request("evm_snapshot", json!([])).await, now: self.now.get() }
    }

    pub async fn restore(&self, snapshot: Snapshot) {
        assert_eq!(self.request("evm_revert", json!([snapshot.id])).await, true);
        self.now.set(snapshot.now);
    }

    /// Mines a transaction. One that reverts gives its revert data.
    pub async fn transact(
        &self,
        mut from: Address,
        mut to: Option<Address>,
        mut data: Vec<u8>,
        value: i128,
        gas: u64,
    ) -> Result<TransactionReceipt, Bytes> {
        if self.wallets.borrow().contains(&from) {
            let execute = artifacts::mock("Wallet").abi.function("execute").unwrap();
            data = execute.encode_input(&[Token::Address(to.unwrap()), Token::Bytes(data)]).unwrap();
            (from, to) = (self.stranger(), Some(from));
        }
        let transaction = json!({
            "from": from, "to": to, "data": Bytes::from(data),
            "value": U256::from(value), "gas": U256::from(gas), "gasPrice": "0x0",
        });
        let receipt = self.mine(&transaction).await;
        if receipt.status == Some(1.into()) {
            return Ok(receipt);
        }
        // A receipt has no revert data. But nothing has changed, so a dry run fails in the same way.
        Err(self.dry_run(transaction).await.expect_err("the transaction reverted, but its dry run does not"))
    }

    pub(super) async fn dry_run(&self, transaction: Value) -> Result<Bytes, Bytes> {
        let answer = self.provider.request("eth_call", json!([transaction, "latest"])).await;
        answer.map_err(|error| error.as_error_response().unwrap().as_revert_data().unwrap_or_default())
    }

    async fn mine(&self, transaction: &Value) -> TransactionReceipt {
        self.hold_clock().await;
        let hash: H256 = self.provider.request("eth_sendTransaction", [transaction]).await.unwrap();
        // anvil's own mining clears its pool late, and so can drop the first transaction after a `restore`.
        self.request("evm_mine", json!([])).await;
        self.provider.get_transaction_receipt(hash).await.unwrap().expect("anvil did not mine the transaction")
    }

    async fn hold_clock(&self) {
        self.request("evm_setNextBlockTimestamp", json!([self.now.get()])).await;
    }

    async fn request(&self, method: &str, params: Value) -> Value {
        self.provider.request(method, params).await.unwrap()
    }
}
