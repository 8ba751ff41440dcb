//! How each way of writing something is read.

use super::*;

fn assert_lowered(cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        assert_eq!(lowered(body), *expected, "{body}");
    }
}

#[test]
fn signs_have_several_spellings() {
    let plain =
        lowered(r#"w -o A  w -o B  if (a*2 <= 1 && a >= 0 && a != 3) { "x" -> A "y" -> B } now >> @Q {} => @Q"#);
    let fancy = "w ⊸ A  w --o B  if (a×2 ≤ 1 && a ≥ 0\u{A0}&& a ≠ 3) { “x” → A; ‘y’ → B _ } now ≫ @Q {} ==> @Q";
    assert_eq!(lowered(fancy), plain);
    assert_eq!(lowered(r#"'a\'\"\\\n' -> A  “say "hi"” -> A"#), r#""a'\"\\\n" -> A; "say \"hi\"" -> A"#);
}

#[test]
fn precedence_and_grouping() {
    assert_lowered(&[
        ("a - b - n * 2 / 3 -> A", "(a Subtract b Subtract (n Multiply 2 Divide 3)) -> A"),
        ("-a * (b + 1) -> A", "(negate(a) Multiply (b Add 1)) -> A"),
        ("!a || b && n > 1 -> _", "any(not(a), all(b, (n Greater 1))) -> A,B"),
        ("if (a) {} else if (b) { 1 -> A } else { 2 -> A }", "if a {} if b {1 -> A} else {2 -> A}"),
    ]);
    assert_eq!(errors(&with_body("a < b < n -> A")), ["syntax"]);
}

#[test]
fn statements_need_no_separator() {
    assert_lowered(&[
        ("a -> A (n-a) -> b", "a -> A; (n Subtract a) -> b"),
        ("a -> A  -b -> A", "a -> A; negate(b) -> A"),
        ("1 -o w,A 0,5 -o w,v", "1 -o w,A; 0.5 -o w,v"),
    ]);
}

#[test]
fn a_move_finds_its_source() {
    assert_lowered(&[
        ("w -o A  (w) -o w, v  deed -o deed, B", "all -o w,A; all -o w,v; all -o deed,B"),
        ("w - w / 3 -o A", "(w Subtract (w Divide 3)) -o w,A"),
        ("w -o v, A", "w -o v,A"),
        ("use_once(deed, B) -> a, B", "grant(deed, Some(PartyId(1)), true) -> a,B"),
    ]);
}

#[test]
fn calendar_steps_become_a_count_of_months() {
    assert_lowered(&[
        ("now + 1 year - 2M + 14D -> A", "(now AddMonths 12 SubtractMonths 2 Add 14 days) -> A"),
        ("now + n * 1 month -> A", "(now AddMonths n) -> A"),
        ("now + 1 month * n -> A", "(now AddMonths n) -> A"),
        ("now + n * 1 year -> A", "(now AddMonths (n Multiply 12)) -> A"),
        ("now - 2 * n * 3 months -> A", "(now SubtractMonths (2 Multiply n Multiply 3)) -> A"),
        ("1 month + now + 1 month -> A", "(now AddMonths 1 AddMonths 1) -> A"),
    ]);
    for stray in
        ["1 month -> a", "now + (1 month + 1 day) -> A", "now + 1 year / 2 -> A", "a == 1 month -> A", "1M - now -> A"]
    {
        assert_eq!(errors(&with_body(stray)), ["type-mismatch"], "{stray}");
    }
}

#[test]
fn literals_take_the_type_of_their_place() {
    assert_lowered(&[
        ("now + 90 -> A", "(now Add 90 minutes) -> A"),
        ("now - w -> A", "(now Subtract minutes(w)) -> A"),
        ("1 + 2 + now -> A", "(minutes((1 Add 2)) Add now) -> A"),
        ("1 hour + 30 > 120 -> A", "((1 hour Add 30 minutes) Greater 2 hours) -> A"),
        ("2 * 1 hour / 3 -> A", "(2 Multiply 1 hour Divide 3) -> A"),
        ("'1970-01-02' >> @Q {} => @Q", "at time(86400)"),
        ("'1970-01-02' + 1 -> A", "(time(86400) Add 1 minute) -> A"),
        ("now == '1970-01-02' -> A  '1970-01-02' -> A", "(now Equal time(86400)) -> A; \"1970-01-02\" -> A"),
        (
            "deed != 340282366920938463463374607431768211456 -> A",
            "(deed NotEqual id(340282366920938463463374607431768211456)) -> A",
        ),
        ("-170141183460469231731.687303715884105728 -> A", "-170141183460469231731.687303715884105728 -> A"),
    ]);
}

#[test]
fn a_comma_between_digits_is_decimal_unless_it_could_mark_thousands() {
    assert_eq!(lowered("0,125 -> A  1,25 -> A  1,2500 -> A  1.000 -> A"), "0.125 -> A; 1.25 -> A; 1.25 -> A; 1 -> A");
    for number in ["1,000", "12,500", "1,000,000", "1,000.5", "1.000,5", "1.000.000"] {
        assert_eq!(errors(&with_body(&format!("{number} -> A"))), ["ambiguous-number"], "{number}");
    }
}

#[test]
fn words_of_the_language_are_names_too() {
    let contract = valid(&source(
        "assets asset, field fields init, days, uses, offset, h, time: time, if, else, agreement init Q",
        "@if A : now(id) { days -offset -> uses (h * 2) -> h  2 days -> A  days -> if  if -> else } => @true",
    ));
    assert_eq!(
        show_block(&contract, &contract.clauses[0].body),
        "(days Subtract offset) -> uses; (h Multiply 2) -> h; 2 days -> A; days -> if; if -> else"
    );
    assert_eq!((contract.assets.len(), contract.fields.len()), (2, 9));
}

#[test]
fn headings() {
    let contract = valid(&source(
        "fields open",
        "@Q, @R @Q A, B : f(x) {} => @R   ~@R ~ : f (!open) {} => @Q   _ : f() (open) {} => @Q   B : f(y: id)(true) {} => @Q",
    ));
    let found = contract.clauses.iter().map(|clause| {
        (clause.states.clone(), clause.callers.clone(), clause.operation.0, clause.precondition.is_some())
    });
    let expected = [
        (States::Only(vec![StateId(0), StateId(1)]), Callers::Only(vec![PartyId(0), PartyId(1)]), 0, false),
        (States::AllBut(StateId(1)), Callers::Any, 1, true),
        (States::Any, Callers::Any, 1, true),
        (States::Any, Callers::Only(vec![PartyId(1)]), 0, true),
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected);
    assert_eq!(contract.operations[0].params, [Type::Id]);
}

#[test]
fn documentation_reaches_what_is_below_it() {
    let text =
        "/// One\n///  two\nstipula T {\n/// Fee\nfields fee, /// trailing\nrate\n/// Deal\nagreement (A) {} => @Q
        //// ruler\n/// Pay\nB : pay {\n/// Late\nnow >> @Q {} => @Q } => @Q // end\n}";
    let contract = valid(text);
    let docs = [
        &contract.name.doc,
        &contract.fields[0].name.doc,
        &contract.fields[1].name.doc,
        &contract.agreement.doc,
        &contract.clauses[0].name.doc,
        &contract.parties[1].name.doc,
        &contract.events[0].doc,
    ];
    let expected = [Some("One\n two"), Some("Fee"), None, Some("Deal"), Some("Pay"), None, Some("Late")];
    assert_eq!(docs.map(Option::as_deref), expected);
    assert_eq!(&text[contract.clauses[0].span.range()], "B : pay {\n/// Late\nnow >> @Q {} => @Q } => @Q");
}

#[test]
fn the_fixes_of_the_slips_leave_no_warning() {
    let mut text = "stipula T { fields a agreement (A) { A : a, rate } => @Q
        Buyer : f { 0,5 -> a  now + 14 >> @Q {} @Q } => @Q }"
        .to_owned();
    let mut fixes: Vec<_> = check(&text).diagnostics.into_iter().map(|warning| warning.fix.unwrap()).collect();
    assert_eq!(fixes.len(), 5);
    fixes.sort_by_key(|fix| fix.span);
    for fix in fixes.iter().rev() {
        text.replace_range(fix.span.range(), &fix.replacement);
    }
    assert_eq!(check(&text).diagnostics, [], "{text}");
}
