//! `stipulac check`: diagnostics, and the types that were inferred.

use std::path::PathBuf;

use serde_json::json;
use stipulac_sema::{Contract, Name};

use crate::failure::Failure;
use crate::output;
use crate::report::{Lines, Reporter};
use crate::source::{self, Source};

#[derive(clap::Args)]
pub struct Args {
    /// The contracts to check
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one JSON object a line on standard output
    #[arg(long)]
    json: bool,
    /// Also list the type of each field and parameter, and the kind of each asset
    #[arg(long)]
    types: bool,
    /// Fail if there is any warning
    #[arg(long)]
    deny_warnings: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut reporter = Reporter::new(args.json);
    for path in &args.files {
        if let Some(source) = source::load(path, &mut reporter)?.filter(|_| args.types) {
            output::print(&if args.json { types_as_json(&source) } else { types_as_text(&source.contract) })?;
        }
    }
    let Reporter { errors, warnings, .. } = reporter;
    if !args.json {
        let [files, errors, warnings] = [(args.files.len(), "file"), (errors, "error"), (warnings, "warning")]
            .map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
        output::status(format_args!("checked {files}: {errors}, {warnings}"));
    }
    match (errors, warnings) {
        (1.., _) => Err(Failure::REPORTED),
        (0, 1..) if args.deny_warnings => Err(Failure::input("--deny-warnings is set, and there are warnings")),
        _ => Ok(()),
    }
}

/// A name, and its type or kind.
type Typed<'a> = (&'a Name, String);

struct Inferred<'a> {
    assets: Vec<Typed<'a>>,
    fields: Vec<Typed<'a>>,
    /// Each operation under the names of its first clause: its values, then its assets.
    functions: Vec<(&'a Name, [Vec<Typed<'a>>; 2])>,
}

fn inferred(contract: &Contract) -> Inferred<'_> {
    let functions = contract.operations.iter().map(|operation| {
        let clause = &contract[operation.clauses[0]];
        let values = clause.params.iter().zip(operation.params.iter().map(ToString::to_string));
        let assets = clause.asset_params.iter().zip(operation.assets.iter().map(|&kind| contract.kind_text(kind)));
        (&clause.name, [values.collect(), assets.collect()])
    });
    Inferred {
        assets: contract.assets.iter().map(|asset| (&asset.name, contract.kind_text(asset.kind))).collect(),
        fields: contract.fields.iter().map(|field| (&field.name, field.ty.to_string())).collect(),
        functions: functions.collect(),
    }
}

fn types_as_text(contract: &Contract) -> String {
    let Inferred { assets, fields, functions } = inferred(contract);
    let show = |(name, ty): &Typed| format!("{}: {ty}", name.text);
    let mut text = format!("stipula {}\n", contract.name.text);
    text.extend(assets.iter().map(|asset| format!("  asset {}\n", show(asset))));
    text.extend(fields.iter().map(|field| format!("  field {}\n", show(field))));
    for (name, lists) in functions {
        let [values, assets] = lists.map(|list| list.iter().map(show).collect::<Vec<_>>().join(", "));
        text += &format!("  function {}({values})[{assets}]\n", name.text);
    }
    text
}

/// Shaped like diagnostics, so that one reader takes every line.
fn types_as_json(Source { path, text, contract, .. }: &Source) -> String {
    let Inferred { assets, fields, functions } = inferred(contract);
    let lines = Lines::new(text);
    let object = |role: &str, function: Option<&Name>, (name, ty): &Typed| {
        let (line, column) = lines.position(name.span.start);
        let object = json!({
            "severity": "note", "code": "type", "message": format!("{}: {ty}", name.text),
            "file": path.to_string_lossy(), "line": line, "column": column,
            "name": name.text, "type": ty, "role": role, "function": function.map(|function| &function.text),
        });
        format!("{object}\n")
    };
    let mut out: String = assets.iter().map(|asset| object("asset", None, asset)).collect();
    out.extend(fields.iter().map(|field| object("field", None, field)));
    for (name, [values, assets]) in functions {
        out.extend(values.iter().map(|value| object("parameter", Some(name), value)));
        out.extend(assets.iter().map(|asset| object("asset-parameter", Some(name), asset)));
    }
    out
}
