//! One name can be typed in several ways that look the same: `é` as one character, or as `e` and an accent.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::token::{Kind, Token};

/// Whether two texts differ at most in how their accents are encoded.
pub fn same_name(one: &str, other: &str) -> bool {
    one == other || (!(one.is_ascii() && other.is_ascii()) && one.nfc().eq(other.nfc()))
}

/// Leads each spelling of a name to the first in the source. A source that keeps to one so keeps its names.
#[derive(Default)]
pub struct Spellings<'a>(HashMap<&'a str, &'a str>);

impl<'a> Spellings<'a> {
    pub fn of(text: &'a str, tokens: &[Token]) -> Self {
        let (mut firsts, mut others) = (HashMap::<String, &str>::new(), HashMap::new());
        for token in tokens.iter().filter(|token| matches!(token.kind, Kind::Name | Kind::State)) {
            let name = token.text(text).trim_start_matches('@').trim_start();
            if !name.is_ascii() {
                let first = *firsts.entry(name.nfc().collect()).or_insert(name);
                others.extend((first != name).then_some((name, first)));
            }
        }
        Self(others)
    }

    pub fn first(&self, name: &'a str) -> &'a str {
        if self.0.is_empty() { name } else { self.0.get(name).copied().unwrap_or(name) }
    }
}
