//! Finds what each name among the tokens declares or refers to.

use std::collections::{HashMap, HashSet};

use stipulac_syntax::token::{Kind, Token};
use stipulac_syntax::{Parsed, Span, Spellings};

use super::place::{Place, Walker};
use super::{Clause, Index, Mention, Role, Symbol};

/// Where a name means one thing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Global,
    Clause(usize),
    Own(Role),
    /// The functions with these numbers of values and assets.
    Functions([usize; 2]),
}

/// A name, to be looked up once all declarations are known.
struct Written {
    token: Token,
    place: Place,
    clause: Option<usize>,
    before: Kind,
}

struct Collector<'a> {
    text: &'a str,
    spellings: Spellings<'a>,
    index: Index,
    known: HashMap<(Space, &'a str), usize>,
    /// The states that a `=>` has led to.
    entered: HashSet<usize>,
}

pub fn collect(text: &str, parsed: &Parsed) -> Index {
    let tokens = stipulac_syntax::tokens(text);
    let span = tokens.first().zip(tokens.last()).map_or_else(Span::default, |(first, last)| first.span.to(last.span));
    let index = Index {
        symbols: vec![],
        clauses: vec![],
        standing: vec![],
        span,
        mentions: vec![],
        tokens: vec![],
        comments: vec![],
    };
    let mut collector = Collector {
        text,
        spellings: Spellings::of(text, &tokens),
        index,
        known: HashMap::new(),
        entered: HashSet::new(),
    };
    let written = collector.declarations(&tokens, parsed);
    let references: Vec<Written> = written.into_iter().filter(|written| !collector.introduce(written)).collect();
    references.iter().for_each(|reference| collector.resolve(reference));
    let mut index = Index { tokens, ..collector.index };
    index.mentions.sort_by_key(|mention| mention.span);
    index
}

impl<'a> Collector<'a> {
    /// Returns the names that are left to resolve.
    fn declarations(&mut self, tokens: &[Token], parsed: &Parsed) -> Vec<Written> {
        let (mut walker, mut clause, mut rest) = (Walker::new(), None, Vec::new());
        for (at, &token) in tokens.iter().enumerate() {
            let (place, before) = (walker.place, tokens[at.saturating_sub(1)]);
            walker.pass(token.kind);
            if token.kind.starts_item() {
                clause = (token.kind == Kind::Function).then_some(self.index.clauses.len());
                let started =
                    clause.map(|_| Clause { span: token.span, doc: parsed.doc(token.span), ..Clause::default() });
                self.index.clauses.extend(started);
            } else if let Some(clause) = clause.filter(|_| !matches!(token.kind, Kind::CloseContract | Kind::End)) {
                self.index.clauses[clause].span.end = token.span.end;
            }
            let is_called = tokens.get(at + 1).is_some_and(|next| next.kind == Kind::OpenParen);
            let is_target = matches!(place, Place::SendTarget | Place::MoveTarget);
            match (token.kind, place, clause) {
                (
                    Kind::Name,
                    Place::New(role @ (Role::Contract | Role::Party | Role::Asset | Role::Field | Role::Definition)),
                    _,
                ) => {
                    let space = if role == Role::Contract { Space::Own(role) } else { Space::Global };
                    let keyword = Some(before).filter(|before| {
                        matches!(before.kind, Kind::Stipula | Kind::Assets | Kind::Fields | Kind::Define)
                    });
                    let doc = parsed.doc(token.span).or_else(|| parsed.doc(keyword?.span));
                    let symbol = self.declare(space, role, token).symbol;
                    let kept = &mut self.index.symbols[symbol].doc;
                    *kept = kept.take().or(doc);
                }
                (Kind::Name, Place::New(role @ (Role::Parameter | Role::AssetParameter)), Some(clause)) => {
                    let symbol = self.declare(Space::Clause(clause), role, token).symbol;
                    self.index.symbols[symbol].doc = parsed.doc(token.span);
                    self.index.clauses[clause].parameters[usize::from(role == Role::AssetParameter)].push(symbol);
                }
                (Kind::Name, Place::Type | Place::AssetKind, _) => {}
                (Kind::Name, ..) if is_called && !is_target && is_built_in(token.text(self.text), place) => {}
                (Kind::Name | Kind::State, ..) => rest.push(Written { token, place, clause, before: before.kind }),
                _ => {}
            }
        }
        rest
    }

    /// Records a name that needs no declaration elsewhere, and returns whether it is one.
    fn introduce(&mut self, &Written { token, place, clause, before }: &Written) -> bool {
        match (place, clause) {
            _ if token.kind == Kind::State || before == Kind::Init => {
                let mention = self.declare(Space::Own(Role::State), Role::State, token);
                if before == Kind::Then && self.entered.insert(mention.symbol) {
                    self.index.symbols[mention.symbol].span = mention.span;
                }
            }
            (Place::New(Role::Token), _) => _ = self.declare(Space::Own(Role::Token), Role::Token, token),
            (Place::New(Role::Function), Some(clause)) => {
                let counts = self.index.clauses[clause].parameters.each_ref().map(Vec::len);
                let mention = self.declare(Space::Functions(counts), Role::Function, token);
                self.index.clauses[clause].name.get_or_insert(mention);
            }
            // The language reads these as declarations if there is no other.
            (Place::Term, _) => _ = self.declare(Space::Global, Role::Field, token),
            (Place::Caller, Some(_)) => _ = self.declare(Space::Global, Role::Party, token),
            _ => return false,
        }
        true
    }

    fn resolve(&mut self, &Written { token, clause, .. }: &Written) {
        let mut spaces = clause.map(Space::Clause).into_iter().chain([Space::Global]);
        if let Some(&symbol) =
            spaces.find_map(|space| self.known.get(&(space, self.spellings.first(token.text(self.text)))))
        {
            self.index.mentions.push(Mention { span: token.span, symbol, start: token.span.start });
        }
    }

    /// Records a mention, which declares the name if it is the first in its space.
    fn declare(&mut self, space: Space, role: Role, token: Token) -> Mention {
        let name = token.text(self.text).trim_start_matches('@').trim_start();
        let span = Span { start: token.span.end - name.len() as u32, ..token.span };
        let (symbols, name) = (&mut self.index.symbols, self.spellings.first(name));
        let symbol = *self.known.entry((space, name)).or_insert_with(|| {
            let clause = if let Space::Clause(clause) = space { Some(clause) } else { None };
            symbols.push(Symbol { name: name.to_owned(), role, span, ty: None, doc: None, clause, kind: None });
            symbols.len() - 1
        });
        let mention = Mention { span, symbol, start: token.span.start };
        self.index.mentions.push(mention);
        mention
    }
}

fn is_built_in(word: &str, place: Place) -> bool {
    (matches!(word, "uses" | "use_once") || crate::Builtin::named(word).is_some())
        && place != Place::New(Role::Function)
}
