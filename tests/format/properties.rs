//! What holds for every source, tried on random contracts in random layouts.

use fastrand::Rng;
use stipulac_sema::{check, format};
use stipulac_syntax::{is_name_part, parse};

/// Without the space that may be re-indented.
fn comments(text: &str) -> Vec<String> {
    parse(text).comments.iter().map(|span| text[span.range()].split_whitespace().collect()).collect()
}

/// Formats, and asserts that the contract and its comments are kept and that a second run changes nothing.
pub fn formatted(text: &str) -> String {
    let once = format(text).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
    let meaning = |text| check(text).contract.map(|contract| contract.unplaced());
    assert!(meaning(text) == meaning(&once), "the meaning changed in\n{text}");
    assert_eq!(comments(text), comments(&once), "in\n{text}");
    let twice = format(&once).unwrap();
    let difference = once.lines().zip(twice.lines()).find(|(first, second)| first != second);
    assert!(once == twice, "a second run changed {difference:?} in\n{once}\nfrom\n{text}");
    assert!(once.ends_with('\n') && !once.contains(" \n") && !once.ends_with("\n\n"), "stray space in\n{once}");
    once
}

/// Splits a formatted source into its tokens, and drops its comments.
fn tokens(text: &str) -> Vec<String> {
    let mut bare = text.to_owned();
    parse(text).comments.iter().rev().for_each(|span| bare.replace_range(span.range(), " "));
    let mut tokens = Vec::new();
    let mut rest = bare.trim_start();
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let mut is_escaped = false;
        let more = if first == '"' {
            let closes = |c| {
                let closes = c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                closes
            };
            after.find(closes).unwrap() + 1
        } else if first == '@' || is_name_part(first) {
            after.find(|c| !is_name_part(c) && c != '.').unwrap()
        } else {
            let pairs = ["->", "-o ", "=>", ">>", "==", "!=", "<=", ">=", "&&", "||"];
            usize::from(pairs.iter().any(|pair| rest.starts_with(pair)))
        };
        let (token, tail) = rest.split_at(first.len_utf8() + more);
        tokens.push(token.to_owned());
        rest = tail.trim_start();
    }
    tokens
}

fn respell<'a>(token: &'a str, rng: &mut Rng) -> &'a str {
    let others: &[&str] = match token {
        "->" => &["→"],
        "-o" => &["--o", "⊸"],
        "=>" => &["==>", "⇒"],
        ">>" => &["≫"],
        "*" => &["×"],
        "<=" => &["≤"],
        ">=" => &["≥"],
        "!=" => &["≠"],
        _ => &[],
    };
    others.get(rng.usize(..=others.len())).copied().unwrap_or(token)
}

fn respaced(tokens: &[String], rng: &mut Rng) -> String {
    let gaps = [" ", "  ", "\t", "\n", " \n\t", "\u{A0}"];
    tokens.iter().flat_map(|token| [respell(token, rng), gaps[rng.usize(..gaps.len())]]).collect()
}

/// With comments, line breaks and semicolons after about one token in `rarity`.
fn commented(tokens: &[String], rarity: u32, rng: &mut Rng) -> String {
    let extras =
        ["// #\n", "/// #\n", "//// #\n", "/* # */ ", "/* #\n * more\n */ ", "/* #\n  more */ ", "\n", "\n\n\n"];
    let mut text = String::new();
    let agreed = tokens.iter().position(|token| token == "=>").unwrap();
    for (at, token) in tokens.iter().enumerate() {
        let ends_statements = token == "}" && at > agreed && at + 1 < tokens.len();
        for _ in 0..if rng.u32(..rarity) == 0 { rng.u32(1..6) } else { 0 } {
            match extras.get(rng.usize(..extras.len() + 2)) {
                Some(extra) => text += &extra.replace('#', &text.len().to_string()),
                None if ends_statements => text += "; ",
                None => text += "\n",
            }
        }
        text.extend([token, " "]);
    }
    text + extras[rng.usize(..extras.len())]
}

fn holds_for(text: &str, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let tokens = tokens(&formatted(text));
    let plain = format(&tokens.join(" ")).unwrap();
    assert_eq!(format(&respaced(&tokens, &mut rng)).unwrap(), plain, "seed {seed}");
    formatted(&commented(&tokens, [1, 4, 20][seed as usize % 3], &mut rng));
}

#[test]
fn random_contracts_keep_their_meaning_and_comments() {
    (0..200).for_each(|seed| holds_for(&stipulac_generator::contract(seed), seed));
}

#[test]
fn tiny_contracts_keep_their_meaning_and_comments() {
    (0..300).for_each(|seed| holds_for(&stipulac_generator::tiny(seed), seed));
}

/// Here the formatter also adds and drops tokens.
#[test]
fn comments_stay_beside_mends_and_older_spellings() {
    let text = "stipula C { asset w fields x agreement ( A ) ( x ) { A , : x , cost } => @S \
        @S , @T , Buyer : f [ ] { _ ; now + 5 >> @S { ; 1 -> A ; } @T ; } => @S \
        ~ : g ( x > 0 ) { _ } => @T Guest : h [ k ] { k -o w } => @S }";
    for text in [text, &text.replace("fields x", "")] {
        assert!(check(text).contract.is_some());
        let tokens: Vec<_> = text.split_whitespace().map(str::to_owned).collect();
        for seed in 0..600 {
            formatted(&commented(&tokens, [1, 3, 9][seed as usize % 3], &mut Rng::with_seed(seed)));
        }
    }
}
