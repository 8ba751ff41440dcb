//! The one rule that turns a source's name into a Solidity name: spell it in ASCII, then add `_` until it is free.

use std::collections::HashSet;

#[derive(Clone)]
pub struct Scope<'a> {
    reserved: fn(&str) -> bool,
    outer: Option<&'a Scope<'a>>,
    taken: HashSet<String>,
}

impl<'a> Scope<'a> {
    pub fn new(reserved: fn(&str) -> bool) -> Self {
        Self { reserved, outer: None, taken: HashSet::new() }
    }

    /// A scope whose names shadow none of this one's.
    pub fn inner(&'a self) -> Self {
        Self { reserved: self.reserved, outer: Some(self), taken: HashSet::new() }
    }

    pub fn is_free(&self, name: &str) -> bool {
        !self.is_taken(name) && !(self.reserved)(name)
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name) || self.outer.is_some_and(|outer| outer.is_taken(name))
    }

    pub fn take(&mut self, wanted: &str) -> String {
        let mut name = ascii(wanted);
        while !self.is_free(&name) {
            name.push('_');
        }
        self.taken.insert(name.clone());
        name
    }

    /// For the compiler's own local variables: `value`, `value2`, `value3`.
    pub fn take_numbered(&mut self, wanted: &str) -> String {
        let wanted = ascii(wanted);
        let mut name = wanted.clone();
        for number in 2.. {
            if !self.taken.contains(&name) && !self.taken.contains(&format!("{name}_")) {
                break;
            }
            name = format!("{wanted}{number}");
        }
        self.take(&name)
    }

    /// Names that need no change are served first, so that an escaped name never displaces one.
    pub fn take_all<S: AsRef<str>>(&mut self, wanted: &[S]) -> Vec<String> {
        let mut unchanged = |name: &str| (ascii(name) == name && self.is_free(name)).then(|| self.take(name));
        let kept: Vec<Option<String>> = wanted.iter().map(|name| unchanged(name.as_ref())).collect();
        kept.into_iter().zip(wanted).map(|(kept, name)| kept.unwrap_or_else(|| self.take(name.as_ref()))).collect()
    }
}

pub fn ascii(name: &str) -> String {
    let mut spelled = String::new();
    for c in name.chars() {
        let letters = deunicode::deunicode_char(c).unwrap_or("u");
        spelled.extend(letters.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_'));
    }
    if spelled.is_empty() || spelled.starts_with(|c: char| c.is_ascii_digit()) {
        spelled.insert(0, 'u');
    }
    spelled
}

/// `place_bet` as `PlaceBet`, to be part of a longer name.
pub fn capitalized(name: &str) -> String {
    let word = |word: &str| word.get(..1).unwrap_or_default().to_uppercase() + word.get(1..).unwrap_or_default();
    ascii(name).split('_').map(word).collect()
}

/// `PlaceBet` as `placeBet`, to start a longer name.
pub fn decapitalized(name: &str) -> String {
    let name = capitalized(name);
    match name.contains(|c: char| c.is_ascii_lowercase()) {
        true => name.get(..1).unwrap_or_default().to_lowercase() + name.get(1..).unwrap_or_default(),
        false => name.to_lowercase(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reserved;

    #[test]
    fn an_escaped_name_never_displaces_a_plain_one() {
        let wanted = ["event", "event_", "quantità", "quantita", "_lock", "uint8", "agree", "цена"];
        let given = Scope::new(reserved::in_contract).take_all(&wanted);
        assert_eq!(given, ["event__", "event_", "quantita_", "quantita", "_lock_", "uint8_", "agree_", "tsena"]);
    }
}
