//! `stipulac build`: contracts to Solidity, ABI and bytecode.

use std::collections::HashMap;
use std::path::PathBuf;

use clap::ValueEnum;
use stipulac_chain::files::Staged;
use stipulac_solc::Solc;
use stipulac_solidity::{Emitted, Form, MAX_CODE_BYTES, Revision, heavy_events};
use stipulac_syntax::{Diagnostic, Severity};

use crate::failure::Failure;
use crate::report::Reporter;
use crate::source::{self, Source};
use crate::{compile, output};

#[derive(clap::Args)]
pub struct Args {
    /// The contracts to compile
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The language to compile to
    #[arg(long, value_enum, default_value = "solidity")]
    target: Target,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "build")]
    out_dir: PathBuf,
    /// What to write for each contract; `abi` and `bin` need solc
    #[arg(long, value_enum, value_delimiter = ',', default_value = "sol")]
    emit: Vec<Output>,
    /// Also write <Contract>Factory, which creates each agreement as a cheap clone. The clones' ABI is its .clone.abi
    #[arg(long)]
    factory: bool,
    /// The revision of the emitted code; an earlier one gives the very bytes of the releases that had it
    #[arg(long, value_name = "N", default_value_t = Revision::LATEST, value_parser = revision)]
    revision: Revision,
}

fn revision(text: &str) -> Result<Revision, String> {
    let known = || Revision::ALL.map(|revision| revision.to_string()).join(", ");
    text.parse().ok().and_then(Revision::from_number).ok_or_else(|| format!("the revisions are {}", known()))
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Solidity,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Output {
    /// The Solidity source
    Sol,
    /// The ABI, as JSON
    Abi,
    /// The creation code, in hexadecimal
    Bin,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let Target::Solidity = args.target;
    let mut reporter = Reporter::default();
    let sources: Vec<Option<Source>> = args
        .files
        .iter()
        .map(|path| source::load_under(path, &mut reporter, |_| args.revision))
        .collect::<Result<_, _>>()?;
    let mut built: Vec<(&Source, Emitted)> = Vec::new();
    for source in sources.iter().flatten() {
        let Some(alone) = compile::emit(source, Form::Alone, &mut reporter)? else { continue };
        let heavy = heavy_events(&source.contract, None, source.revision).into_iter();
        let warnings: Vec<_> = heavy.map(|error| Diagnostic { severity: Severity::Warning, ..error }).collect();
        reporter.report(&source.path, &source.text, &warnings)?;
        built.push((source, alone));
        if args.factory {
            built.extend(compile::emit(source, Form::Clone, &mut reporter)?.map(|emitted| (source, emitted)));
        }
    }
    let built: Vec<(&Source, &Emitted)> = built.iter().map(|(source, emitted)| (*source, emitted)).collect();
    refuse_namesakes(&built, &mut reporter)?;
    if reporter.errors > 0 {
        return Err(Failure::REPORTED);
    }

    let artifacts = if args.emit.iter().any(|&output| output != Output::Sol) {
        compile::assemble(&Solc::find()?, &built, &mut reporter)?
    } else {
        check_sizes(&built, &mut reporter)?;
        Vec::new()
    };

    let mut staged = Vec::new();
    for (index, (_, emitted)) in built.iter().enumerate() {
        for output in Output::value_variants().iter().filter(|output| args.emit.contains(output)) {
            let (ending, content) = match output {
                Output::Sol => ("sol", emitted.solidity.clone()),
                Output::Abi => ("abi", format!("{:#}\n", artifacts[index].deployable().abi)),
                Output::Bin => (
                    "bin",
                    artifacts[index].deployable().creation_code.iter().map(|byte| format!("{byte:02x}")).collect(),
                ),
            };
            let path = args.out_dir.join(format!("{}.{ending}", emitted.deployable()));
            staged.push((Staged::new(&path, content.as_bytes())?, path));
            if *output == Output::Abi && emitted.factory.is_some() {
                // No contract's name has a dot, so this is no other file's.
                let path = args.out_dir.join(format!("{}.clone.abi", emitted.deployable()));
                staged.push((Staged::new(&path, format!("{:#}\n", artifacts[index].contract.abi).as_bytes())?, path));
            }
        }
    }
    for (file, path) in staged {
        file.commit()?;
        output::print(&format!("{}\n", path.display()))?;
    }
    Ok(())
}

/// Some file systems ignore case, so names that differ only in it would overwrite each other too.
fn refuse_namesakes(built: &[(&Source, &Emitted)], reporter: &mut Reporter) -> Result<(), Failure> {
    let mut seen: HashMap<String, &Source> = HashMap::new();
    for &(source, emitted) in built {
        if let Some(other) = seen.insert(emitted.deployable().to_lowercase(), source) {
            let message = format!("{} has a contract of this name too", other.path.display());
            let error = Diagnostic::error("duplicate-name", source.contract.name.span, message)
                .note(format!("both would be written to {}.sol", emitted.deployable()))
                .help("rename one of them, or build them into different folders");
            reporter.report(&source.path, &source.text, &[error])?;
        }
    }
    Ok(())
}

/// Solidity alone needs no solc. But only solc can tell whether a large contract fits, so it is asked if it is there.
fn check_sizes(built: &[(&Source, &Emitted)], reporter: &mut Reporter) -> Result<(), Failure> {
    let large: Vec<_> = built.iter().copied().filter(|(_, emitted)| emitted.size_is_in_doubt).collect();
    if large.is_empty() {
        return Ok(());
    }
    if let Ok(solc) = Solc::find() {
        return compile::assemble(&solc, &large, reporter).map(drop);
    }
    for (source, _) in large {
        let message = format!("this contract may compile to more than the {MAX_CODE_BYTES} bytes that Ethereum allows");
        let warning = Diagnostic::warning("size-unknown", source.contract.name.span, message)
            .help("install solc, and build again to have it measured");
        reporter.report(&source.path, &source.text, &[warning])?;
    }
    Ok(())
}
