//! `stipulac fmt`, run as a user runs it.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

const UNTIDY: &str = "stipula C{agreement(A){}⇒@S} // Caffè";
const TIDY: &str = "stipula C {\n    agreement (A) {} => @S\n} // Caffè\n";

/// The exit code, standard output and standard error.
fn fmt(folder: &Path, args: &[&str], input: &str) -> (i32, String, String) {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_stipulac"));
    let output = command.current_dir(folder).arg("fmt").args(args).stdin(stdin).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn check_names_what_would_change_and_writes_nothing() {
    let folder = folder(&[("a", UNTIDY.as_bytes()), ("b", TIDY.as_bytes())]);
    assert_eq!(fmt(folder.path(), &["--check", "a", "b"], ""), (1, "a\n".into(), String::new()));
    assert_eq!(read(folder.path(), "a"), UNTIDY);
    assert_eq!(fmt(folder.path(), &["--check", "b"], ""), (0, String::new(), String::new()));
}

#[test]
fn a_file_that_does_not_parse_is_untouched_and_the_rest_are_formatted() {
    let broken = UNTIDY.replace("(A)", "(A");
    let folder = folder(&[("a", broken.as_bytes()), ("b", UNTIDY.as_bytes())]);
    let (code, _, stderr) = fmt(folder.path(), &["a", "missing", "b"], "");
    assert_eq!(code, 1);
    assert!(stderr.contains("error[syntax]") && stderr.contains("no such file"), "{stderr}");
    assert_eq!([read(folder.path(), "a"), read(folder.path(), "b")], [&broken, TIDY]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn standard_input_goes_to_standard_output() {
    let here = Path::new(".");
    assert_eq!(fmt(here, &["-"], UNTIDY), (0, TIDY.into(), String::new()));
    assert_eq!(fmt(here, &["-"], TIDY), (0, TIDY.into(), String::new()));
    assert_eq!(fmt(here, &["--check", "-"], UNTIDY), (1, "<stdin>\n".into(), String::new()));
    let (code, stdout, stderr) = fmt(here, &["-"], "stipula C {");
    assert!(code == 1 && stdout.is_empty() && stderr.contains("<stdin>:1"), "{stderr}");
}

#[test]
fn every_encoding_becomes_utf8_with_line_feeds() {
    let utf16: Vec<u8> = format!("\u{FEFF}{TIDY}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy: Vec<u8> = TIDY.chars().map(|c| c as u8).collect();
    for bytes in [utf16, legacy.clone(), format!("\u{FEFF}{TIDY}").into(), TIDY.replace('\n', "\r\n").into()] {
        let folder = folder(&[("a", &bytes)]);
        assert_eq!(fmt(folder.path(), &["--check", "a"], "").0, 1);
        let (code, _, stderr) = fmt(folder.path(), &["a"], "");
        assert_eq!((code, stderr.contains("read as Windows-1252")), (0, bytes == legacy));
        assert_eq!(read(folder.path(), "a"), TIDY);
    }
}

#[test]
fn a_formatted_file_keeps_its_timestamp() {
    let folder = folder(&[("a", TIDY.as_bytes())]);
    let path = folder.path().join("a");
    File::options().write(true).open(&path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    assert_eq!(fmt(folder.path(), &["a"], "").0, 0);
    assert_eq!(fs::metadata(path).unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder(&[("a", UNTIDY.as_bytes())]);
    let [file, link] = ["a", "link"].map(|name| folder.path().join(name));
    symlink("a", &link).unwrap();
    fs::set_permissions(&file, PermissionsExt::from_mode(0o440)).unwrap();
    let (code, _, stderr) = fmt(folder.path(), &["link"], "");
    assert!(code == 1 && stderr.contains("read-only"), "{stderr}");
    assert_eq!(read(folder.path(), "a"), UNTIDY);

    fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
    assert_eq!(fmt(folder.path(), &["link"], "").0, 0);
    assert!(link.is_symlink());
    assert_eq!(read(folder.path(), "a"), TIDY);
    assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn the_deepest_nesting_and_long_sums_are_formatted() {
    let bodies = [
        format!("{}1{} -> A", "(1 + ".repeat(256), ")".repeat(256)),
        format!("{}1 -> A{}", "if (true) {".repeat(256), "}".repeat(256)),
        format!("{}true -> A", "!".repeat(256)),
        format!("1{} -> A", "+1".repeat(20_000)),
    ];
    for body in bodies {
        let text = format!("stipula C {{ agreement (A) {{}} => @S @S A: f() {{ {body} }} => @S }}");
        let (code, formatted, stderr) = fmt(Path::new("."), &["-"], &text);
        assert_eq!(code, 0, "{stderr}");
        assert_eq!(formatted.split_whitespace().collect::<String>(), text.replace(' ', ""));
        assert_eq!(fmt(Path::new("."), &["--check", "-"], &formatted).0, 0);
    }
}
