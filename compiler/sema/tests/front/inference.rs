//! Types and kinds, whatever the order of the clauses.

use super::*;

/// Checks each statement as a clause of its own, in every rotation and its reverse.
fn in_any_order(declarations: &str, statements: &[&str], read: impl Fn(&Contract) -> Vec<String>) -> String {
    let mut clauses: Vec<String> = statements.iter().map(|body| format!("@Q A : f {{ {body} }} => @Q")).collect();
    let mut results = Vec::new();
    for _ in 0..2 {
        for _ in 0..clauses.len() {
            results.push(read(&valid(&source(declarations, &clauses.join("\n")))).join(" "));
            clauses.rotate_left(1);
        }
        clauses.reverse();
    }
    results.dedup();
    assert_eq!(results.len(), 1, "{statements:?} gives {results:?}");
    results.remove(0)
}

#[test]
fn types_follow_from_uses_then_from_the_defaults() {
    let cases: &[(&str, &[&str], &str)] = &[
        ("a, b", &["a -> b", "b -> A"], "string string"),
        ("a, b", &["a -> b", "if (b) {}"], "bool bool"),
        ("a, b", &["a >> @Q {} => @Q", "a - b >> @Q {} => @Q"], "time duration"),
        ("a, b", &["a < b -> A", "a == b -> A"], "number number"),
        ("a, b", &["a < b -> A", "now + b -> A"], "duration duration"),
        ("a, b", &["a * 2 -> b", "now + a -> A"], "duration duration"),
        ("a, b", &["now + a * b -> A", "a -> A"], "number number"),
        ("a, b", &["now + a -> A", "a * b -o w, A"], "number number"),
        ("a, b", &["a + b >> @Q {} => @Q", "a -> A"], "time duration"),
        ("a, b", &["now - a > b -> A", "now + b -> A"], "time duration"),
        ("a, b", &["2 * a -> b", "1 day -> b"], "duration duration"),
        ("a, b, c", &["a * b -> c", "b * a -> c", "c > 1 day -> A"], "number duration duration"),
        ("a, b", &["deed -> a", "a == b -> A", "7 -> b"], "id id"),
        ("a = 2, b = 2", &["now + a -> A", "b -> A"], "duration number"),
        ("a = '2030-01-31', b = '2030-01-31'", &["a < now -> A", "b -> A"], "time string"),
        ("a, b", &["uses(deed) -> a", "now + b * 1 month -> A"], "string number"),
    ];
    for (fields, statements, expected) in cases {
        let types = |contract: &Contract| contract.fields.iter().map(|field| field.ty.to_string()).collect();
        let found = in_any_order(&format!("assets w, deed: nft fields {fields}"), statements, types);
        assert_eq!(found, *expected, "{statements:?}");
    }
}

#[test]
fn initial_values_are_read_as_their_field_s_type() {
    let contract = valid(&source("fields a = 90, b = '1970-01-02', c = -1.5", "A : f { b + a >> @Q {} => @Q } => @Q"));
    let values: Vec<_> = contract.fields.into_iter().filter_map(|field| field.initial).collect();
    assert_eq!(values, [Value::Duration(5_400), Value::Time(86_400), Value::Number(-3 * ONE / 2)]);
}

#[test]
fn kinds_spread_along_moves() {
    let cases: &[(&str, &[&str], &str)] = &[
        ("a, b, c: erc20(T, 6), d", &["a -o b", "1 -o c, b"], "erc20(T, 6) erc20(T, 6) erc20(T, 6) ether"),
        ("a, b", &["b -o a", "uses(b) -> A"], "nft(a) nft(a)"),
        ("a, b: nft, c: nft", &["a -o b", "c -o A"], "nft(b) nft(b) nft(c)"),
        ("a, b: nft(Deeds)", &["uses(a) -> A", "a -o b"], "nft(Deeds) nft(Deeds)"),
    ];
    for (assets, statements, expected) in cases {
        let kinds = |contract: &Contract| contract.assets.iter().map(|asset| contract.kind_text(asset.kind)).collect();
        assert_eq!(in_any_order(&format!("assets {assets}"), statements, kinds), *expected, "{statements:?}");
    }
}

#[test]
fn the_clauses_of_an_operation_share_types_and_kinds() {
    let contract = valid(&source(
        "assets cash: erc20(T, 2)",
        "A : f(x)[h] { x -> B  h -o B } => @Q  B : f(y)[k] { y >> @Q {} => @Q  k -o cash } => @Q  A : f(x) {} => @Q",
    ));
    let [first, second] = &contract.operations[..] else { panic!("expected two operations") };
    assert_eq!((&first.params[..], &first.assets[..]), (&[Type::Time][..], &[Kind::Erc20(TokenId(0))][..]));
    assert_eq!(second.params, [Type::String]);
}

#[test]
fn a_mismatch_shows_both_places() {
    let text = source("fields a", "A : f { 'x' -> a } => @Q\nA : g { a * 2 -> A } => @Q");
    let [error] = &check(&text).diagnostics[..] else { panic!("expected one error") };
    let places: Vec<&str> = error.related.iter().map(|label| &text[label.span.range()]).collect();
    assert_eq!(places, ["a", "'x' -> a"]);
}
