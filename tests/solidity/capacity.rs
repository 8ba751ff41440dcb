//! Guarantee 9: whatever passes `check` builds, however wide, long or deep.

use stipulac_solc::Settings;

use crate::{assert_builds, both_forms, each};

fn contract(body: &str) -> String {
    format!(
        "stipula Big {{ assets pot fields x, unset: number agreement (A, B) {{ A: x }} => @Q
        @Q A: f(y: number, z: number, b: bool)[h] {{ {body} now + 1 >> @Q {{ {} }} => @Q }} => @Q }}",
        body.replace(['y', 'z'], "x").replace('b', "(x < 1)").replace('h', "pot")
    )
}

fn wide() -> Vec<String> {
    let types = ["number", "string", "time", "duration", "bool", "id"];
    let typed = |count, prefix: &str| each(count, ", ", |n| format!("{prefix}{n}: {}", types[n % 6]));
    let parties = each(64, ", ", |n| format!("P{n}"));
    let mut sources = vec![format!(
        "stipula Wide {{ assets pot fields {} agreement ({parties}) {{ P0: {} }} => @Q
        @Q {parties}: set({}) {{ {} }} => @Q
        @Q P0: set({}) (p0 > 1) {{ {} }} => @Q }}",
        typed(40, "f"),
        each(40, ", ", |n| format!("f{n}")),
        typed(20, "p"),
        each(20, " ", |n| format!("p{n} -> f{n}")),
        typed(20, "p"),
        each(20, " ", |n| format!("1 -o pot, P{n}")),
    )];
    // The widths around the points where values move into a struct, and one well past them.
    for count in [5, 6, 7, 8, 12] {
        let assets = each(count, ", ", |n| format!("h{n}: {}", ["ether", "erc20(T, 6)", "nft(N)", "ether"][n % 4]));
        sources.push(format!(
            "stipula Edge {{ fields {} agreement (A) {{ A: {} }} => @Q
            @Q A: f({})[h] ((p0 + 1) * (p0 - p0 / (p0 + h)) > 0) {{ p0 * (p0 + p0 * h) -o h, A }} => @Q
            @Q A: g[{assets}] {{ if (h0 > 1) {{ h2 -o A }} }} => @Q
            @Q A: e({}) {{ p0 ^ (p1 ^ (p0 ^ p1)) -> A }} => @Q }}",
            typed(count, "f"),
            each(count, ", ", |n| format!("f{n}")),
            typed(count, "p"),
            each(count, ", ", |n| format!("p{n}: string")),
        ));
    }
    sources
}

fn long_and_deep(size: usize) -> Vec<String> {
    let nested = |open: &dyn Fn(usize) -> String, core: &str, close: &str| {
        format!("{}{core}{}", each(size, "", open), close.repeat(size))
    };
    [
        format!("{} -> A", nested(&|n| format!("(y {} ", ["+", "*", "-", "/"][n % 4]), "z", ")")),
        format!("{} -> A", nested(&|n| format!("(unset > {n} {} ", ["&&", "||"][n % 2]), "b", ")")),
        format!("{} -> A", nested(&|_| "!".into(), "b", "")),
        nested(&|n| format!("if (y > {n}) {{ "), "y -o pot, B", " }"),
        format!("{} -> A", each(2 * size, " + ", |n| ["y", "z", "unset"][n % 3].into())),
        format!("{} -> A", each(2 * size, " && ", |n| format!("y > {n}"))),
        each(2 * size, " else ", |n| format!("if (y == {n}) {{ {n} -> x }}")),
    ]
    .map(|body| contract(&format!("{body};")))
    .into()
}

#[test]
fn wide_contracts_build_in_both_pipelines() {
    assert_builds(&both_forms(&wide()), &Settings::plain());
    assert_builds(&wide()[..1], &Settings::default());
}

#[test]
fn long_and_deep_code_builds_up_to_the_nesting_limit() {
    assert_builds(&long_and_deep(250), &Settings::plain());
    assert_builds(&long_and_deep(12), &Settings::default());
}

#[test]
fn many_bands_on_one_term_build_with_the_optimizer() {
    let band = |n: usize| match n % 5 {
        0 => format!("if (x > {}) {{ if (x <= pot) {{ x -o pot, A }} }}", 18 - n),
        _ => format!("if (x > {}) {{ {n} -> A }}", 18 - n),
    };
    let source = format!(
        "stipula Bands {{ assets pot fields x agreement (A, B) {{ A: x }} => @Q
        @Q A: f[h] {{ h -o pot }} => @Q
        @Q A: g {{ if (x < pot) {{ x -o pot, B }} {} pot * 0.5 -o pot, A }} => @R }}",
        each(18, " else ", band)
    );
    assert_builds(&[source], &Settings::default());
}

#[test]
fn a_clause_for_256_states_builds() {
    let states = each(255, ", ", |n| format!("@S{n}"));
    let source = format!("stipula Many {{ agreement (A) {{}} => @S0 {states} A: f {{}} => @Last }}");
    assert_builds(&[source], &Settings::default());
}

#[test]
fn constant_arithmetic_that_overflows_is_left_to_fail_when_it_runs() {
    let source = "stipula Constants { fields n = 1, zero = 0, most = 170141183460469231731 agreement (A) {} => @Q
        @Q A: f { (most + n) / 2 -> A  (-170141183460469231731.5 - n) / 1 -> A  2 * most / 3 -> A  n / zero -> A
            now >> @Q { (most + most) / 2 -> A  n / zero -> A  n / -0.5 -> A } => @Q } => @Q }";
    assert_builds(&[source.into()], &Settings::plain());
}
