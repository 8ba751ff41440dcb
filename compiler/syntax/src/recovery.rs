//! Syntax errors: which of the parser's stumbles are mistakes of their own, and how to word them.

use std::cell::Cell;
use std::convert::Infallible;
use std::rc::Rc;

use lalrpop_util::{ErrorRecovery, ParseError};

use crate::ast::Name;
use crate::lexer::closing_quotes;
use crate::token::{Kind, Token};
use crate::{Diagnostic, Span};

/// What the grammar notes while it parses.
#[derive(Default)]
pub struct Recovery {
    stumbles: Vec<Stumble>,
    warnings: Vec<Diagnostic>,
    /// Where the latest stumble ended, until the parser has been fed the rest of that line.
    unfinished_line: Rc<Cell<Option<u32>>>,
}

struct Stumble {
    found: Token,
    expected: Expected,
    /// The end of the last token that was passed over.
    skipped_to: u32,
}

#[derive(Clone, PartialEq, Eq)]
enum Expected {
    Contract,
    Item,
    Statement,
    Value,
    Arrow,
    ClosingParenthesis,
    Other(String),
}

impl Recovery {
    /// The tokens for the parser. What is left of a line after a stumble often reads as the start of a statement, so
    /// an empty `;` ends it there, before it takes the next line down too.
    pub fn feed<'t>(&self, text: &'t str, tokens: &'t [Token]) -> impl Iterator<Item = Token> + use<'t> {
        use Kind::{CloseBrace, If, Not, Number, OpenParen};
        let unfinished_line = Rc::clone(&self.unfinished_line);
        let breaks_line = |from: u32, to: u32| from < to && text[from as usize..to as usize].contains('\n');
        let mut previous: Option<Token> = None;
        tokens.iter().flat_map(move |&next| {
            let stop = previous.replace(next).and_then(|Token { kind, span: Span { end, .. } }| {
                let stumbled = unfinished_line.get().filter(|_| breaks_line(end, next.span.start))?;
                unfinished_line.set(None);
                let starts_afresh = next.kind.is_word()
                    || matches!(next.kind, Number | Kind::String | If | Not | OpenParen | CloseBrace);
                (kind.ends_value() && starts_afresh && !breaks_line(stumbled, end))
                    .then_some(Token { kind: Kind::Semicolon, span: Span { start: end, end } })
            });
            stop.into_iter().chain([next])
        })
    }

    pub fn record(&mut self, recovered: ErrorRecovery<usize, Token, Infallible>) {
        // The tokens end in `End`, which recovery never passes over, so no other kind of error can arise.
        if let ParseError::UnrecognizedToken { token: (_, found, _), expected } = recovered.error {
            if found.kind == Kind::Semicolon && found.span.range().is_empty() {
                return;
            }
            let skipped_to = recovered.dropped_tokens.last().map_or(found.span.end, |(_, last, _)| last.span.end);
            self.unfinished_line.set(Some(skipped_to));
            self.stumbles.push(Stumble { found, expected: Expected::among(&expected), skipped_to });
        }
    }

    /// The first token that did not fit, and the end of the sentence "expected …".
    pub fn first_stumble(&self) -> Option<(Token, &str)> {
        let first = self.stumbles.iter().min_by_key(|stumble| stumble.found.span)?;
        Some((first.found, first.expected.phrase()))
    }

    pub fn missing_arrow(&mut self, target: Name) {
        let help = format!("write `=> @{}`", target.text);
        self.warnings.push(
            Diagnostic::warning("missing-arrow", target.span, "`=>` is missing before the state that ends this event")
                .help(help)
                .fix(Span { end: target.span.start, ..target.span }, "=> "),
        );
    }

    /// Reports each mistake once. Returns the stretches of text, in order, that may have been misread after one.
    pub fn report(mut self, text: &str, tokens: &[Token], diagnostics: &mut Vec<Diagnostic>) -> Vec<Span> {
        diagnostics.append(&mut self.warnings);
        if self.stumbles.is_empty() {
            return Vec::new();
        }
        self.stumbles.sort_by_key(|stumble| stumble.found.span);
        let items = items(tokens);
        let mut damaged: Vec<Span> = Vec::new();
        for stumble in &self.stumbles {
            let found = stumble.found;
            let at = tokens.partition_point(|token| token.span < found.span);
            let previous = at.checked_sub(1).map(|before| tokens[before]);
            // A stumble at the start of an item is a fault of the item before.
            let is_cut_short = found.kind.starts_item() || matches!(found.kind, Kind::End | Kind::CloseContract);
            let place = previous.filter(|_| is_cut_short).unwrap_or(found).span.start;
            if damaged.last().is_some_and(|last| place < last.end) {
                continue;
            }
            diagnostics.push(stumble.describe(text, previous, is_cut_short));
            let (item, is_balanced) = items[items.partition_point(|(item, _)| item.start <= place) - 1];
            // A number before a misspelt unit has been misread too.
            let start = previous.filter(|before| before.kind == Kind::Number).map_or(place, |before| before.span.start);
            damaged.push(if is_balanced {
                let from = stumble.skipped_to.min(item.end);
                let rest = &text[from as usize..item.end as usize];
                Span { start, end: from + rest.find('\n').unwrap_or(rest.len()) as u32 }
            } else if stumble.expected == Expected::Item {
                Span { start, ..item }
            } else {
                item
            });
        }
        damaged
    }
}

/// The text cut at the start of each item, and whether the braces of each piece match.
fn items(tokens: &[Token]) -> Vec<(Span, bool)> {
    let mut items = Vec::new();
    let (mut start, mut depth, mut is_balanced) = (0, 0, true);
    for token in tokens {
        match token.kind {
            Kind::OpenBrace => depth += 1,
            Kind::CloseBrace if depth == 0 => is_balanced = false,
            Kind::CloseBrace => depth -= 1,
            kind if kind.starts_item() || kind == Kind::End => {
                items.push((Span { start, end: token.span.start }, is_balanced && depth == 0));
                (start, depth, is_balanced) = (token.span.start, 0, true);
            }
            _ => {}
        }
    }
    items
}

impl Expected {
    /// Sums up the grammar's terminals, which come in quotes.
    fn among(terminals: &[String]) -> Self {
        let terminals: Vec<&str> = terminals.iter().map(|quoted| quoted.trim_matches('"')).collect();
        let has = |terminal| terminals.contains(&terminal);
        let summaries = [
            (has("stipula"), Expected::Contract),
            (has("function"), Expected::Item),
            (has("->"), Expected::Arrow),
            (has("if") && has("now"), Expected::Statement),
            (has("now"), Expected::Value),
            (has("&&") && has(")"), Expected::ClosingParenthesis),
        ];
        if let Some((_, summary)) = summaries.into_iter().find(|(applies, _)| *applies) {
            return summary;
        }
        let mut words: Vec<String> = terminals
            .iter()
            .filter(|&&terminal| !matches!(terminal, "params" | "stay" | "&"))
            .map(|&terminal| match terminal {
                "name" | "number" => format!("a {terminal}"),
                "state" => "a state such as `@End`".to_owned(),
                sign => format!("`{sign}`"),
            })
            .collect();
        let last = words.pop().unwrap_or_default();
        Expected::Other(if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) })
    }

    fn phrase(&self) -> &str {
        match self {
            Expected::Contract => "`stipula` and the contract's name",
            Expected::Item => "a declaration, the agreement or a function",
            Expected::Statement => "a statement or `}`",
            Expected::Value => "a value",
            Expected::Arrow => "`->`, `-o` or `>>`",
            Expected::ClosingParenthesis => "`)`",
            Expected::Other(words) => words,
        }
    }
}

impl Stumble {
    fn describe(&self, text: &str, previous: Option<Token>, is_cut_short: bool) -> Diagnostic {
        let (found, expected) = (self.found, self.expected.phrase());
        if found.kind == Kind::Invalid {
            return invalid(found.text(text), found.span);
        }
        if found.kind == Kind::CloseBrace && self.expected == Expected::Item {
            return Diagnostic::error("syntax", found.span, "this `}` ends the contract, but more follows it")
                .help("remove the brace, or what comes after it");
        }
        let what = match found.kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::CloseContract => "the contract's last `}`".to_owned(),
            Kind::Function => "the start of a function".to_owned(),
            Kind::String => "a text in quotes".to_owned(),
            _ => format!("`{}`", found.text(text)),
        };
        let mut error = Diagnostic::error("syntax", found.span, format!("expected {expected}, but found {what}"));
        if let Some(previous) = previous.filter(|_| is_cut_short && found.kind != Kind::CloseContract) {
            error.primary.span = previous.span;
            error = error.label("something is missing after this");
        }
        error.help = self.advice(text, previous.unwrap_or(found));
        error
    }

    fn advice(&self, text: &str, previous: Token) -> Option<String> {
        use Kind::*;
        let (word, before) = (self.found.text(text), previous.text(text));
        let follows_value = matches!(self.expected, Expected::Arrow | Expected::ClosingParenthesis);
        let advice = match (previous.kind, self.found.kind) {
            _ if self.expected == Expected::Contract => "a contract is written `stipula Name { … }`",
            (Name | If, _) if before == "if" => "a condition stands in parentheses: `if (x > 0) { … }`",
            (Name, _) if before == "else" => "`else` comes straight after the block of an `if`, and has a block too",
            (Name, _) if before == "after" && follows_value => {
                "`after` stands beside the functions, and not inside one; inside, write `time >> @State { … } => @Next`"
            }
            (Name, Name) if before == "define" => "a definition stands beside the functions: `define name = value`",
            (Name, Name) if before == "transferable" && follows_value => {
                "`transferable Party` stands beside the functions, and not inside one"
            }
            (Name, And) if self.expected.phrase().contains("`:`") => {
                "the parties of a joint call have one `&` between them"
            }
            (_, Joint) | (Joint, _) => {
                "a joint call names all its parties, with `&` between each two: `A & B & C: name()`"
            }
            (Then, Stay) => "the agreement leads to the first state, so name one: `=> @Start`",
            (OpenParen, OpenBracket) => {
                "a contract cannot take on new code. To let the parties change its terms, use a joint call: \
                 `A & B: amend(x) { x -> term } => stay`"
            }
            (_, Name) if matches!(word, "and" | "or") => "write `&&` for \"and\", and `||` for \"or\"",
            (Name, Name) if word.len() > 1 && crate::ast::Unit::from_word(word).is_some() => {
                return Some(format!("multiply by the unit: `{before} * 1 {}`", word.trim_end_matches('s')));
            }
            (Number, Name) => {
                "a number stands alone, or before a unit of time: `seconds`, `minutes`, `hours`, `days`, `weeks`, \
                 `months` or `years`"
            }
            (Number, Number) => "write a number without spaces",
            (_, Now | True | False) if self.expected.phrase().contains("a name") => {
                return Some(format!("`{word}` has a meaning of its own, so choose another name"));
            }
            (_, Assign) if follows_value => "compare with `==`, or store a value with `value -> field`",
            (_, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual) if previous.kind.ends_value() => {
                "comparisons do not chain: write `a < b && b < c`"
            }
            (_, Then) if self.expected == Expected::Statement => "a `}` is missing before `=>`",
            (_, Name) if self.expected.phrase().starts_with("a state") => return Some(format!("write `@{word}`")),
            (CloseBrace, _) if self.expected.phrase().contains("`=>`") => {
                "a function, an event and the agreement each end with their next state: `} => @State`"
            }
            (Name, Name) if !follows_value => "a `,` or a `:` may be missing before it; a name holds no spaces",
            (Comma, _) => "add what is missing after the comma, or remove the comma",
            (Send, _) => "after `->`, name the field or the party that gets the value",
            (Move, _) => "after `-o`, name the asset or the party that is paid",
            _ if self.expected == Expected::Arrow => {
                "a statement is `value -> field`, `amount -o asset, Party` or `time >> @State { … } => @Next`"
            }
            _ if self.expected == Expected::Item => {
                "a function is written `@State Party : name(values)[assets] (condition) { … } => @Next`"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }
}

pub fn invalid(written: &str, span: Span) -> Diagnostic {
    let first = written.chars().next().unwrap_or_default();
    if written.starts_with("/*") {
        return Diagnostic::error("syntax", Span { end: span.start + 2, ..span }, "this comment is never closed")
            .help("end it with `*/`");
    }
    if let Some(closers) = closing_quotes(first) {
        return Diagnostic::error("syntax", span, "this text has no closing quote")
            .help(format!("end it with {} on the same line; write `\\n` for a new line inside it", closers[0]));
    }
    let message = match first {
        '@' => "`@` must be followed by a state's name, which starts with a letter".to_owned(),
        c if c.is_ascii_graphic() => format!("`{c}` has no meaning here"),
        c if c.escape_debug().len() == 1 => format!("`{c}` (U+{:04X}) has no meaning here", c as u32),
        c => format!("the invisible character U+{:04X} has no meaning here", c as u32),
    };
    let error = Diagnostic::error("syntax", span, message);
    match first {
        '@' => error,
        '‐'..='―' | '−' => error.help("write a plain hyphen, `-`").fix(span, "-"),
        '&' | '∧' => error.help("write `&&` for \"and\"").fix(span, "&&"),
        '|' | '∨' => error.help("write `||` for \"or\"").fix(span, "||"),
        '.' => error.help("a decimal point needs a digit on each side: `0.5`"),
        '%' => error.help("`%` follows a number, as in `5%`; for a remainder, write `mod(a, b)`"),
        '$' | '€' | '£' => error.help("write an amount as a plain number: its asset decides the currency"),
        '#' => error.help("a comment starts with `//`"),
        _ => error.help("delete it, or put it in quotes if it is part of a text"),
    }
}
