//! Each limit, just within and just past; and long flat input, which is not nesting.

use super::*;

#[test]
fn nesting() {
    let forms: [fn(usize) -> String; 4] = [
        |depth| format!("{}1{} -> A", "(".repeat(depth), ")".repeat(depth)),
        |depth| format!("{}a -> A", "- ".repeat(depth)),
        |depth| format!("{}a -> A", "!".repeat(depth)),
        |depth| "if (a) {".repeat(depth) + &"}".repeat(depth),
    ];
    let test = move || {
        for form in forms {
            valid(&with_body(&form(256)));
            assert_eq!(errors(&with_body(&form(257))), ["limit"]);
            assert_eq!(errors(&with_body(&form(50_000))), ["limit"]);
        }
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn flat_chains_need_no_stack() {
    let body = [
        "-a * 2 + ".repeat(10_000) + "1 -> A",
        "!b && b || ".repeat(10_000) + "b -> A",
        "if (b) {} else ".repeat(10_000) + "{}",
    ];
    let test = move || assert_eq!(valid(&with_body(&body.join("\n"))).clauses[0].body.len(), 3);
    std::thread::Builder::new().stack_size(512 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn parties_include_callers_that_the_agreement_leaves_out() {
    let with_callers = |count| source("", &(0..count).map(|n| format!("P{n} : f {{}} => @Q\n")).collect::<String>());
    assert_eq!(valid(&with_callers(62)).parties.len(), 64);
    assert_eq!(errors(&with_callers(63)), ["limit"]);
}

#[test]
fn strings_are_measured_in_bytes_after_their_escapes() {
    let send = |text: String| with_body(&format!("'{text}' -> A"));
    valid(&send("\\n".repeat(4_096)));
    assert_eq!(errors(&send("é".repeat(2_048) + "x")), ["limit"]);
}

#[test]
fn thousands_of_errors_are_all_reported() {
    let fields: Vec<String> = (0..3_000).map(|n| format!("amount{n}")).collect();
    let body: String = (0..3_000).map(|n| format!("amuont{n} -> A\n")).collect();
    let text = source(&format!("fields {}", fields.join(", ")), &format!("A : f {{ {body} }} => @Q"));
    let found = check(&text).diagnostics;
    assert_eq!((found.len(), found[0].help.as_deref()), (3_000, Some("did you mean `amount0`?")));
}
