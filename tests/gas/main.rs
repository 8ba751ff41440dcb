//! No example may come to cost more than `tests/snapshots/gas.tsv` says. `BLESS=1` rewrites that file.

mod meter;
#[path = "../support/snapshot.rs"]
mod snapshot;
mod standing;
mod upkeep;

use std::fs;
use std::path::Path;
use std::process::Command;

use stipulac_difftest::{Embedded, Hardfork};

use meter::Meter;

const EXAMPLES: [&str; 8] =
    ["Bet", "BikeRental", "Licence", "Loan", "MutualDissent", "Purchase", "Salary", "Subscription"];

#[test]
fn no_example_costs_more_than_its_snapshot() {
    let (root, meter) = (Path::new(env!("CARGO_MANIFEST_DIR")), Meter::new());
    let mut table = String::from("example\tscenario\tsteps\talone\tclone\n");
    for example in EXAMPLES {
        for each in meter.file(&mut Embedded::new(Hardfork::Osaka), &root.join(format!("examples/{example}.stipula"))).1
        {
            let steps = each.play.actions.len();
            table +=
                &format!("{example}\t{}\t{steps}\t{}\t{}\n", each.scenario, each.alone.whole(), each.clone.whole());
        }
    }
    let file = root.join("tests/snapshots/gas.tsv");
    if snapshot::is_blessing() || !is_within(&table, &fs::read_to_string(&file).unwrap()) {
        snapshot::assert_matches(&file, &table);
    }
}

/// Whether the scenarios are the same, and none costs more in either form.
fn is_within(table: &str, stored: &str) -> bool {
    let row_is_within = |(now, before): (&str, &str)| {
        let [now, before] = [now, before].map(|line| line.split('\t').collect::<Vec<_>>());
        let gas = |cell: &str| cell.parse::<u64>().unwrap();
        now[..3] == before[..3] && [3, 4].into_iter().all(|column| gas(now[column]) <= gas(before[column]))
    };
    table.lines().count() == stored.lines().count() && table.lines().zip(stored.lines()).skip(1).all(row_is_within)
}

#[test]
fn test_reports_gas_for_a_users_contract() {
    reports_gas(&[], [4 * 21_000 + 6_700, 3 * 21_000 + 6_700]);
}

#[test]
fn the_floor_follows_the_hardfork() {
    reports_gas(&["--hardfork", "amsterdam"], [4 * 15_000 + 6_000 + 9_000, 3 * 15_000 + 6_000 + 9_000]);
}

fn reports_gas(flags: &[&str], floor: [u64; 2]) {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/gas/Escrow.stipula");
    let done = Command::new(env!("CARGO_BIN_EXE_stipulac")).args(["test", "--gas", file]).args(flags).output().unwrap();
    let text = String::from_utf8(done.stdout).unwrap();
    let row = |label: &str| {
        let line =
            text.lines().find_map(|line| line.trim().strip_prefix(label)).unwrap_or_else(|| panic!("{label}: {text}"));
        line.split_whitespace().map(|number| number.parse::<u64>().unwrap()).collect::<Vec<_>>()
    };
    for form in 0..2 {
        let parts = ["creation", "consent", "Buyer: deposit[1]", "Buyer: pay"].map(|label| row(label)[form]);
        assert_eq!(parts.iter().sum::<u64>(), row("whole life")[form]);
    }
    assert_eq!(row("floor"), floor);
    assert!(text.contains("pays for itself from agreement"), "{text}");
}
