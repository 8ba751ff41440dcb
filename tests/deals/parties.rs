//! What a party does with a deal, and reads from it.

use std::io::Write;
use std::process::Stdio;

use ethers::abi::{Token, encode};
use ethers::utils::hex;
use serde_json::{Value, json};
use stipulac_chain::MAX_GAS;

use crate::world::{ALICE, BOB, CAROL, DEPLOY, ETHER, Ran, World, calldata, number};

const PUT: &str = "call deal.json put[2.5,40,7]";

#[test]
fn only_a_yes_sends_anything() {
    let world = World::with_terms(&[]);
    let answering = |answer: &str, key: &str, line: &str| {
        let mut child = world.command(line).env("ETH_PRIVATE_KEY", key).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(answer.as_bytes()).unwrap();
        Ran::of(child)
    };
    answering("", ALICE.key, DEPLOY).refused("nobody answered").says("price = 2.5").says("gwei");
    assert!(!world.path("deal.json").exists());
    answering("y\n", ALICE.key, DEPLOY).ok();
    for answer in ["", "\n", "no\n"] {
        answering(answer, BOB.key, "decline deal.json").refused("nothing was signed or sent");
    }
    answering("Yes\r\n", BOB.key, "agree deal.json").ok();
    answering("", ALICE.key, PUT).refused("nothing was signed or sent");
    assert_eq!([world.sent(ALICE), world.sent(BOB)], [1, 1]);
}

#[test]
fn a_refused_call_is_explained_and_not_even_its_approvals_are_sent() {
    let world = World::deployed();
    world.by(ALICE, PUT).refused("not every party has agreed");
    world.by(BOB, "agree deal.json").ok();
    world.by(BOB, "agree deal.json").ok().says("agreed already");
    world.by(ALICE, "call deal.json put[2,40,7]").refused("| @Open Giver: put()[a, b, c] (a == price)");
    world.by(BOB, "call deal.json tip[1]").refused("| @Open Giver: tip()[a]").says("(caller)");
    world.by(CAROL, "call deal.json tip[1]").refused("no party");
    world.by(BOB, "call deal.json Giver:tip[1]").refused("but the key is that of");
    world.by(ALICE, "call deal.json put[2.5,101,7]").refused("the call needs 101");
    world.by(ALICE, "call deal.json put[2.5,40,8]").refused("does not own");
    world.by(ALICE, "call deal.json put[2.5,0.0000001,7]").refused("0.0000001");
    world.by(ALICE, "call deal.json tip[-1]").refused("-1");
    world.by(ALICE, "call deal.json tap[1]").refused("tap");
    world.by(BOB, "decline deal.json").refused("too late");
    assert_eq!([world.sent(ALICE), world.sent(BOB)], [1, 1]);
}

#[test]
fn declining_is_final() {
    let world = World::deployed();
    world.by(CAROL, "decline deal.json").refused("no party");
    world.by(BOB, "decline deal.json").ok();
    assert_eq!(world.status("deal.json")["phase"], "declined");
    world.by(BOB, "agree deal.json").refused("declined");
    world.by(ALICE, "call deal.json tip[1]").refused("declined");
    world.run("history deal.json").ok().says("Taker declines");
    assert_eq!([world.sent(ALICE), world.sent(BOB)], [1, 1]);
}

#[test]
fn a_token_like_usdt_has_its_old_allowance_cleared_and_then_the_exact_amount_approved() {
    let world = World::new(&[]);
    let usdt = world.create("Tether");
    world.transact(CAROL, &usdt, "mint(address,uint256)", &[ALICE.address, "5000000000"]);
    world.write("Loan.stipula", include_str!("../../examples/Loan.stipula"));
    let parties = format!("parties = {{ Lender = '{}', Borrower = '{}' }}", ALICE.address, BOB.address);
    let terms = "terms = { principal = 1_000.000001, rate = 0, security = 1, term = '1 day' }";
    world.write("terms.toml", &format!("{parties}\ntokens.USDC = '{usdt}'\n{terms}"));
    world.by(ALICE, &DEPLOY.replace("Locker", "Loan")).ok();
    world.by(BOB, "agree deal.json").ok();
    world.by(BOB, "call deal.json pledge[1]").ok();

    let loan = world.deal("/address");
    world.transact(ALICE, &usdt, "approve(address,uint256)", &[&loan, "5"]);
    world.by(ALICE, "call deal.json lend[1000.000001]").ok().says("clear the contract's old allowance");
    assert_eq!(world.tokens(&usdt, BOB.address), 1_000_000_001);
    assert!(world.view(&usdt, "allowance(address,address)", &[ALICE.address, &loan]).is_zero());
    world.by(BOB, "call deal.json repay[1000.000001]").ok();
    assert_eq!((world.tokens(&usdt, ALICE.address), world.gain(BOB)), (5_000_000_000, 0));
}

#[test]
fn status_includes_due_events_before_any_tick() {
    let world = World::agreed();
    world.by(ALICE, PUT).ok();
    let status = world.status("deal.json");
    assert_eq!(status["assets"], json!({ "coins": "2.5", "cash": "40", "work": "7" }));
    assert_eq!((&status["state"], &status["needsTick"]), (&json!("Full"), &json!(false)));
    world.by(BOB, "tick deal.json").ok().says("nothing was sent");

    // No block is mined, as on an idle local chain.
    world.rpc("evm_increaseTime", json!([3700]));
    let status = world.status("deal.json");
    assert_eq!(status["assets"], json!({ "coins": "0", "cash": "0", "work": "0" }));
    assert_eq!((&status["state"], &status["needsTick"]), (&json!("Done"), &json!(true)));
    assert_eq!(world.gain(BOB), 0);
    world.run("history deal.json").ok();
    world.by(BOB, "tick deal.json").ok();
    assert_eq!((world.gain(BOB), world.sent(BOB)), (5 * ETHER / 2, 2));
}

#[test]
fn withdraw_takes_the_ether_the_token_and_the_nft_that_could_not_be_delivered() {
    let world = World::agreed();
    let (usd, works) = (world.deal("/tokens/USD"), world.deal("/tokens/Works"));
    let block =
        |token: &str, flag: &str| world.transact(CAROL, token, "setBlocked(address,bool)", &[BOB.address, flag]);
    world.by(ALICE, PUT).ok();
    block(&usd, "1");
    block(&works, "1");
    // Code that always reverts.
    world.rpc("anvil_setCode", json!([BOB.address, "0x5f5ffd"]));
    world.wait(3700);
    world.by(CAROL, "tick deal.json").ok();
    world.rpc("anvil_setCode", json!([BOB.address, "0x"]));
    let owed = world.status("deal.json")["owed"].clone();
    assert_eq!(owed.as_array().unwrap().iter().map(|each| &each["amount"]).collect::<Vec<_>>(), ["2.5", "40", "7"]);
    world.by(ALICE, "withdraw deal.json").ok().says("nothing is owed");

    block(&works, "0");
    world.by(BOB, "withdraw deal.json").refused("stays owed");
    assert_eq!(world.gain(BOB), 5 * ETHER / 2);
    assert!(world.owns(&works, BOB.address));
    world.by(BOB, &format!("withdraw deal.json --to {}", CAROL.address)).ok();
    assert_eq!(world.tokens(&usd, CAROL.address), 40_000_000);
    assert_eq!(world.status("deal.json")["owed"], json!([]));
    world.run("history deal.json").ok();
}

#[test]
fn a_party_that_is_a_contract_gets_its_transactions_printed() {
    let world = World::with_terms(&[]);
    let safe = world.create("Wallet");
    world.edit("terms.toml", ALICE.address, &safe);
    world.by(BOB, DEPLOY).ok();
    let works = world.deal("/tokens/Works");
    world.transact(CAROL, &world.deal("/tokens/USD"), "mint(address,uint256)", &[&safe, "40000000"]);
    world.transact(ALICE, &works, "transferFrom(address,address,uint256)", &[ALICE.address, &safe, "7"]);
    world.rpc("anvil_setBalance", json!([safe, format!("{:#x}", 3 * ETHER)]));

    for (line, count) in [("agree deal.json", 1), (PUT, 3)] {
        let printed = world.run(&format!("{line} --as Giver")).ok().says("Nothing was sent").stdout;
        assert_eq!(printed.lines().count(), count);
        for step in printed.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
            let text = |key: &str| step[key].as_str().unwrap();
            let call = [Token::Address(text("to").parse().unwrap()), Token::Bytes(hex::decode(text("data")).unwrap())];
            let data = calldata("execute(address,bytes)", &[]) + &hex::encode(encode(&call));
            let value = format!("{:#x}", number(&step["value"]));
            world.send(json!({ "from": CAROL.address, "to": safe, "data": data, "value": value }));
        }
    }
    assert_eq!(world.status("deal.json")["assets"], json!({ "coins": "2.5", "cash": "40", "work": "7" }));
}

#[test]
fn tick_drains_a_backlog_with_each_transaction_under_the_gas_cap() {
    let world = World::with_terms(&[]);
    world.edit("terms.toml", "[terms]", &format!("[terms]\nnote = '{}'", "x".repeat(4096)));
    world.by(ALICE, DEPLOY).ok();
    world.by(BOB, "agree deal.json").ok();
    let ring: Value = serde_json::from_str(&world.by(ALICE, "call deal.json ring() --print").ok().stdout).unwrap();
    for _ in 0..130 {
        world.send(json!({ "from": ALICE.address, "to": ring["to"], "data": ring["data"], "gas": "0x100000" }));
    }
    world.wait(90_000);
    assert_eq!(world.status("deal.json")["behind"], true);
    world.by(ALICE, "call deal.json tip[1]").refused("stipulac tick");

    let before = number(&world.rpc("eth_blockNumber", json!([])));
    world.by(BOB, "tick deal.json").ok();
    let status = world.status("deal.json");
    assert_eq!((&status["fields"]["rung"], &status["needsTick"]), (&json!("130"), &json!(false)));
    let blocks = before + 1..=number(&world.rpc("eth_blockNumber", json!([])));
    let gas =
        |block| world.rpc("eth_getBlockByNumber", json!([format!("{block:#x}"), true]))["transactions"][0].clone();
    let limits: Vec<i128> = blocks.map(|block| number(&gas(block)["gas"])).collect();
    assert!(limits.len() > 1 && limits.iter().all(|&limit| limit <= i128::from(MAX_GAS)), "{limits:?}");
    world.by(ALICE, "call deal.json tip[1]").ok();
}

#[test]
fn history_says_when_the_logs_are_not_what_the_source_allows() {
    let world = World::agreed();
    let address = world.deal("/address");
    let slots: Vec<String> = (0..32).map(|slot| format!("{slot:#x}")).collect();
    let open: Vec<_> =
        slots.iter().map(|slot| world.rpc("eth_getStorageAt", json!([address, slot, "latest"]))).collect();
    world.by(ALICE, PUT).ok();
    world.run("history deal.json").ok().says("Giver: put[2.5, 40, 7]").says("The interpreter agrees");

    for (slot, word) in slots.iter().zip(open) {
        world.rpc("anvil_setStorageAt", json!([address, slot, word]));
    }
    world.by(ALICE, "call deal.json tip[1]").ok();
    world.run("history deal.json").refused("accepted `Giver: tip[1]`, which the interpreter refuses");
}
