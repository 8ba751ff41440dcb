//! Keeps the vectors that `runtime-sol/test/Calendar.t.sol` reads equal to what chrono computes.

#[path = "support/snapshot.rs"]
mod snapshot;

use std::fmt::Write;
use std::path::Path;

use chrono::{DateTime, Datelike, Months, NaiveDate};

const VECTORS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/runtime-sol/test/calendar.csv");
const END_OF_TIME: i64 = 253_402_300_799;

fn shifted(time: i64, months: i32) -> Option<i64> {
    let (time, step) = (DateTime::from_timestamp(time, 0)?, Months::new(months.unsigned_abs()));
    let result = if months < 0 { time.checked_sub_months(step) } else { time.checked_add_months(step) }?;
    (1970..=9999).contains(&result.year()).then_some(result.timestamp())
}

fn cases() -> Vec<(i64, i32)> {
    let mut cases = Vec::new();
    for time in [0, END_OF_TIME] {
        cases.extend([0, 1, -1, 96_359, -96_359, 96_360, -96_360, i32::MAX, i32::MIN].map(|months| (time, months)));
    }
    // The seconds on either side of each new month: in a common year, a leap year, and both kinds of century.
    for year in [2030, 2032, 2100, 2400] {
        for month in 1..=12 {
            let start = NaiveDate::from_ymd_opt(year, month, 1).unwrap().and_time(Default::default()).and_utc();
            for time in [start.timestamp() - 1, start.timestamp()] {
                cases.extend([1, -1, 12].map(|months| (time, months)));
            }
        }
    }
    // Prime strides spread the rest over all years, days and times of day.
    cases.extend((1..=200).map(|n| (n * 1_266_999_989, (n * 7919 % 4801 - 2400) as i32)));
    cases
}

#[test]
fn the_calendar_vectors_are_chronos() {
    let mut expected = String::from("time,months,result\n");
    for (time, months) in cases() {
        let result = shifted(time, months).map_or("out-of-range".into(), |result| result.to_string());
        writeln!(expected, "{time},{months},{result}").unwrap();
    }
    snapshot::assert_matches(Path::new(VECTORS), &expected);
}
