//! `stipulac fmt`: rewrites contracts in the canonical style.

use std::fs;
use std::path::{Path, PathBuf};

use stipulac_chain::files;
use stipulac_chain::files::Staged;

use crate::failure::Failure;
use crate::output::{self, printable};
use crate::report::Reporter;
use crate::source;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  stipulac fmt Rental.stipula
  stipulac fmt --check *.stipula
  stipulac fmt - < Rental.stipula")]
pub struct Args {
    /// The contracts to rewrite; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write nothing: name the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for path in &args.files {
        // One file's failure does not hold up the rest.
        if let Err(failure) = format(path, args.check) {
            output::report(&failure);
            outcome = Err(Failure::REPORTED);
        }
    }
    outcome
}

fn format(path: &Path, check: bool) -> Result<(), Failure> {
    let is_piped = path.as_os_str() == "-";
    let name = if is_piped { Path::new("<stdin>") } else { path };
    let refuse =
        |text: &str, errors: &[_]| Reporter::default().report(name, text, errors).err().unwrap_or(Failure::REPORTED);
    let read = if is_piped { source::read_stdin() } else { files::read_bytes(path) };
    let bytes = read.map_err(|error| refuse("", &[*error]))?;
    let text = stipulac_syntax::decode(&bytes).map_err(|error| refuse("", &[*error]))?;
    let formatted = stipulac_sema::format(&text).map_err(|errors| refuse(&text, &errors))?;

    let shown = name.to_string_lossy();
    // The guess that the other commands make afresh each time is written down here.
    if str::from_utf8(&bytes).is_err() && !matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        output::status(format_args!(
            "warning: {} is not UTF-8, so it is read as Windows-1252; check its accented and non-Latin letters",
            printable(&shown)
        ));
    }
    if is_piped && !check {
        output::print(&formatted)
    } else if formatted.as_bytes() == bytes {
        Ok(())
    } else if check {
        output::print(&format!("{}\n", printable(&shown))).and(Err(Failure::REPORTED))
    } else {
        replace(path, &formatted)?;
        output::status(format_args!("formatted {}", printable(&shown)));
        Ok(())
    }
}

/// A rename would put a new file in place of a pipe or a read-only file, so those are looked at first.
fn replace(path: &Path, text: &str) -> Result<(), Failure> {
    let unwritable =
        |cause: &dyn std::fmt::Display| Failure::input(format!("cannot write {}: {cause}", path.display()));
    let metadata = fs::metadata(path).map_err(|cause| unwritable(&cause))?;
    if !metadata.is_file() {
        return Err(unwritable(&"it is not a regular file; use `-` to format a stream"));
    }
    if metadata.permissions().readonly() {
        return Err(unwritable(&"it is read-only"));
    }
    Ok(Staged::new(path, text.as_bytes())?.commit()?)
}
