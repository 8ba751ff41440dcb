//! A contract of any size, and the time that `check` takes on it.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

/// A run of rentals, each with its own states, functions, asset and fields, and four clauses.
pub fn contract(clauses: usize) -> String {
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

pub fn time_check(file: &Path) -> Duration {
    let start = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_stipulac")).args(["check", "--deny-warnings"]).arg(file).output();
    let (elapsed, output) = (start.elapsed(), output.unwrap());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    elapsed
}

#[allow(dead_code, reason = "not every benchmark takes a median")]
pub fn median_milliseconds(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}
