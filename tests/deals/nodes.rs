//! Reading through public nodes and on layer 2.

mod errors;
mod logs;

use serde_json::json;
use stipulac_chain::{Chain, Transaction, U256};

use crate::proxy::{Faults, Proxy};
use crate::world::{ALICE, BOB, CAROL, DEPLOY, ETHER, Fork, PROPOSE, World};

const PUT: &str = "call deal.json put[2.5,40,7]";
const TIP: &str = "call deal.json tip[1]";
const AGREES: &str = "The interpreter agrees";

fn behind(mut world: World, faults: Faults) -> (World, Proxy) {
    let proxy = Proxy::start(world.node.url(), 1, faults);
    world.url = proxy.url().into();
    (world, proxy)
}

/// Whether NFTs can be transferred to Bob.
fn block_bob(world: &World, blocked: bool) {
    let flag = if blocked { "1" } else { "0" };
    world.transact(CAROL, &world.deal("/tokens/Works"), "setBlocked(address,bool)", &[BOB.address, flag]);
}

#[test]
fn where_calls_see_the_block_of_layer_1_history_is_whole_and_an_owed_nft_is_withdrawn() {
    let (world, _proxy) = behind(World::agreed(), Faults { block_in_calls: Some(1), ..Faults::default() });
    world.by(ALICE, PUT).ok();
    block_bob(&world, true);
    world.wait(3700);
    world.by(CAROL, "tick deal.json").ok();
    world.run("history deal.json").ok().says("Giver: put[2.5, 40, 7]").says(AGREES);
    block_bob(&world, false);
    world.by(BOB, "withdraw deal.json").ok();
    assert!(world.owns(&world.deal("/tokens/Works"), BOB.address));
}

#[test]
fn a_clone_is_created_and_paid_into_though_reads_lag_each_receipt() {
    let (world, proxy) = behind(World::with_terms(&[]), Faults::default());
    world.run(PROPOSE).ok();
    world.by(BOB, "sign deal.json").ok();
    for line in ["deploy deal.json", PUT] {
        proxy.set(|faults| faults.lagging_reads = 2);
        world.by(ALICE, line).ok();
        proxy.set(|faults| faults.lagging_reads = 0);
        assert_eq!(world.status("deal.json")["phase"], "running");
        world.run("history deal.json").ok().says(AGREES);
    }
    assert_eq!(world.status("deal.json")["assets"]["work"], "7");
}

#[test]
fn after_a_receipt_no_kind_of_read_is_served_from_an_earlier_block() {
    let (world, _proxy) = behind(World::new(&[]), Faults { lagging_reads: 3, ..Faults::default() });
    let chain = Chain::connect(&world.url).unwrap();
    // Logs once, and leaves code that reverts.
    let code = "0x5f5fa0625f5ffd5f526003601df3";
    let sent = world.send(json!({ "from": ALICE.address, "data": code, "value": "0x5" }));
    let (alice, made) = (ALICE.address.parse().unwrap(), sent["contractAddress"].as_str().unwrap().parse().unwrap());
    chain.receipt(sent["transactionHash"].as_str().unwrap().parse().unwrap()).unwrap().unwrap();

    let call = Transaction::call(alice, made, []);
    assert_eq!(chain.code(made).unwrap().len(), 3);
    assert_eq!(chain.balance(made).unwrap(), U256::from(5));
    assert_eq!([chain.nonce(alice, "pending").unwrap(), chain.nonce(alice, "latest").unwrap()], [1, 1]);
    assert!(chain.dry_run(&call).unwrap().is_err());
    assert!(chain.estimate(&call.request(), "pending").unwrap_err().revert_data().is_some());
    assert_eq!(chain.logs(made, 0, chain.block("latest").unwrap().height(), &mut |_| {}).unwrap().len(), 1);
}

#[test]
fn on_an_idle_hardhat_every_command_sees_that_a_deadline_has_passed() {
    let world = World::hardhat(Fork::Osaka).with_locker();
    world.by(ALICE, DEPLOY).ok();
    world.by(BOB, "agree deal.json").ok();
    for (rung, line) in [("1", "tick deal.json"), ("2", "keeper deal.json --once")] {
        world.by(ALICE, "call deal.json ring()").ok();
        world.rpc("evm_increaseTime", json!([90_000]));
        let status = world.status("deal.json");
        assert_eq!((&status["fields"]["rung"], &status["needsTick"]), (&json!(rung), &json!(true)));
        world.by(CAROL, line).ok().says("@Open");
        assert_eq!(world.status("deal.json")["needsTick"], false);
    }

    world.by(ALICE, PUT).ok();
    world.rpc("evm_increaseTime", json!([3700]));
    assert_eq!(world.status("deal.json")["state"], "Done");
    world.by(ALICE, TIP).refused("(state)").says("@Done");
    world.by(CAROL, "tick deal.json").ok();
    assert_eq!(world.gain(BOB), 5 * ETHER / 2);
    world.run("history deal.json").ok().says(AGREES);
}

#[test]
fn the_suggested_explain_command_can_be_pasted() {
    let world = World::deployed();
    world.write("my deal.json", &world.read("deal.json"));
    let mut agree = world.command("agree --yes --private-key");
    let ran = crate::world::Ran::of(agree.args([BOB.key, "my deal.json"]).spawn().unwrap());
    ran.ok().says("`stipulac explain \"my deal.json\"`");
}
