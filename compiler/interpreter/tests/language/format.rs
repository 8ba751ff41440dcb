//! How scenarios are read, and what each expectation accepts and rejects.

use stipulac_interpreter::{Action, DEFAULT_START, scenario};
use stipulac_sema::{ONE, PartyId, Value};

use crate::{contract, outcome, passes};

const SOURCE: &str = "stipula C {
    assets pot, deed: nft fields fee = 2, span = 1 hour, note = \"\"
    agreement (A, B, day, D) { A : fee, span } => @S
    @S A : say(text: string) { text -> note, B } => @S
    @S A : two(x: number, y: number) { x -> B  y -> day } => @S
    @S A : pay[h] { fee -o h, B } => @S
    @S day : tell { now -> A  span -> A } => @S
    @S A : give[t] { t -o deed  deed -o B } => @S
}";

#[test]
fn a_comma_separates_and_a_unit_stays_on_its_line() {
    passes(SOURCE, "A: two(1,500) | expect 1 -> B | expect 500 -> day | expect fee == 2 | day: tell");
}

#[test]
fn a_literal_is_read_as_the_type_of_its_place() {
    passes(SOURCE, r#"A: say(007.50) | expect "7.5" -> B | expect note == 7.5 | A: say("4711") | expect 4711 -> B"#);
    passes(SOURCE, r#"A: say(-0.0) | expect "0" -> B | A: say(-0.50) | expect "-0.5" -> B"#);
    passes(SOURCE, r#"agree span = 90 | day: tell | expect "2030-01-01T01:00:00+01:00" -> A | expect 1.5 hours -> A"#);
    passes(SOURCE, "A: give[7] | expect 7 -o B");
}

#[test]
fn every_spelling_of_a_contract_is_one_of_a_scenario() {
    passes(
        SOURCE,
        "A\u{A0}: say(“x”) // why | /* not\na step */ expect 'x' → B | A: pay()[2] | expect 2 ⊸ B | wait 2h",
    );
}

#[test]
fn the_opening_has_defaults_and_same_lines_merge() {
    let outcome = passes(SOURCE, "same D, day | same B, D | wait 1 month + 1 day");
    assert_eq!(outcome.name, "unnamed");
    assert_eq!(outcome.play.setup.accounts, [0, 1, 1, 1].map(PartyId));
    assert_eq!(outcome.play.setup.terms, [Value::Number(2 * ONE), Value::Duration(3_600)]);
    assert_eq!(outcome.play.actions, [Action::WaitUntil(DEFAULT_START + 32 * 86_400)]);
}

#[test]
fn recipients_are_roles_but_a_refund_goes_to_an_account() {
    passes(SOURCE, "same A, D | A: pay[3] | expect 2 -o B | expect 1 -o D");
    assert!(outcome(SOURCE, "same B, D | A: pay[2] | expect 2 -o D").failure.is_some());
    assert!(outcome(SOURCE, "A: pay[3] | expect 2 -o B | expect 1 -o D").failure.is_some());
}

#[test]
fn observations_are_all_of_a_steps_in_order() {
    passes(SOURCE, "A: two(1, 2) | expect 1 -> B | expect @S | expect 2 -> day");
    for wrong in [
        "expect 1 -> B",
        "expect 1 -> B | wait 1 day",
        "expect 2 -> day | expect 1 -> B",
        "expect 1 -o B | expect 2 -> day",
        "expect \"1\" -> B | expect 2 -> day",
        "expect 1 -> B | expect 2 -> day | expect 2 -> day",
        "expect 1 -> B | expect 2 -> day | expect nothing",
        "expect nothing",
    ] {
        let failure = outcome(SOURCE, &format!("A: two(1, 2) | {wrong}")).failure;
        assert_eq!(failure.map(|failure| failure.code), Some("unmet-expectation"), "{wrong}");
    }
}

#[test]
fn a_call_is_read_and_written_without_its_party() {
    let contract = contract(SOURCE);
    let read = |text| scenario::read_call(&contract, PartyId(0), text);
    assert_eq!(scenario::write_call(&contract, &read(" two( 1.50,-2 )[] ").0.unwrap()), "two(1.5, -2)");
    for (text, code) in
        [("", "syntax"), ("A: pay[2]", "syntax"), ("pay", "wrong-arguments"), ("pya[2]", "unknown-name")]
    {
        let (call, diagnostics) = read(text);
        assert_eq!((call, diagnostics[0].code), (None, code), "{text}");
    }
}

#[test]
fn nesting_is_limited() {
    let text = format!("expect {}true", "(".repeat(100_000));
    assert_eq!(scenario::read(&contract(SOURCE), &text).1[0].code, "limit");
}
