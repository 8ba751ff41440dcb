//! The reader of values as people type them.

use std::time::Duration;

use super::*;

#[test]
fn durations_have_many_spellings() {
    for (seconds, spellings) in [
        (30 * 86_400, &["30d", "30 D", "30 Days", "P30D", "p30d", "4w2d", "43200", "30\u{A0}days"][..]),
        (
            5_400,
            &["90 min", "90m", "1h30m", "1 hour 30 minutes", "1 hr, 30 mins", "1 h and 30 min.", "PT1H30M", "1.5H"],
        ),
        (1_209_600, &["2 Weeks", "2wk", "P2W", "P13DT24H"]),
        (-90, &["-1m30s", "-1.5"]),
        (MIN_DURATION, &["-549755813888s"]),
    ] {
        spellings.iter().for_each(|text| assert_eq!(typed::duration(text), Ok(seconds), "{text}"));
    }
    for (text, cause) in [
        ("P1M", "months and years"),
        ("1M", "months and years"),
        ("1 yr", "months and years"),
        ("1H30M", "large to small"),
        ("1h30", "`30` lacks its unit"),
        ("1:30", "colon"),
        ("1,000 days", "thousands or decimals"),
        ("5 business days", "`business` is not a unit"),
        ("500ms", "whole number of seconds"),
        ("99999999999999999999 weeks", "too long"),
        ("P1DT", "not a duration"),
        ("", "not a duration"),
    ] {
        assert!(typed::duration(text).unwrap_err().message.contains(cause), "{text}");
    }
}

#[test]
fn times_have_many_spellings() {
    for (plain, spellings) in [
        (
            "2030-03-04",
            &["4 March 2030", "March 4, 2030", "Monday, the 4th of March 2030", "04-Mar-2030", "2030.03.04"][..],
        ),
        ("2030-03-04", &["2030-03-04 UTC", "Mar. 4th 2030 12am", "2030 Mar 4", "4. March 2030"]),
        (
            "2030-03-04 10:00",
            &["4th Mar 2030 10:00", "2030-03-04 10:00 UTC", "4 march 2030 at 10am GMT", "10am on 4 Mar 2030"],
        ),
        ("2030-03-04 10:00", &["2030-03-04 11:00 UTC+1", "2030-03-04T11:00+01", "Mon, 04 Mar 2030 11:00:00 +0100"]),
        ("2030-03-04 10:00", &["2030-03-04 3:30 p.m. +05:30", "4 March 2030 5.00am GMT-5"]),
        ("2030-03-04 12:00", &["4 March 2030 12pm", "4 March 2030 noon", "4 March 2030 13:00 (UTC+1)"]),
        ("2030-01-31", &["31/01/2030", "1/31/2030", "31.01.2030"]),
    ] {
        let time = literal::time(plain).unwrap();
        spellings.iter().for_each(|text| assert_eq!(typed::time(text), Ok(time), "{text}"));
    }
    for (text, cause) in [
        ("2030-01-31 10:00 CET", "time zone `CET`"),
        ("2030-01-31 10:00 Europe/Rome", "time zone `Europe/Rome`"),
        ("2030-01-31 10:00 est", "time zone `est`"),
        ("01/02/2030", "the day or the month"),
        ("01/02/30", "two digits"),
        ("4 March 30", "two digits"),
        ("4 March 10:00", "no year"),
        ("Tuesday 4 March 2030", "is a Monday"),
        ("30 February 2030", "no day"),
        ("4 March 2030 midnight", "starts and ends"),
        ("4 March 2030 13pm", "`13pm`"),
        ("4 March 2030 10:00 - 11:00", "`- 11:00`"),
        ("4 March 2030 10am-11", "`-11`"),
        ("2030-03-04-10:00", "`-10:00`"),
        ("March 2030", "not a date"),
    ] {
        assert!(typed::time(text).unwrap_err().message.contains(cause), "{text}: {:?}", typed::time(text));
    }
}

#[test]
fn a_plain_number_may_name_the_only_currency() {
    let ether = valid(&source("assets pot", ""));
    for text in ["0.5", ".5", "+0.5", "0.5 ether", "0.5ETH", "500000000 gwei", "500000000000000000 wei"] {
        assert_eq!(typed::number_in(&ether, text), Ok(ONE / 2), "{text}");
    }
    assert_eq!(typed::number_in(&ether, "1000000000000000000000 wei"), Ok(1_000 * ONE));
    let (token, none) = (valid(&source("assets pot: erc20(USDC, 6)", "")), valid(&source("", "")));
    assert_eq!(typed::number_in(&token, "40 USDC"), Ok(40 * ONE));
    for (contract, text, cause) in [
        (&ether, "40 USDC", "`USDC`, but the contract holds only ether"),
        (&token, "1 wei", "`wei`, but the contract holds only USDC"),
        (&none, "1 ether", "holds no currency"),
        (&ether, "1,000", "thousands or decimals"),
        (&ether, "1.000,50 ether", "thousands separators"),
        (&ether, "1e3", "not a number"),
        (&ether, "--1", "two signs"),
    ] {
        assert!(typed::number_in(contract, text).unwrap_err().message.contains(cause), "{text}");
    }
}

#[test]
fn a_bare_number_in_a_flag_counts_seconds_or_gwei() {
    for (text, millis) in [("5", 5_000), ("0.05", 50), ("5 min", 300_000), ("1m30s", 90_000), ("250ms", 250)] {
        assert_eq!(typed::pause(text), Ok(Duration::from_millis(millis)), "{text}");
    }
    for text in ["2", "2 gwei", "2000000000 wei", "0.000000002 ether"] {
        assert_eq!(typed::fee(text), Ok(2_000_000_000), "{text}");
    }
    assert!(typed::pause("-1").is_err() && typed::pause("1 month").is_err());
    assert!(typed::fee("-1").is_err() && typed::fee("2 USDC").is_err());
}

#[test]
fn a_source_takes_none_of_these_spellings() {
    assert_eq!(errors(&with_body("(now < \"4 March 2030\") -> A")), ["bad-date"]);
    let contract = valid(&source("fields day = \"4 March 2030\"", ""));
    assert_eq!(contract.fields[0].ty, Type::String);
}
