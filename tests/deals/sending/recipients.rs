//! Nothing is sent to an address that could never pass it on.

use stipulac_chain::Address;

use crate::world::{ALICE, BOB, CAROL, DEPLOY, PROPOSE, World};

#[test]
fn a_withdrawal_to_the_token_or_the_deal_is_refused() {
    let world = World::agreed();
    let (usd, works) = (world.deal("/tokens/USD"), world.deal("/tokens/Works"));
    world.by(ALICE, "call deal.json put[2.5,40,7]").ok();
    world.transact(CAROL, &usd, "setBlocked(address,bool)", &[BOB.address, "1"]);
    world.wait(3700);
    world.by(CAROL, "tick deal.json").ok().says("is owed to Taker");
    for (to, what) in [(&usd, "token `USD`"), (&works, "token `Works`"), (&world.deal("/address"), "own contract")] {
        world.by(BOB, &format!("withdraw deal.json --to {to}")).refused("stranded").says(what);
    }
    world.by(BOB, &format!("withdraw deal.json --to {}", CAROL.address)).ok();
    assert_eq!((world.tokens(&usd, &usd), world.tokens(&usd, CAROL.address)), (0, 40_000_000));
}

#[test]
fn a_token_or_an_agreement_is_no_party() {
    let world = World::deployed();
    let (terms, alice) = (world.read("terms.toml"), ALICE.address.parse::<Address>().unwrap());
    let cases = [
        (world.deal("/tokens/USD"), DEPLOY, "the token `USD`"),
        (world.deal("/tokens/Works"), PROPOSE, "the token `Works`"),
        (world.deal("/address"), DEPLOY, "another agreement"),
        (alice.create(1).to_string(), DEPLOY, "own contract"),
    ];
    for (party, command, what) in cases {
        world.write("terms.toml", &terms.replace(BOB.address, &party));
        world.by(ALICE, &command.replace("deal.json", "other.json")).refused("`Taker` cannot be").says(what);
    }
    assert_eq!((world.sent(ALICE), world.path("other.json").exists()), (1, false));
}
