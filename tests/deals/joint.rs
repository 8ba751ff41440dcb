//! Offers and transfers on a node: what the commands say, and what the contract refuses to anyone who goes round them.

use serde_json::{Value, json};
use stipulac_chain::keccak256;

use crate::world::{ALICE, Account, BOB, CAROL, DAVE, ETHER, World, calldata};

pub const DEPLOY: &str = "deploy Venture.stipula --terms terms.toml --out deal.json";
const SOURCE: &str = "stipula Venture {
    assets pot
    fields until: time = \"2030-01-02\"
    agreement (Ann, Bob, Cy) {} => @Open
    transferable Bob
    Ann: fill()[h] { h -o pot } => stay
    Ann & Bob: draw(sum: number) { sum -o pot, Bob } => stay
    Ann & Bob & Cy: extend(to: time) { to -> until } => stay
    after until >> @Open { 1 -o pot, Bob } => stay
}";
/// Bob's role, as the contract numbers it.
const ROLE: &str = "2";

/// On 1 January 2030.
pub fn with_parties() -> World {
    let world = World::new(&["--timestamp", "1893456000"]);
    world.write("Venture.stipula", SOURCE);
    let (ann, bob, cy) = (ALICE.address, BOB.address, CAROL.address);
    world.write("terms.toml", &format!("[parties]\nAnn = \"{ann}\"\nBob = \"{bob}\"\nCy = \"{cy}\"\n"));
    world
}

/// Alice, Bob and Carol have agreed, and there are 10 ether in the pot.
fn running() -> World {
    let world = with_parties();
    world.by(ALICE, DEPLOY).ok();
    [BOB, CAROL].into_iter().for_each(|who| drop(world.by(who, "agree deal.json").ok()));
    world.by(ALICE, "call deal.json fill[10]").ok();
    world
}

fn pot(world: &World) -> Value {
    world.status("deal.json")["assets"]["pot"].clone()
}

fn draw(world: &World, who: Account, ether: i128) {
    world.transact(who, &world.deal("/address"), "draw(int128)", &[&(ether * ETHER).to_string()]);
}

#[track_caller]
fn refuses(world: &World, who: Account, signature: &str, arguments: &[&str], error: &str) {
    let call = json!({ "from": who.address, "to": world.deal("/address"), "data": calldata(signature, arguments) });
    let (answer, selector) = (world.refusal(call), &format!("{:x}", keccak256(error))[..8]);
    assert!(answer.contains(selector), "{answer}");
}

#[test]
fn a_call_says_what_it_does_to_the_offer() {
    let world = running();
    world.by(BOB, "call deal.json draw(4)").ok().says("makes an offer of draw(4)").says("Bob receives 4 ether");
    world.by(BOB, "call deal.json draw(40)").ok().says("it would be refused");
    world.by(ALICE, "call deal.json draw(40)").refused("overdraft");
    world.by(ALICE, "call deal.json draw(3)").ok().says("replaces the offer of draw(40) by Bob");
    let offers = json!([{ "function": "draw", "arguments": ["3"], "by": ["Ann"], "awaiting": ["Bob"] }]);
    assert_eq!(world.status("deal.json")["offers"], offers);
    let sent = world.sent(ALICE);
    world.by(ALICE, "call deal.json draw(3)").ok().says("already");
    assert_eq!(world.sent(ALICE), sent);
    world.run("status deal.json").ok().says("draw(3) by Ann, waiting for Bob");

    world.by(BOB, "retract deal.json draw").refused("has not joined");
    world.by(ALICE, "retract deal.json drew").refused("did you mean `draw`");
    world.by(ALICE, "retract deal.json draw").ok();
    world.by(ALICE, "retract deal.json draw").refused("not on offer");

    let extend = "call deal.json extend(\"2030-02-01\")";
    world.by(CAROL, extend).ok();
    world.by(ALICE, extend).ok().says("joins the offer").says("`until` becomes \"2030-02-01\"");
    world.by(BOB, extend).ok().says("completes the offer");
    assert_eq!(world.status("deal.json")["nextDeadline"], "2030-02-01T00:00:00Z");
    world.run("history deal.json").ok().says("Ann retracts the offer of draw").says("The interpreter agrees");
}

#[test]
fn an_offer_is_completed_only_by_its_party_once_with_its_arguments_and_in_time() {
    let (world, one) = (running(), ETHER.to_string());
    draw(&world, ALICE, 1);
    for other in [CAROL, DAVE] {
        refuses(&world, other, "draw(int128)", &[&one], "WrongCaller()");
        refuses(&world, other, "retractOffer(uint256)", &["1"], "WrongCaller()");
    }
    draw(&world, ALICE, 1);
    draw(&world, BOB, 2);
    assert_eq!(pot(&world), "10");

    draw(&world, ALICE, 2);
    draw(&world, ALICE, 2);
    assert_eq!(pot(&world), "8");

    // Alice's second call stands as an offer. The deadline passes, and nobody ticks.
    world.wait(2 * 86_400);
    assert_eq!(world.status("deal.json")["offers"], json!([]));
    draw(&world, BOB, 2);
    assert_eq!((pot(&world), world.gain(BOB)), (json!("7"), 3 * ETHER));
    world.run("history deal.json").ok().says("The interpreter agrees");
}

#[test]
fn a_role_passes_only_to_the_account_that_is_named_and_accepts() {
    let world = running();
    let transfer = |to: &str| world.by(BOB, &format!("transfer deal.json Bob --to {to}"));
    world.by(DAVE, "accept deal.json Bob").refused("no account is named");
    world.by(ALICE, &format!("transfer deal.json Ann --to {}", DAVE.address)).refused("Only these can: Bob");
    world.by(ALICE, &format!("transfer deal.json Bob --to {}", DAVE.address)).refused("but the key is that of");
    refuses(&world, ALICE, "transferRole(uint256,address)", &["1", DAVE.address], "NotTransferable()");
    refuses(&world, DAVE, "transferRole(uint256,address)", &[ROLE, DAVE.address], "WrongCaller()");
    transfer(&world.deal("/address")).refused("stranded");
    transfer(BOB.address).refused("already");

    transfer(CAROL.address).ok();
    world.by(BOB, "transfer deal.json Bob --cancel").ok();
    refuses(&world, CAROL, "acceptRole(uint256)", &[ROLE], "WrongCaller()");
    transfer(DAVE.address).ok();
    assert_eq!(world.status("deal.json")["successors"], json!({ "Bob": DAVE.address }));
    world.by(CAROL, "accept deal.json Bob").refused("but the key is that of");
    world.by(DAVE, "accept deal.json Bob").ok();
    assert_eq!(world.status("deal.json")["holders"]["Bob"], DAVE.address);
    assert_eq!(world.deal("/parties/Bob"), BOB.address);
    world.run("verify deal.json").ok().says(BOB.address);
}

#[test]
fn a_former_holder_keeps_what_was_due_and_nothing_else() {
    let world = running();
    draw(&world, ALICE, 2);
    world.by(BOB, &format!("transfer deal.json Bob --to {}", DAVE.address)).ok();
    world.wait(2 * 86_400);
    world.rpc("anvil_setCode", json!([BOB.address, "0x60006000fd"]));
    world.by(DAVE, "accept deal.json Bob").ok();
    world.rpc("anvil_setCode", json!([BOB.address, "0x"]));
    assert_eq!(world.status("deal.json")["owed"][0]["party"], BOB.address);

    draw(&world, ALICE, 2);
    refuses(&world, BOB, "draw(int128)", &[&(2 * ETHER).to_string()], "WrongCaller()");
    world.by(BOB, "call deal.json draw(2)").refused("the role of Bob has passed");
    world.by(DAVE, "call deal.json draw(2)").ok().says("2 ether -o Bob");
    world.by(BOB, "withdraw deal.json").ok();
    assert_eq!([BOB, DAVE].map(|who| world.gain(who)), [ETHER, 2 * ETHER]);
    world.run("history deal.json").ok().says(&format!("{} becomes Bob", DAVE.address)).says("The interpreter agrees");
}
