//! The readers of literals, and values shown in the same notation.

use stipulac_sema::literal::{duration, id, number, time};

use super::*;

#[test]
fn numbers_are_exact_to_the_ends_of_their_range() {
    for value in [0, 1, -1, ONE, 100 * ONE, -ONE / 2, i128::MAX, i128::MIN] {
        assert_eq!(number(&Value::Number(value).to_string()), Ok(value));
    }
    assert_eq!(Value::Number(100 * ONE).to_string(), "100");
    assert_eq!(number("007.50000000000000000000"), Ok(15 * ONE / 2));
    for text in ["170141183460469231731.687303715884105728", "0.0000000000000000001"] {
        assert_eq!(number(text).unwrap_err().code, "out-of-range");
    }
    for text in ["", "-", ".5", "5.", "+5", "1,5", "1e3", "--1"] {
        assert_eq!(number(text).unwrap_err().code, "syntax", "{text}");
    }
}

#[test]
fn ids_have_256_bits() {
    assert_eq!(id(&U256::MAX.to_string()), Ok(U256::MAX));
    assert_eq!(id(&format!("{}0", U256::MAX)).unwrap_err().code, "out-of-range");
    assert!(id("1.5").is_err() && id("-1").is_err());
}

#[test]
fn durations() {
    for (text, seconds) in [("30s", 30), ("5", 300), ("1.5 hours", 5_400), ("14D", 1_209_600), ("-2 weeks", -1_209_600)]
    {
        assert_eq!(duration(text), Ok(seconds), "{text}");
    }
    for seconds in [0, 1, 5_400, -86_400, MAX_DURATION, MIN_DURATION] {
        assert_eq!(duration(&Value::Duration(seconds).to_string()), Ok(seconds));
    }
    let refused =
        [("0.5s", "out-of-range"), ("549755813888s", "out-of-range"), ("1M", "type-mismatch"), ("day", "syntax")];
    for (text, code) in refused {
        assert_eq!(duration(text).unwrap_err().code, code, "{text}");
    }
}

#[test]
fn times() {
    const TEN_O_CLOCK: i64 = 1_896_084_000;
    for text in [
        "2030-01-31 10:00",
        "2030-01-31:10:00",
        "2030/1/31:10:00",
        "2030-01-31T10:00:00Z",
        "2030-01-31t10:00:00.000z",
        "2030-01-31T11:30:00+01:30",
        "2030-01-31T05:00:00-05:00",
    ] {
        assert_eq!(time(text), Ok(TEN_O_CLOCK), "{text}");
    }
    assert_eq!((time("1970-01-01"), time("9999-12-31 23:59:59")), (Ok(0), Ok(MAX_TIME)));
    let shown = [0, TEN_O_CLOCK, MAX_TIME].map(|seconds| Value::Time(seconds).to_string());
    assert_eq!(shown, ["\"1970-01-01\"", "\"2030-01-31 10:00\"", "\"9999-12-31 23:59:59\""]);
    for text in [
        "2030-02-29",
        "31/01/2030",
        "2030-01/31",
        "1969-12-31",
        "2030-01-31 24:00",
        "2030-01-31 10:00 pm",
        "2030-01-31T10:00:00.5Z",
        "9999-12-31T23:59:59-01:00",
    ] {
        assert_eq!(time(text).unwrap_err().code, "bad-date", "{text}");
    }
}
