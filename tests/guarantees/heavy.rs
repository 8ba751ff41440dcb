//! `heavy-event`, as `build` and `analyze` report it.

use std::fs;

use crate::run;

const NOTICE: &str = include_str!("Notice.stipula");

/// `Notice`, with a note that is a term and never changes.
fn agreed_note() -> String {
    let source = NOTICE.replace("note = \"\"", "note: string").replace("{} => @Start", "{ Tenant: note } => @Start");
    source.replace("text -> note", "text -> Tenant").replace("file(text)", "file(text: string)")
}

fn stipulac(source: &str, note_bytes: usize, line: &str) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Notice.stipula"), source).unwrap();
    fs::write(folder.path().join("terms.toml"), format!("[terms]\nnote = \"{}\"\n", "x".repeat(note_bytes))).unwrap();
    let outcome = run(folder.path(), env!("CARGO_BIN_EXE_stipulac"), line);
    assert_eq!(folder.path().join("build/Notice.sol").exists(), line.starts_with("build"));
    outcome
}

#[test]
fn build_warns_and_analyze_gives_the_error() {
    for source in [NOTICE.into(), agreed_note()] {
        let (code, text) = stipulac(&source, 0, "build Notice.stipula");
        assert!(code == 0 && text.contains("warning[heavy-event]"), "{text}");
        let (code, text) = stipulac(&source, 0, "analyze Notice.stipula");
        assert!(code == 1 && text.contains("error[heavy-event]") && !text.contains("cannot freeze"), "{text}");
    }
}

#[test]
fn the_terms_decide() {
    let line = "analyze Notice.stipula --terms terms.toml";
    let (code, text) = stipulac(&agreed_note(), 4096, line);
    assert!(code == 1 && text.contains("error[heavy-event]"), "{text}");
    let (code, text) = stipulac(&agreed_note(), 100, line);
    assert!(code == 0 && !text.contains("heavy-event"), "{text}");
    // A short term is no help if a call can replace it.
    let (code, text) = stipulac(&agreed_note().replace("text -> Tenant", "text -> note"), 100, line);
    assert!(code == 1 && text.contains("error[heavy-event]"), "{text}");
}

#[test]
fn an_event_that_fits_is_not_reported() {
    for line in ["build Notice.stipula", "analyze Notice.stipula"] {
        let (code, text) = stipulac(&NOTICE.replace("c1, c2, c3, c4, c5, c6 ", "c1, c2 "), 0, line);
        assert!(code == 0 && !text.contains("heavy-event"), "{text}");
    }
}
