//! `stipulac check`, run as a user runs it. `BLESS=1` rewrites the expected output in `tests/diagnostics`.

#[path = "support/snapshot.rs"]
mod snapshot;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Outcome {
    fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stipulac"));
    command.current_dir(root().join("tests/diagnostics")).arg("check").args(args);
    command
}

fn check(args: &[&str]) -> Outcome {
    let output = command(args).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: output.status.code(), stdout, stderr }
}

fn check_bytes(source: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, source).unwrap();
    check(&[flags, &[file.path().to_str().unwrap()]].concat())
}

fn cases() -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join("tests/diagnostics")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "stipula")).collect()
}

#[test]
fn diagnostics_match_their_snapshots() {
    for case in cases() {
        let found = check(&[case.file_name().unwrap().to_str().unwrap()]).stderr;
        let found: String = found.lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
        snapshot::assert_matches(&case.with_extension("stderr"), &found);
    }
}

#[test]
fn each_code_has_a_case_of_its_name_and_is_documented() {
    let manual = fs::read_to_string(root().join("docs/diagnostics.md")).unwrap();
    let mut seen = BTreeSet::new();
    for case in cases() {
        let name = case.file_stem().unwrap().to_str().unwrap().split('.').next().unwrap().to_owned();
        let objects = check(&["--json", case.to_str().unwrap()]).objects();
        assert!(objects.iter().any(|object| object["code"] == name), "{} has no `{name}`", case.display());
        assert!(manual.contains(&format!("| `{name}` |")), "`{name}` is not documented");
        seen.insert(name);
    }
    assert_eq!(seen.len(), 26, "{seen:?}");
}

#[test]
fn exit_codes_tell_errors_from_warnings_and_misuse() {
    assert_eq!(check(&["decimal-comma.stipula"]).code, Some(0));
    assert_eq!(check(&["--deny-warnings", "decimal-comma.stipula"]).code, Some(1));
    assert_eq!(check(&["bad-date.stipula"]).code, Some(1));
    assert_eq!(check(&[]).code, Some(2));
}

#[test]
fn every_file_is_checked_even_after_one_that_cannot_be_read() {
    let outcome = check(&["--json", "absent.stipula", ".", "decimal-comma.stipula"]);
    let found: Vec<Value> = outcome.objects().iter().map(|object| json!([object["file"], object["code"]])).collect();
    let expected = [["absent.stipula", "unreadable"], [".", "unreadable"], ["decimal-comma.stipula", "decimal-comma"]];
    assert_eq!((json!(found), outcome.code), (json!(expected), Some(1)));
}

#[test]
fn json_counts_lines_of_any_ending_and_columns_in_characters() {
    let padding = "é".repeat(300);
    let source = format!("stipula T {{\ragreement (A) {{}} => @Q\r\nA : f {{ '{padding}' → A  0,5 → A }} ⇒ @Q }}");
    let [warning] = &check_bytes(source, &["--json"]).objects()[..] else { panic!("expected one diagnostic") };
    assert_eq!(json!([warning["severity"], warning["line"], warning["column"]]), json!(["warning", 3, 317]));
    let fix = json!({ "replacement": "0.5", "line": 3, "column": 317, "end_line": 3, "end_column": 320 });
    assert_eq!(warning["fix"], fix);
}

#[test]
fn types_are_listed_as_text_or_as_json() {
    let source = "stipula T { assets cash: erc20(USDC, 6) fields due agreement (A) {} => @Q
        A : pay(delay)[h] { h -o cash  now + delay -> due } => @Q }";
    assert_eq!(
        check_bytes(source, &["--types"]).stdout,
        "stipula T\n  asset cash: erc20(USDC, 6)\n  field due: time\n  function pay(delay: duration)[h: erc20(USDC, 6)]\n"
    );
    let delay = &check_bytes(source, &["--types", "--json"]).objects()[2];
    assert_eq!(json!([delay["name"], delay["type"], delay["function"]]), json!(["delay", "duration", "pay"]));
}

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let deep = "(true || true && 1 == 1 + 1 * ".repeat(256) + "1" + &")".repeat(256);
    let outcome =
        check_bytes(format!("stipula T {{ agreement (A) {{}} => @Q A : f {{ {deep} -> A }} => @Q }}"), &["--json"]);
    assert_eq!((outcome.code, &outcome.objects()[0]["code"]), (Some(1), &json!("type-mismatch")));
}

#[test]
fn a_long_line_is_not_quoted_and_controls_do_not_reach_the_terminal() {
    let long = check_bytes(format!("stipula T {{ agreement (A) {{}} => @Q {} ? }}", " ".repeat(5_000)), &[]).stderr;
    assert!(long.len() < 500 && long.contains(":1:5037"), "{long}");
    let hostile = check_bytes("stipula T { \u{1B}[2J \u{202E} }", &[]).stderr;
    assert!(hostile.contains("U+001B") && !hostile.contains(['\u{1B}', '\u{202E}']), "{hostile}");
}

#[cfg(unix)]
#[test]
fn an_endless_file_is_refused() {
    assert_eq!(check(&["--json", "/dev/zero"]).objects()[0]["code"], "limit");
}

#[test]
fn a_closed_pipe_keeps_the_exit_code() {
    for (flag, file, code) in [("--json", "bad-date.stipula", 1), ("--types", "decimal-comma.stipula", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = command(&[flag, file]).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(code));
    }
}
