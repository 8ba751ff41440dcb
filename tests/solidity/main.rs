//! The emitted Solidity as text: that it builds, whatever the source, and that it is always the same.

mod capacity;
mod command;
mod snapshots;
mod text;

use stipulac_solc::{Compilation, Error, Settings, Solc};
use stipulac_solidity::{Emitted, Form};

fn emit(source: &str, form: Form) -> Emitted {
    let source = source.to_owned();
    let work = move || {
        let checked = stipulac_sema::check(&source);
        let contract = checked.contract.unwrap_or_else(|| panic!("{:#?}", checked.diagnostics.first()));
        stipulac_solidity::emit(&contract, &source, form).unwrap()
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(work).unwrap().join().unwrap()
}

/// Compiles the sources, alone and with their factories by turns. It fails on any warning but those about size.
fn assert_builds(sources: &[String], settings: &Settings) -> Compilation {
    assert_accepted(sources, |solc, files| solc.compile(files, settings))
}

type Files<'a> = [(&'a str, &'a str)];

fn assert_accepted(sources: &[String], run: impl Fn(&Solc, &Files) -> Result<Compilation, Error>) -> Compilation {
    let form = |n: usize| if n.is_multiple_of(2) { Form::Alone } else { Form::Clone };
    let files: Vec<_> =
        sources.iter().enumerate().map(|(n, source)| (format!("{n}.sol"), emit(source, form(n)).solidity)).collect();
    let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    let compilation = run(&Solc::find().unwrap(), &files).unwrap_or_else(|error| panic!("{error}"));
    for warning in &compilation.warnings {
        assert!(warning.is_about_size(), "{}", warning.text);
    }
    compilation
}

/// Each source twice, so that it is built in both forms.
fn both_forms(sources: &[String]) -> Vec<String> {
    sources.iter().flat_map(|source| [source.clone(), source.clone()]).collect()
}

fn each(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}
