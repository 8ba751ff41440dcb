//! How `stipulac check` scales: its time and peak memory on 4,000 and 40,000 clauses.

mod support;

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use support::peak_megabytes;

const RUNS: usize = 7;
const MAX_RATIO: f64 = 13.0;
const MAX_MEGABYTES: f64 = 300.0;

/// A run of rentals, each with its own states, functions, asset and fields, and four clauses.
fn contract(clauses: usize) -> String {
    let rentals = clauses / 4;
    let list = |name: &str| (0..rentals).map(|n| format!("{name}{n}")).collect::<Vec<_>>().join(", ");
    let mut text = format!(
        "stipula Rentals {{\n    assets {}\n    fields cost, period, paid = 0, {}\n    \
         agreement (Lender, Borrower, Judge) {{ Lender, Borrower : cost, period }} => @Idle0\n",
        list("wallet"),
        list("grade"),
    );
    for n in 0..rentals {
        let next = n + 1;
        write!(
            text,
            r#"
    /// The lender offers item {n}.
    @Idle{n} Lender : offer{n}(x) (x > 0) {{ x -> grade{n}  x -> Borrower }} => @Offered{n}
    @Offered{n} Borrower : pay{n}[h] (h == cost * grade{n}) {{
        paid + h -> paid
        h -o wallet{n}
        now + period + 2 days >> @Using{n} {{ "too late" -> Borrower  wallet{n} -o Lender }} => @Idle{next}
    }} => @Using{n}
    @Using{n} Lender, Borrower : dispute{n}(reason) {{ "dispute: " ^ reason -> _ }} => @Dispute{n}
    @Dispute{n} Judge : verdict{n}(share) (share >= 0 && share <= 1) {{
        if (share > 0.5) {{ share * wallet{n} -o wallet{n}, Lender }} else {{ "dismissed" -> Lender }}
        wallet{n} -o Borrower
    }} => @Idle{next}
"#
        )
        .unwrap();
    }
    text + "}\n"
}

fn time_check(file: &Path) -> Duration {
    let start = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_stipulac")).args(["check", "--deny-warnings"]).arg(file).output();
    let (elapsed, output) = (start.elapsed(), output.unwrap());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    elapsed
}

fn main() -> ExitCode {
    let folder = tempfile::tempdir().unwrap();
    let [(small, _), (large, memory)] = [4_000, 40_000].map(|clauses| {
        let (file, text) = (folder.path().join("Rentals.stipula"), contract(clauses));
        std::fs::write(&file, &text).unwrap();
        let best = (0..RUNS).map(|_| time_check(&file)).min().unwrap().as_secs_f64();
        let (size, memory) = (text.len() as f64 / 1e6, peak_megabytes());
        println!("{clauses:>6} clauses, {size:.1} MB of source: {:.0} ms (best of {RUNS}), {memory:.0} MB", best * 1e3);
        (best, memory)
    });
    let ratio = large / small;
    println!("time ratio {ratio:.1} (target: at most {MAX_RATIO}); peak {memory:.0} MB (at most {MAX_MEGABYTES})");
    if ratio <= MAX_RATIO && memory <= MAX_MEGABYTES { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
