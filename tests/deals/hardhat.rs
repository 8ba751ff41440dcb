//! The deal commands and the keeper on Hardhat, under both forks.

use serde_json::json;

use crate::world::{ALICE, Account, BOB, CAROL, DAVE, DEPLOY, ETHER, Fork, PROPOSE, World, number};

const DAY: u64 = 86_400;
const DEPLOYER: &str = "0x4e59b44847b379578588920cA78FbF26c0B4956C";
/// No party to any deal here.
const KEEPER: Account = Account {
    address: "0x15d34AAf54267DB7D7c367839AAf71A00a2C6A65",
    key: "0x47e179ec197488593b187f80a00eb0da91f1b9d0b13f8733639f19c30a34926a",
};

/// Alice is the client, with 100,000 USDC, and Bob builds.
fn works() -> World {
    let world = World::hardhat(Fork::Amsterdam);
    let usdc = world.create("BlocklistToken");
    world.transact(CAROL, &usdc, "mint(address,uint256)", &[ALICE.address, "100000000000"]);
    world.write("Works.stipula", include_str!("Works.stipula"));
    let roles = [("Client", ALICE), ("Builder", BOB), ("Surveyor", CAROL), ("Arbiter", DAVE)];
    let parties = roles.map(|(role, who)| format!("{role} = \"{}\"\n", who.address)).concat();
    let terms =
        "price = 100000\nretained = 0.05\nsecurity = 2\npenalty = 100\nstage = \"30 days\"\nreview = \"7 days\"";
    world.write("terms.toml", &format!("[parties]\n{parties}[tokens]\nUSDC = \"{usdc}\"\n[terms]\n{terms}\n"));
    world
}

fn keep(world: &World, days: u64) {
    world.wait(days * DAY);
    world.by(KEEPER, "keeper deal.json --once").ok().says("ticked in block");
}

/// The surveyor certifies one milestone, rejects one that is then submitted again, and lets the deadline accept the rest.
fn see_works_through(world: &World) {
    let call = |who, call: &str| world.by(who, &format!("call deal.json {call}")).ok();
    world.run("verify deal.json").ok().says("is the deal's source");
    call(BOB, "post[2]");
    call(ALICE, "fund[100000]");
    call(BOB, "submit(\"foundations\")");
    call(CAROL, "certify");
    world.wait(8 * DAY);
    call(BOB, "submit(\"walls\")");
    call(CAROL, "reject(\"crooked\")");
    world.wait(8 * DAY);
    for milestone in ["walls", "roof", "fittings"] {
        call(BOB, &format!("submit(\"{milestone}\")"));
        keep(world, 8);
    }
    call(ALICE, "complete");
    keep(world, 190);

    let (status, usdc) = (world.status("deal.json"), world.deal("/tokens/USDC"));
    assert_eq!((&status["state"], &status["needsTick"], &status["owed"]), (&json!("End"), &json!(false), &json!([])));
    let deal = world.deal("/address");
    assert_eq!([ALICE.address, BOB.address, &deal].map(|holder| world.tokens(&usdc, holder)), [0, 100_000_000_000, 0]);
    assert_eq!((world.balance(&deal), world.gain(BOB), world.sent(KEEPER)), (0, 0, 4));
    world.run("verify deal.json").ok().says("is the deal's source");
    world.run("history deal.json").ok().says("crooked").says("The interpreter agrees");
}

#[test]
fn works_is_seen_through_under_amsterdam_alone() {
    let world = works();
    // A long text takes the creation over Osaka's cap.
    let recital = format!("@Signed Client: recite {{ \"{}\" -> Builder }} => stay\n", "Whereas. ".repeat(400));
    let post = "@Signed Builder: post";
    world.write("Works.stipula", &world.read("Works.stipula").replace(post, &format!("{recital}{post}")));
    world.by(ALICE, &DEPLOY.replace("Locker", "Works")).ok();
    let creation = world.receipt(&json!(world.deal("/deployed/transaction")));
    assert!(number(&creation["gasUsed"]) > 1 << 24, "Osaka's cap would have allowed this");
    for who in [BOB, CAROL, DAVE] {
        world.by(who, "agree deal.json").ok();
    }
    see_works_through(&world);
}

#[test]
fn works_is_seen_through_under_amsterdam_as_a_clone() {
    let world = works();
    world.run(&PROPOSE.replace("Locker", "Works")).ok();
    for who in [BOB, CAROL, DAVE] {
        world.by(who, "sign deal.json").ok();
    }
    world.by(ALICE, "deploy deal.json").ok();
    see_works_through(&world);
}

#[test]
fn the_deal_commands_and_the_keeper_work_under_osaka() {
    let world = World::hardhat(Fork::Osaka).with_locker();
    world.by(ALICE, &DEPLOY.replace("deal.json", "declined.json")).ok();
    world.by(BOB, "decline declined.json").ok();
    assert_eq!(world.status("declined.json")["phase"], "declined");

    world.by(ALICE, DEPLOY).ok();
    world.run("verify deal.json").ok();
    world.by(BOB, "agree deal.json").ok();
    world.by(ALICE, "call deal.json ring").ok();
    world.wait(DAY + 100);
    world.by(CAROL, "tick deal.json").ok().says("\"ring\" -> Taker");
    world.by(ALICE, "call deal.json put[1,40,7]").refused("a == price");
    world.by(ALICE, "call deal.json put[2.5,40,7]").ok();
    let (usd, works) = (world.deal("/tokens/USD"), world.deal("/tokens/Works"));
    world.transact(CAROL, &usd, "setBlocked(address,bool)", &[BOB.address, "1"]);
    keep(&world, 1);
    world.by(BOB, &format!("withdraw deal.json --to {}", CAROL.address)).ok();
    world.run("history deal.json").ok().says("The interpreter agrees");
    assert_eq!((world.gain(BOB), world.tokens(&usd, CAROL.address)), (5 * ETHER / 2, 40_000_000));
    assert!(world.owns(&works, BOB.address));
}

#[test]
fn the_create2_deployer_is_installed_once_and_only_with_a_go_ahead() {
    let code = |world: &World| world.rpc("eth_getCode", json!([DEPLOYER, "latest"]));
    let (hardhat, bare_anvil) = (World::hardhat(Fork::Osaka), World::new(&["--disable-default-create2-deployer"]));
    for world in [hardhat.with_locker(), bare_anvil.with_locker()] {
        for file in ["deal.json", "second.json"] {
            world.run(&PROPOSE.replace("deal.json", file)).ok();
            world.by(BOB, &format!("sign {file}")).ok();
        }
        world.run(&format!("deploy deal.json --private-key {}", ALICE.key)).refused("nothing was signed or sent");
        assert_eq!(code(&world), "0x");
        world.by(ALICE, "deploy deal.json").ok().says("Installed the CREATE2 deployer");
        assert_eq!(code(&world), code(&World::new(&[])));
        assert!(!world.by(ALICE, "deploy second.json").ok().text.contains("CREATE2"));
        world.run("verify second.json").ok();
    }
}
