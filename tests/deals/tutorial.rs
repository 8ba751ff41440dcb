//! The commands of `docs/tutorial.md`, as they stand there.

use crate::proxy::{Faults, Proxy};
use crate::world::{ALICE, BOB, CAROL, ETHER, World};

/// The `sh` blocks of the page's opening, and then those of one section.
fn commands(heading: &str) -> String {
    let sections: Vec<&str> = include_str!("../../docs/tutorial.md").split("\n## ").collect();
    let section = sections.iter().find(|section| section.starts_with(heading)).unwrap();
    let blocks = [sections[0], section].into_iter().flat_map(|text| text.split("```sh\n").skip(1));
    blocks.map(|block| block.split_once("```").unwrap().0).collect()
}

fn on_a_public_node(seed: u64, story: fn(&World)) {
    let mut world = World::new(&["--block-time", "0.5"]);
    let proxy = Proxy::start(world.node.url(), seed, Faults { lose_replies: 3, ..Faults::public() });
    world.url = proxy.url().into();
    story(&world);
    assert!(proxy.counts().faults > 10, "{:?}", proxy.counts());
}

fn bike_rental(world: &World) {
    let ran = world.shell(&commands("A bike rental")).ok();
    ran.says("\nrefused\n").says("payment == fee + deposit").says("The interpreter agrees with this history.");
    let status = world.status("bike.json");
    assert_eq!((&status["state"], &status["needsTick"]), (&"Ended".into(), &false.into()));
    assert_eq!(world.balance(status["address"].as_str().unwrap()), 0);
    assert_eq!([ALICE, BOB, CAROL].map(|who| world.gain(who)), [ETHER / 100, -ETHER / 100, 0]);
    assert_eq!([ALICE, BOB, CAROL].map(|who| world.sent(who)), [1, 3, 1]);
}

fn loan_and_licence(world: &World) {
    world.shell(&commands("Tokens and NFTs")).ok().says("\nspent\n").says("\nexpired\n");
    let (loan, licence) = (world.json("loan.json"), world.json("licence.json"));
    let [usdc, works, lending] =
        [&loan["tokens"]["USDC"], &licence["tokens"]["Works"], &loan["address"]].map(|text| text.as_str().unwrap());
    assert_eq!(world.status("loan.json")["state"], "Repaid");
    assert_eq!(world.status("licence.json")["state"], "Ended");
    assert_eq!([ALICE.address, BOB.address, lending].map(|holder| world.tokens(usdc, holder)), [1_050_000_000, 0, 0]);
    for who in [ALICE, BOB] {
        assert!(world.view(usdc, "allowance(address,address)", &[who.address, lending]).is_zero());
    }
    assert!(world.owns(works, ALICE.address));
    assert_eq!([ALICE, BOB].map(|who| world.gain(who)), [ETHER / 2, -ETHER / 2]);
    assert_eq!([ALICE, BOB].map(|who| world.sent(who)), [7, 10]);
}

#[test]
fn the_bike_rental() {
    bike_rental(&World::new(&[]));
}

#[test]
fn the_bike_rental_on_a_public_node() {
    on_a_public_node(1, bike_rental);
}

#[test]
fn the_later_deadline_and_the_new_key() {
    let world = World::new(&[]);
    let ran = world.shell(&commands("A later deadline and a new key")).ok();
    ran.says("\nretired\n").says("The interpreter agrees with this history.");
    let status = world.status("supply.json");
    assert_eq!(status["state"], "Delivered");
    assert_eq!(status["holders"]["Supplier"], CAROL.address);
    assert_eq!([ALICE, BOB, CAROL].map(|who| world.gain(who)), [0, -2 * ETHER, 2 * ETHER]);
    assert_eq!([ALICE, BOB, CAROL].map(|who| world.sent(who)), [4, 4, 1]);
}

#[test]
fn the_loan_and_the_licence() {
    loan_and_licence(&World::new(&[]));
}

#[test]
fn the_loan_and_the_licence_on_a_public_node() {
    on_a_public_node(2, loan_and_licence);
}
