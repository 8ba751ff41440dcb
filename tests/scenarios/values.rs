//! Values as people type them, in scenarios and at the prompt.

use super::*;

const SOURCE: &str = "stipula Till {
    assets pot: ether, coins: erc20(USDC, 6)
    fields price: number, period: duration, due: time, note: string
    agreement (A, B) { A, B: price, period, due, note } => @S
    @S A: put[h] { h -o pot } => @S
    @S A: tip[t] { t -o coins } => @S
    @S A: out { coins -o B } => @S
    @S A: tell(span: duration, day: time) { span -> B  day -> B } => @S
}";
const AGREE: &str = "agree price = 2, period = 30d, due = \"4 March 2030\", note = \"x\"\n";

fn prompt(lines: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Till.stipula"), SOURCE).unwrap();
    stipulac(folder.path(), &["run", "Till.stipula"], lines)
}

#[test]
fn every_place_reads_typed_values() {
    let ran = prompt(&format!(
        r#"start "Tue 1 Jan 2030 10am UTC+1"
        {AGREE}
        expect period == 30 days && period == P30D && period == "720 hrs" && due == "2030-03-04"
        expect now == "2030-01-01 09:00" && now < "March 4, 2030" && due - 1d == "3 Mar 2030"
        A: put[0.5 ether]
        A: put[250000000 gwei]
        expect pot == 0.75 && pot == 0.75 ETH && pot + 1 wei > 0.75
        A: tip[40 USDC]
        expect coins == 40 && coins == 40 usdc
        A: out
        expect 40 USDC -o B
        A: tell(1 hour 30 minutes, "2030-01-31 10:00 UTC")
        expect 90 min -> B
        expect "31 January 2030 10:00" -> B
        A: tell("PT1H30M", 4 March 2030)
        expect 5400 seconds -> B
        expect "2030-03-04" -> B
        wait 1h30m
        wait "2 Weeks"
        expect now == "2030-01-15 10:30"
        wait P1M2D
        expect now == "2030-02-17 10:30"
        wait until "4th Mar 2030 10:00 +0100"
        expect now == "2030-03-04 09:00"
        "#
    ));
    assert_eq!((ran.code, ran.stderr.as_str()), (0, ""));
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_its_cause() {
    for (lines, cause) in [
        ("A: tip[0.5 ether]", "this is in `ether`, but the asset is USDC"),
        ("A: put[40 USDC]", "this is in `USDC`, but the asset is ether"),
        ("A: put[1,000]", "no thousands separators"),
        ("A: put[1_000]", "`1_000` is not a number"),
        ("A: put[0.5 wei]", "not a whole number of wei"),
        ("expect coins == 0 ether", "the asset is USDC"),
        ("expect price == 2 ether", "could count in ether or USDC"),
        ("A: tip[1]\nA: out\nexpect 1 ether -o B", "unmet-expectation"),
        ("A: tell(P1M, \"2030-01-01\")", "months and years are not durations"),
        ("wait until \"2030-01-31 10:00 CET\"", "the time zone `CET`"),
        ("expect due == \"01/02/2030\"", "the day or the month could come first"),
        ("wait 3 dayz", "`dayz` is not a unit of time"),
    ] {
        let ran = prompt(&format!("{AGREE}{lines}\n"));
        assert!(ran.code == 1 && ran.stderr.contains(cause), "{lines}: {}", ran.stderr);
    }
}

#[test]
fn a_number_for_a_text_warns_only_if_its_spelling_changes() {
    for (written, read, warns) in [("1.10", "1.1", true), ("007", "7", true), ("4711", "4711", false)] {
        let ran = prompt(&format!("{}expect note == \"{read}\"\n", AGREE.replace("\"x\"", written)));
        assert_eq!((ran.code, ran.stderr.contains("warning[number-as-text]")), (0, warns), "{}", ran.stderr);
    }
}
