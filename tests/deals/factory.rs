//! `propose`, `sign` and `deploy DEAL`, and the other commands on the clone that comes of them.

mod contract;
#[cfg(unix)]
mod files;
mod first_call;
mod refusals;

use serde_json::{Value, json};

use crate::proxy::{Faults, Hold, Proxy, SEND};
use crate::world::{ALICE, Account, BOB, CAROL, ETHER, PROPOSE, Ran, World};

impl World {
    /// Has `deal.json`, which nobody has signed.
    fn proposed() -> Self {
        let world = Self::with_terms(&[]);
        world.run(PROPOSE).ok();
        world
    }

    /// The same for a contract whose clones need `initialize`.
    fn proposed_kinds() -> Self {
        let world = Self::new(&[]);
        world.write("Kinds.stipula", include_str!("factory/Kinds.stipula"));
        let parties = format!("[parties]\nGiver = \"{}\"\nTaker = \"{}\"\n", ALICE.address, BOB.address);
        let terms = "low = -2.5\ntotal = -1\nopen = true\nfrom = 2030-01-31\nspan = \"2 days\"\nlabel = \", Café\"";
        world.write("terms.toml", &format!("{parties}[terms]\n{terms}\nbadge = \"{}\"\n", stipulac_chain::U256::MAX));
        world.run(&PROPOSE.replace("Locker", "Kinds")).ok();
        world
    }

    fn sign_both(&self, deal: &str) {
        self.by(ALICE, &format!("sign {deal}")).ok().says("Yet to sign, or to deploy: Taker");
        self.by(BOB, &format!("sign {deal}")).ok().says("All have signed");
    }

    fn typed_data(&self) -> Value {
        serde_json::from_str(&self.run("sign deal.json --typed-data").ok().stdout).unwrap()
    }

    /// By a signer that knows nothing of stipulac.
    pub fn cast_sign(&self, who: Account, typed_data: &Value) -> String {
        let arguments = ["wallet", "sign", "--private-key", who.key, "--data", &typed_data.to_string()];
        Ran::of(self.program("cast").args(arguments).spawn().unwrap()).ok().stdout.trim().into()
    }

    fn agreements_created(&self) -> usize {
        let filter = json!({ "address": self.deal("/creation/proposal/factory"), "fromBlock": "0x0" });
        self.rpc("eth_getLogs", json!([filter])).as_array().unwrap().len()
    }
}

#[test]
fn every_command_works_on_a_clone_even_from_a_copy_taken_before_its_creation() {
    let world = World::proposed();
    world.write("copy.json", &world.read("deal.json"));
    world.run("verify copy.json").ok().says("will be").says("price = 2.5").says("hold until");
    assert_eq!(world.status("copy.json")["awaiting"], json!(["Giver", "Taker"]));
    for command in ["history", "tick", "withdraw", "agree", "decline"] {
        world.by(BOB, &format!("{command} copy.json")).refused("only proposed");
    }
    world.by(BOB, "sign deal.json").ok().says("Signed by Taker");
    assert_eq!(world.sent(BOB), 0);
    world.by(ALICE, "deploy deal.json").ok().says("and so agree to it");

    let (usd, works) = (world.deal("/tokens/USD"), world.deal("/tokens/Works"));
    for (file, other) in [("deal.json", "copy.json"), ("copy.json", "deal.json")] {
        world.run(&format!("verify {file}")).ok().says("is the deal's source");
        assert_eq!(world.status(file)["phase"], "running");
        world.by(BOB, &format!("agree {file}")).ok().says("has agreed already");
        world.by(BOB, &format!("decline {file}")).refused("too late");
        world.by(BOB, &format!("sign {file}")).refused("nothing left to sign");
        world.by(ALICE, &format!("call {file} tip[1]")).ok();
        world.run(&format!("history {other}")).ok().says("tip").says("The interpreter agrees");
    }
    world.by(ALICE, "call copy.json ring").ok();
    world.wait(86_500);
    world.by(CAROL, "tick copy.json").ok().says("\"ring\" -> Taker");
    world.by(ALICE, "call copy.json put[2.5,40,7]").ok();
    world.transact(CAROL, &usd, "setBlocked(address,bool)", &[BOB.address, "1"]);
    world.wait(3700);
    world.by(CAROL, "keeper copy.json --once").ok();
    assert_eq!(world.status("copy.json")["owed"][0]["amount"], "40");
    world.by(BOB, &format!("withdraw copy.json --to {}", CAROL.address)).ok();
    world.run("history copy.json").ok().says("The interpreter agrees");
    assert_eq!((world.gain(BOB), world.tokens(&usd, CAROL.address)), (9 * ETHER / 2, 40_000_000));
    assert!(world.owns(&works, BOB.address));

    // It takes no key to bring the copy up to date.
    world.run("deploy copy.json").ok().says("created already");
    assert_eq!(world.json("copy.json")["deployed"], world.json("deal.json")["deployed"]);
}

#[test]
fn the_factory_is_deployed_once_from_the_code_that_build_and_export_give() {
    let world = World::proposed();
    world.run(&PROPOSE.replace("deal.json", "second.json")).ok();
    assert_eq!(world.run(PROPOSE).ok().says("already").stdout.trim(), world.deal("/address"));
    let mut addresses = Vec::new();
    for (file, sent) in [("deal.json", 2), ("second.json", 3)] {
        world.by(BOB, &format!("sign {file}")).ok();
        addresses.push(world.by(ALICE, &format!("deploy {file}")).ok().stdout.lines().last().unwrap().to_owned());
        assert_eq!(world.sent(ALICE), sent);
    }
    assert!(addresses[0] == world.deal("/address") && addresses[0] != addresses[1]);
    assert_eq!(world.agreements_created(), 2);

    world.run("build Locker.stipula --factory --emit sol,abi,bin").ok();
    assert_eq!(world.json("build/LockerFactory.clone.abi"), world.json("deal.json")["abi"]);
    assert!(
        world.read("build/LockerFactory.abi").contains("digestOf") && world.read("build/Locker.abi").contains("agree")
    );
    let block = world.json("deal.json")["deployed"]["block"].as_u64().unwrap() - 1;
    let sent = world.rpc("eth_getTransactionByBlockNumberAndIndex", json!([format!("{block:#x}"), "0x0"]));
    assert_eq!(sent["input"], format!("0x{:064}{}", 0, world.read("build/LockerFactory.bin")));

    world.run("verify deal.json --export out").ok();
    let input = world.json("out/LockerFactory.input.json");
    assert_eq!(input["sources"]["LockerFactory.sol"]["content"], world.read("build/LockerFactory.sol"));
    assert_eq!(world.read("out/LockerFactory.arguments.txt"), "\n");
}

#[test]
fn terms_of_every_kind_are_signed_by_name_in_another_wallet_and_reach_the_clone() {
    let world = World::proposed_kinds();
    let data = world.typed_data();
    assert_eq!(data["message"]["terms"]["low"], "-2500000000000000000");
    assert_eq!(data["message"]["terms"]["label"], ", Café");
    for (who, role) in [(ALICE, "Giver"), (BOB, "Taker")] {
        let line = format!("sign deal.json --signature {}", world.cast_sign(who, &data));
        world.run(&line).ok().says(&format!("Signed by {role}"));
    }
    world.by(CAROL, "deploy deal.json").ok();
    let shown = world.by(BOB, "call deal.json show").ok().says("-2.5 -> Giver").says("true -> Giver");
    shown.says(&format!("{} -> Giver", stipulac_chain::U256::MAX)).says("2030-02-02");
    let fields = &world.status("deal.json")["fields"];
    assert_eq!([&fields["total"], &fields["count"], &fields["greeting"]], ["-3.5", "4", "hello, Café"]);
    world.run("verify deal.json").ok().says("total = -1");
    world.run("history deal.json").ok().says("The interpreter agrees");
}

#[test]
fn an_account_with_two_roles_consents_once() {
    let world = World::with_terms(&[]);
    world.edit("terms.toml", BOB.address, ALICE.address);
    for (file, signing) in [("a.json", "sign a.json"), ("b.json", "sign b.json --as Taker")] {
        world.run(&PROPOSE.replace("deal.json", file)).ok();
        world.by(ALICE, signing).ok().says("All have signed");
        world.by(CAROL, &format!("deploy {file}")).ok();
    }
    world.run(PROPOSE).ok();
    world.by(ALICE, "deploy deal.json").ok();
    assert_eq!(world.agreements_created(), 3);
}

#[test]
fn a_contract_signs_by_erc_1271_and_a_delegating_account_by_its_key() {
    let world = World::with_terms(&[]);
    let (wallet, delegate) = (world.create("SigningWallet"), world.create("Wallet"));
    world.transact(CAROL, &wallet, "setOwner(address)", &[BOB.address]);
    world.rpc("anvil_setCode", json!([ALICE.address, format!("0xef0100{}", &delegate[2..])]));
    world.edit("terms.toml", BOB.address, &wallet);
    world.run(PROPOSE).ok();
    world.by(ALICE, "sign deal.json").ok().says("Signed by Giver.");
    world.by(BOB, "sign deal.json").refused("--as PARTY");
    world.by(CAROL, "sign deal.json --as Taker").refused("no signature of Taker");
    world.by(BOB, "sign deal.json --as Taker").ok().says("All have signed");

    // A contract can go back on its word until the agreement exists.
    world.transact(CAROL, &wallet, "setOwner(address)", &[CAROL.address]);
    world.by(CAROL, "deploy deal.json").refused("no valid signature of Taker");
    world.transact(CAROL, &wallet, "setOwner(address)", &[BOB.address]);
    world.by(CAROL, "deploy deal.json").ok();
    world.by(ALICE, "call deal.json tip[1]").ok();
    assert_eq!(world.balance(&wallet), ETHER);
}

/// With a proxy before the node.
fn signed_behind_a_proxy() -> (World, Proxy) {
    let mut world = World::proposed();
    world.sign_both("deal.json");
    let proxy = Proxy::start(world.node.url(), 1, Faults::default());
    world.url = proxy.url().into();
    (world, proxy)
}

#[test]
fn killed_at_any_point_it_creates_one_agreement() {
    let (world, proxy) = signed_behind_a_proxy();
    // Before and after the factory's transaction, and then before and after the agreement's.
    for (hold, sent) in [(Hold::BeforeNode, 0), (Hold::AfterNode, 1), (Hold::BeforeNode, 1), (Hold::AfterNode, 2)] {
        proxy.hold(SEND, hold);
        crate::deploy::kill_when_held(&world, &proxy, "deploy deal.json");
        assert_eq!(world.sent(ALICE), sent);
    }
    for _ in 0..2 {
        assert_eq!(world.by(ALICE, "deploy deal.json").ok().stdout.trim(), world.deal("/address"));
    }
    assert_eq!((world.sent(ALICE), world.agreements_created()), (2, 1));
    world.run("verify deal.json").ok();
}

#[test]
fn a_front_runner_only_pays_for_the_same_agreement() {
    let (world, proxy) = signed_behind_a_proxy();
    world.write("copy.json", &world.read("deal.json"));
    proxy.hold(SEND, Hold::BeforeNode);
    let overtaken = world.start(ALICE, "deploy deal.json --replace-after 1");
    proxy.await_held();
    world.by(CAROL, &format!("deploy copy.json --rpc-url {}", world.node.url())).ok();
    proxy.release();
    Ran::of(overtaken).ok().says("Another transaction has created this very agreement");
    assert_eq!(world.json("deal.json"), world.json("copy.json"));
    assert_eq!(world.agreements_created(), 1);
    world.by(CAROL, "call deal.json ring").refused("no party");
    world.by(ALICE, "call deal.json ring").ok();
}
