//! A contract holds nothing that it does not use, whatever its source calls things.

use std::collections::BTreeSet;
use std::{fs, thread};

use stipulac_solc::Solc;
use stipulac_solidity::{Form, Revision};

use crate::emit;

const FORMS: [Form; 2] = [Form::Alone, Form::Clone];
const CORPUS: [&str; 4] = [
    include_str!("../revisions/corpus/written.txt"),
    include_str!("../revisions/corpus/corners.txt"),
    include_str!("../revisions/corpus/generated.txt"),
    include_str!("../revisions/corpus/second.txt"),
];

/// The words and signs of Solidity, without its comments and strings.
fn tokens(mut rest: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next() {
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if first == '"' {
            string_length(rest)
        } else if first.is_whitespace() {
            1
        } else {
            let sign = if rest.starts_with("=>") { 2 } else { 1 };
            let length = if is_word(first) { rest.find(|c| !is_word(c)).unwrap() } else { sign };
            tokens.push(&rest[..length]);
            length
        };
        rest = &rest[length..];
    }
    tokens
}

/// Of the string that starts this text, with its quotes.
fn string_length(text: &str) -> usize {
    let mut at = 1;
    loop {
        match text.as_bytes()[at] {
            b'"' => return at + 1,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

struct Member<'a>(&'a [&'a str]);

impl<'a> Member<'a> {
    /// What comes before its body or its value.
    fn head(&self) -> &'a [&'a str] {
        self.0.split(|token| ["{", ";", "="].contains(token)).next().unwrap()
    }

    fn name(&self) -> &'a str {
        match self.head() {
            ["function" | "modifier" | "event" | "error" | "struct" | "enum", name, ..] => name,
            [name @ "constructor", ..] | [.., name] => name,
            [] => panic!("an empty member"),
        }
    }

    fn is_entry(&self) -> bool {
        self.head().iter().any(|token| ["constructor", "public", "external"].contains(token))
    }
}

/// The members of each contract of a file.
fn contracts<'a>(tokens: &'a [&'a str]) -> Vec<Vec<Member<'a>>> {
    let (mut contracts, mut depth, mut start) = (Vec::<Vec<Member>>::new(), 0, 0);
    for (at, &token) in tokens.iter().enumerate() {
        depth += i32::from(token == "{") - i32::from(token == "}");
        match (depth, token) {
            (1, "{") => contracts.push(Vec::new()),
            (1, ";" | "}") => contracts.last_mut().unwrap().push(Member(&tokens[start..=at])),
            _ => continue,
        }
        start = at + 1;
    }
    contracts
}

/// The members that no chain of mentions joins to an entry. `Failure` mentions `Overdraft` and `Occupied`.
fn unused(solidity: &str) -> Vec<String> {
    let tokens = tokens(solidity);
    // A factory names a type of its agreement, as in `Loan.Terms`.
    let agreement = tokens.windows(2).find(|pair| pair[0] == "contract").unwrap()[1];
    let is_shared = |name: &str| tokens.windows(3).any(|three| three == [agreement, ".", name]);
    let is_root = |member: &Member| member.is_entry() || (member.0[0] == "struct" && is_shared(member.name()));
    let mut unused = Vec::new();
    for members in contracts(&tokens) {
        let (mut reached, mut left): (Vec<_>, Vec<_>) = members.into_iter().partition(is_root);
        while !reached.is_empty() {
            let mentioned: BTreeSet<&str> = reached.iter().flat_map(|member| member.0).copied().collect();
            (reached, left) = left.into_iter().partition(|member| mentioned.contains(member.name()));
        }
        unused.extend(left.iter().map(|member| member.name().to_owned()));
    }
    unused
}

#[test]
fn what_only_a_comment_a_string_or_dead_code_mentions_is_unused() {
    let solidity = r#"contract C {
        uint256 private constant USED = 1;
        mapping(address a => uint256 b) private _idle;
        error Never();
        // _idle
        function run() external { _alive("\\", "\" _idle"); }
        function _alive(string memory, string memory) private { if (USED == 1) {} }
        function _dead() internal { _dead(); revert Never(); }
    }"#;
    assert_eq!(unused(solidity), ["_idle", "Never", "_dead"]);
}

/// Revision 1 declared this error even where a later clause takes every call, and its ABI must stay.
fn is_kept_for_the_abi(member: &str, source: &str, form: Form) -> bool {
    let first = || Revision::One.emit(&stipulac_deal::check(source, Revision::One).contract?, source, form).ok();
    member == "PreconditionFalse" && first().is_some_and(|first| first.solidity.contains("error PreconditionFalse("))
}

fn findings(name: &str, source: &str) -> Vec<String> {
    let mut findings = Vec::new();
    for form in FORMS {
        let solidity = emit(source, form).solidity;
        let needless = unused(&solidity).into_iter().filter(|member| !is_kept_for_the_abi(member, source, form));
        findings.extend(needless.map(|member| format!("{name}, {form:?}: {member} is unused")));
        let has = |words: [&str; 2]| solidity.contains(&format!("\n    {}", words.join(" ")));
        if has(["enum", "Failure {"]) && !(has(["error", "Overdraft("]) && has(["error", "Occupied("])) {
            findings.push(format!("{name}, {form:?}: `Failure` lacks its errors"));
        }
    }
    findings
}

#[test]
fn no_example_and_no_contract_of_the_corpus_has_anything_unused() {
    let examples = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let examples = examples.map(|entry| entry.unwrap().path());
    let examples = examples.filter(|path| path.extension().is_some_and(|ending| ending == "stipula"));
    let mut cases: Vec<_> =
        examples.map(|path| (path.display().to_string(), fs::read_to_string(path).unwrap())).collect();
    let entries = CORPUS.iter().flat_map(|file| file.split("=== ").skip(1));
    cases.extend(entries.map(|entry| entry.split_once('\n').unwrap()).map(|(name, text)| (name.into(), text.into())));
    assert!(cases.len() > 200);

    // The deepest contracts need more stack than a test has.
    let work = move || cases.iter().flat_map(|(name, source)| findings(name, source)).collect::<Vec<_>>();
    let findings = thread::Builder::new().stack_size(64 << 20).spawn(work).unwrap().join().unwrap();
    assert!(findings.is_empty(), "{}", findings.join("\n"));
}

#[test]
fn a_term_that_is_named_like_a_helper_pulls_in_nothing() {
    let pairs = [
        ["first", "second"],
        ["spend", "owed"],
        ["mayUse", "withdraw"],
        ["owedToken", "withdrawNft"],
        ["Overdraft", "EventFailed"],
    ];
    let named =
        |[one, other]: [&str; 2]| include_str!("TermNames.stipula").replace("owed", other).replace("spend", one);
    let files: Vec<(String, String)> =
        pairs.iter().map(|pair| (format!("{}.sol", pair[0]), emit(&named(*pair), Form::Clone).solidity)).collect();
    let sources: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    let compilation = Solc::find().unwrap().cached().analyze(&sources).unwrap();
    let entries = |file: &str| -> BTreeSet<String> {
        let contracts = compilation.contracts.iter().filter(|contract| contract.source == file);
        let entries = contracts.flat_map(|contract| contract.abi.as_array().unwrap());
        entries.map(|entry| format!("{} {}", entry["type"], entry["name"])).collect()
    };
    let sizes = |solidity: &str| contracts(&tokens(solidity)).iter().map(Vec::len).collect::<Vec<_>>();
    for (file, solidity) in &sources[1..] {
        assert_eq!(entries(file), entries(sources[0].0), "{file}");
        assert_eq!(sizes(solidity), sizes(sources[0].1), "{file}");
    }
}
