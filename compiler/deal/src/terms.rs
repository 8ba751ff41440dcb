//! The terms file: who the parties are, which tokens are meant, and the values agreed.

mod form;

use std::collections::BTreeMap;

use alloy::primitives::Address;
use stipulac_interpreter::{Machine, Narrator, Setup};
use stipulac_sema::suggest::Suggester;
use stipulac_sema::{Contract, Field, MAX_STRING_BYTES, Type, Value, literal, same_name, typed};
use stipulac_syntax::{Diagnostic, Span};
use toml_edit::{Document, Item};

pub use self::form::{entries, typed_term};
use crate::binding::Agreed;

const TABLES: [&str; 3] = ["parties", "tokens", "terms"];

/// What is wrong with a value, and how to mend it.
pub type Problem = (String, &'static str);

/// What was read, with its warnings; or else every diagnostic, of which one at least is an error.
pub type Read<T> = Result<(T, Vec<Diagnostic>), Vec<Diagnostic>>;

/// A name's value as it is written.
#[derive(Default)]
struct Written {
    key: Span,
    span: Span,
    text: String,
    /// As it stands in the file, unless it has quotes.
    bare: Option<String>,
}

/// Reads a whole terms file, for a contract and its source.
pub fn read((contract, source): (&Contract, &str), text: &str) -> Read<Agreed> {
    let mut reader = Reader::new(text)?;
    let address = |written: &Written, _: usize| address(&written.text);
    let parties = reader.table(
        "parties",
        &contract.parties.iter().map(|each| (&*each.name.text, None)).collect::<Vec<_>>(),
        address,
    );
    let tokens = reader.table(
        "tokens",
        &contract.tokens.iter().map(|each| (&*each.name.text, None)).collect::<Vec<_>>(),
        address,
    );
    let terms = reader.terms(contract, source);
    reader.finish(Agreed { parties, tokens, terms })
}

/// Reads the values alone, for what needs no addresses.
pub fn read_values((contract, source): (&Contract, &str), text: &str) -> Read<Vec<Value>> {
    let mut reader = Reader::new(text)?;
    let terms = reader.terms(contract, source);
    reader.finish(terms)
}

/// Which part of the agreement's condition these terms break, in a sentence.
pub fn refusal(contract: &Contract, source: &str, terms: &[Value]) -> Option<String> {
    let setup = Setup::new(contract, terms.to_vec());
    let refusal = Machine::unstarted(contract, &setup).broken_condition()?;
    Some(Narrator::new(contract, source).why_not_started(&setup, &refusal))
}

/// Whether anything is filled in under `[parties]` or `[tokens]`.
pub fn has_addresses(text: &str) -> bool {
    entries(text).keys().any(|key| !key.starts_with("terms."))
}

struct Reader {
    /// By table, with the place of its heading.
    tables: BTreeMap<String, (Span, BTreeMap<String, Written>)>,
    diagnostics: Vec<Diagnostic>,
}

fn span(range: Option<std::ops::Range<usize>>) -> Span {
    range.map_or(Span::default(), |range| Span::new(range.start, range.end))
}

impl Reader {
    fn new(text: &str) -> Result<Self, Vec<Diagnostic>> {
        let document = Document::parse(text).map_err(|error| {
            let error =
                Diagnostic::error("syntax", span(error.span()), format!("this is not TOML: {}", error.message()));
            vec![error.help(
                "write one `name = \"value\"` a line, with plain spaces and straight quotes; addresses, \
                texts, durations, amounts with a currency, long numbers and names with accents need the quotes",
            )]
        })?;
        let mut reader = Self { tables: BTreeMap::new(), diagnostics: Vec::new() };
        for (name, item) in document.iter() {
            let heading = span(document.key(name).and_then(|key| key.span()));
            let Some(table) = item.as_table_like().filter(|_| TABLES.contains(&name)) else {
                let error =
                    Diagnostic::error("unknown-name", heading, format!("`{name}` has no place in a terms file"));
                reader.diagnostics.push(error.help("everything stands under [parties], [tokens] or [terms]"));
                continue;
            };
            let entry = |(name, item): (&str, &Item)| {
                let (key, place) = (span(table.key(name).and_then(|key| key.span())), span(item.span()));
                // A number is taken from the text, so that it never passes through a float.
                let raw = text.get(place.range()).unwrap_or_default();
                let number = || raw.trim_start_matches('+').replace('_', "");
                let written = Written {
                    key,
                    span: place,
                    bare: (!item.is_str()).then(|| raw.to_owned()),
                    text: item.as_str().map_or_else(number, String::from),
                };
                (name.to_owned(), written)
            };
            reader.tables.insert(name.into(), (heading, table.iter().map(entry).collect()));
        }
        Ok(reader)
    }

    fn terms(&mut self, contract: &Contract, source: &str) -> Vec<Value> {
        let heading = self.tables.get("terms").map_or(Span::default(), |(heading, _)| *heading);
        let fields: Vec<_> = contract.agreement.terms.iter().map(|&field| &contract[field]).collect();
        let wanted: Vec<_> = fields.iter().map(|field| (&*field.name.text, field.initial.clone())).collect();
        let mut doubts = Vec::new();
        let values = self.table("terms", &wanted, |written, index| {
            let (value, doubt) = term(contract, fields[index], written)?;
            doubts.extend(doubt);
            Ok(value)
        });
        self.diagnostics.append(&mut doubts);
        let is_whole = values.len() == fields.len();
        let cause = is_whole.then(|| refusal(contract, source, &values)).flatten();
        self.diagnostics.extend(cause.map(|cause| {
            Diagnostic::error("refused-terms", heading, cause).help("change the terms, or the agreement's condition")
        }));
        values
    }

    /// The value of each wanted name, or else its default.
    fn table<T: Clone>(
        &mut self,
        table: &str,
        wanted: &[(&str, Option<T>)],
        mut read: impl FnMut(&Written, usize) -> Result<T, Problem>,
    ) -> Vec<T> {
        let (heading, mut given) = self.tables.remove(table).unwrap_or_default();
        let (mut values, mut missing) = (Vec::new(), Vec::new());
        for (index, (name, default)) in wanted.iter().enumerate() {
            let alike = || given.keys().find(|key| same_name(key, name)).cloned();
            let key = if given.contains_key(*name) { Some((*name).to_owned()) } else { alike() };
            match (key.and_then(|key| given.remove(&key)), default) {
                (Some(written), _) => match read(&written, index) {
                    Ok(value) => values.push(value),
                    Err((cause, help)) => {
                        self.diagnostics
                            .push(Diagnostic::error("bad-term", written.span, format!("`{name}`: {cause}")).help(help));
                    }
                },
                (None, Some(default)) => values.push(default.clone()),
                (None, None) => missing.push(*name),
            }
        }
        for (name, written) in given {
            let names = || wanted.iter().map(|(name, _)| *name);
            let help = match Suggester::default().nearest(&name, names()) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None if wanted.is_empty() => "this contract has none".into(),
                None => format!("they are {}", names().collect::<Vec<_>>().join(", ")),
            };
            let message = format!("`{name}` is not among the contract's {table}");
            self.diagnostics.push(Diagnostic::error("unknown-name", written.key, message).help(help));
        }
        for name in missing {
            let error = Diagnostic::error("missing-term", heading, format!("[{table}] lacks `{name}`"));
            self.diagnostics.push(error.help("`stipulac deploy FILE --template` prints all that a contract needs"));
        }
        values
    }

    fn finish<T>(mut self, result: T) -> Read<T> {
        self.diagnostics.sort_by_key(|error| error.primary.span);
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            Err(self.diagnostics)
        } else {
            Ok((result, self.diagnostics))
        }
    }
}

/// The value, and a warning if it may not be what was meant.
fn term(contract: &Contract, field: &Field, written: &Written) -> Result<(Value, Option<Diagnostic>), Problem> {
    let value = match field.ty {
        // A number given for a string is its shortest decimal text.
        Type::String if written.bare.is_some() => literal::number(&written.text)
            .map(|number| Value::String(Value::Number(number).to_string()))
            .map_err(|_| ("this term is a text".into(), "put it in quotes")),
        ty if ty != Type::String && written.text.trim() == "[]" => Err(blank()),
        ty => typed::value(contract, ty, &written.text).map_err(|error| (error.message, error.help)),
    }?;
    let doubt = typed::doubt(&field.name.text, written.bare.as_ref().unwrap_or(&written.text), &value, written.span);
    Ok((value, doubt))
}

fn blank() -> Problem {
    ("this is still blank".into(), "fill in its value")
}

/// An address in one case has no checksum. One in mixed case must have the right one.
pub fn address(text: &str) -> Result<Address, Problem> {
    let digits = text.trim().strip_prefix("0x").unwrap_or_default();
    let Some(address) = digits.parse::<Address>().ok().filter(|_| digits.len() == 40) else {
        return Err(("this is not an address".into(), "write \"0x\" and 40 hexadecimal digits, in quotes"));
    };
    let is_mixed = digits != digits.to_lowercase() && digits != digits.to_uppercase();
    if is_mixed && address.to_checksum(None)[2..] != *digits {
        return Err((
            "the checksum of this address is wrong, so it has a slip".into(),
            "copy it again from its source",
        ));
    }
    if address.is_zero() {
        Err(("nobody holds the zero address".into(), "fill in the real address"))
    } else {
        Ok(address)
    }
}

/// Reads a term as a deal file spells it.
pub fn value(ty: Type, text: &str) -> Result<Value, Problem> {
    let trimmed = text.trim();
    let read = match ty {
        Type::String => Some(Value::String(text.into())).filter(|_| text.len() <= MAX_STRING_BYTES),
        Type::Bool => trimmed.parse().ok().map(Value::Bool),
        Type::Number => literal::number(trimmed).ok().map(Value::Number),
        Type::Time => literal::time(trimmed).ok().map(Value::Time),
        Type::Duration => literal::duration(trimmed).ok().filter(|&seconds| seconds >= 0).map(Value::Duration),
        Type::Id => literal::id(trimmed).ok().map(Value::Id),
    };
    read.ok_or_else(|| (format!("this is no valid {ty}"), "take the deal file as it was written"))
}

/// The text that [`value`] reads back.
pub fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string().replace('"', ""),
    }
}

/// A terms file to fill in. It is refused until every blank has been.
pub fn template(contract: &Contract) -> String {
    let quoted = |text: &str| serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f");
    let line = |name: &stipulac_sema::Name, value: &str, hint: &str| {
        let doc = name
            .doc
            .iter()
            .flat_map(|doc| doc.lines())
            .map(|line| format!("# {}\n", line.replace(char::is_control, " ")));
        let key = if name.text.is_ascii() { name.text.clone() } else { quoted(&name.text) };
        format!("{}{key} = {value}{}{hint}\n", doc.collect::<String>(), if hint.is_empty() { "" } else { "  # " })
    };
    let parties: String = contract.parties.iter().map(|party| line(&party.name, "\"0x…\"", "")).collect();
    let tokens = contract.tokens.iter().map(|token| {
        line(
            &token.name,
            "\"0x…\"",
            &token.decimals.map_or("an ERC-721".into(), |places| format!("an ERC-20 with {places} decimals")),
        )
    });
    let terms = contract.agreement.terms.iter().map(|&field| {
        let field = &contract[field];
        let hint = match field.ty {
            Type::Number => "a number, such as 2.5",
            Type::Bool => "true or false",
            Type::String => "a text, in quotes",
            Type::Time => "a time in UTC, such as \"2030-01-31 10:00\"",
            Type::Duration => "a duration, such as \"14 days\"",
            Type::Id => "the id of an NFT or a hash, in quotes",
        };
        line(&field.name, &field.initial.as_ref().map_or("[]".into(), |default| quoted(&text(default))), hint)
    });
    let tables =
        TABLES.into_iter().zip([parties, tokens.collect(), terms.collect()]).filter(|(_, lines)| !lines.is_empty());
    let tables: String = tables.map(|(name, lines)| format!("\n[{name}]\n{lines}")).collect();
    format!("# The terms of an agreement on {}. Replace each \"0x…\" and [].\n{tables}", contract.name.text)
}
