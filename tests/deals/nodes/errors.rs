//! The errors of real nodes, and what the commands make of them.

use serde_json::json;
use stipulac_chain::{Bytes, keccak256};

use super::{AGREES, PUT, TIP, behind};
use crate::proxy::{Canned, Faults, SEND};
use crate::world::{ALICE, BOB, CAROL, ETHER, World};

const RECEIPT: &str = "eth_getTransactionReceipt";
const INDEXING: &str = "transaction indexing is in progress";
const PASSING: [(i64, &str); 3] = [
    (-32000, "header not found"),
    (-32007, "15/second request limit reached - reduce calls per second or upgrade your account"),
    (-32012, "credits limited to 6000/sec"),
];

/// Each error that passes, once for each of these methods.
fn passing(methods: &[&'static str]) -> Vec<Canned> {
    let each = |&method| PASSING.map(|(code, message)| Canned { method, code, message, times: 1 });
    methods.iter().flat_map(each).collect()
}

#[test]
fn the_keeper_and_history_outlast_errors_that_pass() {
    let (world, proxy) = behind(World::agreed(), Faults::default());
    world.by(ALICE, PUT).ok();
    world.wait(3700);
    let indexing = |times| Canned { method: RECEIPT, code: -32000, message: INDEXING, times };
    proxy.set(|faults| faults.errors = [passing(&["eth_call", "eth_estimateGas"]), vec![indexing(2)]].concat());
    let kept = world.by(CAROL, "keeper deal.json --once").ok().says("ticked in block");
    assert!(!kept.text.contains("warning"), "{}", kept.text);

    proxy.set(|faults| faults.errors = [passing(&["eth_getLogs"]), vec![indexing(usize::MAX)]].concat());
    world.run("history deal.json").ok().says("@Done").says(AGREES);
}

#[test]
fn a_price_that_is_too_low_is_raised_and_too_little_gas_is_an_error() {
    let (world, proxy) = behind(World::agreed(), Faults::default());
    let refuse = |message, times| {
        proxy.set(|faults| faults.errors = vec![Canned { method: SEND, code: -32000, message, times }])
    };
    refuse("intrinsic gas too low: gas 21000, minimum needed 24000", usize::MAX);
    let refused = world.by(ALICE, TIP).refused("intrinsic gas too low");
    assert!(!refused.text.contains("higher fee"), "{}", refused.text);

    refuse("transaction gas price below minimum: gas tip cap 1, minimum needed 7", 1);
    world.by(ALICE, TIP).ok().says("Offering a higher fee");
    assert_eq!(world.gain(BOB), ETHER);
}

#[test]
fn the_chains_own_logs_are_not_taken_for_a_ticks_effect() {
    const ALWAYS_DUE: &str = "0x60205ff3";
    let (world, _proxy) = behind(World::agreed(), Faults { system_logs: true, ..Faults::default() });
    world.by(ALICE, TIP).ok().says("1 ether");
    world.rpc("anvil_setCode", json!([world.deal("/address"), ALWAYS_DUE]));
    world.wait(1);
    let hash = keccak256(ALWAYS_DUE.parse::<Bytes>().unwrap()).to_string();
    world.edit("deal.json", &world.deal("/deployed/codeHash"), &hash);
    let mut keeper = world.start(CAROL, "keeper deal.json --once");
    // One that saw an effect would tick for ever.
    crate::world::eventually(|| keeper.try_wait().unwrap().is_some() || world.sent(CAROL) > 10);
    let _ = keeper.kill();
    crate::world::Ran::of(keeper).refused("its last tick had no effect");
}
