//! Each kind of finding, beside the nearest contract that does not have it.

use stipulac_analysis::{DEFAULT_BUDGET, Options, Report, Verdict, analyze};
use stipulac_interpreter::{DEFAULT_START, Narrator, scenario};
use stipulac_sema::{ONE, Value};

fn report_with(clauses: &str, terms: Option<Vec<Value>>, budget: u64) -> Report {
    let source = format!(
        "stipula T {{ assets pot, other, deed: nft fields fee: number, due: time, late: number, count = 0
        agreement (A, B) {{ A, B: fee, due }} => @Q0 {clauses} }}"
    );
    let checked = stipulac_sema::check(&source);
    let contract = checked.contract.unwrap_or_else(|| panic!("{:?}", checked.diagnostics));
    let report = analyze(&contract, &source, &Options { start: DEFAULT_START, terms, budget });
    for play in report.findings.iter().filter_map(|finding| finding.witness.as_ref()) {
        let scenarios = scenario::read(&contract, &scenario::write(&contract, "witness", play)).0.unwrap();
        assert!(scenario::run(&Narrator::new(&contract, &source), &scenarios[0]).failure.is_none());
    }
    report
}

fn report(clauses: &str) -> Report {
    report_with(clauses, None, DEFAULT_BUDGET)
}

fn assert_findings(clauses: &str, expected: &[&str]) {
    let codes: Vec<_> = report(clauses).findings.iter().map(|finding| finding.diagnostic.code).collect();
    assert_eq!(codes, expected, "{clauses}");
}

const FUND: &str = "@Q0 A: fund[h] (h == fee + 1) { h -o pot } => @Q1";

#[test]
fn liquidity_follows_preconditions_amounts_and_deadlines() {
    for (way_out, verdict) in [
        ("@Q1 _: out { pot -o A } => @End", Verdict::Yes),
        ("@Q1 _: out { fee -o pot, A  1 -o pot, B } => @End", Verdict::Yes),
        ("@Q1 _: out { fee -o pot, A } => @End", Verdict::No),
        ("@Q1 _: out (fee > 2) { pot -o A } => @End", Verdict::No),
        ("@Q1 _: out (fee > 2) { pot -o A } => @End @Q1 _: back (fee <= 2) { pot -o B } => @End", Verdict::Yes),
        ("@Q1 _: out(x, y) (x + y == pot && x >= 0 && y >= 0) { x -o pot, A  y -o pot, B } => @End", Verdict::Yes),
        ("@Q1 _: out[h] (h == fee * fee) { h -o B  pot -o A } => @End", Verdict::Yes),
        ("@Q1 _: out (now > due + 1 day) { pot -o A } => @End", Verdict::Yes),
        ("@Q1 _: out (now < due) { pot -o A } => @End", Verdict::No),
        ("@Q1 _: arm { now + 1 month >> @Q2 { pot -o A } => @End } => @Q2", Verdict::Yes),
        ("@Q1 _: arm { due >> @Q2 { pot -o A } => @End } => @Q2", Verdict::No),
        ("@Q1 _: arm { now + 1 day >> @Q2 { 2 * fee -o pot, B  pot -o A } => @End } => @Q2", Verdict::No),
        ("@Q1 _: out { late -> A  pot -o A } => @End", Verdict::No),
        (
            "@Q1 _: step (count < 12) { count + 1 -> count } => @Q1 @Q1 _: out (count == 12) { pot -o A } => @End",
            Verdict::Yes,
        ),
        (
            "@Q1 _: step (count < 12) { count + 5 -> count } => @Q1 @Q1 _: out (count == 12) { pot -o A } => @End",
            Verdict::No,
        ),
        (
            "@Q1 _: step (count < fee) { count + 1 -> count } => @Q1 @Q1 _: out (count >= fee) { pot -o A } => @End",
            Verdict::Yes,
        ),
        ("@Q1 _: drip (pot >= 2) { 2 -o pot, A } => @Q1 @Q1 _: out (pot < 2) { pot -o A } => @End", Verdict::Yes),
        ("@Q1 _: drip (pot >= 2) { 2 -o pot, A } => @Q1", Verdict::No),
        ("@Q1 _: out { late -> A  pot -o A } => @End @Q1 _: set(x) { x -> late } => @Q1", Verdict::Yes),
    ] {
        assert_eq!(report(&format!("{FUND} {way_out}")).liquid, verdict, "{way_out}");
    }
}

#[test]
fn each_asset_can_be_liquid_while_the_contract_is_not() {
    let report =
        report(&format!("{FUND} @Q1 _: there {{ pot -o other }} => @Q2 @Q2 _: back {{ other -o pot }} => @Q1"));
    assert_eq!((report.liquid, report.assets), (Verdict::No, vec![Verdict::Yes; 3]));
}

#[test]
fn given_terms_decide() {
    let clauses = format!("{FUND} @Q1 _: out (fee > 2) {{ pot -o A }} => @End");
    let with_fee =
        |fee: i128| report_with(&clauses, Some(vec![Value::Number(fee * ONE), Value::Time(0)]), DEFAULT_BUDGET);
    assert_eq!(
        (with_fee(3).liquid, with_fee(2).liquid, with_fee(2).clauses[1]),
        (Verdict::Yes, Verdict::No, Verdict::No)
    );
}

#[test]
fn clauses_are_dead_by_state_precondition_or_timing() {
    assert_findings("@Nowhere A: f {} => @Q0", &["dead-clause"]);
    assert_findings("@Q0 A: f(x) (x > 2 && x < 1) {} => @Q0", &["dead-clause"]);
    assert_findings(
        "@Q0 A: f (count < 3) { count + 1 -> count } => @Q0 @Q0 A: g (count < 0) {} => @Q0",
        &["dead-clause"],
    );
    assert_findings(
        "@Q0 A: f { now + 1 day >> @Q1 {} => @Q2  now + 2 days >> @Q1 {} => @Q3 } => @Q1",
        &["dead-clause"],
    );
    assert_findings("@Q0 A: f { now + 1 day >> @Q1 {} => @Q2  now + 2 days >> @Q2 {} => @Q3 } => @Q1", &[]);
    assert_findings("@Q0 A: f { now >> @Q1 {} => @Q2 } => @Q1 @Q1 B: g {} => @Q2", &["dead-clause"]);
    assert_findings("@Q0 A: f { \"2029-12-31\" >> @Q1 {} => @Q2 } => @Q1", &["past-deadline", "dead-clause"]);
}

#[test]
fn unsafe_steps_are_told_from_guarded_ones() {
    assert_findings("@Q0 A: f { now + 1 day >> @Q1 { 1 / fee -> A } => @Q2 } => @Q1", &["failing-event"]);
    assert_findings("@Q0 A: f (fee > 0) { now + 1 day >> @Q1 { 1 / fee -> A } => @Q2 } => @Q1", &[]);
    assert_findings("@Q0 _: put[t] { t -o deed } => @Q0 @Q0 _: take { deed -o A } => @Q0", &["unsafe-step"]);
    assert_findings("@Q0 _: put[t] { deed -o A  t -o deed } => @Q0 @Q0 _: take { deed -o A } => @Q0", &[]);
    assert_findings("@Q0 A: f { due >> @Q1 {} => @Q2 } => @Q1", &["past-deadline"]);
    assert_findings("@Q0 A: f (now <= due) { due >> @Q1 {} => @Q2 } => @Q1", &[]);
}

#[test]
fn a_hostage_names_the_party_and_goes_with_another_way_out() {
    let held = format!("{FUND} @Q1 B: out {{ pot -o A }} => @End");
    assert_eq!(report(&held).findings[0].diagnostic.message, "in @Q1, funds move only if B acts");
    assert_findings(&held.replace("B: out", "A, B: out"), &[]);
    assert_findings(&held.replace("pot -o A", "pot -o B"), &[]);
    assert_findings(&format!("{held} @Q1 A & B: part {{ pot -o A }} => @End"), &["hostage"]);
    assert_findings(&held.replace("h -o pot", "h -o pot  now + 1 day >> @Q1 { pot -o A } => @End"), &[]);
}

#[test]
fn order_is_reported_only_where_it_decides() {
    assert_findings(
        "@Q0 A: f(x) (x >= 1) { 1 -> B } => @Q0 @Q0 A: f(x) (x <= 1) { 2 -> B } => @Q0",
        &["order-matters"],
    );
    assert_findings("@Q0 A: f(x) (x > 1) { 1 -> B } => @Q0 @Q0 A: f(x) (x <= 1) { 2 -> B } => @Q0", &[]);
    let tie = |second: &str| {
        format!(
            "@Q0 A: f {{ now + 60 >> @Q1 {{ count + 1 -> count }} => @Q1  now + 1 hour >> @Q1 {{ {second} }} => @Q1 }} => @Q1"
        )
    };
    assert_findings(&tie("count -> A"), &["order-matters"]);
    assert_findings(&tie("fee -> A"), &[]);
}

#[test]
fn what_is_out_of_reach_is_unknown_and_never_guessed() {
    let hard = format!("{FUND} @Q1 _: out(x) (x * x * x == fee * fee + 2) {{ pot -o A }} => @End");
    assert_eq!(report(&hard).liquid, Verdict::Unknown);
    let starved = report_with(&format!("{FUND} @Nowhere A: f {{}} => @Q0"), None, 100);
    assert_eq!(
        (starved.is_complete, starved.liquid, starved.clauses),
        (false, Verdict::Unknown, vec![Verdict::Unknown; 2])
    );
}

#[test]
fn a_row_of_ifs_does_not_exhaust_the_budget() {
    let ifs: String = (0..40).map(|n| format!("if (x{n}) {{ count + 1 -> count }} ")).collect();
    let params: Vec<String> = (0..40).map(|n| format!("x{n}")).collect();
    let report = report(&format!("{FUND} @Q1 _: f({}) {{ {ifs} pot -o A }} => @End", params.join(", ")));
    assert_eq!(report.liquid, Verdict::Yes);
}

#[test]
fn an_overflow_that_follows_from_the_terms_is_found() {
    let liquid = |way_out: &str, fee: i128| {
        let terms = vec![Value::Number(fee * ONE), Value::Time(DEFAULT_START)];
        report_with(&format!("{FUND} {way_out}"), Some(terms), DEFAULT_BUDGET).liquid
    };
    for way_out in [
        "@Q1 _: out { fee * fee -> A  pot -o A } => @End",
        "@Q1 _: out { pot * fee / fee -o pot, A  pot -o B } => @End",
        "@Q1 _: out { pow(fee, 3) -> A  pot -o A } => @End",
        "@Q1 _: arm { now + fee * 1 day >> @Q2 { pot -o A } => @End } => @Q2",
        "@Q1 _: arm { now + 1 day >> @Q2 { fee * fee -> A  pot -o A } => @End } => @Q2",
    ] {
        assert_eq!([liquid(way_out, 20), liquid(way_out, 20_000_000_000)], [Verdict::Yes, Verdict::No], "{way_out}");
    }
    // The graph loses count of these rounds, and a run does not.
    let grows = "after due + count * 1 day >> @Q1 (count < 60) { count + 1 -> count  fee * 10 -> fee } => stay
        @Q1 _: out { fee * 10 -> A  pot -o A } => @End";
    assert_ne!(liquid(grows, 1), Verdict::Yes);
}

#[test]
fn each_failure_names_its_one_cause() {
    for (step, cause) in [
        ("1 / fee", "divide by zero"),
        ("now + fee * 1 month", "count a fraction of a month"),
        ("pow(2, fee)", "raise a number to a power that is negative or not whole"),
    ] {
        let findings = report(&format!("@Q0 A: f {{ {step} -> A }} => @Q1")).findings;
        let messages: Vec<_> = findings.iter().map(|finding| finding.diagnostic.message.clone()).collect();
        assert_eq!(messages, [format!("a call can {cause}")]);
    }
}

#[test]
fn a_witness_is_solved_for_where_chance_would_not_find_it() {
    let narrow = "due > now + 1000 days && due < now + 1001 days && fee > 7.31 && fee < 7.32 && x > 3 * fee && x < 22";
    assert_findings(&format!("@Q0 A: f(x)[h] ({narrow}) {{ h -o pot }} => @End"), &["frozen-funds"]);
}

#[test]
fn counters_stay_whole_and_shares_stay_within_their_whole() {
    assert_findings("@Q0 A: f { count + 1 -> count  due + count * 1 month -> A } => @Q0", &[]);
    assert_findings("@Q0 A: f (fee == floor(fee)) {} => @Q1 @Q1 A: g { pow(2, fee) -> A } => @Q2", &[]);
    assert_findings(
        &format!("{FUND} @Q1 _: f(x, y) (0 <= x && x < y) {{ pot * x / y -o pot, A  pot -o B }} => @End"),
        &[],
    );
}

#[test]
fn a_way_out_does_not_rest_on_a_clause_that_is_not_known_to_run() {
    let hard = "@Q1 _: key(x) (x * x * x == 2) {} => @Q2 @Q2 _: out { pot -o A } => @End";
    let report = report(&format!("{FUND} {hard} @Q1 _: back {{ pot -o B }} => @End"));
    assert_eq!((report.clauses[2], report.liquid), (Verdict::Unknown, Verdict::Unknown));
}

#[test]
fn a_deadline_that_outlives_its_renewal_is_stale() {
    let is_stale = |clauses: &str| report(clauses).findings.iter().any(|each| each.diagnostic.code == "stale-deadline");
    let rent = |arm: &str| {
        format!(
            "@Q0 A: enter {{ now + 1 month -> due  {arm} }} => @Q1 @Q1 A: pay {{ due + 1 month -> due  {arm} }} => @Q1"
        )
    };
    assert!(is_stale(&rent("due >> @Q1 {} => @Out")));
    assert!(is_stale(&rent("now + 1 month >> @Q1 {} => @Out")));
    assert!(!is_stale(&rent("due >> @Q1 { if (now == due) { 1 -> B } } => @Q1")));
    assert!(!is_stale(&format!("{} after due >> @Q1 {{}} => @Out", rent(""))));
}

#[test]
fn a_deadline_that_pays_one_unit_at_a_time_is_a_way_out_if_the_rest_can_be_topped_up() {
    let drip = "@Q0 A: fund[h] (h > 0) { h -o pot } => @Q1
        after due >> @Q1 { 1 -o pot, B } => stay
        after due + 1 day >> @Q1 { \"reminder\" -> A } => stay
        @Q1 A: postpone(t) { t -> due  now + 1 day >> @Q1 { \"notice\" -> B } => @Q1 } => stay";
    let top_up = "@Q1 B: add[h] { h -o pot } => stay";
    assert_eq!(report(&format!("{drip} {top_up}")).liquid, Verdict::Yes);
    assert_ne!(report(drip).liquid, Verdict::Yes);
    // This deadline is no mere notice: it shuts the way out.
    let trap = "after due + 2 days >> @Q1 { \"closed\" -> A } => @End";
    assert_eq!(report(&format!("{drip} {top_up} {trap}")).liquid, Verdict::No);
}
