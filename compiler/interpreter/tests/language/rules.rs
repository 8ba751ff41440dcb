//! One test for each rule of running a contract.

use stipulac_interpreter::{Effect, Reason};

use crate::passes;

/// Two parties, some declarations and some functions, which start in `@S`.
fn with(declarations: &str, functions: &str) -> String {
    format!("stipula C {{ {declarations} agreement (A, B) {{}} => @S {functions} }}")
}

#[test]
fn expressions_have_the_documented_values() {
    for (expr, value) in [
        ("1 + 2 * 3 - 4 / 8", "6.5"),
        ("10 - 3 - 2", "5"),
        ("-0.000000000000000001 * 0.9", "0"),
        ("-1 / 3", "-0.333333333333333333"),
        ("7 seconds / 2", "3 seconds"),
        ("-7 seconds * 0.5", "-3 seconds"),
        ("90 minutes / 1 hour", "1.5"),
        ("now + 14", "\"2030-01-01 00:14\""),
        ("now - \"2030-01-02\"", "-1 day"),
        ("\"2030-01-31\" + 1 month", "\"2030-02-28\""),
        ("\"2030-01-31\" + 1 month + 1 month", "\"2030-03-28\""),
        ("\"2030-01-31\" + 2 * 1 month", "\"2030-03-31\""),
        ("\"2032-02-29\" - 1 year", "\"2031-02-28\""),
        ("\"a\" ^ \"b\" == \"ab\"", "true"),
        ("\"e\u{301}\" == \"\u{e9}\"", "false"),
        ("true || 1 / 0 == 1", "true"),
        ("false && 1 / 0 == 1", "false"),
    ] {
        passes(&with("", &format!("@S A : f {{ {expr} -> A }} => @S")), &format!("A: f | expect {value} -> A"));
    }
}

#[test]
fn a_result_outside_its_type_fails() {
    let long = format!("\"{0}\" ^ \"{0}\"", "x".repeat(2049));
    for expr in [
        "170141183460469231731 + 1",
        "1 / 0",
        "1 day / 0",
        "1 day * 10000000",
        "now + 8000 years",
        "now - 61 years",
        "now + 0.5 * 1 month",
        &long,
    ] {
        passes(&with("", &format!("@S A : f {{ {expr} -> A }} => @S")), "refuse arithmetic A: f");
    }
}

#[test]
fn a_refusal_names_the_furthest_check_that_any_clause_passed() {
    let source = with("", "@T A : f(x) {} => @S  @S B : f(x) (x > 0) {} => @T  @S B : f(x) (x < 0) {} => @U");
    passes(&source, "refuse caller A: f(1) | refuse precondition B: f(0) | B: f(-1) | refuse state B: f(1)");
    passes(&source, "same A, B | A: f(1) | expect @T | B: f(0) | expect @S");
}

#[test]
fn a_failed_call_changes_nothing() {
    let source = with(
        "assets pot fields n = 0",
        "@S A : f(x)[h] { h -o pot  1 -> n  now >> @S { 2 -> n } => @U  x -o pot, B } => @T",
    );
    let lines = "refuse overdraft A: f(3)[2] | refuse overdraft A: f(-1)[2] | wait 1 day | expect n == 0 && pot == 0";
    passes(&source, &format!("{lines} | expect @S"));
}

#[test]
fn a_move_rounds_down_and_what_is_left_in_a_parameter_goes_back_last() {
    let source = with("assets pot: erc20(T, 2)", "@S A : f[h] { h / 3 -o h, pot  pot -o B  0 -o h, B  1 -> B } => @S");
    passes(&source, "A: f[1] | expect 0.33 -o B | expect 1 -> B | expect 0.67 -o A | A: f[0] | expect 1 -> B");
}

#[test]
fn an_nft_moves_whole_into_an_empty_asset_even_with_id_0() {
    let source = with("assets t: nft", "@S A : put[x] { x -o t } => @S  @S A : take { t -o B } => @S");
    passes(&source, "A: take | expect nothing | A: put[0] | refuse occupied A: put[1] | A: take | expect 0 -o B");
}

#[test]
fn a_grant_ends_when_its_nft_leaves_or_its_one_use_is_spent() {
    let source = with(
        "assets t: nft",
        "@S A : put[x] { x -o t } => @S  @S A : take { t -o A } => @S
         @S A : grant { uses(t) -> B  use_once(t, B) -> B } => @S",
    );
    passes(
        &source,
        r#"refuse overdraft A: grant | A: put[5] | A: grant | expect "use-1" -> B | expect "use-2" -> B
           expect A may use "use-1" | refuse grant spend "use-2" by A | spend "use-2" by B | spend "use-1" by B
           expect B may not use "use-2" | expect B may use "use-1" | A: take | A: put[5] | expect B may not use "use-1""#,
    );
}

#[test]
fn an_event_fires_before_a_call_at_its_second() {
    let source = with("", "@S A : f { now + 1 hour >> @T {} => @U } => @T  @T B : g {} => @V");
    passes(&source, "A: f | wait 1 hour | refuse state B: g | expect @U");
    passes(&source, "A: f | wait 1 hour - 1 second | B: g | wait 1 day | expect @V");
}

#[test]
fn each_run_schedules_one_more_instance() {
    let source = with("fields n = 0", "@S A : f { now + 1 day >> @S { n + 1 -> n  n -> _ } => @S } => @S");
    passes(&source, "A: f | A: f | wait 2 days | expect 1 -> A, B | expect 2 -> A, B");
}

#[test]
fn a_failing_event_is_recorded_and_lets_the_next_one_fire() {
    let source = with(
        "fields n = 0, never: number",
        "@S A : f { now + 1 day >> @S { 1 -> n, A  never -> A } => @T  now + 1 day >> @S { n -> B } => @U } => @S",
    );
    let outcome = passes(&source, "A: f | wait 1 day | expect 0 -> B | expect @U");
    assert!(outcome.trace().any(|each| matches!(each.effect, Effect::Failed(_, why) if why.reason == Reason::Unset)));
}
