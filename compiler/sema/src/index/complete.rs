//! The names and words that fit at a place.

use stipulac_syntax::token::{Kind, Token};
use stipulac_syntax::{Span, is_name_part};

use super::place::{Place, Walker};
use super::{Index, Role, Symbol};
use crate::{BUILTINS, Builtin};

const UNITS: &[&str] = &["seconds", "minutes", "hours", "days", "weeks", "months", "years"];
const SINGLE_UNITS: &[&str] = &["second", "minute", "hour", "day", "week", "month", "year"];
const VALUES: &[Role] = &[Role::Parameter, Role::AssetParameter, Role::Field, Role::Definition, Role::Asset];

pub enum Completion<'a> {
    Symbol(&'a Symbol),
    Keyword(&'static str),
    Unit(&'static str),
    Builtin(Builtin),
}

pub struct Completions<'a> {
    /// What has been typed of the word, which a choice replaces.
    pub typed: Span,
    pub choices: Vec<Completion<'a>>,
}

impl Index {
    /// None in a comment, a text, a number or a sign.
    pub fn complete(&self, text: &str, offset: u32) -> Option<Completions<'_>> {
        let typed = Span { start: self.word_start(text, offset)?, end: offset };
        let before = &self.tokens[..self.tokens.partition_point(|token| token.span.start < typed.start)];
        let before = before.strip_suffix(&self.tokens[self.tokens.len().saturating_sub(1)..]).unwrap_or(before);
        let mut walker = Walker::new();
        before.iter().for_each(|token| walker.pass(token.kind));
        let on_line = before.last().filter(|last| !text[last.span.end as usize..typed.start as usize].contains('\n'));

        let (roles, keywords) = match on_line {
            _ if text[typed.range()].starts_with('@') => (&[Role::State][..], &[][..]),
            Some(number) if number.kind == Kind::Number && walker.place != Place::Other => {
                let units = if number.text(text) == "1" { SINGLE_UNITS } else { UNITS };
                return Some(Completions { typed, choices: units.iter().copied().map(Completion::Unit).collect() });
            }
            Some(_) if matches!(walker.place, Place::AfterValue | Place::AfterDefinition) => return None,
            _ => grant_argument(text, before).unwrap_or_else(|| expected(&walker)),
        };
        let clause = self.clause_at(offset).filter(|_| !walker.is_in_event());
        // A name that is written nowhere else is only the word being typed.
        let itself = self.at(offset).or_else(|| self.at(typed.start)).filter(|_| typed.start < offset);
        let itself = itself.map(|mention| mention.symbol).filter(|&symbol| self.mentions(symbol).count() == 1);
        let fits = |role: Role, at: usize, symbol: &Symbol| {
            symbol.role == role && Some(at) != itself && (symbol.clause.is_none() || symbol.clause == clause)
        };
        let symbols = roles.iter().flat_map(|&role| {
            self.symbols
                .iter()
                .enumerate()
                .filter(move |&(at, symbol)| fits(role, at, symbol))
                .map(|(_, symbol)| symbol)
        });
        let choices = symbols.map(Completion::Symbol).chain(keywords.iter().copied().map(Completion::Keyword));
        let builtins = BUILTINS.iter().filter(|row| roles == VALUES && !keywords.contains(&row.name));
        Some(Completions {
            typed,
            choices: choices.chain(builtins.map(|row| Completion::Builtin(row.builtin))).collect(),
        })
    }

    fn word_start(&self, text: &str, offset: u32) -> Option<u32> {
        let is_in = |comment: &Span| offset < comment.end + u32::from(text[comment.range()].starts_with("//"));
        if self.comments.iter().rfind(|comment| comment.start < offset).is_some_and(is_in) {
            return None;
        }
        let touches = |token: &&Token| token.span.start < offset && offset <= token.span.end;
        let Some(token) = self.tokens.iter().find(touches) else { return Some(offset) };
        match token.kind {
            Kind::Number => None,
            _ if token.text(text).starts_with(|c| c == '@' || is_name_part(c)) => Some(token.span.start),
            // A letter straight after `-o` would make it a minus sign.
            Kind::Invalid | Kind::String | Kind::Move => None,
            _ => (offset == token.span.end).then_some(offset),
        }
    }
}

type Expected = (&'static [Role], &'static [&'static str]);

fn grant_argument(text: &str, before: &[Token]) -> Option<Expected> {
    let opens =
        |word: &Token, open: &Token| open.kind == Kind::OpenParen && matches!(word.text(text), "uses" | "use_once");
    match before {
        [.., word, open] if opens(word, open) => Some((&[Role::AssetParameter, Role::Asset], &[])),
        [.., word, open, _, comma] if opens(word, open) && comma.kind == Kind::Comma => Some((&[Role::Party], &[])),
        _ => None,
    }
}

fn expected(walker: &Walker) -> Expected {
    match walker.place {
        Place::Start => (&[], &["stipula"]),
        Place::Item if walker.is_before_agreement() => (&[], &["assets", "fields", "agreement"]),
        Place::Item | Place::AfterDefinition => (&[Role::State, Role::Party], &["after", "define", "transferable"]),
        Place::Target => (&[Role::State], &["stay"]),
        Place::Caller => (&[Role::State, Role::Party], &[]),
        Place::New(Role::Function) => (&[Role::Function], &[]),
        Place::New(Role::Token) => (&[Role::Token], &[]),
        Place::New(_) | Place::Other => (&[], &[]),
        Place::Type => (&[], &["number", "bool", "string", "time", "duration", "id"]),
        Place::AssetKind => (&[], &["ether", "erc20", "nft"]),
        Place::Initial => (&[], &["true", "false"]),
        Place::State => (&[Role::State], &[]),
        Place::Party => (&[Role::Party], &[]),
        Place::Term | Place::ListedTerm => (&[Role::Field], &[]),
        Place::Statement | Place::AfterValue => (VALUES, &["if", "now", "true", "false", "uses", "use_once"]),
        Place::AfterBlock => (VALUES, &["else", "if", "now", "true", "false", "uses", "use_once"]),
        Place::AfterElse => (&[], &["if"]),
        Place::Value => (VALUES, &["now", "true", "false"]),
        Place::SendTarget => (&[Role::Party, Role::Field, Role::Parameter], &["_"]),
        Place::MoveTarget => (&[Role::Party, Role::Asset, Role::AssetParameter], &[]),
    }
}
