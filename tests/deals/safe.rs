//! A real Safe as a party.

mod wallet;

use std::io::{Read, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::joint;
use crate::world::{ALICE, BOB, CAROL, DAVE, DEPLOY, ETHER, Fork, PROPOSE, Ran, World};
use wallet::{NOBODY, OWNERS, Safe, Safes, cast};

const SIGN: &str = "sign deal.json --as Taker";

fn two_safes_see_a_deal_through(world: &World) {
    let safes = Safes::deploy(world);
    let (giver, taker) = (safes.create(), safes.create());
    world.edit("terms.toml", ALICE.address, &giver.address);
    world.edit("terms.toml", BOB.address, &taker.address);
    world.by(ALICE, DEPLOY).ok();
    let (usd, works) = (world.deal("/tokens/USD"), world.deal("/tokens/Works"));
    world.send(json!({ "from": ALICE.address, "to": giver.address, "value": format!("{:#x}", 3 * ETHER) }));
    world.transact(CAROL, &usd, "mint(address,uint256)", &[&giver.address, "40000000"]);
    world.transact(ALICE, &works, "transferFrom(address,address,uint256)", &[ALICE.address, &giver.address, "7"]);

    giver.follow("agree deal.json --as Giver");
    assert_eq!(world.status("deal.json")["awaiting"], json!(["Taker"]));
    taker.follow("agree deal.json --as Taker");
    giver.follow("call deal.json put[2.5,40,7] --as Giver");
    world.transact(CAROL, &usd, "setBlocked(address,bool)", &[&taker.address, "1"]);
    world.wait(3700);
    world.by(ALICE, "tick deal.json").ok();
    assert_eq!([&giver, &taker].map(|safe| world.balance(&safe.address)), [ETHER / 2, 5 * ETHER / 2]);
    assert!(world.owns(&works, &taker.address));

    assert_eq!(world.status("deal.json")["owed"][0]["amount"], "40");
    world.transact(CAROL, &usd, "setBlocked(address,bool)", &[&taker.address, "0"]);
    taker.follow("withdraw deal.json --as Taker");
    assert_eq!(world.tokens(&usd, &taker.address), 40_000_000);
    world.run("history deal.json").ok().says("The interpreter agrees");
}

#[test]
fn a_safe_agrees_calls_is_paid_and_withdraws() {
    two_safes_see_a_deal_through(&World::with_terms(&[]));
}

#[test]
fn a_safe_does_so_under_amsterdam() {
    two_safes_see_a_deal_through(&World::hardhat(Fork::Amsterdam).with_locker());
}

/// Proposes `deal.json`, in which Alice gives to a Safe.
fn propose_to_a_safe(world: &World) -> Safe<'_> {
    let safe = Safes::deploy(world).create();
    world.edit("terms.toml", BOB.address, &safe.address);
    world.run(PROPOSE).ok();
    safe
}

fn typed_data(world: &World, line: &str) -> Value {
    serde_json::from_str(&world.run(&format!("{line} --typed-data")).ok().stdout).unwrap()
}

#[test]
fn two_of_three_owners_sign_each_their_own_copy() {
    let world = World::with_terms(&[]);
    let safe = propose_to_a_safe(&world);
    world.write("copy.json", &world.read("deal.json"));
    world.by(BOB, "sign deal.json").refused("--as PARTY");
    world.by(ALICE, SIGN).refused("is no owner of the Safe").says(DAVE.address);
    assert_eq!(world.read("deal.json"), world.read("copy.json"));

    world.by(DAVE, SIGN).ok().says("1 of 2 signatures").says(BOB.address);
    world.by(DAVE, SIGN).ok().says("had signed already").says("1 of 2 signatures");
    assert_eq!(world.status("deal.json")["awaiting"], json!(["Giver", "Taker"]));
    world.by(ALICE, "deploy deal.json").refused("no valid signature of Taker").says("1 of 2 signatures");

    let said = world.by(CAROL, "sign copy.json --as Taker").ok().text;
    let suggested = said.split('`').find(|part| part.contains("--signature")).unwrap();
    world.run(&suggested.replace("stipulac ", "").replace("copy.json", "deal.json")).ok().says("Signed by Taker.");
    assert_eq!(world.status("deal.json")["awaiting"], json!(["Giver"]));
    world.by(ALICE, "deploy deal.json").ok();
    world.by(ALICE, "call deal.json tip[1]").ok();
    assert_eq!(world.balance(&safe.address), ETHER);
}

#[test]
fn owners_sign_in_other_wallets_whatever_those_make_of_v() {
    let world = World::with_terms(&[]);
    let safe = propose_to_a_safe(&world);
    let (unsigned, data) = (world.read("deal.json"), typed_data(&world, SIGN));
    let add = |signature: &str| world.run(&format!("{SIGN} --signature {signature}"));
    add(&world.cast_sign(BOB, &typed_data(&world, "sign deal.json"))).refused("--typed-data --as Taker");
    add(&world.cast_sign(ALICE, &data)).refused("nor of one of its owners");
    add("0x1234").refused("no signature of Taker");

    let shifted = |signature: &str, by: i16| {
        format!("{}{:02x}", &signature[..130], i16::from_str_radix(&signature[130..], 16).unwrap() + by)
    };
    let hash = safe.message_hash(data["message"]["message"].as_str().unwrap());
    let as_text = cast(&world, &["wallet", "sign", "--private-key", BOB.key, &hash]);
    let (bob, dave) = (world.cast_sign(BOB, &data), world.cast_sign(DAVE, &data));
    for signature in [shifted(&bob, -27), shifted(&as_text, 4), as_text] {
        world.write("deal.json", &unsigned);
        add(&signature).ok().says("1 of 2 signatures");
        add(&dave).ok().says("Signed by Taker.");
    }
    world.write("deal.json", &unsigned);
    add(&format!("{bob}{}", &bob[2..])).ok().says("1 of 2 signatures");
    world.write("deal.json", &unsigned);
    add(&format!("{dave}{}", &bob[2..])).ok().says("Signed by Taker.");
    world.by(ALICE, "deploy deal.json").ok();
}

#[test]
fn owners_and_threshold_count_as_they_are_now() {
    let world = World::with_terms(&[]);
    let safe = propose_to_a_safe(&world);
    world.by(BOB, SIGN).ok();
    world.by(DAVE, SIGN).ok().says("Signed by Taker.");
    safe.set("changeThreshold(uint256)", &["3"]);
    world.by(ALICE, "deploy deal.json").refused("2 of 3 signatures");
    world.by(BOB, SIGN).ok().says("2 of 3 signatures");
    assert_eq!(world.status("deal.json")["awaiting"], json!(["Giver", "Taker"]));

    safe.set("removeOwner(address,address,uint256)", &[BOB.address, DAVE.address, "2"]);
    world.by(ALICE, "deploy deal.json").refused("1 of 2 signatures");
    world.by(DAVE, SIGN).refused("is no owner");
    safe.set("changeThreshold(uint256)", &["1"]);
    world.by(ALICE, "deploy deal.json").ok();
}

#[test]
fn a_safe_without_its_handler_is_told_that_it_cannot_sign() {
    let world = World::with_terms(&[]);
    propose_to_a_safe(&world).set("setFallbackHandler(address)", &[NOBODY]);
    world.by(BOB, SIGN).refused("has no fallback handler");
    world.run(&format!("{SIGN} --typed-data")).refused("has no fallback handler");
}

#[test]
fn all_who_sign_one_file_at_once_are_in_it() {
    let world = World::with_terms(&[]);
    propose_to_a_safe(&world).set("changeThreshold(uint256)", &["3"]);
    let signers = OWNERS.map(|owner| (owner, SIGN)).into_iter().chain([(ALICE, "sign deal.json")]);
    let mut asking = Vec::new();
    for (who, line) in signers {
        let mut child = world.command(line).args(["--private-key", who.key]).stdin(Stdio::piped()).spawn().unwrap();
        let (mut said, mut byte) = (Vec::new(), [0]);
        while !said.ends_with(b"[y/N]") {
            child.stderr.as_mut().unwrap().read_exact(&mut byte).unwrap();
            said.extend(byte);
        }
        asking.push(child);
    }
    for child in &mut asking {
        child.stdin.take().unwrap().write_all(b"y\n").unwrap();
    }
    for child in asking {
        Ran::of(child).ok();
    }
    assert_eq!(world.status("deal.json")["awaiting"], json!([]));
    world.by(CAROL, "deploy deal.json").ok();
}

#[test]
fn a_safe_offers_retracts_and_hands_its_role_to_another() {
    let world = joint::with_parties();
    let safes = Safes::deploy(&world);
    let (first, second) = (safes.create(), safes.create());
    world.edit("terms.toml", BOB.address, &first.address);
    world.by(ALICE, joint::DEPLOY).ok();
    first.follow("agree deal.json --as Bob");
    world.by(CAROL, "agree deal.json").ok();
    world.by(ALICE, "call deal.json fill[10]").ok();

    first.follow("call deal.json draw(4) --as Bob");
    first.follow("retract deal.json draw --as Bob");
    assert_eq!(world.status("deal.json")["offers"], json!([]));
    first.follow(&format!("transfer deal.json Bob --to {}", second.address));
    second.follow("accept deal.json Bob");
    world.by(ALICE, "call deal.json draw(3)").ok();
    second.follow("call deal.json draw(3) --as Bob");
    assert_eq!([&first, &second].map(|safe| world.balance(&safe.address)), [0, 3 * ETHER]);
    world.run(&format!("withdraw deal.json --as {}", first.address)).ok().says("nothing is owed");
}
