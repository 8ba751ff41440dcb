//! Writing to the terminal. Unlike `println!`, nothing here panics when the reader has gone.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use crate::failure::Failure;
use crate::secrets;

/// Writes a result to standard output. A closed pipe is no failure: the exit code still tells the outcome.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn status(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Says why a command failed, unless the user has been shown.
pub fn report(failure: &Failure) {
    if let Some(message) = failure.message() {
        status(format_args!("error: {}", printable(&secrets::hide(message))));
    }
}

/// A path as one word of a command that can be pasted into a shell.
pub fn shell_word(path: &std::path::Path) -> String {
    let text = path.to_string_lossy();
    // A leading dash would be taken for a flag.
    let text = if text.starts_with('-') { format!("./{text}") } else { text.into_owned() };
    let is_plain = |c: char| c.is_alphanumeric() || "/._-+:@".contains(c) || (cfg!(windows) && c == '\\');
    if !text.is_empty() && text.chars().all(is_plain) {
        text
    } else if cfg!(windows) || !text.contains(['"', '$', '`', '\\', '!']) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Replaces the characters that would steer a terminal by others of the same size in bytes, so that spans hold.
pub fn printable(text: &str) -> String {
    let replace = |c| match c {
        '\n' | '\t' => c,
        '\0'..' ' | '\x7F' => '?',
        '\u{80}'..='\u{9F}' | '\u{061C}' => '¿',
        '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(replace).collect()
}
