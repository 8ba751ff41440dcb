//! The commands' output, files and exit codes.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use stipulac_analysis::{DEFAULT_BUDGET, Options, Verdict, analyze};
use stipulac_interpreter::{Setup, scenario};

const FROZEN: &str = "stipula T { assets pot fields fee agreement (A) { A: fee } => @Q
    @Q A: fund[h] { h -o pot } => @Full
    @Full A: out (fee > 2) { pot -o A } => @End
    @Never A: idle {} => @End }";

fn run(folder: &Path, line: &str) -> (i32, String) {
    let done = Command::new(env!("CARGO_BIN_EXE_stipulac")).current_dir(folder).args(line.split(' ')).output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap())
}

#[test]
fn every_example_is_clean() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let names = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    for name in names.filter(|name| name.ends_with(".stipula")) {
        let (code, text) = run(&folder, &format!("analyze --json --start 2030-01-01 {name}"));
        let report: Value = serde_json::from_str(&text).unwrap();
        assert_eq!((code, &report["liquid"], &report["findings"]), (0, &json!("yes"), &json!([])), "{name}");
    }
}

#[test]
fn findings_come_as_json_with_witnesses_that_can_be_run() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("T.stipula"), FROZEN).unwrap();
    let (code, text) = run(folder.path(), "analyze T.stipula --json --witness T.scenario");
    let report: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        (code, &report["liquid"], &report["assets"], &report["unreachable"]),
        (1, &json!("no"), &json!({ "pot": "no" }), &json!([4]))
    );
    assert_eq!(run(folder.path(), "test T.stipula --on interpreter").0, 0);
    assert_eq!(run(folder.path(), "analyze T.stipula --witness T.stipula").0, 2);
    assert_eq!(fs::read_to_string(folder.path().join("T.stipula")).unwrap(), FROZEN);

    fs::write(folder.path().join("t.toml"), "[terms]\nfee = 3\n").unwrap();
    assert!(run(folder.path(), "analyze T.stipula --terms t.toml").1.starts_with("liquid: yes"));
}

#[test]
fn an_open_question_exits_with_3() {
    let folder = tempfile::tempdir().unwrap();
    let hard = FROZEN.replace("out (fee > 2)", "out(x) (x * x * x == fee + 2)").replace("@Never", "@Q");
    fs::write(folder.path().join("a"), &hard).unwrap();
    fs::write(folder.path().join("b"), hard.replace("x * x * x == fee + 2", "x * x * x == fee + 2 && x * x != 5"))
        .unwrap();
    assert_eq!(run(folder.path(), "analyze a --budget 5").0, 3);
    assert_eq!(run(folder.path(), "equiv a a"), (0, "equivalent, assuming that nothing overflows\n".into()));
    let (code, text) = run(folder.path(), "equiv a b --budget 1");
    assert!(code == 3 && text.contains("random scenarios"), "{text}");
}

#[test]
fn every_example_is_decided_with_its_terms_too() {
    let files =
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap().map(|file| file.unwrap().path());
    for file in files.filter(|file| file.extension().unwrap() == "stipula") {
        let source = fs::read_to_string(&file).unwrap();
        let contract = stipulac_sema::check(&source).contract.unwrap();
        let scenarios = scenario::read(&contract, &fs::read_to_string(file.with_extension("scenario")).unwrap()).0;
        let Setup { start, terms, .. } = scenario::setup(&scenarios.unwrap()[0]);
        let report = analyze(&contract, &source, &Options { start, terms: Some(terms), budget: DEFAULT_BUDGET });
        assert!(report.liquid == Verdict::Yes && report.findings.is_empty(), "{file:?}: {:#?}", report.findings);
    }
}

#[test]
fn what_is_undecided_is_counted_unless_it_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let source = "stipula T { agreement (A) {} => @Q  @Q A: f(x) (x * x * x == 2) {} => @R  @R A: g() {} => @Q }";
    fs::write(folder.path().join("T.stipula"), source).unwrap();
    let [brief, listed] = [&[][..], &["--undecided"]].map(|flags| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stipulac"));
        let done = command.current_dir(folder.path()).args(["analyze", "T.stipula"]).args(flags).output().unwrap();
        String::from_utf8(done.stderr).unwrap()
    });
    let json = run(folder.path(), "analyze T.stipula --json").1;
    assert!(brief.contains("2 questions are undecided") && !brief.contains("warning["), "{brief}");
    assert_eq!([listed.matches("warning[undecided]").count(), json.matches("\"code\":\"undecided\"").count()], [2, 2]);
}
