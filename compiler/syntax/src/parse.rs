//! Runs the stages from text to tree, and checks that a contract's parts come in order.

use std::collections::HashMap;

use crate::ast::{File, ItemKind};
use crate::recovery::Recovery;
use crate::token::{Kind, Token};
use crate::{Diagnostic, MAX_SOURCE_BYTES, Span, Spellings, context, decode, grammar, lexer, nesting};

/// All that could be read of a source. Past a limit, the file is empty.
#[derive(Debug, Default)]
pub struct Parsed<'a> {
    pub file: File<'a>,
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
    pub edition: Edition,
    /// The `///` text above a token, by the token's start.
    docs: HashMap<u32, String>,
    damaged: Vec<Span>,
}

impl Parsed<'_> {
    /// The `///` lines above whatever starts where `span` does.
    pub fn doc(&self, span: Span) -> Option<String> {
        self.docs.get(&span.start).cloned()
    }

    /// Whether `span` starts in text that may have been misread because of a syntax error.
    pub fn is_damaged(&self, span: Span) -> bool {
        let after = self.damaged.partition_point(|damaged| damaged.end <= span.start);
        self.damaged.get(after).is_some_and(|damaged| damaged.start <= span.start)
    }
}

/// The rules that a source is read by. A deal keeps those under which its code was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edition {
    /// Names that differ only in the encoding of an accent are two, and a share of a period is rounded twice.
    First,
    #[default]
    Latest,
}

pub fn parse(text: &str) -> Parsed<'_> {
    parse_as(text, Edition::Latest)
}

pub fn parse_as(text: &str, edition: Edition) -> Parsed<'_> {
    within_limits(text, edition).unwrap_or_else(|limit| Parsed { diagnostics: vec![*limit], ..Parsed::default() })
}

/// The tokens that the parser reads, whether or not they fit the grammar. Past a limit of the lexer, there are none.
pub fn tokens(text: &str) -> Vec<Token> {
    let lexed = lexer::lex(text, lexer::Dialect::Contract);
    lexed.map(|lexed| context::settle(text, &lexed.tokens, &mut Vec::new())).unwrap_or_default()
}

fn within_limits(text: &str, edition: Edition) -> Result<Parsed<'_>, Box<Diagnostic>> {
    if text.len() > MAX_SOURCE_BYTES {
        return Err(decode::too_large().into());
    }
    let lexer::Lexed { tokens: plain, comments, mut diagnostics } = lexer::lex(text, lexer::Dialect::Contract)?;
    let docs = docs(text, &plain, &comments);
    let tokens = context::settle(text, &plain, &mut diagnostics);
    drop(plain);
    nesting::check(&tokens)?;

    let spellings = if edition == Edition::First { Spellings::default() } else { Spellings::of(text, &tokens) };
    let mut recovery = Recovery::default();
    let located =
        recovery.feed(text, &tokens).map(|token| Ok((token.span.start as usize, token, token.span.end as usize)));
    let file = grammar::FileParser::new()
        .parse(text, &spellings, &mut recovery, located)
        .map_err(|_| Diagnostic::error("syntax", Span::default(), "this file cannot be read as a Stipula contract"))?;
    let damaged = recovery.report(text, &tokens, &mut diagnostics);
    let mut parsed = Parsed { file, comments, diagnostics, edition, docs, damaged };
    check_order(&mut parsed);
    if let [.., last, _end] = tokens[..]
        && last.kind != Kind::CloseContract
        && !parsed.is_damaged(last.span)
    {
        let end = Span { start: last.span.end, ..last.span };
        let error = Diagnostic::error("syntax", last.span, "the contract's closing `}` is missing");
        parsed.diagnostics.push(error.help("add `}` after this").fix(end, "\n}"));
    }
    Ok(parsed)
}

fn docs(text: &str, tokens: &[Token], comments: &[Span]) -> HashMap<u32, String> {
    let mut docs = HashMap::<u32, String>::new();
    for comment in comments {
        let Some(line) = text[comment.range()].strip_prefix("///").filter(|line| !line.starts_with('/')) else {
            continue;
        };
        // One that trails other text is about that text, and not about what comes next.
        if !text[..comment.start as usize].chars().rev().take_while(|&c| c != '\n').all(char::is_whitespace) {
            continue;
        }
        let Some(next) = tokens.get(tokens.partition_point(|token| token.span.start < comment.end)) else { break };
        let line = line.strip_prefix(' ').unwrap_or(line).trim_end();
        docs.entry(next.span.start).and_modify(|doc| doc.extend(["\n", line])).or_insert_with(|| line.to_owned());
    }
    docs
}

fn check_order(parsed: &mut Parsed) {
    const PARTS: [&str; 5] = ["`assets`", "`fields`", "`init`", "the agreement", "the functions"];
    const FUNCTIONS: usize = 4;
    let first_sign = |span: Span| Span { end: span.start, ..span };
    let mut latest: Option<(usize, Span)> = None;
    for item in &parsed.file.items {
        let rank = match item.kind {
            ItemKind::Assets(_) => 0,
            ItemKind::Fields(_) => 1,
            ItemKind::Init(_) => 2,
            ItemKind::Agreement(_) => 3,
            ItemKind::Function(_) | ItemKind::Standing(_) | ItemKind::Definition(_) | ItemKind::Transferable(_) => {
                FUNCTIONS
            }
            ItemKind::Error => continue,
        };
        let here = first_sign(item.span);
        match latest {
            Some((before, there)) if before >= rank && rank != FUNCTIONS && !parsed.is_damaged(here) => {
                let (message, help) = if before == rank {
                    (format!("{} can appear only once", PARTS[rank]), "merge the two, with commas between the names")
                } else {
                    (format!("{} must come before {}", PARTS[rank], PARTS[before]), "move it up")
                };
                parsed
                    .diagnostics
                    .push(Diagnostic::error("syntax", here, message).related(there, "it follows this").help(help));
            }
            _ => latest = Some((rank, here)),
        }
    }

    let items = &parsed.file.items;
    let is_lost = |kind: &ItemKind| matches!(kind, ItemKind::Error);
    let function = items.iter().position(|item| matches!(item.kind, ItemKind::Function(_)));
    if !items.iter().any(|item| matches!(item.kind, ItemKind::Agreement(_)))
        && !items[..function.unwrap_or(items.len())].iter().any(|item| is_lost(&item.kind))
    {
        let end = parsed.file.span.end;
        let place = function.map_or(Span { start: end, end }, |at| first_sign(items[at].span));
        parsed.diagnostics.push(
            Diagnostic::error("syntax", place, "this contract has no agreement").label("it belongs before this").help(
                "name the parties, their terms and the first state: `agreement (A, B) { A, B : price } => @Start`",
            ),
        );
    }
}
