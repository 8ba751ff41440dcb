//! Safe 1.4.1 as npm publishes it, worked as its owners would.

use std::fs;

use serde_json::{Value, json};

use crate::world::{Account, BOB, CAROL, DAVE, ROOT, Ran, World};

/// Their addresses rise, as a Safe wants its signatures to.
pub const OWNERS: [Account; 3] = [CAROL, BOB, DAVE];
pub const NOBODY: &str = "0x0000000000000000000000000000000000000000";

pub fn cast(world: &World, arguments: &[&str]) -> String {
    Ran::of(world.program("cast").args(arguments).spawn().unwrap()).ok().stdout.trim().into()
}

fn encode(world: &World, signature: &str, arguments: &[&str]) -> String {
    cast(world, &[&["calldata", signature], arguments].concat())
}

fn ask(world: &World, to: &str, data: &str) -> String {
    world.rpc("eth_call", json!([{ "to": to, "data": data }, "latest"])).as_str().unwrap().into()
}

/// The contracts that all Safes of a chain share.
pub struct Safes<'a> {
    world: &'a World,
    singleton: String,
    factory: String,
    handler: String,
}

impl<'a> Safes<'a> {
    pub fn deploy(world: &'a World) -> Self {
        let create = |folder: &str, name: &str| {
            let artifacts = "node_modules/@safe-global/safe-contracts/build/artifacts/contracts";
            let text = fs::read_to_string(format!("{ROOT}/{artifacts}/{folder}/{name}.sol/{name}.json")).unwrap();
            let artifact: Value = serde_json::from_str(&text).unwrap();
            let receipt = world.send(json!({ "from": CAROL.address, "data": artifact["bytecode"] }));
            receipt["contractAddress"].as_str().unwrap().to_owned()
        };
        let (factory, handler) =
            (create("proxies", "SafeProxyFactory"), create("handler", "CompatibilityFallbackHandler"));
        Self { world, singleton: create(".", "Safe"), factory, handler }
    }

    /// One that takes two of [`OWNERS`].
    pub fn create(&self) -> Safe<'a> {
        let (world, owners) = (self.world, format!("[{}]", OWNERS.map(|owner| owner.address).join(",")));
        let setup = "setup(address[],uint256,address,bytes,address,address,uint256,address)";
        let setup = encode(world, setup, &[&owners, "2", NOBODY, "0x", &self.handler, NOBODY, "0", NOBODY]);
        let salt = world.sent(CAROL).to_string();
        let data = encode(world, "createProxyWithNonce(address,bytes,uint256)", &[&self.singleton, &setup, &salt]);
        let address = format!("0x{}", &ask(world, &self.factory, &data)[26..]);
        world.send(json!({ "from": CAROL.address, "to": self.factory, "data": data }));
        Safe { world, address }
    }
}

pub struct Safe<'a> {
    world: &'a World,
    pub address: String,
}

impl Safe<'_> {
    /// Runs a command that prints transactions, and executes them.
    #[track_caller]
    pub fn follow(&self, line: &str) {
        for line in self.world.run(line).ok().says("Nothing was sent").stdout.lines() {
            let printed: Value = serde_json::from_str(line).unwrap();
            let [from, to, value, data] = ["from", "to", "value", "data"].map(|key| printed[key].as_str().unwrap());
            assert_eq!(from.to_lowercase(), self.address);
            self.execute(to, value, data);
        }
    }

    /// Calls one of the Safe's own settings.
    pub fn set(&self, signature: &str, arguments: &[&str]) {
        self.execute(&self.address, "0", &encode(self.world, signature, arguments));
    }

    /// The hash that the Safe itself says its owners sign for a digest.
    pub fn message_hash(&self, digest: &str) -> String {
        ask(self.world, &self.address, &encode(self.world, "getMessageHash(bytes)", &[digest]))
    }

    fn execute(&self, to: &str, value: &str, data: &str) {
        let (world, types) = (self.world, "address,uint256,bytes,uint8,uint256,uint256,uint256,address,address");
        let call = |function: &str, last_type: &str, last: &str| {
            let arguments = [to, value, data, "0", "0", "0", "0", NOBODY, NOBODY, last];
            encode(world, &format!("{function}({types},{last_type})"), &arguments)
        };
        let nonce = world.view(&self.address, "nonce()", &[]).to_string();
        let hash = ask(world, &self.address, &call("getTransactionHash", "uint256", &nonce));
        let sign = |owner: Account| cast(world, &["wallet", "sign", "--no-hash", "--private-key", owner.key, &hash]);
        let signatures = format!("0x{}", OWNERS.map(sign).concat().replace("0x", ""));
        let data = call("execTransaction", "bytes", &signatures);
        world.send(json!({ "from": CAROL.address, "to": self.address, "data": data }));
    }
}
