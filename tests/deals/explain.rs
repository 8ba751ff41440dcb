//! A deal in plain English: from its file, and at the question of `agree` and `sign`.

use std::io::Write;
use std::process::Stdio;

use crate::world::{ALICE, BOB, DEPLOY, PROPOSE, Ran, World};

const HEADING: &str = "## Article 1. The parties and their agreement";

#[test]
fn agree_and_sign_offer_the_text_and_ask_again() {
    for (opening, line) in [(DEPLOY, "agree deal.json"), (PROPOSE, "sign deal.json")] {
        let world = World::with_terms(&[]);
        world.by(ALICE, opening).ok();
        let answering = |answers: &str| {
            let mut child = world.command(line).env("ETH_PRIVATE_KEY", BOB.key).stdin(Stdio::piped()).spawn().unwrap();
            child.stdin.take().unwrap().write_all(answers.as_bytes()).unwrap();
            Ran::of(child)
        };
        let before = world.read("deal.json");
        answering("e\n").refused("nothing was signed or sent").says(HEADING).says("*price* [2.5]");
        assert_eq!((world.read("deal.json"), world.sent(BOB)), (before, 0));
        assert_eq!(answering("E\ny\n").ok().says("funds cannot freeze").says(HEADING).text.matches("[y/N]").count(), 2);
    }
}

#[test]
fn a_deal_file_is_explained_without_a_node() {
    let world = World::deployed();
    let agreed = world.by(BOB, "agree deal.json").ok().says("`stipulac explain deal.json` puts");
    assert!(!agreed.text.contains(HEADING));
    let (mut explain, address, token) =
        (world.command("explain deal.json"), world.deal("/address"), world.deal("/tokens/USD"));
    drop(world.node);
    let ran = Ran::of(explain.spawn().unwrap()).ok();
    ran.says(&address).says(&token).says(BOB.address).says("*price* [2.5]").says("may start at any time");
}
