//! Which changes to a draft keep its meaning.

use stipulac_analysis::{DEFAULT_BUDGET, Equivalence, equivalence};
use stipulac_interpreter::{Narrator, scenario};
use stipulac_sema::Contract;

const BASE: &str = r#"stipula Rent { assets pot, bond fields fee, paid = 0
    agreement (Owner, Tenant) { Owner, Tenant: fee } => @Due
    @Due Tenant: pay[h] (h == 2 * fee) { fee -o h, bond  h -o pot  paid + 1 -> paid  "paid" -> Owner
        now + 1 month >> @Paid { pot -o Owner } => @Due
        now + 40 days >> @Due { bond -o Owner } => @End } => @Paid
    @Paid Tenant: ask(x) (x > 1) { paid -> Tenant } => @Paid
    @Paid Tenant: ask(x) (x <= 1) { pot * 0.5 -> Tenant } => @Paid
    @Paid Owner: quit { pot -o Tenant  bond -o Tenant } => @End }"#;

fn draft(edits: &[(&str, &str)]) -> Contract {
    let source = edits.iter().fold(BASE.to_owned(), |source, (old, new)| {
        assert!(source.contains(old), "{old}");
        source.replace(old, new)
    });
    let checked = stipulac_sema::check(&source);
    checked.contract.unwrap_or_else(|| panic!("{:?}", checked.diagnostics))
}

#[test]
fn these_changes_are_proved_harmless() {
    let (high, low) = ("(x > 1) { paid -> Tenant }", "(x <= 1) { pot * 0.5 -> Tenant }");
    let cases: &[&[(&str, &str)]] = &[
        &[
            ("pot", "purse"),
            ("fee", "rent"),
            ("@Paid", "@Settled"),
            ("Rent", "Lease"),
            ("paid +", "n +"),
            ("paid =", "n ="),
            ("-> paid", "-> n"),
            ("paid ->", "n ->"),
        ],
        &[("pot, bond fields fee, paid = 0", "bond, pot fields paid = 0, fee"), ("(Owner, Tenant)", "(Tenant, Owner)")],
        &[(high, "HIGH"), (low, high), ("HIGH", low)],
        &[
            ("paid + 1 -> paid  \"paid\" -> Owner", "\"paid\" -> Owner  paid + 1 -> paid"),
            ("pot -o Tenant  bond -o Tenant", "bond -o Tenant  pot -o Tenant"),
        ],
        &[
            ("2 * fee", "fee + fee"),
            ("40 days", "5 weeks + 120 hours"),
            ("pot * 0.5", "pot / (1 + 1)"),
            ("\"paid\"", "\"pa\" ^ \"id\""),
        ],
        &[(
            "@Paid Owner: quit",
            "@Never Owner: steal { pot -o Owner } => @End @Due Owner: also (paid < 0) {} => @End @Paid Owner: quit",
        )],
        &[("now + 40 days", "now + 32 days >> @Nowhere { bond -o Tenant } => @End  now + 40 days")],
        &[("bond -o Tenant } => @End", "bond -o Tenant } => @Quit")],
        // The state splits on whether the tenant has asked, and so the event has to be there twice.
        &[
            ("paid -> Tenant } => @Paid", "paid -> Tenant } => @Asked"),
            ("@Paid Tenant", "@Paid, @Asked Tenant"),
            ("@Paid Owner", "@Paid, @Asked Owner"),
            ("        now + 40", "now + 1 month >> @Asked { pot -o Owner } => @End  now + 40"),
            ("pot -o Owner } => @Due", "pot -o Owner } => @End"),
        ],
    ];
    for (index, edits) in cases.iter().enumerate() {
        let base = draft(if index + 1 == cases.len() { &edits[4..] } else { &[] });
        for pair in [[&base, &draft(edits)], [&draft(edits), &base]] {
            assert_eq!(equivalence(pair[0], pair[1], DEFAULT_BUDGET), Equivalence::Equivalent, "{edits:?}");
        }
    }
}

#[test]
fn these_changes_come_with_a_scenario_that_tells() {
    for edit in [
        ("2 * fee", "3 * fee"),
        ("x > 1", "x >= 1"),
        ("1 month", "31 days"),
        ("40 days", "40 days + 1 second"),
        ("paid + 1", "paid + 2"),
        ("Owner: quit", "Tenant: quit"),
        ("Owner: quit", "_: quit"),
        ("quit", "leave"),
        ("\"paid\" -> Owner", "\"paid\" -> Tenant"),
        ("bond -o Owner } => @End", "bond -o Owner } => @Due"),
        ("Owner", "Landlord"),
        ("Tenant: fee", "Tenant: fee, spare"),
    ] {
        let (first, second) = (draft(&[]), draft(&[edit]));
        let Equivalence::Different { witness: Some(text), .. } = equivalence(&first, &second, DEFAULT_BUDGET) else {
            panic!("{edit:?}")
        };
        let passes = |contract: &Contract| {
            let scenarios = scenario::read(contract, &text).0;
            scenarios.is_some_and(|all| scenario::run(&Narrator::new(contract, ""), &all[0]).failure.is_none())
        };
        assert!(passes(&first) && !passes(&second) && !text.contains("expect @"), "{edit:?}\n{text}");
    }
}

#[test]
fn who_agrees_to_a_term_counts_and_a_hard_question_is_unknown() {
    let other_agreement = equivalence(&draft(&[]), &draft(&[("Owner, Tenant: fee", "Owner: fee")]), DEFAULT_BUDGET);
    assert!(matches!(other_agreement, Equivalence::Different { witness: None, .. }));
    let hard = draft(&[("(x > 1)", "(x > 1 && (x > 1000 || x * x != 5))")]);
    assert!(matches!(equivalence(&draft(&[]), &hard, 10_000_000), Equivalence::Unknown { steps: 1000.., .. }));
}

#[test]
fn offers_and_transfers_count() {
    let verdict = |first: &str, second: &str| {
        let [first, second] =
            [first, second].map(|more| draft(&[("@Paid Owner: quit", &format!("{more} @Paid Owner: quit"))]));
        equivalence(&first, &second, DEFAULT_BUDGET)
    };
    let split = "Owner & Tenant: split(x) (x <= pot) { x -o pot, Owner } => stay";
    assert_eq!(
        verdict(split, &split.replace("Owner & Tenant", "Tenant & Owner").replace("x <= pot", "pot >= x")),
        Equivalence::Equivalent
    );
    for (first, second) in [
        (split, split.replace(" &", ",").as_str()),
        // Without the precondition, too large a sum can be offered, though never paid.
        (split, split.replace("(x <= pot)", "").as_str()),
        ("transferable Owner", ""),
        ("transferable Owner", "transferable Tenant"),
    ] {
        assert!(matches!(verdict(first, second), Equivalence::Different { .. }), "{second}");
    }
}
