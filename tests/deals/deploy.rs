//! `deploy`: what it refuses, and how it is taken up again.

use serde_json::json;

use crate::proxy::{Faults, Hold, Proxy, SEND};
use crate::world::{ALICE, BOB, CAROL, DEPLOY, World};

#[test]
fn bad_terms_are_named_and_nothing_is_deployed() {
    let world = World::with_terms(&[]);
    let good = world.read("terms.toml");
    let token =
        |name: &str| good.lines().find_map(|line| line.strip_prefix(name)).unwrap().trim_matches([' ', '=', '"']);
    let cases = [
        ("price = 2.5\n", "", "lacks `price`"),
        ("price", "prise", "did you mean `price`?"),
        ("[terms]", "[term]", "`term` has no place"),
        ("2.5", "\"cheap\"", "`price`:"),
        ("2.5", "true", "`price`:"),
        ("2.5", "nan", "`price`:"),
        ("2.5", "2,5", "not TOML"),
        ("2.5", "0.0000000000000000001", "`price`:"),
        ("1 hour", "1 month", "month"),
        ("1 hour", "-1 hour", "`period`:"),
        ("0x70997970C5", "0x70997970c5", "checksum"),
        (BOB.address, &BOB.address[..41], "not an address"),
        (BOB.address, "0x0000000000000000000000000000000000000000", "zero address"),
        (token("USD"), CAROL.address, "no contract there"),
        (token("USD"), token("Works"), "no ERC-20"),
        (token("Works"), token("USD"), "no NFT contract"),
    ];
    for (old, new, cause) in cases {
        world.edit("terms.toml", old, new);
        world.by(ALICE, DEPLOY).refused(cause);
        world.write("terms.toml", &good);
    }
    world.edit("Locker.stipula", "erc20(USD, 6)", "erc20(USD, 18)");
    world.by(ALICE, DEPLOY).refused("it has 6 decimals, but the source says 18");
    world.write("terms.toml", &world.run("deploy Locker.stipula --template").ok().stdout);
    world.by(ALICE, DEPLOY).refused("still blank");
    assert_eq!(world.sent(ALICE), 0);
    assert!(!world.path("deal.json").exists());
}

#[test]
fn terms_are_read_in_unicode_and_a_code_page_is_not_guessed() {
    let world = World::with_terms(&[]);
    let terms = format!("\u{feff}{}note = 'Café'\n", world.read("terms.toml")).replace('\n', "\r\n");
    let save = |bytes: Vec<u8>| std::fs::write(world.path("terms.toml"), bytes).unwrap();
    save(terms.chars().filter_map(|letter| u8::try_from(letter).ok()).collect());
    world.by(ALICE, DEPLOY).refused("line 10 of this file is not UTF-8");
    save(terms.encode_utf16().flat_map(u16::to_le_bytes).collect());
    world.by(ALICE, DEPLOY).ok();
    assert_eq!(world.deal("/terms/note"), "Café");
}

#[test]
fn killed_at_any_point_it_deploys_once() {
    let mut world = World::with_terms(&[]);
    let proxy = Proxy::start(world.node.url(), 1, Faults::default());
    world.url = proxy.url().into();
    let points = [
        ("eth_estimateGas", Hold::AfterNode),
        (SEND, Hold::BeforeNode),
        (SEND, Hold::AfterNode),
        ("eth_getTransactionReceipt", Hold::AfterNode),
    ];
    for (index, (method, hold)) in points.into_iter().enumerate() {
        let (before, file) = (world.sent(ALICE), format!("{index}.json"));
        let line = DEPLOY.replace("deal.json", &file);
        proxy.hold(method, hold);
        kill_when_held(&world, &proxy, &line);
        // Either command takes it up.
        let again = if index == 2 { format!("deploy {file}") } else { line.clone() };
        let address = world.by(ALICE, &again).ok().stdout;
        assert_eq!(world.by(ALICE, &line).ok().says("deployed already").stdout, address);
        assert_eq!(world.sent(ALICE), before + 1, "killed at {method}, {hold:?}");
        assert_eq!(world.status(&file)["address"], address.trim());
    }
}

pub fn kill_when_held(world: &World, proxy: &Proxy, line: &str) {
    let mut child = world.start(ALICE, line);
    proxy.await_held();
    child.kill().unwrap();
    child.wait().unwrap();
    proxy.release();
}

#[test]
fn a_deployment_whose_nonce_went_to_another_deal_starts_afresh() {
    let mut world = World::with_terms(&[]);
    let proxy = Proxy::start(world.node.url(), 1, Faults::default());
    world.url = proxy.url().into();
    proxy.hold(SEND, Hold::BeforeNode);
    kill_when_held(&world, &proxy, DEPLOY);
    world.edit("terms.toml", "2.5", "3");
    let other = world.by(ALICE, &DEPLOY.replace("deal.json", "other.json")).ok().stdout;
    assert_eq!(other.trim(), world.deal("/address"));

    assert_ne!(world.by(ALICE, "deploy deal.json").ok().stdout, other);
    world.run("verify deal.json").ok().says("price = 2.5");
    assert_eq!(world.sent(ALICE), 2);
}

#[test]
fn a_deployment_that_outlasts_the_wait_is_taken_up() {
    let world = World::with_terms(&[]);
    world.rpc("evm_setAutomine", json!([false]));
    world.by(ALICE, &format!("{DEPLOY} --timeout 0")).refused("takes it up again");
    world.run("status deal.json").refused("not deployed yet");
    world.by(ALICE, "deploy deal.json --timeout 0").refused("takes it up again");
    world.wait(1);
    world.by(ALICE, "deploy deal.json").ok();
    assert_eq!(world.sent(ALICE), 1);
    assert_eq!(world.status("deal.json")["awaiting"], json!(["Taker"]));
}

#[test]
fn it_never_writes_over_another_file() {
    let world = World::deployed();
    world.edit("terms.toml", "2.5", "3");
    world.write("empty.json", "");
    for file in ["deal.json", "terms.toml", "empty.json"] {
        let before = world.read(file);
        world.by(ALICE, &DEPLOY.replace("deal.json", file)).refused("this file exists");
        assert_eq!(world.read(file), before);
    }
    world.by(ALICE, &DEPLOY.replace("deal.json", "terms.toml/deal.json")).refused("cannot write");
    assert_eq!(world.sent(ALICE), 1);
}

#[test]
fn a_mainnet_needs_its_flag_and_another_chain_is_refused() {
    let world = World::with_terms(&["--chain-id", "1"]);
    world.by(ALICE, DEPLOY).refused("--mainnet");
    world.by(ALICE, &format!("{DEPLOY} --mainnet --chain-id 11155111")).refused("Sepolia");
    assert_eq!(world.sent(ALICE), 0);
    world.by(ALICE, &format!("{DEPLOY} --mainnet")).ok();
    world.by(BOB, "decline deal.json").refused("--mainnet");
    assert_eq!(world.status("deal.json")["chainId"], 1);

    world.rpc("anvil_setChainId", json!([31337]));
    for command in ["status", "verify", "agree", "deploy"] {
        world.by(BOB, &format!("{command} deal.json")).refused("the deal is on Ethereum");
    }
    assert_eq!(world.sent(BOB), 0);
}
