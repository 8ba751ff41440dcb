//! Shows how a long run is going, on standard error. A short one shows nothing.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

pub struct Progress {
    /// A terminal gets one line that is rewritten; a log gets a line now and then.
    on_terminal: bool,
    last: Instant,
    shown: bool,
    is_long: bool,
}

impl Progress {
    pub fn new() -> Self {
        Self { on_terminal: io::stderr().is_terminal(), last: Instant::now(), shown: false, is_long: false }
    }

    /// For a run that is known to be long: its first line is shown without a wait.
    pub fn start_now(&mut self) {
        self.is_long = true;
    }

    pub fn show(&mut self, text: impl FnOnce() -> String) {
        let pause = Duration::from_millis(if self.on_terminal { 300 } else { 5_000 });
        if (self.shown || !self.is_long) && self.last.elapsed() < pause {
            return;
        }
        (self.last, self.shown) = (Instant::now(), true);
        let _ = if self.on_terminal {
            write!(io::stderr(), "\r\x1b[K{}", text())
        } else {
            writeln!(io::stderr(), "{}", text())
        };
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown && self.on_terminal {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}
