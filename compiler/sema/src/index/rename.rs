//! Renames a symbol, unless that could change what the contract means.

use stipulac_syntax::token::Kind;
use stipulac_syntax::{Span, is_name_part};

use super::{Index, Role, Symbol};

impl Index {
    /// The places to change and the name to write there, or why the name cannot be used.
    pub fn rename<'n>(&self, text: &str, symbol: usize, name: &'n str) -> Result<(Vec<Span>, &'n str), String> {
        let old = &self.symbols[symbol];
        let name = name.strip_prefix('@').filter(|_| old.role == Role::State).unwrap_or(name);
        check_spelling(name)?;
        if name == old.name {
            return Ok((Vec::new(), name));
        }
        if let Some(other) = self.symbols.iter().find(|other| other.name == name && collide(old, other)) {
            return Err(format!("the name `{name}` is already taken by the {} `{}`", other.role.noun(), other.label()));
        }
        let spans: Vec<Span> = self.mentions(symbol).collect();
        let (mut renamed, mut from) = (String::new(), 0);
        for span in &spans {
            renamed.extend([&text[from..span.start as usize], name]);
            from = span.end as usize;
        }
        self.check_meaning(&Index::new(&(renamed + &text[from..])), name)?;
        Ok((spans, name))
    }

    /// Keywords depend on their neighbours, and a bare `nft` on its asset's name, so the result is read again.
    fn check_meaning(&self, new: &Index, name: &str) -> Result<(), String> {
        if !self.tokens.iter().map(|token| token.kind).eq(new.tokens.iter().map(|token| token.kind)) {
            return Err(format!("`{name}` would be read as a keyword or a unit in this contract"));
        }
        if !self.mentions.iter().map(|each| each.symbol).eq(new.mentions.iter().map(|each| each.symbol)) {
            return Err(format!("`{name}` is already written in this contract, where it means something else"));
        }
        let differs = |(old, new): &(&Symbol, &Symbol)| {
            old.kind != new.kind || (matches!(old.role, Role::Field | Role::Parameter) && old.ty != new.ty)
        };
        match self.symbols.iter().zip(&new.symbols).find(differs) {
            Some((old, _)) if old.kind.is_some() => Err(format!(
                "this would change which token `{}` holds: a bare `nft` takes its asset's name, so write `nft(Name)`",
                old.name
            )),
            Some((old, _)) => Err(format!("this would change the type of `{}`: write its type first", old.name)),
            None => Ok(()),
        }
    }
}

fn check_spelling(name: &str) -> Result<(), String> {
    match stipulac_syntax::tokens(name).first().map(|token| token.kind).filter(|_| name.chars().all(is_name_part)) {
        Some(Kind::Name | Kind::Stipula) => Ok(()),
        Some(Kind::Now | Kind::True | Kind::False | Kind::Underscore) => {
            Err(format!("`{name}` has a meaning of its own, so choose another name"))
        }
        _ => Err(format!("`{name}` is not a name: start with a letter, and go on with letters, digits or `_`")),
    }
}

fn collide(one: &Symbol, other: &Symbol) -> bool {
    if one.role.is_operand() && other.role.is_operand() {
        one.clause.zip(other.clause).is_none_or(|(one, other)| one == other)
    } else {
        one.role == other.role
    }
}
