//! An index of a source's names and types, for editors. The source may be half typed.
//!
//! Names are found among the tokens, since the parser drops a statement or a list that it cannot read, and a rename
//! must not miss those. Types come from the usual inference, on as much of the tree as was recovered.

mod complete;
mod names;
mod place;
mod rename;
mod types;

use stipulac_syntax::Span;
use stipulac_syntax::token::{self, Token};

pub use complete::{Completion, Completions};

use crate::{Builtin, Kind};

pub struct Index {
    pub symbols: Vec<Symbol>,
    pub clauses: Vec<Clause>,
    /// Each whole standing deadline, and its `after time >> @State`.
    pub standing: Vec<(Span, Span)>,
    /// From `stipula` to the last token.
    pub span: Span,
    /// In source order.
    mentions: Vec<Mention>,
    tokens: Vec<Token>,
    comments: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Contract,
    Party,
    Asset,
    Field,
    Definition,
    Parameter,
    AssetParameter,
    State,
    /// All the clauses of one operation.
    Function,
    Token,
}

impl Role {
    pub fn noun(self) -> &'static str {
        match self {
            Role::Contract => "contract",
            Role::Party => "party",
            Role::Asset => "asset",
            Role::Field => "field",
            Role::Definition => "definition",
            Role::Parameter => "parameter",
            Role::AssetParameter => "asset parameter",
            Role::State => "state",
            Role::Function => "function",
            Role::Token => "token",
        }
    }

    /// Whether it can stand in a statement. These roles share their names, and each other role has its own.
    fn is_operand(self) -> bool {
        matches!(
            self,
            Role::Party | Role::Asset | Role::Field | Role::Definition | Role::Parameter | Role::AssetParameter
        )
    }
}

pub struct Symbol {
    /// A state's has no `@`.
    pub name: String,
    pub role: Role,
    /// The name in its declaration. A state is declared where a `=>` first leads to it.
    pub span: Span,
    /// Its type or kind, unless a syntax error hides it.
    pub ty: Option<String>,
    pub doc: Option<String>,
    /// The clause that a parameter belongs to.
    clause: Option<usize>,
    kind: Option<Kind>,
}

impl Symbol {
    /// The name as it is written.
    pub fn label(&self) -> String {
        format!("{}{}", if self.role == Role::State { "@" } else { "" }, self.name)
    }

    /// The name, with its type or kind.
    pub fn typed(&self) -> String {
        self.ty.as_ref().map_or_else(|| self.label(), |ty| format!("{}: {ty}", self.name))
    }
}

/// One function of the source.
#[derive(Default)]
pub struct Clause {
    pub span: Span,
    /// Missing until it has been typed.
    pub name: Option<Mention>,
    pub doc: Option<String>,
    /// Each whole event, and its `time >> @State`.
    pub events: Vec<(Span, Span)>,
    /// The symbols of its values, then of its assets.
    parameters: [Vec<usize>; 2],
}

/// A name where it is written, without any `@`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention {
    pub span: Span,
    /// Indexes `Index::symbols`.
    pub symbol: usize,
    /// Where the `@` is, or else the name.
    start: u32,
}

impl Index {
    /// Indexes a decoded source.
    pub fn new(text: &str) -> Self {
        let parsed = stipulac_syntax::parse(text);
        let mut index = names::collect(text, &parsed);
        types::add(&mut index, text, &parsed.file);
        index.comments = parsed.comments;
        index
    }

    /// The name that an offset is in, or straight after.
    pub fn at(&self, offset: u32) -> Option<Mention> {
        let after = self.mentions.partition_point(|mention| mention.start <= offset);
        self.mentions[..after].last().copied().filter(|mention| offset <= mention.span.end)
    }

    pub fn mentions(&self, symbol: usize) -> impl Iterator<Item = Span> {
        self.mentions.iter().filter(move |mention| mention.symbol == symbol).map(|mention| mention.span)
    }

    /// Each clause declares its function.
    pub fn declarations(&self, symbol: usize) -> Vec<Span> {
        match &self.symbols[symbol] {
            Symbol { role: Role::Function, .. } => self.mentions(symbol).collect(),
            other => vec![other.span],
        }
    }

    /// A clause's parameters with their types and kinds: `(x: number)[h: ether]`.
    pub fn signature(&self, clause: &Clause) -> String {
        let list = |symbols: &Vec<usize>| symbols.iter().map(|&at| self.symbols[at].typed()).collect::<Vec<_>>();
        let [values, assets] = clause.parameters.each_ref().map(|symbols| list(symbols).join(", "));
        if assets.is_empty() { format!("({values})") } else { format!("({values})[{assets}]") }
    }

    /// A name's role and type in one line, and its documentation.
    pub fn describe(&self, mention: Mention) -> (String, Option<&str>) {
        let symbol = &self.symbols[mention.symbol];
        let line = format!("{} {}", symbol.role.noun(), symbol.typed());
        match self.clauses.iter().find(|clause| clause.name == Some(mention)) {
            Some(clause) => (line + &self.signature(clause), clause.doc.as_deref()),
            None => (line, symbol.doc.as_deref()),
        }
    }

    /// The built-in function that is called at an offset, and where its name is.
    pub fn builtin_at(&self, text: &str, offset: u32) -> Option<(Builtin, Span)> {
        let at = self
            .tokens
            .partition_point(|token| token.span.end < offset || !token.kind.is_word() && token.span.end == offset);
        let [name, open, ..] = self.tokens[at..] else { return None };
        let is_call = name.kind.is_word() && name.span.start <= offset && open.kind == token::Kind::OpenParen;
        Some((Builtin::named(name.text(text)).filter(|_| is_call)?, name.span))
    }

    /// The last clause that starts at or before an offset.
    fn clause_at(&self, offset: u32) -> Option<usize> {
        self.clauses.partition_point(|clause| clause.span.start <= offset).checked_sub(1)
    }
}
