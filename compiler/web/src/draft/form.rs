//! The terms form: its fields, and what is typed into them.

use std::collections::BTreeMap;

use stipulac_chain::{Address, today};
use stipulac_deal::binding::Agreed;
use stipulac_deal::terms;
use stipulac_explain::{Particulars, plain};
use stipulac_sema::{self as sema, Name, Value, typed};
use stipulac_solidity::Revision;

use super::Checked;
use crate::messages::{Entries, Field, Reading, TermsForm, TermsView, Tone};
use crate::problem::{Result, in_field, problem, sentence, unreadable};
use crate::views::choices::hint;
use crate::views::reading::reading;

/// The key of the day on which a trial starts. The other keys have a table's name and a dot.
const START: &str = "start";

fn key(table: &str, name: &Name) -> String {
    format!("{table}.{}", name.text)
}

fn typed<'e>(entries: &'e Entries, key: &str) -> &'e str {
    entries.get(key).map_or("", String::as_str)
}

fn address(entries: &Entries, key: &str) -> Result<Address> {
    let (text, help) = (typed(entries, key), "copy it from the wallet: 0x and 40 more characters");
    let is_shaped = text.trim().len() == 42;
    terms::address(text).map_err(|(cause, own)| in_field(key, (cause, if is_shaped { own } else { help })))
}

pub fn start(entries: &Entries) -> Result<i64> {
    match typed(entries, START).trim() {
        "" => Ok(today()),
        text => typed::time(text).map_err(unreadable(START)),
    }
}

impl<'a> Checked<'a> {
    fn term_fields(self) -> impl Iterator<Item = (String, &'a sema::Field)> {
        self.contract
            .agreement
            .terms
            .iter()
            .map(|&id| &self.contract[id])
            .map(|field| (key("terms", &field.name), field))
    }

    /// The parties, then the tokens, each with a hint.
    fn address_fields(self) -> impl Iterator<Item = (String, &'a Name, String)> {
        let parties = self.contract.parties.iter().map(|party| ("parties", &party.name, "This party’s account".into()));
        let tokens = self.contract.tokens.iter().map(|token| {
            let kind =
                token.decimals.map_or("NFT collection".into(), |places| format!("token, which has {places} decimals"));
            ("tokens", &token.name, format!("The address of this {kind}"))
        });
        parties.chain(tokens).map(|(table, name, hint)| (key(table, name), name, hint))
    }

    pub fn form(self, filled: &Entries) -> TermsForm {
        let field = |key: String, name: &Name, hint: String, default: Option<String>| Field {
            value: filled.get(&key).cloned().or(default).unwrap_or_default(),
            note: name.doc.as_ref().map(|doc| doc.replace('\n', " ")),
            ..Field::new(key, &name.text, hint)
        };
        let terms = self
            .term_fields()
            .map(|(key, term)| field(key, &term.name, hint(term.ty).into(), term.initial.as_ref().map(terms::text)));
        let addresses = self.address_fields().map(|(key, name, hint)| field(key, name, hint, None));
        TermsForm { name: self.contract.name.text.clone(), terms: terms.collect(), addresses: addresses.collect() }
    }

    fn values(self, entries: &Entries) -> Result<Vec<Value>> {
        let value = |(key, field): (String, &sema::Field)| {
            let read = terms::typed_term(self.contract, field, typed(entries, &key));
            read.map(|(value, _)| value).map_err(|cause| in_field(&key, cause))
        };
        self.term_fields().map(value).collect()
    }

    /// The values, if they meet the agreement's condition.
    pub fn terms(self, entries: &Entries) -> Result<Vec<Value>> {
        let values = self.values(entries)?;
        terms::refusal(self.contract, self.source, &values).map_or(Ok(values), |cause| Err(problem(cause)))
    }

    pub fn agreed(self, entries: &Entries) -> Result<Agreed> {
        let terms = self.terms(entries)?;
        let mut parties = self.address_fields().map(|(key, ..)| address(entries, &key)).collect::<Result<Vec<_>>>()?;
        Ok(Agreed { tokens: parties.split_off(self.contract.parties.len()), parties, terms })
    }

    /// A field that is blank gets no remark yet.
    pub fn judge(self, entries: &Entries) -> TermsView {
        let is_typed = |key: &String| !typed(entries, key).trim().is_empty();
        let terms = self.term_fields().filter(|(key, _)| is_typed(key)).filter_map(|(key, field)| {
            let text = typed(entries, &key);
            let remark = match terms::typed_term(self.contract, field, text) {
                Err(cause) => (Tone::Bad, in_field(&key, cause).message),
                Ok((value, Some(doubt))) => {
                    (Tone::Doubt, format!("{} Read as {}.", sentence(&doubt.message), plain(&value)))
                }
                Ok((Value::Number(..0), None)) => {
                    (Tone::Doubt, "This is negative, which few contracts allow for.".into())
                }
                Ok((value, None)) if terms::text(&value) == text.trim() => return None,
                Ok((value, None)) => (Tone::Good, format!("Read as {}.", plain(&value))),
            };
            Some((key, remark))
        });
        let addresses = self.address_fields().map(|(key, ..)| key).filter(is_typed);
        let faults = addresses.filter_map(|key| address(entries, &key).err()).chain(start(entries).err());
        let faults = faults.filter_map(|fault| Some((fault.field?, (Tone::Bad, fault.message))));
        let refusal = self.values(entries).ok().and_then(|values| terms::refusal(self.contract, self.source, &values));
        TermsView {
            remarks: terms.chain(faults).chain(self.shared_accounts(entries)).collect(),
            refusal: refusal.as_deref().map(sentence),
        }
    }

    /// A remark for each party that has the account of an earlier one.
    fn shared_accounts(self, entries: &Entries) -> Vec<(String, (Tone, String))> {
        let mut first: BTreeMap<Address, &Name> = BTreeMap::new();
        let remarks = self.address_fields().take(self.contract.parties.len()).filter_map(|(key, name, _)| {
            let holder = *first.entry(address(entries, &key).ok()?).or_insert(name);
            (holder != name).then(|| (key, (Tone::Doubt, format!("This is also the account of {}.", holder.text))))
        });
        remarks.collect()
    }

    /// With as much of the form as is complete.
    pub fn reading(self, entries: &Entries) -> Reading {
        let particulars = match self.agreed(entries) {
            Ok(agreed) => Particulars::with_addresses(&agreed.terms, &agreed.parties, &agreed.tokens),
            Err(_) => Particulars { terms: self.terms(entries).ok(), ..Particulars::default() },
        };
        let start = Some(start(entries).unwrap_or_else(|_| today()));
        reading((self.contract, self.source), Revision::LATEST, &Particulars { start, ..particulars })
    }
}
