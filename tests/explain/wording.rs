//! What the articles say.

use crate::{Explained, FAULTY, example};

#[track_caller]
fn says(source: &str, sentences: &[&str]) -> String {
    let text = Explained::new(source).document.markdown().replace('*', "");
    for sentence in sentences {
        assert!(text.contains(sentence), "no `{sentence}` in:\n{text}");
    }
    text
}

fn with(clause: &str) -> String {
    format!(
        "stipula T {{ assets pot, art: nft fields a: number, b: number, c: number, p: bool, q: bool, t: time
         agreement (A, B) {{ A, B: a, b, c, p, q, t }} => @S {clause} }}"
    )
}

#[test]
fn grouping_is_never_left_to_the_reader() {
    for (condition, words) in [
        ("a + b * c > 0", "a + b × c is more than 0"),
        ("(a + b) * c > 0", "(a + b) × c is more than 0"),
        ("a - b - c <= 0", "a − b − c is at most 0"),
        ("a - (b - c) >= 0", "a − (b − c) is at least 0"),
        ("-a + b != c", "−a + b differs from c"),
        ("-(a + b) < c", "−(a + b) is less than c"),
        ("a / b * c > a / (b * c)", "(a ÷ b) × c is more than a ÷ (b × c)"),
        ("a / b / c > a * (b / c)", "(a ÷ b) ÷ c is more than a × (b ÷ c)"),
        ("a - pow(1 + b, c - 1) > 0", "a − (1 + b) ^ (c − 1) is more than 0"),
        ("round(a * b / 2, 2) == c", "((a × b ÷ 2), rounded to 2 decimal places) is exactly c"),
        ("p || q && a == 1", "p is true or (q is true and a is exactly 1)"),
        ("(p || q) && !p", "(p is true or q is true) and p is false"),
        ("!(p && q) || p", "(it is not the case that (p is true and q is true)) or p is true"),
        ("p == (a < b)", "p is exactly (true if a is less than b, and otherwise false)"),
        ("now < t + 1 month - 2 days", "the time of this action is before t + 1 calendar month − 2 days"),
        ("now >= \"2030-01-31\"", "the time of this action is no earlier than 2030-01-31 00:00 UTC"),
    ] {
        says(&with(&format!("@S A: f() ({condition}) {{}} => @E")), &[&format!("provided that {words}. The")]);
    }
}

#[test]
fn each_kind_of_step_is_worded() {
    let clause = "@S A, B: f(n)[h, k] {
        k -o art  use_once(art, B) -> B  n + 1 -> a, A, B  2 -o h, pot
        if (p) { pot / 2 -o pot, A } else if (q) {} else { art -o B }
    } => @S";
    let text = says(
        &with(clause),
        &[
            "A or B may take the action f, stating n (a number), handing over a sum in ether (called h) and an NFT",
            "(a) moves the NFT in k to art;",
            "(b) issues a code that lets only B use the NFT in art once, then notifies B of that code;",
            "(c) takes the value of n plus 1, then sets a to that value and notifies A and B of that value;",
            "(d) moves from h to pot 2 ether;",
            "(e) follows only the first of these cases that applies:\n  - (1) if p is true:\n    - (a) pays A, out of \
             pot, a sum in ether equal to the amount in pot divided by 2;\n  - (2) if q is true, does nothing;\n  \
             - (3) otherwise:\n    - (a) transfers the NFT in art to B;",
            "(f) gives back to the party who acted anything that is left in h;\n- (g) stays in the state S.",
        ],
    );
    assert!(!text.contains("left in k"));
}

#[test]
fn a_deadline_is_an_obligation_that_can_lapse() {
    says(
        &example("Loan"),
        &[
            "sets the deadline of §6.3, to fall due term after this action",
            "6.3 Deadline, set under §5.1. It falls due term after the action lend. To leave this state before then, Borrower can \
             take the action repay (§6.2)",
            "If the contract is in another state at that moment, this deadline lapses.",
            "The action repay falls under the first of §6.1 and §6.2, in this order",
            "This does not apply where §6.1 does.",
            "provided that the sum handed over is less than debt.",
            "What is in collateral can go:",
            "> Author’s note, which binds nobody: Pays an instalment.",
        ],
    );
    let text = says(&example("MutualDissent"), &["this deadline lapses. That of §6.4 or §7.4 may still take effect."]);
    assert!(!text.contains("does not apply where"));
}

#[test]
fn faults_are_told_where_they_are_and_at_the_end() {
    says(
        FAULTY,
        &[
            "Warning: the analysis shows that this can never happen.",
            "Warning: the analysis shows that funds can be stuck for good in this state.",
            "pot can be stuck in the contract for good. For example, after this the contract is in the state Stuck, and",
            "take can never be carried out",
            "this deadline can never take effect",
            "In any state but Stuck, any party may take the action reset.",
            "The analysis assumes that:",
        ],
    );
}

#[test]
fn an_unfinished_analysis_promises_nothing() {
    let text = Explained::within(&example("Loan"), 1).document.markdown();
    assert!(text.contains("could not tell whether funds can be stuck") && text.contains("analysis to finish"));
    assert!(!text.contains("no fault was found") && !text.contains("can always empty"));
}

#[test]
fn what_the_parties_can_do_together_is_said_and_not_denied() {
    let text = says(
        &with("transferable B  @S A & B: vary(x) { x -> a } => stay  @S A & B: quit() { pot -o A } => @E"),
        &[
            "A and B together can change a, under §4.1",
            "A and B together can dispose of what is in pot and end the contract, under §4.2",
            "Whoever is B can hand that role to another account",
            "No other role can change hands",
            "Every offer lapses",
        ],
    );
    assert!(!text.contains("Nobody can amend"));
}

#[test]
fn a_page_has_real_fractions() {
    let html = Explained::new(&with("@S A: f() { (a + b) / pow(c, 2) -> a } => @E")).html();
    let page = crate::xml(&html);
    let fraction = page.descendants().find(|node| node.has_tag_name("mfrac")).unwrap();
    let parts: Vec<String> = fraction.children().map(crate::text_of).collect();
    assert_eq!(parts, ["a\u{a0}+\u{a0}b", "c2"]);
    assert!(fraction.descendants().any(|node| node.has_tag_name("msup")));
}

#[test]
fn no_way_out_of_a_deadline_is_named_that_could_be_refused() {
    let loan = "@S A: lend() { 0 -> c  now + 30 days >> @Due { 1 -> B } => @Late } => @Due
        @Due B: pay()[h] (c < 11 && h == a) { h -o A  c + 1 -> c } => stay
        @Due B: clear()[h] (c >= 11 && h == a + b) { h -o A } => @Repaid";
    assert!(!says(&with(loan), &["It falls due 30 days after the action lend. If"]).contains("To leave this state"));
    says(&with(&loan.replace("c >= 11 && ", "")), &["To leave this state before then, B can take the action clear"]);
}

#[test]
fn only_a_real_limit_on_who_is_paid_is_mentioned() {
    let held = "@S A: put()[h] { h -o pot } => @Held  @Held A: out() { pot -o B } => @E";
    says(&with(held), &["What is in pot can reach nobody but B.", "in the state Held, funds move only if A acts."]);
    assert!(!says(&with(&format!("{held}  @Held B: back() {{ pot -o A }} => @E")), &[]).contains("nobody but"));
}
