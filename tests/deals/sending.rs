//! Transactions that are lost, refused or stuck take effect at most once, and leave no gap in the nonces.

mod clock;
mod recipients;

use std::time::Duration;

use serde_json::json;
use stipulac_chain::{Chain, MAX_GAS, Transaction};

use crate::proxy::{Faults, Hold, Proxy, SEND};
use crate::world::{ALICE, BOB, CAROL, ETHER, Ran, World, eventually, number};

const TIP: &str = "call deal.json tip[1]";

fn behind_a_proxy() -> (World, Proxy) {
    let mut world = World::agreed();
    let proxy = Proxy::start(world.node.url(), 1, Faults::default());
    world.url = proxy.url().into();
    (world, proxy)
}

#[test]
fn a_lost_reply_a_dropped_transaction_and_a_failed_send_leave_no_gap() {
    let (world, proxy) = behind_a_proxy();
    proxy.set(|faults| faults.lose_replies = 2);
    world.by(ALICE, TIP).ok();
    proxy.set(|faults| faults.swallow = 1);
    world.by(ALICE, TIP).ok();
    proxy.set(|faults| faults.swallow = 1);
    world.by(ALICE, &format!("{TIP} --timeout 0")).refused("not mined yet");
    world.by(ALICE, "call deal.json tip[2]").ok();
    assert_eq!(proxy.counts().faults, 4);
    assert_eq!((world.gain(BOB), world.sent(ALICE)), (4 * ETHER, 4));
}

#[test]
fn a_stuck_transaction_is_replaced_at_its_nonce() {
    let (world, proxy) = behind_a_proxy();
    world.rpc("evm_setAutomine", json!([false]));
    let mut child = world.start(ALICE, &format!("{TIP} --replace-after 1"));
    eventually(|| proxy.counts().of(SEND) > 0 && world.sent(ALICE) == 2);
    let pool = world.rpc("txpool_content", json!([]));
    let offered = number(&pool["pending"].as_object().unwrap().values().next().unwrap()["1"]["maxFeePerGas"]);
    eventually(|| {
        world.rpc("anvil_setNextBlockBaseFeePerGas", json!([format!("{:#x}", offered * 5 / 4)]));
        world.rpc("evm_mine", json!([]));
        child.try_wait().unwrap().is_some()
    });
    Ran::of(child).ok().says("Offering a higher fee");
    assert_eq!((world.gain(BOB), world.sent(ALICE)), (ETHER, 2));
}

#[test]
fn repeating_a_call_with_its_nonce_never_pays_twice() {
    let world = World::agreed();
    world.rpc("evm_setAutomine", json!([false]));
    world.by(ALICE, &format!("{TIP} --timeout 0")).refused("--nonce 1");
    world.by(ALICE, &format!("{TIP} --timeout 0")).refused("still pending, and nothing was sent");
    world.wait(1);
    world.rpc("evm_setAutomine", json!([true]));
    world.by(ALICE, &format!("{TIP} --nonce 1")).refused("has been mined");
    world.by(ALICE, &format!("{TIP} --nonce 5")).refused("next nonce is 2");
    assert_eq!((world.gain(BOB), world.sent(ALICE)), (ETHER, 2));
}

#[test]
fn a_pending_call_that_cannot_be_made_twice_can_still_be_replaced() {
    let (world, proxy) = behind_a_proxy();
    let (address, put) = (world.deal("/address"), "call deal.json put[2.5,40,7]");
    world.transact(ALICE, &world.deal("/tokens/USD"), "approve(address,uint256)", &[&address, "41000000"]);
    world.transact(ALICE, &world.deal("/tokens/Works"), "approve(address,uint256)", &[&address, "7"]);
    world.rpc("evm_setAutomine", json!([false]));
    world.by(ALICE, &format!("{put} --timeout 0")).refused("--nonce 3");

    let pool = || world.rpc("txpool_content", json!([]));
    let before = pool();
    let mut child = world.start(ALICE, &format!("{} --nonce 3 --timeout 15", put.replace("40", "41")));
    eventually(|| pool() != before || child.try_wait().unwrap().is_some());
    world.wait(1);
    Ran::of(child).ok();
    assert!(proxy.counts().of(SEND) > 1);
    assert_eq!((&world.status("deal.json")["assets"]["cash"], world.sent(ALICE)), (&json!("41"), 4));
}

#[test]
fn a_call_is_tried_again_after_its_approvals() {
    let (world, proxy) = behind_a_proxy();
    proxy.hold(SEND, Hold::BeforeNode);
    let child = world.start(ALICE, "call deal.json put[2.5,40,7]");
    proxy.await_held();
    // Once the first approval is on its way, the token blocks her.
    world.transact(CAROL, &world.deal("/tokens/USD"), "setBlocked(address,bool)", &[ALICE.address, "1"]);
    proxy.release();
    Ran::of(child).refused("so it was not sent");
    assert_eq!((world.gain(ALICE), world.sent(ALICE)), (0, 3));
}

#[test]
fn two_equal_calls_at_once_are_two_payments_or_one_error() {
    let (world, proxy) = behind_a_proxy();
    proxy.set(|faults| faults.latency = Duration::from_millis(50));
    let both = [world.start(ALICE, TIP), world.start(ALICE, TIP)].map(Ran::of);
    let (done, failed): (Vec<Ran>, Vec<Ran>) = both.into_iter().partition(|ran| ran.code == Some(0));
    assert!(!done.is_empty());
    assert_eq!(world.gain(BOB), done.len() as i128 * ETHER);
    for ran in failed {
        ran.refused("was not carried out");
    }
}

#[test]
fn a_call_does_not_outbid_another_that_took_its_nonce_first() {
    let (world, proxy) = behind_a_proxy();
    world.rpc("evm_setAutomine", json!([false]));
    proxy.hold(SEND, Hold::BeforeNode);
    let slower = world.start(ALICE, "call deal.json tip[2]");
    proxy.await_held();
    let (value, fee) = (format!("{ETHER:#x}"), format!("{:#x}", 3 * ETHER / 1_000_000_000));
    let faster = json!({ "from": ALICE.address, "to": BOB.address, "value": value, "gasPrice": fee });
    world.rpc("eth_sendTransaction", json!([faster]));
    proxy.release();
    eventually(|| proxy.counts().of(SEND) > 2);
    world.wait(1);
    assert!(!Ran::of(slower).refused("was not carried out").text.contains("higher fee"));
    assert_eq!(world.gain(BOB), ETHER);
}

#[test]
fn a_suggested_command_can_be_pasted() {
    let world = World::with_terms(&[]);
    world.rpc("evm_setAutomine", json!([false]));
    let mut deploy = world.command("deploy Locker.stipula --terms terms.toml --timeout 0 --yes --private-key");
    let ran =
        Ran::of(deploy.args([ALICE.key, "--out", "Alice's $5 deal.json"]).spawn().unwrap()).refused("not mined yet");
    let suggested = ran.text.rsplit('`').nth(1).unwrap();
    world.wait(1);
    world.shell(&format!("cd $FOLDER; {suggested} --yes --private-key {}", ALICE.key)).ok().says("Deployed in block");
}

#[test]
fn a_fee_over_the_cap_is_not_paid() {
    let world = World::agreed();
    world.by(ALICE, &format!("{TIP} --max-fee 0.001")).refused("over the cap");
    assert_eq!(world.sent(ALICE), 1);
}

#[test]
fn padded_gas_stays_under_the_cap_of_a_transaction() {
    let world = World::new(&[]);
    // Expands memory to 86,016 words, for 14.7 million gas.
    let burner = "0x00000000000000000000000000000000000b0b0b";
    world.rpc("anvil_setCode", json!([burner, "0x622a00005100"]));
    let transaction = Transaction::call(ALICE.address.parse().unwrap(), burner.parse().unwrap(), Vec::new());
    assert_eq!(Chain::connect(&world.url).unwrap().gas(&transaction, "pending", 0).unwrap(), Ok(MAX_GAS));
}

#[test]
fn history_is_the_same_through_capped_ranges_and_rate_limits() {
    let (world, proxy) = behind_a_proxy();
    for _ in 0..3 {
        world.rpc("anvil_mine", json!([7]));
        world.by(ALICE, TIP).ok();
    }
    let whole = world.run("history deal.json").ok().stdout;
    assert_eq!(whole.matches("Giver: tip[1]").count(), 3);
    for range in [1, 4] {
        proxy.set(|faults| *faults = Faults { log_range: Some(range), ..Faults::public() });
        assert_eq!(world.run("history deal.json").ok().stdout, whole);
    }
}
