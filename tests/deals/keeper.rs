//! `stipulac keeper`. Each test counts both the events that fired and the transactions that were paid for.

mod fleet;

use std::collections::HashSet;
use std::fs;

use serde_json::{Value, json};
use stipulac_chain::{Bytes, keccak256};

use crate::proxy::{Faults, Hold, SEND};
use fleet::{Fleet, GWEI, KEEPER, KEEPER_KEY, hex, number, until};

fn due(events: &[usize]) -> Fleet {
    let fleet = Fleet::new(events);
    fleet.pass_a_day();
    fleet
}

fn state(fleet: &Fleet) -> std::path::PathBuf {
    fleet.path(&format!("deals/.keeper-31337-{KEEPER}"))
}

/// The keeper's transactions that the node could mine, in the order of their nonces.
fn pool(fleet: &Fleet) -> Vec<Value> {
    let content = fleet.ask("txpool_content", json!([]));
    let all = content["pending"].as_object().unwrap().values().flat_map(|sent| sent.as_object().unwrap().values());
    let mut own: Vec<Value> = all.filter(|sent| sent["from"] == KEEPER).cloned().collect();
    own.sort_by_key(|sent| number(&sent["nonce"]));
    own
}

fn set_base_fee(fleet: &Fleet, gwei: u64) {
    fleet.ask("anvil_setNextBlockBaseFeePerGas", json!([hex(gwei * GWEI)]));
    fleet.mine();
}

#[test]
fn deals_are_ticked_together_once_due_and_new_files_are_picked_up() {
    let mut fleet = Fleet::new(&[1; 10]);
    let keeper = fleet.watch("deals/0.json");
    fleet.await_round();
    assert_eq!(fleet.proxy.counts().of(SEND), 0);

    fleet.add(&[1]);
    fleet.pass_a_day();
    keeper.await_lines(11, "sent tick(1)");
    fleet.mine();
    keeper.await_lines(11, "ticked in block");
    fleet.await_round();
    assert_eq!((fleet.fired(), fleet.paid(), fleet.pooled()), (11, 11, 0));
    let log = keeper.log();
    assert!(log.contains("deals/10.json: ticked") && log.contains("0.001 ether -o Funder/First/Second"), "{log}");
    assert!(!(log + &fs::read_to_string(state(&fleet)).unwrap()).contains(&KEEPER_KEY[2..]));
}

#[test]
fn a_backlog_drains_in_batches_through_a_public_nodes_faults() {
    let fleet = due(&[400, 1, 3]);
    fleet.proxy.set(|faults| *faults = Faults { lose_replies: 2, swallow: 1, ..Faults::public() });
    fleet.mine_every_second();
    fleet.watch("--once").ends_with(0);
    assert_eq!(fleet.fired(), 404);
    let receipts = fleet.receipts();
    assert!((4..=8).contains(&receipts.len()), "{} transactions", receipts.len());
    assert!(receipts.iter().all(|receipt| receipt["logs"] != json!([])));
    assert!(fleet.proxy.counts().faults > 3);
}

#[test]
fn a_deadline_is_met_on_a_node_that_mines_only_on_demand() {
    let fleet = Fleet::new(&[1]);
    fleet.ask("evm_setAutomine", json!([true]));
    fleet.ask("evm_increaseTime", json!([90_000]));
    fleet.keeper("deals/0.json --once --yes").ends_with(0);
    assert_eq!((fleet.fired(), fleet.paid()), (1, 1));
}

#[test]
fn kills_at_any_point_lose_and_repeat_nothing() {
    let fleet = due(&[1; 4]);
    let kill_at = |method, hold| {
        fleet.proxy.hold(method, hold);
        let keeper = fleet.watch("");
        fleet.proxy.await_held();
        drop(keeper);
        fleet.proxy.release();
    };
    kill_at("eth_estimateGas", Hold::AfterNode);
    kill_at(SEND, Hold::BeforeNode);
    kill_at(SEND, Hold::AfterNode);
    kill_at(SEND, Hold::AfterNode);
    assert_eq!(fleet.pooled(), 2);
    fleet.mine();
    kill_at("eth_getTransactionReceipt", Hold::AfterNode);
    fleet.mine_every_second();
    let log = fleet.watch("--once").ends_with(0);
    assert_eq!((fleet.fired(), fleet.paid(), log.matches("ticked in").count()), (4, 4, 4));
}

#[test]
fn without_its_state_file_it_waits_for_what_is_in_flight() {
    let fleet = due(&[1, 1]);
    fleet.watch("").await_lines(2, "sent tick");
    fs::remove_file(state(&fleet)).unwrap();
    let keeper = fleet.watch("--once");
    keeper.await_lines(1, "not in the state file");
    fleet.mine();
    keeper.ends_with(0);
    assert_eq!((fleet.fired(), fleet.paid(), fleet.pooled()), (2, 2, 0));
}

#[test]
fn it_outlasts_an_outage() {
    let fleet = Fleet::new(&[1]);
    let keeper = fleet.watch("");
    fleet.await_round();
    fleet.proxy.set(|faults| faults.down = true);
    fleet.pass_a_day();
    keeper.await_lines(1, "no answer from");
    fleet.proxy.set(|faults| faults.down = false);
    fleet.mine_every_second();
    keeper.await_lines(1, "ticked in");
    assert_eq!((fleet.fired(), fleet.paid()), (1, 1));
}

#[test]
fn a_dropped_tick_is_sent_again_and_a_stuck_one_pays_more_up_to_the_cap() {
    let fleet = due(&[1]);
    let keeper = fleet.watch("--replace-after 1 --max-fee 60");
    keeper.await_lines(1, "sent tick");
    until("it is dropped", || !fleet.ask("anvil_dropTransaction", json!([pool(&fleet)[0]["hash"]])).is_null());
    until("it is sent again", || fleet.pooled() == 1);

    set_base_fee(&fleet, 90);
    keeper.await_lines(1, "over the cap of 60 gwei");
    set_base_fee(&fleet, 40);
    until("it pays more", || pool(&fleet).iter().any(|sent| number(&sent["maxFeePerGas"]) == 60 * GWEI));
    assert_eq!(fleet.paid(), 0);
    fleet.mine();
    keeper.await_lines(1, "ticked in");
    assert_eq!((fleet.fired(), fleet.paid(), fleet.pooled()), (1, 1, 0));
}

#[test]
fn nothing_is_sent_over_the_cap_without_ether_or_without_a_yes() {
    let fleet = due(&[1]);
    assert!(fleet.keeper("deals --once").ends_with(1).contains("nothing was signed or sent"));
    assert!(fleet.keeper("none.json --yes").ends_with(1).contains("no such file"));
    assert!(fleet.keeper("deals --yes --interval 0").ends_with(2).contains("above zero"));
    fleet.ask("anvil_setBalance", json!([KEEPER, "0x1"]));
    assert!(fleet.watch("--once").ends_with(1).contains("too little ether"));
    set_base_fee(&fleet, 101);
    assert!(fleet.watch("--once").ends_with(1).contains("over the cap of 100 gwei"));
    assert_eq!(fleet.proxy.counts().of(SEND), 0);
}

#[test]
fn ticks_that_a_reorg_undoes_are_sent_again() {
    let fleet = due(&[1; 3]);
    let keeper = fleet.watch("");
    keeper.await_lines(3, "sent tick");
    fleet.mine();
    keeper.await_lines(3, "ticked in");
    fleet.ask("anvil_reorg", json!([1, []]));
    keeper.await_lines(3, "a reorg undid");
    fleet.mine_every_second();
    keeper.await_lines(6, "ticked in");
    assert_eq!((fleet.fired(), fleet.paid(), fleet.pooled()), (3, 3, 0));
}

#[test]
fn it_does_not_tick_after_someone_else_whatever_a_stale_node_shows() {
    let fleet = due(&[1]);
    let before = number(&fleet.ask("eth_blockNumber", json!([])));
    fleet.send(&fleet.deals[0], "tick()", 0);
    let keeper = fleet.watch("");
    fleet.await_round();
    fleet.mine();
    fleet.await_round();
    fleet.proxy.set(|faults| faults.stale_at = Some(before));
    keeper.await_lines(1, "the node is behind");
    drop(keeper);

    fleet.proxy.set(|faults| faults.stale_at = Some(0));
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert!(fleet.watch("--once --max-lag 0").ends_with(1).contains("the node is behind"));
    assert_eq!((fleet.fired(), fleet.proxy.counts().of(SEND)), (1, 0));
}

#[test]
fn lost_ticks_that_others_have_made_needless_leave_no_gap() {
    let fleet = due(&[1; 3]);
    fleet.watch("").await_lines(3, "sent tick");
    let sent = pool(&fleet);
    fleet.ask("anvil_dropAllTransactions", json!([]));
    fleet.send(&sent[0]["to"], "tick()", 0);
    fleet.send(&sent[2]["to"], "tick()", 0);
    fleet.mine();
    fleet.mine_every_second();
    fleet.watch("--once").ends_with(0);
    let recipients: Vec<Value> = fleet.receipts().iter().map(|receipt| receipt["to"].clone()).collect();
    assert_eq!(recipients, [json!(KEEPER), sent[1]["to"].clone()]);
    assert_eq!((fleet.fired(), fleet.pooled()), (3, 0));
}

#[test]
fn a_tick_that_the_node_refuses_gives_up_its_nonce() {
    let fleet = due(&[1; 3]);
    fleet.proxy.set(|faults| faults.refuse = 1);
    fleet.mine_every_second();
    assert!(fleet.watch("--once").ends_with(1).contains("was refused: the node answered: tx fee exceeds"));
    assert_eq!((fleet.fired(), fleet.paid()), (2, 2));
    fleet.watch("--once").ends_with(0);
    assert_eq!((fleet.fired(), fleet.paid(), fleet.pooled()), (3, 3, 0));
}

#[test]
fn a_deal_whose_ticks_do_nothing_is_left_alone() {
    const ALWAYS_DUE: &str = "0x60205ff3";
    let fleet = Fleet::new(&[1]);
    fleet.ask("anvil_setCode", json!([fleet.deals[0], ALWAYS_DUE]));
    fleet.write("deals/0.json", |deal| {
        deal["address"] = fleet.deals[0].clone();
        deal["deployed"]["codeHash"] = json!(keccak256(ALWAYS_DUE.parse::<Bytes>().unwrap()));
    });
    fleet.mine();
    fleet.mine_every_second();
    assert!(fleet.watch("--once").ends_with(1).contains("its last tick had no effect"));
    assert_eq!((fleet.paid(), fleet.pooled()), (2, 0));
}

#[test]
fn no_bad_deal_stops_the_others() {
    let fleet = due(&[1, 1]);
    fs::write(fleet.path("deals/torn.json"), "{").unwrap();
    fleet.write("deals/abroad.json", |deal| deal["chainId"] = json!(1));
    fleet.write("deals/draft.json", |deal| deal["deployed"] = Value::Null);
    let plant = |name: &str, at: usize, code: &str, hashed: &str| {
        let address = format!("{:#042x}", 0x10000 + at);
        fleet.ask("anvil_setCode", json!([address, code]));
        fleet.write(&format!("deals/{name}.json"), |deal| {
            deal["address"] = json!(address);
            deal["deployed"]["codeHash"] = json!(keccak256(hashed.parse::<Bytes>().unwrap()));
        });
    };
    // Each answers 0 to a call without arguments, and then goes on as its ending says.
    let always_due = |ending: &str| format!("0x36600414600a57{ending}5b60205ff3");
    let codes = [
        ("empty", "0x".to_owned(), "there is no agreement"),
        ("bomb", "0x620493e05ff3".to_owned(), "its nextDeadline() answers something else"),
        ("reverts", always_due("5f5ffd"), "a tick would fail"),
        ("burns", always_due("fefefe"), "a tick would fail"),
    ];
    codes.iter().enumerate().for_each(|(at, (name, code, _))| plant(name, at, code, code));
    plant("other", 9, &always_due("000000"), "0x00");
    // Together they use up a whole batch's gas.
    (10..70).for_each(|at| plant(&format!("hog{at}"), at, "0xfe", "0xfe"));
    fleet.mine();

    fleet.mine_every_second();
    let log = fleet.watch("--once missing.json").ends_with(1);
    let files = [
        ("torn", "this is not a deal file"),
        ("abroad", "the node is on"),
        ("draft", "this deal is not deployed"),
        ("missing", "there is no such file"),
        ("other", "the code at its address is not"),
        ("hog10", "its nextDeadline() fails"),
    ];
    for (name, problem) in codes.iter().map(|(name, _, problem)| (*name, *problem)).chain(files) {
        assert_eq!(log.matches(&format!("{name}.json: {problem}")).count(), 1, "{name} in {log}");
    }
    let ticked: HashSet<Value> = fleet.receipts().iter().map(|receipt| receipt["to"].clone()).collect();
    assert_eq!((fleet.fired(), fleet.paid(), ticked), (2, 2, fleet.deals.iter().cloned().collect()));
}

#[test]
fn a_state_file_has_one_keeper_and_is_never_overwritten_unread() {
    let fleet = Fleet::new(&[1]);
    let first = fleet.watch("");
    fleet.await_round();
    assert!(fleet.watch("--once").ends_with(1).contains("in use by another keeper"));
    drop(first);

    let good = fs::read_to_string(state(&fleet)).unwrap();
    let bad = [
        (good[..20].to_owned(), "is damaged"),
        (good.replace("\"version\": 1", "\"version\": 2"), "needs a later stipulac"),
        (good.replace("31337", "5"), "on chain 5"),
        ("{}".to_owned(), "some other kind of file"),
    ];
    for (text, problem) in bad {
        fs::write(fleet.path("state"), &text).unwrap();
        assert!(fleet.watch("--once --state state").ends_with(1).contains(problem));
        assert_eq!(fs::read_to_string(fleet.path("state")).unwrap(), text);
    }
}

#[test]
fn the_tick_in_a_state_file_of_version_1_is_taken_up() {
    let fleet = due(&[1]);
    let mut saved: Value = serde_json::from_str(include_str!("keeper/state-1.json")).unwrap();
    let deadline = json!([{ "to": fleet.deals[0], "data": &keccak256("nextDeadline()").to_string()[..10] }]);
    saved["nonces"]["0"]["deadline"] = json!(number(&fleet.ask("eth_call", deadline)));
    fs::write(state(&fleet), saved.to_string()).unwrap();
    fleet.mine_every_second();
    fleet.watch("--once --replace-after 99999999999").ends_with(0);
    assert_eq!(fleet.receipts()[0]["transactionHash"], saved["nonces"]["0"]["attempts"][0]["hash"]);
    assert_eq!((fleet.fired(), fleet.paid()), (1, 1));
}
