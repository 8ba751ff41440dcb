//! Feeds a session its lines: from a terminal, with history and completion, or from a pipe.

use std::io::{self, BufRead, IsTerminal, Read};

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};
use stipulac_interpreter::Narrator;
use stipulac_syntax::{Diagnostic, MAX_SOURCE_BYTES, Span, decode};

use super::complete::Completion;
use super::session::Session;
use crate::failure::Failure;
use crate::output;

pub const STDIN: &str = "<stdin>";
/// One byte past the limit is enough to refuse an endless input.
const MOST_BYTES: u64 = MAX_SOURCE_BYTES as u64 + 1;

pub fn run(narrator: &Narrator) -> Result<(), Failure> {
    if io::stdin().is_terminal() { at_terminal(narrator) } else { from_pipe(narrator) }
}

pub fn read_all() -> Result<String, Box<Diagnostic>> {
    let mut bytes = Vec::new();
    let read = io::stdin().take(MOST_BYTES).read_to_end(&mut bytes);
    read.map_err(|cause| Diagnostic::error("unreadable", Span::default(), format!("this cannot be read: {cause}")))?;
    decode(&bytes)
}

fn unreadable(cause: impl std::fmt::Display) -> Failure {
    Failure::input(format!("cannot read standard input: {cause}"))
}

/// A mistake at a terminal has been seen and got over, so it does not decide the exit code.
fn at_terminal(narrator: &Narrator) -> Result<(), Failure> {
    let contract = narrator.contract();
    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor = Editor::<Completion, DefaultHistory>::with_config(config).map_err(unreadable)?;
    let mut session = Session::new(narrator, "<prompt>");
    output::print(&format!("{}: `help` lists what you can type, and Tab completes it.\n", contract.name.text))?;
    session.status()?;
    while !session.has_quit {
        editor.set_helper(Some(Completion { contract, machine: session.machine().cloned() }));
        let state =
            session.machine().map_or(String::new(), |machine| format!("@{}", contract[machine.state()].name.text));
        match editor.readline(&format!("{state}> ")) {
            // Pasted text can hold several lines.
            Ok(text) => text.split(['\n', '\r']).try_for_each(|line| session.take(line))?,
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                output::status("error: this line is not in UTF-8");
            }
            Err(cause) => return Err(unreadable(cause)),
        }
    }
    session.close()
}

/// Answers each line before it reads the next, so that another program can hold a dialogue.
fn from_pipe(narrator: &Narrator) -> Result<(), Failure> {
    let mut session = Session::new(narrator, STDIN);
    let mut input = io::stdin().lock().take(MOST_BYTES);
    // UTF-16 cannot be cut at a line feed's byte.
    let is_wide = matches!(input.fill_buf().map_err(unreadable)?, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    while !session.has_quit {
        let mut bytes = Vec::new();
        let read = if is_wide { input.read_to_end(&mut bytes) } else { input.read_until(b'\n', &mut bytes) };
        match read.map_err(unreadable)? {
            0 => break,
            _ if input.limit() == 0 => return Err(unreadable("it is longer than the limit of 16 MiB")),
            _ => {}
        }
        for line in decode(&bytes).map_err(|error| unreadable(error.message))?.lines() {
            if !session.has_quit {
                session.take(line)?;
            }
        }
    }
    session.close()?;
    if session.errors == 0 { Ok(()) } else { Err(Failure::REPORTED) }
}
