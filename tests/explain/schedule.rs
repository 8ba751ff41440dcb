//! The schedule that given terms lead to.

use stipulac_analysis::{Options, analyze};
use stipulac_explain::{Particulars, explain};
use stipulac_interpreter::{DEFAULT_START, scenario};

use crate::{BUDGET, Explained, example};

#[track_caller]
fn says(name: &str, agree: &str, sentences: &[&str]) {
    let source = example(name);
    let contract = stipulac_sema::check(&source).contract.unwrap();
    let terms = Some(scenario::read(&contract, agree).0.unwrap().remove(0).terms);
    let report = analyze(&contract, &source, &Options { start: DEFAULT_START, terms: terms.clone(), budget: BUDGET });
    let particulars = Particulars { terms, start: Some(DEFAULT_START), ..Particulars::default() };
    let text = explain(&contract, &report, &particulars).markdown().replace('*', "");
    sentences.iter().for_each(|sentence| assert!(text.contains(sentence), "no `{sentence}` in:\n{text}"));
}

#[test]
fn a_loan_is_paid_by_its_instalments_or_else_foreclosed() {
    says(
        "Mortgage",
        "agree principal = 10000, rate = 6.5%, months = 6, title = 7",
        &[
            "Lender takes the action lend (§6.1), handing over 10000 USDC",
            "by 2030-03-09 23:59:58 UTC: Borrower takes the action pay (§7.3), handing over 1698.41 USDC",
            "Borrower receives the NFT 7 of Deeds. The state becomes Repaid.",
            "at 2030-03-09 23:59:59 UTC: The deadline of §7.4 takes effect. Lender receives the NFT 7 of Deeds.",
        ],
    );
}

#[test]
fn performing_is_neither_a_dispute_nor_a_cancellation() {
    says(
        "Purchase",
        "agree price = 3, delivery = 14 days",
        &["Buyer takes the action confirm", "Seller receives 6 ether"],
    );
    says("Subscription", "agree fee = 1", &["and so on, for hundreds of steps or without end"]);
}

#[test]
fn a_tenancy_runs_out_without_the_tenant_having_to_leave() {
    says(
        "Tenancy",
        "agree rent = 1, deposit = 3, start = \"2030-01-31\", months = 2, grace = 5 days",
        &["(d) at 2030-03-31 00:00 UTC: The deadline of §6.4 takes effect. The state becomes Ending;"],
    );
}

#[test]
fn without_terms_there_is_none() {
    assert!(!Explained::new(&example("Mortgage")).document.markdown().contains("Schedule"));
}
