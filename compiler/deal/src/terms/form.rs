//! Terms that are typed into a form, one at a time.

use std::collections::BTreeMap;

use stipulac_sema::{Contract, Field, Type, Value};
use stipulac_syntax::Diagnostic;

use super::{Problem, Reader, Written, blank, term};

/// What a terms file has filled in, under keys such as `parties.Lender`. Nothing is checked.
pub fn entries(text: &str) -> BTreeMap<String, String> {
    let tables = Reader::new(text).map(|reader| reader.tables).unwrap_or_default();
    let all = tables.into_iter().flat_map(|(table, (_, names))| {
        names.into_iter().map(move |(name, written)| (format!("{table}.{name}"), written.text))
    });
    all.filter(|(_, text)| !matches!(text.trim(), "" | "0x…" | "[]")).collect()
}

/// Reads what may follow `=` in a terms file, or what may stand in quotes there. A text is taken as it is typed.
/// It also gives the warning that the file would get.
pub fn typed_term(contract: &Contract, field: &Field, text: &str) -> Result<(Value, Option<Diagnostic>), Problem> {
    if text.trim().is_empty() {
        return field.initial.clone().map(|default| (default, None)).ok_or_else(blank);
    }
    let as_in_a_file = || Reader::new(&format!("[terms]\nit = {text}")).ok()?.tables.remove("terms")?.1.remove("it");
    let written = (field.ty != Type::String).then(as_in_a_file).flatten();
    term(contract, field, &written.unwrap_or(Written { text: text.into(), ..Written::default() }))
}
