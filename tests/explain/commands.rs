//! The two commands, with their files.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::example;

const TERMS: &str = "[terms]\nfee = 0.25\ndeposit = 2\nperiod = \"3 hours\"\n";
const ACCOUNT: &str = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("Bike.stipula", &example("BikeRental"));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Both streams.
    #[track_caller]
    fn run(&self, line: &str, code: i32) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stipulac"));
        let ran = command.args(line.split(' ')).current_dir(self.0.path()).output().unwrap();
        let text = String::from_utf8([ran.stdout, ran.stderr].concat()).unwrap();
        assert_eq!(ran.status.code(), Some(code), "{text}");
        text
    }
}

#[test]
fn the_format_follows_the_flag_or_else_the_ending() {
    let folder = Folder::new();
    for (line, start) in [
        ("graph Bike.stipula -o a.mmd", "flowchart"),
        ("graph Bike.stipula -o a.SVG", "<svg"),
        ("graph Bike.stipula -o a.dot", "digraph"),
        ("graph Bike.stipula --format dot -o b.svg", "digraph"),
        ("explain Bike.stipula -o a.md", "# BikeRental"),
        ("explain Bike.stipula -o a.html", "<!DOCTYPE html>"),
    ] {
        assert_eq!(folder.run(line, 0), "");
        assert!(folder.read(line.rsplit(' ').next().unwrap()).starts_with(start), "{line}");
    }
    assert_eq!(folder.run("graph Bike.stipula", 0), folder.read("a.mmd"));
    assert!(folder.run("explain Bike.stipula -o a.pdf", 2).contains("a browser prints"));
}

#[test]
fn a_file_name_never_reaches_the_output() {
    let folder = Folder::new();
    folder.write("[a](b)&`c`.stipula", &example("BikeRental"));
    for line in ["graph {}", "graph {} --format dot", "explain {} --start 2030-01-01 --format html"] {
        let of = |name| folder.run(&line.replace("{}", name), 0);
        assert_eq!(of("[a](b)&`c`.stipula"), of("Bike.stipula"));
    }
}

#[test]
fn terms_give_the_real_values() {
    let folder = Folder::new();
    let parties =
        |all: &str, last: &str| format!("{TERMS}[parties]\nOwner = \"{all}\"\nRider = \"{all}\"\nArbiter = \"{last}\"");
    for terms in [TERMS.into(), parties("0x…", "0x…"), parties(ACCOUNT, ACCOUNT)] {
        folder.write("t.toml", &terms);
        let text = folder.run("explain Bike.stipula --terms t.toml", 0);
        assert!(text.contains("is exactly *fee* [0.25] plus *deposit* [2]"), "{text}");
        assert!(text.contains("*period* [3 hours] after this action"), "{text}");
        assert_eq!(text.contains(&format!("`{ACCOUNT}`, which is also that of *Owner*")), terms.contains(ACCOUNT));
    }
    folder.write("t.toml", &parties(ACCOUNT, "0x12"));
    assert!(folder.run("explain Bike.stipula --terms t.toml", 1).contains("this is not an address"));
}

#[test]
fn a_term_that_can_change_is_not_shown_as_fixed() {
    let folder = Folder::new();
    folder.write("Bike.stipula", &example("BikeRental").replace("complaint -> Arbiter", "1 -> fee"));
    folder.write("t.toml", TERMS);
    let text = folder.run("explain Bike.stipula --terms t.toml", 0);
    assert!(text.contains("0.25 (the articles below can change it)") && !text.contains("[0.25]"), "{text}");
}

#[test]
fn bad_input_is_refused_and_nothing_is_lost() {
    let folder = Folder::new();
    folder.write("Bad.stipula", "stipula {");
    folder.write("deal.json", "{");
    for command in ["explain", "graph"] {
        assert!(folder.run(&format!("{command} Bad.stipula -o out"), 1).contains("syntax"));
        assert!(folder.run(&format!("{command} None.stipula"), 1).contains("no such file"));
        for kept in ["./Bike.stipula", "deal.json"] {
            assert!(folder.run(&format!("{command} Bike.stipula -o {kept}"), 2).contains("would be lost"));
        }
    }
    assert!(folder.run("explain deal.json", 1).contains("deal.json: "));
    assert!(folder.run("explain deal.json --terms t.toml", 2).contains("its own terms"));
    assert!(!folder.0.path().join("out").exists() && folder.read("Bike.stipula") == example("BikeRental"));
}
