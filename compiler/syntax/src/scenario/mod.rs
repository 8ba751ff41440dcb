//! A scenario file as it is written: one step or expectation a line. A mistake never reaches past its line.

mod line;
mod phrase;

use self::line::Cursor;
use crate::ast::{Expr, Literal, Name, Recipients};
use crate::lexer::{self, Dialect, Lexed};
use crate::token::{Kind, Token};
use crate::{Diagnostic, MAX_SOURCE_BYTES, Span, decode};

pub use self::phrase::is_iso_duration;
pub use crate::lexer::quote;

/// The words that start a line, unless a `:` follows and makes them a party's name.
pub const KEYWORDS: [&str; 10] =
    ["scenario", "start", "same", "agree", "refuse", "wait", "expect", "spend", "retract", "transfer"];

#[derive(Debug)]
pub struct Line<'a> {
    pub span: Span,
    pub kind: LineKind<'a>,
}

#[derive(Debug)]
pub enum LineKind<'a> {
    /// The name is missing only after a syntax error.
    Scenario(Option<String>),
    Start(Written<'a>),
    Same(Vec<Name<'a>>),
    Agree(Vec<(Name<'a>, Written<'a>)>),
    /// With the reason for which it must be refused, if any.
    Act(Act<'a>, Option<Name<'a>>),
    WaitFor(Expr<'a>),
    WaitUntil(Expr<'a>),
    Expect(Expectation<'a>),
    /// A line that starts with this word, which is neither a keyword nor followed by `:`. It is not yet reported.
    Unknown(Name<'a>),
    Error,
}

/// A literal and its place.
#[derive(Debug)]
pub struct Written<'a> {
    pub span: Span,
    pub literal: Literal<'a>,
    /// It is no literal of the language, such as `90 min` or `0.5 ether`, and `literal` holds its text as a string.
    pub is_phrase: bool,
}

#[derive(Debug)]
pub enum Act<'a> {
    Call(Name<'a>, Call<'a>),
    Spend(Name<'a>, String),
    Retract(Name<'a>, JointName<'a>),
    /// A role, and the party whose account takes it, if not a fresh one.
    Transfer(Name<'a>, Option<Name<'a>>),
}

/// `extend`, or `extend/2` for the one with two parameters.
#[derive(Debug)]
pub struct JointName<'a> {
    pub name: Name<'a>,
    pub count: Option<&'a str>,
}

#[derive(Debug)]
pub struct Call<'a> {
    pub span: Span,
    pub name: Name<'a>,
    pub arguments: Vec<Written<'a>>,
    pub assets: Vec<Written<'a>>,
}

#[derive(Debug)]
pub enum Expectation<'a> {
    Nothing,
    Observation { value: Written<'a>, is_payment: bool, to: Recipients<'a> },
    State(Name<'a>),
    MayUse { party: Name<'a>, code: String, may: bool },
    Holds(Expr<'a>),
}

/// Past a limit there are no lines.
pub fn parse<'a>(text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Line<'a>> {
    let Some((tokens, mut faults)) = tokens(text, diagnostics) else { return Vec::new() };
    faults.sort_unstable();
    let on_one_line = |one: &Token, next: &Token| !text[one.span.end as usize..next.span.start as usize].contains('\n');
    let read = |tokens: &[Token]| {
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        let mut cursor = Cursor::new(text, tokens);
        let opens_scenario = cursor.keyword() == Some("scenario");
        let is_faulty = faults.get(faults.partition_point(|&at| at < span.start)).is_some_and(|&at| at < span.end);
        let kind = if is_faulty { None } else { cursor.line().map_err(|error| diagnostics.push(*error)).ok() };
        Line { span, kind: kind.unwrap_or(if opens_scenario { LineKind::Scenario(None) } else { LineKind::Error }) }
    };
    tokens.chunk_by(on_one_line).map(read).collect()
}

/// Reads a call without its party: `pay[2]`.
pub fn parse_call<'a>(text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Option<Call<'a>> {
    let (tokens, _) = tokens(text, diagnostics).filter(|(_, faults)| faults.is_empty())?;
    Cursor::new(text, &tokens).lone_call().map_err(|error| diagnostics.push(*error)).ok()
}

/// Reads the name of a joint function by itself.
pub fn parse_joint_name<'a>(text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Option<JointName<'a>> {
    let (tokens, _) = tokens(text, diagnostics).filter(|(_, faults)| faults.is_empty())?;
    Cursor::new(text, &tokens).lone_joint_name().map_err(|error| diagnostics.push(*error)).ok()
}

/// What a prompt must know of a line before it is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glance<'a> {
    Blank,
    /// It ends inside a comment, which a later line may close.
    Unfinished,
    /// It starts with this word, which does not name a caller.
    Word(&'a str),
    Other,
}

pub fn glance(text: &str) -> Glance<'_> {
    match tokens(text, &mut Vec::new()) {
        Some((tokens, faults)) => match tokens.last() {
            None if faults.is_empty() => Glance::Blank,
            Some(last) if last.kind == Kind::Invalid && last.text(text).starts_with("/*") => Glance::Unfinished,
            _ => Cursor::new(text, &tokens).keyword().map_or(Glance::Other, Glance::Word),
        },
        None => Glance::Other,
    }
}

/// The tokens without the `End`, and where the lexer found a fault.
fn tokens(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<(Vec<Token>, Vec<u32>)> {
    let lexed = if text.len() > MAX_SOURCE_BYTES {
        Err(decode::too_large().into())
    } else {
        lexer::lex(text, Dialect::Scenario)
    };
    let Lexed { mut tokens, diagnostics: found, .. } = lexed.map_err(|limit| diagnostics.push(*limit)).ok()?;
    tokens.pop();
    let faults = found.iter().map(|fault| fault.primary.span.start).collect();
    diagnostics.extend(found);
    Some((tokens, faults))
}
