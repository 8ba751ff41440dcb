//! The page as Chromium renders it.

use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{Explained, example, marked_up};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --window-size=1200,900 --dump-dom";

/// Lifts the page's ban on scripts, to run the one that measures it.
fn rendered(html: &str) -> Value {
    let folder = TempDir::new().unwrap();
    let (page, script) = (folder.path().join("page.html"), include_str!("measure.js"));
    let html = html.replacen("default-src 'none'", "default-src 'none'; script-src 'unsafe-inline'", 1);
    fs::write(&page, html.replace("</body>", &format!("<script>{script}</script></body>"))).unwrap();
    let mut chromium = Command::new(env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium.args(FLAGS.split(' ')).arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    // SAFETY: `geteuid` has no preconditions.
    if unsafe { libc::geteuid() } == 0 {
        // Chromium does not start as root otherwise.
        chromium.arg("--no-sandbox");
    }
    let ran = chromium.arg(format!("file://{}", page.display())).output();
    let ran = ran.expect("this test needs `chromium` on the path, or named by CHROMIUM");
    let dom = String::from_utf8_lossy(&ran.stdout);
    let (_, seen) = dom.split_once("SEEN").unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&ran.stderr)));
    serde_json::from_str(seen.trim_end().trim_end_matches("</html>")).unwrap()
}

#[test]
fn the_page_shows_every_clause_beside_its_source_and_nothing_spills() {
    let squeezed =
        |text: &str| text.replace("[U+2028][U+0001]", "").replace(|c: char| c.is_whitespace() || c.is_control(), "");
    for source in [example("Purchase"), example("BikeRental"), example("Loan"), marked_up()] {
        let explained = Explained::new(&source);
        let seen = rendered(&explained.html());
        assert_eq!((&seen["scripts"], &seen["spills"]), (&json!(1), &json!([])));
        let sections: Vec<Vec<String>> = serde_json::from_value(seen["sections"].clone()).unwrap();
        let contract = &explained.contract;
        let clauses = contract.clauses.iter().map(|it| (it.span, format!("may take the action {}", it.name.text)));
        for (span, words) in clauses.chain(contract.events.iter().map(|it| (it.span, "Deadline, set under".into()))) {
            let code = squeezed(&source[span.range()]);
            let shows = |parts: &Vec<String>| matches!(&parts[..], [text, beside] if text.contains(&words) && squeezed(beside) == code);
            assert!(sections.iter().any(shows), "{words}: {code}");
        }
    }
}
