//! Scans for logs: when they are needed, what is kept of them, and what shows that logs are missing.

use std::fs;

use serde_json::{Value, json};

use super::{AGREES, PUT, TIP, behind, block_bob};
use crate::proxy::{Faults, Proxy};
use crate::world::{ALICE, BOB, CAROL, DEPLOY, PROPOSE, Ran, World, number};

const LOGS: &str = "eth_getLogs";

fn narrow(world: World) -> (World, Proxy) {
    behind(world, Faults { log_range: Some(5), ..Faults::default() })
}

/// On a chain whose blocks are final once they are two deep.
fn agreed(nft: &str) -> World {
    let world = World::with_terms(&["--slots-in-an-epoch", "1"]);
    let works = world.create(nft);
    world.transact(CAROL, &works, "mint(address,uint256)", &[ALICE.address, "7"]);
    let terms = world.read("terms.toml");
    world.edit(
        "terms.toml",
        terms.lines().find(|line| line.starts_with("Works")).unwrap(),
        &format!("Works = '{works}'"),
    );
    world.by(ALICE, DEPLOY).ok();
    world.by(BOB, "agree deal.json").ok();
    world
}

fn head(world: &World) -> u64 {
    number(&world.rpc("eth_blockNumber", json!([]))) as u64
}

/// With a cache of the world's own.
fn run(world: &World, line: &str) -> Ran {
    Ran::of(world.command(line).env("STIPULAC_CACHE", world.path("cache")).spawn().unwrap())
}

fn owed(world: &World) -> Vec<Value> {
    world.status("deal.json")["owed"].as_array().unwrap().iter().map(|each| each["amount"].clone()).collect()
}

#[test]
fn no_logs_are_read_unless_an_nft_is_owed() {
    let (world, proxy) = narrow(agreed("CountingNft"));
    world.by(ALICE, PUT).ok();
    assert!(owed(&world).is_empty());
    world.wait(3700);
    world.by(CAROL, "tick deal.json").ok();
    assert!(owed(&world).is_empty());
    world.by(BOB, "withdraw deal.json").ok().says("nothing is owed");
    assert_eq!(proxy.counts().of(LOGS), 0);
}

#[test]
fn an_nft_that_a_due_event_cannot_deliver_is_owed_before_and_after_the_tick() {
    // The first has no `balanceOf`.
    for nft in ["BlocklistNft", "CountingNft"] {
        let (world, proxy) = narrow(agreed(nft));
        world.by(ALICE, PUT).ok();
        block_bob(&world, true);
        world.wait(3700);
        assert_eq!(owed(&world), ["7"]);
        assert_eq!(proxy.counts().of(LOGS), 0);
        world.by(CAROL, "tick deal.json").ok();
        assert_eq!(owed(&world), ["7"]);
    }
}

#[test]
fn a_long_scan_shows_progress_and_its_final_blocks_are_read_once() {
    let (world, proxy) = narrow(agreed("CountingNft"));
    world.by(ALICE, PUT).ok();
    block_bob(&world, true);
    world.wait(3700);
    world.by(CAROL, "tick deal.json").ok();
    world.rpc("anvil_mine", json!([150]));
    run(&world, "status deal.json").ok().says("Reading logs: ").says("Works #7 to Taker");
    assert!(proxy.take_counts().of(LOGS) < 50);

    let scanned = head(&world) - 3;
    world.rpc("anvil_mine", json!([10]));
    run(&world, "status deal.json").ok().says("Works #7 to Taker");
    let whole = run(&world, "history deal.json").ok().says(AGREES).stdout;
    let again = proxy.take_counts().logs_from;
    assert!(!again.is_empty() && again.iter().all(|&block| block > scanned), "{again:?}");

    for file in fs::read_dir(world.path("cache/logs")).unwrap().map(|file| file.unwrap().path()) {
        fs::write(&file, fs::read_to_string(&file).unwrap().replace("0000000007", "0000000008")).unwrap();
    }
    std::thread::scope(|scope| {
        for reader in [(); 2].map(|()| scope.spawn(|| run(&world, "history deal.json"))) {
            assert_eq!(reader.join().unwrap().ok().stdout, whole);
        }
    });
}

#[test]
fn what_is_kept_of_a_chain_that_was_rewound_is_not_used() {
    let world = agreed("BlocklistNft");
    let start = world.rpc("evm_snapshot", json!([]));
    world.by(ALICE, TIP).ok();
    world.rpc("anvil_mine", json!([8]));
    run(&world, "history deal.json").ok().says("tip[1]");
    world.rpc("evm_revert", json!([start]));
    world.by(ALICE, "call deal.json tip[2]").ok();
    world.rpc("anvil_mine", json!([9]));
    assert!(!run(&world, "history deal.json").ok().says("tip[2]").stdout.contains("tip[1]"));
}

#[test]
fn history_does_not_agree_with_logs_that_a_node_has_left_out() {
    let (world, proxy) = behind(agreed("BlocklistNft"), Faults::default());
    proxy.set(|faults| faults.lost_logs = Some(0..=u64::MAX));
    run(&world, "history deal.json").refused("Giver's consent");

    world.by(ALICE, PUT).ok();
    block_bob(&world, true);
    let put = head(&world) - 1;
    world.wait(3700);
    world.by(CAROL, "tick deal.json").ok();
    world.rpc("anvil_mine", json!([8]));
    proxy.set(|faults| faults.lost_logs = Some(put..=u64::MAX));
    run(&world, "history deal.json").refused("its state @Done");
    // This leaves a cache that lacks them.
    run(&world, "status deal.json").ok();
    proxy.set(|faults| faults.lost_logs = None);
    run(&world, "history deal.json").ok().says("put[2.5, 40, 7]").says(AGREES);
}

#[test]
fn a_clones_history_is_not_empty_just_because_the_node_keeps_no_logs() {
    let (world, proxy) = behind(World::with_terms(&[]), Faults::default());
    world.run(PROPOSE).ok();
    world.by(BOB, "sign deal.json").ok();
    world.by(ALICE, "deploy deal.json").ok();
    world.by(ALICE, TIP).ok();
    proxy.set(|faults| faults.lost_logs = Some(0..=u64::MAX));
    run(&world, "history deal.json").refused("no log of the agreement's creation");
}
