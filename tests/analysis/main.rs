//! `stipulac analyze` and `stipulac equiv`.

mod commands;
mod drafts;
mod exhaustive;
mod findings;
mod soundness;

#[test]
fn no_verdict_on_a_random_contract_is_contradicted() {
    let totals = soundness::run(0..30, 5_000_000);
    assert!(totals.contradictions.is_empty(), "{}", totals.contradictions.join("\n\n"));
    assert!(totals.dead > 5 && totals.frozen > 5 && totals.searched > 10 && totals.equivalent > 10, "{totals}");
}
