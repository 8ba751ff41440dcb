//! A chain of its own, a folder and the command line: what a test of the deal commands starts from.

mod node;

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::thread::sleep;
use std::time::{Duration, Instant};

use ethers::utils::hex;
use serde_json::{Value, json};
use stipulac_chain::rpc::Rpc;
use stipulac_chain::{U256, keccak256};
use stipulac_difftest::anvil::Anvil;
use stipulac_solc::{Compilation, Settings, Solc};
use tempfile::TempDir;

pub use node::Fork;
use node::{Hardhat, Node};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const ETHER: i128 = 10i128.pow(18);
pub const DEPLOY: &str = "deploy Locker.stipula --terms terms.toml --out deal.json";
pub const PROPOSE: &str = "propose Locker.stipula --terms terms.toml --out deal.json";

/// One that anvil and Hardhat both fund and sign for.
#[derive(Clone, Copy)]
pub struct Account {
    pub address: &'static str,
    pub key: &'static str,
}

pub const ALICE: Account = Account {
    address: "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266",
    key: "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80",
};
pub const BOB: Account = Account {
    address: "0x70997970C51812dc3A010C7d01b50e0d17dc79C8",
    key: "0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d",
};
pub const CAROL: Account = Account {
    address: "0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC",
    key: "0x5de4111afa1a4b94908f83103eb1f1706367c2e68ca870fc3fb9a804cdab365a",
};
pub const DAVE: Account = Account {
    address: "0x90F79bf6EB2c4f870365E785982E1f101E93b906",
    key: "0x7c852118294e51e653712a81e05800f419141751be58f605c371e15141b007a6",
};

static MOCKS: LazyLock<Compilation> = LazyLock::new(|| {
    let sources = [
        ("Tokens.sol", include_str!("../../runtime-sol/test/mocks/Tokens.sol")),
        ("Nft.sol", include_str!("../../runtime-sol/test/mocks/Nft.sol")),
        ("Parties.sol", include_str!("../../runtime-sol/test/mocks/Parties.sol")),
        ("Mocks.sol", include_str!("Mocks.sol")),
    ];
    Solc::find().unwrap().compile(&sources, &Settings::plain()).unwrap()
});

pub struct World {
    pub node: Node,
    /// What commands are given: the node, or a proxy before it.
    pub url: String,
    rpc: Rpc,
    folder: TempDir,
}

/// A command that has ended.
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    /// Both streams.
    pub text: String,
}

impl Ran {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let stdout = String::from_utf8(output.stdout).unwrap();
        Self { code: output.status.code(), text: String::from_utf8(output.stderr).unwrap() + &stdout, stdout }
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{:.4000}", self.text);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.text.contains(words), "no `{words}` in:\n{}", self.text);
        self
    }

    #[track_caller]
    pub fn refused(self, words: &str) -> Self {
        assert_eq!(self.code, Some(1), "{}", self.text);
        self.says(words)
    }
}

pub fn number(word: &Value) -> i128 {
    word.as_str().unwrap().parse::<U256>().unwrap().to()
}

/// A call whose arguments are one word each, written in decimal or hexadecimal.
pub fn calldata(signature: &str, arguments: &[&str]) -> String {
    let words: String = arguments.iter().map(|word| format!("{:064x}", word.parse::<U256>().unwrap())).collect();
    format!("0x{}{words}", hex::encode(&keccak256(signature)[..4]))
}

#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain");
        sleep(Duration::from_millis(20));
    }
}

impl World {
    pub fn new(anvil_arguments: &[&str]) -> Self {
        Self::on(Node::Anvil(Anvil::start(&[&["--enable-tx-gas-limit"], anvil_arguments].concat()).unwrap()))
    }

    pub fn hardhat(fork: Fork) -> Self {
        Self::on(Node::Hardhat(Hardhat::start(fork)))
    }

    fn on(node: Node) -> Self {
        Self { url: node.url().into(), rpc: Rpc::new(node.url()).unwrap(), node, folder: TempDir::new().unwrap() }
    }

    pub fn with_terms(anvil_arguments: &[&str]) -> Self {
        Self::new(anvil_arguments).with_locker()
    }

    /// Adds `Locker.stipula`, its tokens, and `terms.toml`, in which Alice gives to Bob. She has 100 USD and NFT 7.
    pub fn with_locker(self) -> Self {
        let (usd, works) = (self.create("BlocklistToken"), self.create("BlocklistNft"));
        self.transact(CAROL, &usd, "mint(address,uint256)", &[ALICE.address, "100000000"]);
        self.transact(CAROL, &works, "mint(address,uint256)", &[ALICE.address, "7"]);
        self.write("Locker.stipula", include_str!("Locker.stipula"));
        let parties = format!("[parties]\nGiver = \"{}\"\nTaker = \"{}\"\n", ALICE.address, BOB.address);
        let tokens = format!("[tokens]\nUSD = \"{usd}\"\nWorks = \"{works}\"\n");
        self.write("terms.toml", &format!("{parties}{tokens}[terms]\nprice = 2.5\nperiod = \"1 hour\"\n"));
        self
    }

    /// Also has `deal.json`, to which Bob has yet to agree.
    pub fn deployed() -> Self {
        let world = Self::with_terms(&[]);
        world.by(ALICE, DEPLOY).ok();
        world
    }

    pub fn agreed() -> Self {
        let world = Self::deployed();
        world.by(BOB, "agree deal.json").ok();
        world
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "no `{old}` in {name}");
        self.write(name, &text.replace(old, new));
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The text at a JSON pointer in `deal.json`.
    pub fn deal(&self, pointer: &str) -> String {
        self.json("deal.json").pointer(pointer).unwrap().as_str().unwrap().into()
    }

    /// A program that knows of no node and no key but this world's.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("ETH_")) {
            command.env_remove(name);
        }
        command.env("ETH_RPC_URL", &self.url).env("STIPULAC_CACHE", env!("CARGO_TARGET_TMPDIR"));
        command.current_dir(self.folder.path()).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `line` is split at its spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_stipulac"));
        command.args(line.split_whitespace());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(self.command(line).spawn().unwrap())
    }

    pub fn start(&self, who: Account, line: &str) -> Child {
        self.command(line).args(["--yes", "--private-key", who.key]).spawn().unwrap()
    }

    pub fn by(&self, who: Account, line: &str) -> Ran {
        Ran::of(self.start(who, line))
    }

    /// Runs bash at the root of the repository. `cast` talks to the node itself, and `mktemp` gives this world's folder.
    pub fn shell(&self, script: &str) -> Ran {
        let prelude = r#"
            stipulac() { "$STIPULAC" "$@"; }
            cast() { ETH_RPC_URL=$NODE_URL NO_PROXY=127.0.0.1 FOUNDRY_OFFLINE=true command cast "$@"; }
            mktemp() { echo "$FOLDER"; }
        "#;
        let mut bash = self.program("bash");
        bash.args(["-e", "-o", "pipefail", "-c", &format!("{prelude}\n{script}")]).current_dir(ROOT);
        bash.env("STIPULAC", env!("CARGO_BIN_EXE_stipulac")).env("NODE_URL", self.node.url());
        Ran::of(bash.env("FOLDER", self.folder.path()).spawn().unwrap())
    }

    #[track_caller]
    pub fn status(&self, deal: &str) -> Value {
        serde_json::from_str(&self.run(&format!("status {deal} --json")).ok().stdout).unwrap()
    }

    #[track_caller]
    pub fn rpc(&self, method: &str, params: Value) -> Value {
        self.rpc.request(method, params).unwrap()
    }

    /// The node's answer to a call that must fail.
    #[track_caller]
    pub fn refusal(&self, transaction: Value) -> String {
        format!("{:?}", self.rpc.request::<Value>("eth_call", json!([transaction, "latest"])).unwrap_err())
    }

    /// The receipt of a transaction that must succeed.
    #[track_caller]
    pub fn receipt(&self, hash: &Value) -> Value {
        let receipt = || self.rpc("eth_getTransactionReceipt", json!([hash]));
        eventually(|| !receipt().is_null());
        assert_eq!(receipt()["status"], "0x1");
        receipt()
    }

    #[track_caller]
    pub fn send(&self, transaction: Value) -> Value {
        self.receipt(&self.rpc("eth_sendTransaction", json!([transaction])))
    }

    #[track_caller]
    pub fn transact(&self, who: Account, to: &str, signature: &str, arguments: &[&str]) {
        self.send(json!({ "from": who.address, "to": to, "data": calldata(signature, arguments) }));
    }

    /// Has Carol deploy a mock, and returns its address.
    pub fn create(&self, mock: &str) -> String {
        let code = &MOCKS.contracts.iter().find(|each| each.name == mock).unwrap().creation_code;
        let receipt = self.send(json!({ "from": CAROL.address, "data": format!("0x{}", hex::encode(code)) }));
        receipt["contractAddress"].as_str().unwrap().into()
    }

    pub fn view(&self, to: &str, signature: &str, arguments: &[&str]) -> U256 {
        let answer = self.rpc("eth_call", json!([{ "to": to, "data": calldata(signature, arguments) }, "latest"]));
        answer.as_str().unwrap().parse().unwrap()
    }

    pub fn tokens(&self, token: &str, holder: &str) -> u64 {
        self.view(token, "balanceOf(address)", &[holder]).to()
    }

    /// Whether an account has NFT 7.
    pub fn owns(&self, works: &str, holder: &str) -> bool {
        self.view(works, "ownerOf(uint256)", &["7"]) == holder.parse::<U256>().unwrap()
    }

    pub fn wait(&self, seconds: u64) {
        self.rpc("evm_increaseTime", json!([seconds]));
        self.rpc("evm_mine", json!([]));
    }

    /// How many transactions an account has sent, mined or not.
    pub fn sent(&self, who: Account) -> i128 {
        number(&self.rpc("eth_getTransactionCount", json!([who.address, "pending"])))
    }

    pub fn balance(&self, account: &str) -> i128 {
        number(&self.rpc("eth_getBalance", json!([account, "latest"])))
    }

    /// The wei that an account has gained, gas aside.
    pub fn gain(&self, who: Account) -> i128 {
        let blocks = 1..=number(&self.rpc("eth_blockNumber", json!([])));
        let blocks = blocks.map(|block| self.rpc("eth_getBlockByNumber", json!([format!("{block:#x}"), false])));
        let own = blocks
            .flat_map(|block| block["transactions"].as_array().unwrap().clone())
            .map(|hash| self.rpc("eth_getTransactionReceipt", json!([hash])))
            .filter(|receipt| receipt["from"] == who.address.to_lowercase());
        let fees: i128 = own.map(|receipt| number(&receipt["gasUsed"]) * number(&receipt["effectiveGasPrice"])).sum();
        self.balance(who.address) + fees - 10_000 * ETHER
    }
}
