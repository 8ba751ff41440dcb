//! Values as people type them, in terms, arguments and flags.

use serde_json::json;

use crate::world::{ALICE, BOB, DEPLOY, ETHER, PROPOSE, Ran, World, number};

const TERMS: &str = "stipula Terms {
    fields price: number, period: duration, due: time, note: string
    agreement (Buyer, Seller) { Buyer, Seller: price, period, due, note } => @S
    @S Buyer: tip()[h] { h -o Seller } => @S
}";

fn with_terms(world: &World, [price, period, due, note]: [&str; 4]) {
    world.write("Terms.stipula", TERMS);
    let parties = format!("[parties]\nBuyer = \"{}\"\nSeller = \"{}\"\n", ALICE.address, BOB.address);
    let terms = format!("[terms]\nprice = {price}\nperiod = {period}\ndue = {due}\nnote = {note}\n");
    world.write("terms.toml", &(parties + &terms));
}

/// Runs `line` as Alice, with more arguments that may hold spaces.
fn with(world: &World, line: &str, more: &[&str]) -> Ran {
    Ran::of(world.command(line).args(more).args(["--yes", "--private-key", ALICE.key]).spawn().unwrap())
}

#[test]
fn typed_terms_are_stored_in_one_spelling_and_typed_amounts_are_paid() {
    let world = World::new(&[]);
    with_terms(&world, ["\"0.5 ETH\"", "\"30d\"", "\"4 March 2030 10am UTC+1\"", "1.10"]);
    world.by(ALICE, &DEPLOY.replace("Locker", "Terms")).ok().says("warning[number-as-text]");
    let stored = json!({ "price": "0.5", "period": "30 days", "due": "2030-03-04 09:00", "note": "1.1" });
    assert_eq!(world.json("deal.json")["terms"], stored);

    world.by(BOB, "agree deal.json").ok();
    with(&world, "call deal.json", &["tip[40 USDC]"]).refused("this is in `USDC`, but the asset is ether");
    with(&world, "call deal.json", &["tip[0.5 ether]", "--max-fee", "1 wei"]).refused("cap of 0.000000001 gwei");
    with(&world, "call deal.json", &["tip[0.5 ether]", "--max-fee", "50 gwei", "--timeout", "5 min"]).ok();
    assert_eq!(world.gain(BOB), ETHER / 2);
    with(&world, "keeper deal.json --once --interval 1m --max-lag 1h --replace-after 90s", &[]).ok();
}

#[test]
fn commands_without_a_chain_read_terms_alike() {
    let world = World::new(&[]);
    let explain = "explain Terms.stipula --terms terms.toml";
    for (period, read) in [("\"90 min\"", "90 minutes"), ("\"P30D\"", "30 days")] {
        with_terms(&world, ["2", period, "\"2030-01-31 10:00 UTC\"", "4711"]);
        let ran = world.run(explain).ok().says(read).says("10:00");
        assert!(!ran.text.contains("warning["), "{}", ran.text);
    }
    with_terms(&world, ["2", "86400", "\"4 March 2030\"", "7.0"]);
    for line in [explain, "analyze Terms.stipula --terms terms.toml --start 4-Mar-2029"] {
        let ran = world.run(line).ok().says("warning[unitless-time]").says("read as 60 days");
        ran.says("warning[number-as-text]").says("read as \"7\"");
    }
    with_terms(&world, ["\"1,000\"", "\"P1M\"", "\"2030-01-31 10:00 CET\"", "\"x\""]);
    world.run(explain).refused("thousands or decimals").says("use days").says("time zone `CET`").says("offset");
}

#[test]
fn an_expiry_is_a_typed_duration_or_time() {
    let world = World::with_terms(&[]);
    let now = number(&world.rpc("eth_getBlockByNumber", json!(["latest", false]))["timestamp"]);
    let propose = |expires: &str| {
        let ran = with(&world, PROPOSE, &["--expires", expires]).ok();
        let expiry = world.json("deal.json")["creation"]["proposal"]["expiry"].as_i64().unwrap();
        std::fs::remove_file(world.path("deal.json")).unwrap();
        (i128::from(expiry), ran.text.contains("warning[unitless-time]"))
    };
    for (expires, seconds, warns) in [("7", 420, true), ("2w", 1_209_600, false)] {
        let (expiry, warned) = propose(expires);
        assert!((0..300).contains(&(expiry - now - seconds)) && warned == warns, "{expires}: {expiry}");
    }
    assert_eq!(propose("1 January 2100"), (4_102_444_800, false));
    let ran = with(&world, PROPOSE, &["--expires", "2100-01-01 10:00 CET"]).says("time zone `CET`");
    assert_eq!(ran.code, Some(2));
}
